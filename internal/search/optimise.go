package search

import (
	"context"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/bandit"
	"github.com/waggle-solver/waggle/internal/search/core"
	"github.com/waggle-solver/waggle/internal/search/jump"
	"github.com/waggle-solver/waggle/internal/search/lns"
	"github.com/waggle-solver/waggle/internal/search/native"
)

func (w *worker) optimise(ctx context.Context) {
	o := native.NewOptimiser(w.Solver)
	sum, isSum := o.CostSum()
	w.tryHints(ctx, func() { o.Pool.Improve(o.Solution()) })
	favouring := w.addCompleteSearches((&descent{Optimiser: o, guided: true}).turn, (&descent{Optimiser: o}).turn)
	w.addLocalSearch(o.Pool.Improve)
	relaxation := w.addBranchAndCut(ctx)
	tuning := &o.Pool.Tuning
	var ascending *bandit.Arm[method]
	if w.role.cores && !w.fixedSearch() {
		ascending = w.methods.Add((&ascent{Optimiser: o}).turn, tuning.Free)
	}
	for _, solved := o.Pool.Record(); ctx.Err() == nil && !solved; _, solved = o.Pool.Record() {
		w.takeTurn(ctx)
	}
	if favouring != nil {
		favouring.Share.Least = tuning.Guided.Least // it finds solutions, but slows the proof
	}
	if ctx.Err() == nil && !w.fixedSearch() {
		w.methods.Add(w.inTurns((&descent{Optimiser: o, guided: true}).turn, nil), tuning.Guided)
		if w.role.cores && isSum {
			ascending.Method, ascending.Share = core.New(o, sum).Turn, tuning.Cores
		} else if w.role.cores {
			ascending.Share = tuning.Ascent
		}
		if w.role.lns {
			lazy := func(ctx context.Context) (*encode.Encoding, error) { return w.job.encodingFor(ctx, encode.Lazy) }
			w.addMaturing(lns.New(o, sum.Terms, lazy).Turn, tuning.LNS, tuning.MatureLNS, func() float64 { return 1 })
		}
		if w.role.lns && isSum {
			annealing := jump.Anneal(jump.New(w.Pool, w.Shape, w.Random, o.Pool.Improve))
			w.addMaturing(annealing.Turn, tuning.Jump, tuning.MatureJump, annealing.Rivalry)
		}
	}
	for ctx.Err() == nil {
		if w.takeTurn(ctx); relaxation != nil && !w.fixedSearch() && !w.job.nested && !o.Pool.Subsolver && w.addRelaxedLNS(o, relaxation) {
			relaxation = nil
		}
	}
}

// descent is branch and bound.
type descent struct {
	*native.Optimiser
	// guided keeps the search close to the best solution. That finds the next
	// one soonest if it is near, and may never find it if it is far.
	guided bool
	stride native.Stride
}

func (d *descent) turn(ctx context.Context, conflicts int64) (improved bool) {
	// A turn can be full of solutions that take no conflict, but a long dive each.
	const solutionConflicts, solutionTurns = 10, 10
	end := d.Ticks() + solutionTurns*d.TurnTicks()
	for left := conflicts; left > 0 && d.Ticks() < end && ctx.Err() == nil; left -= solutionConflicts {
		before := d.Conflicts()
		improved = d.step(ctx, left) || improved
		left -= d.Conflicts() - before
	}
	return improved
}

func (d *descent) step(ctx context.Context, conflicts int64) (improved bool) {
	var probe []cnf.Lit
	var target int64
	best := d.CatchUp(d.guided)
	if best != nil {
		if target = d.stride.Target(best.Cost, d.Pool.LowerBound()); target < best.Cost-1 {
			probe, conflicts = []cnf.Lit{d.Kernel.AtMost(d.Cost, target)}, max(conflicts/4, d.Pool.Tuning.ShortestTurn)
		}
	}
	switch status := d.Solve(ctx, probe, conflicts); {
	case status == sat.Sat:
		s := d.Solution()
		if best != nil {
			native.CheckProgress(best.Cost-1, s)
			d.stride.Hit(best.Cost, s.Cost)
		}
		return d.Pool.Improve(s)
	case status == sat.Unsat && len(d.SAT.Core()) == 0:
		d.Pool.Finish()
	case status == sat.Unsat:
		d.Pool.Raise(target + 1)
	case probe != nil:
		d.stride.Miss(best.Cost, target)
	}
	return false
}
