package search

import (
	"context"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/search/bandit"
	"github.com/waggle-solver/waggle/internal/search/branchcut"
	"github.com/waggle-solver/waggle/internal/search/lns"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/internal/search/structure"
	"github.com/waggle-solver/waggle/model"
)

// addRelaxedLNS adds LNS with the relaxation, once branch and cut has shown that to be
// worth more than its least share, and reports whether it did. The two shares then
// rise and fall together.
func (w *worker) addRelaxedLNS(o *native.Optimiser, relaxation *branchcut.Search) bool {
	if relaxation.Program() == nil || relaxation.Share().Least <= w.Pool.Tuning.LP.Least {
		return false
	}
	search := lns.NewRelaxed(o, relaxation.Program(), w.solveSubmodel)
	var arm *bandit.Arm[method]
	arm = w.methods.Add(func(ctx context.Context, ticks int64) (int64, bool) {
		arm.Share = relaxation.Share()
		arm.Share.Least *= w.Pool.Tuning.RelaxedLNS
		return search.Turn(ctx, ticks)
	}, relaxation.Share())
	return true
}

// solveSubmodel compiles a neighbourhood, and gives it a portfolio of its own.
func (w *worker) solveSubmodel(ctx context.Context, m *model.Model, ticks int64) (values []int64, complete bool, used int64) {
	const compileTicks = 60 // for each term
	used = compileTicks * structure.CountTerms(m)
	encoding, err := encode.CompileForSearch(ctx, m, encode.Options{}, encode.Search{Engine: encode.Auto, Relax: true})
	if err != nil || encoding.Unsatisfiable() {
		return nil, err == nil, used // a neighbourhood that is refused is only a turn lost
	}
	j := newJob(encoding, Options{Seed: w.Random.Uint64(), Goal: m.Goal, Accept: func(better []int64) error {
		values = better
		return nil
	}})
	j.nested = true
	outcome, spent, err := j.runWithin(ctx, ticks)
	if err != nil {
		w.Pool.Fail(err)
	}
	return values, outcome.Complete, used + spent
}

// runWithin searches on one thread for about the given ticks.
func (j *job) runWithin(ctx context.Context, ticks int64) (outcome pool.Outcome, used int64, err error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	outcome, err = j.pool.Outcome(j.run(ctx, func(ctx context.Context, thread int) error {
		return j.work(ctx, thread, func(spent int64) {
			if used += spent; used > ticks {
				stop()
			}
		})
	}))
	return outcome, used, err
}
