package search

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/base/memory"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/bandit"
	"github.com/waggle-solver/waggle/internal/search/enumerate"
	"github.com/waggle-solver/waggle/internal/search/jump"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/model"
)

// role is how one thread of a portfolio differs from the others.
type role struct {
	mode        sat.Mode
	invertPhase bool
	// otherEngine asks for propagators where thread 0 has only clauses, and for
	// clauses where it has propagators.
	otherEngine bool
	// The methods that take turns with the complete search.
	annotation, lns, cores bool
}

// roleOf gives the second thread the other engine only if the first has
// propagators. Where clauses were few enough throughout, sharing them with a
// second solver is the better bet.
func roleOf(thread, threads int, propagators bool) role {
	switch {
	case threads == 1:
		return role{annotation: true, lns: true, cores: true}
	case thread == 0:
		return role{annotation: true, cores: true}
	}
	others := []role{
		{otherEngine: propagators, lns: true},
		{mode: sat.Stable, invertPhase: true, lns: true},
		{mode: sat.Focused},
		{mode: sat.Stable, otherEngine: true, annotation: true, cores: true},
		{mode: sat.Focused, invertPhase: true, lns: true},
		{mode: sat.Stable},
	}
	return others[(thread-1)%len(others)]
}

func (r role) solverOptions(seed uint64, thread int) sat.Options {
	const spread = 0x9e3779b97f4a7c15 // so that nearby seeds share no thread
	return sat.Options{Seed: seed + uint64(thread)*spread, Mode: r.mode, InvertPhase: r.invertPhase}
}

// worker is one thread of a search with the native solver.
type worker struct {
	*native.Solver
	job     *job
	role    role
	methods bandit.Bandit[method]
	yield   bandit.Yield
	// mayCreep says that a fixed search runs alone, on integers so wide that it may need help.
	mayCreep bool
	// record is the best cost, and recordAt the ticks at which this thread first saw it.
	record, recordAt int64
}

// method is an arm of the portfolio. It takes a turn of about the given ticks, and
// returns whether it got any closer to the goal and the ticks that it used, or a
// negative number if it wants no more turns.
type method func(ctx context.Context, ticks int64) (used int64, succeeded bool)

func (j *job) work(ctx context.Context, thread int, pause func(ticks int64)) (err error) {
	setup := native.Setup{Pool: j.pool, Encoding: j.pool.Encoding, Thread: thread, Random: rand.New(rand.NewPCG(j.Seed, uint64(thread)))}
	setup.Pause, setup.Grid = pause, j.Grid
	w := &worker{job: j, role: roleOf(thread, j.Threads, len(setup.Encoding.Deferred()) > 0)}
	w.yield.Fading = 0.7 // fast, since the gains of a weighted objective differ a hundredfold
	if j.pool.Subsolver {
		w.role.lns = false // it is there for the proof
	}
	if w.role.otherEngine {
		engine := encode.Lazy
		if len(setup.Encoding.Deferred()) > 0 {
			engine = encode.Eager
		}
		other, err := j.encodingFor(ctx, engine)
		if err != nil {
			return err
		}
		setup.Encoding = cmp.Or(other, setup.Encoding)
	}
	options := w.role.solverOptions(j.Seed, thread)
	if !j.pool.Optimising() {
		options.Proof, setup.ProofCNF = j.Proof, j.ProofCNF
	}
	setup.Exchange = j.exchangeFor(setup.Encoding)
	if w.Solver, err = native.New(ctx, setup, options); err != nil {
		return err
	}
	if j.pool.Optimising() {
		w.optimise(ctx)
	} else {
		w.enumerate(ctx)
	}
	return proofError(w.SAT)
}

// enumerate finds solutions until the pool has as many as it wants.
func (w *worker) enumerate(ctx context.Context) {
	lister, more := enumerate.New(w.Solver, w.job.Proof != nil), true
	if w.tryHints(ctx, func() { more = lister.ListFound() }); !more {
		return
	}
	search := func(ctx context.Context, conflicts int64) bool {
		if w.Pool.Goal.Count == 1 && len(w.methods.Arms) == 1 && !w.mayCreep {
			conflicts = 0 // no other arm is waiting for a turn
		}
		return lister.ListSome(ctx, conflicts)
	}
	w.addCompleteSearches(search, search)
	w.addBranchAndCut(ctx)
	if w.Pool.Goal.Count == 1 && w.job.Proof == nil {
		w.addLocalSearch(func(s *pool.Solution) bool { return w.Pool.List(s, w.Thread) })
	}
	for ctx.Err() == nil && lister.CatchUp() {
		w.takeTurn(ctx)
	}
	if ctx.Err() == nil && w.Thread == 0 {
		lister.WalkTree(ctx, w.Pool.Tuning.ShortestTurn)
	}
}

// encodingFor returns the model's encoding for another engine, or nil if there is
// none that can share its solutions.
func (j *job) encodingFor(ctx context.Context, engine encode.Engine) (*encode.Encoding, error) {
	const usualBytes = 400 << 20 // of a second encoding
	j.compiling.Lock()
	defer j.compiling.Unlock()
	if other, known := j.others[engine]; known || j.Alternative == nil || !memory.From(ctx).Fits(usualBytes) {
		return other, nil
	}
	other, err := j.Alternative(ctx, engine)
	_, tooLarge := errors.AsType[model.Diagnostics](err)
	switch {
	case err != nil && !tooLarge:
		return nil, err
	case err != nil || other.Unsatisfiable() || !sameVariables(other.Reduced(), j.pool.Encoding.Reduced()):
		other = nil
	}
	j.others[engine] = other
	return other, nil
}

func sameVariables(a, b *model.Model) bool {
	return slices.EqualFunc(a.Variables, b.Variables, func(x, y model.Variable) bool {
		return x.Name == y.Name && x.Shown == y.Shown && slices.Equal(x.Domain, y.Domain)
	})
}

func (w *worker) addLocalSearch(accept func(*pool.Solution) bool) {
	if w.role.lns && !w.fixedSearch() {
		search := jump.New(w.Pool, w.Shape, w.Random, accept)
		w.addMaturing(search.Turn, w.Pool.Tuning.Jump, w.Pool.Tuning.MatureJump, search.Rivalry)
	}
}

// addMaturing adds a method that proves nothing. As the run goes on, its least share grows
// by more, times its merit.
func (w *worker) addMaturing(turn method, share bandit.Share, more float64, merit func() float64) {
	var arm *bandit.Arm[method]
	arm = w.methods.Add(func(ctx context.Context, ticks int64) (int64, bool) {
		used, succeeded := turn(ctx, ticks)
		arm.Share.Least = share.Least + more*merit()*w.maturity()
		return used, succeeded
	}, share)
}

// maturity grows from 0 to 1 as the run lasts, and falls again while the record stands,
// since that is then likely to be the optimum.
func (w *worker) maturity() float64 {
	if record, _ := w.Pool.Record(); record != w.record {
		w.record, w.recordAt = record, w.Spent
	}
	ticks := w.Pool.Tuning.Maturity
	stale := float64(w.Spent-w.recordAt) / float64(ticks+w.recordAt)
	return min(1, float64(w.Spent)/float64(ticks)) / (1 + stale*stale)
}

// takeTurn gives a turn to the arm that is due.
func (w *worker) takeTurn(ctx context.Context) {
	due := w.methods.Next()
	before, solved := w.Pool.Record()
	if first := w.methods.Arms[0]; due != first {
		// A dive that meets no conflict could last for ever. Only the first arm's may.
		w.CallTicks = w.Pool.Tuning.CallTicks + first.Effort
	}
	used, succeeded := due.Method(ctx, w.TurnTicks())
	w.CallTicks = 0
	if used < 0 {
		w.methods.Remove(due)
		return
	}
	var gain float64
	if after, _ := w.Pool.Record(); solved && succeeded {
		gain = float64(before) - float64(after)
	}
	if keptUp := w.yield.KeptUp(gain, used); gain > 0 {
		succeeded = keptUp
	}
	due.Charge(used, succeeded)
	w.Spent += used
}
