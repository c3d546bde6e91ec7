package search

import (
	"context"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/sat"
)

// optimiser is a worker with an objective. Its solver is told for good that
// only better solutions than the team's are wanted, so everything it learns
// stays true, and "unsatisfiable" means "optimal".
type optimiser struct {
	*worker
	*structure
	// beaten is the solution that the solver has been told to beat.
	beaten *solution
}

func (w *worker) optimise(ctx context.Context) error {
	o := &optimiser{worker: w, structure: newStructure(w.reduced)}
	if !o.cost.IsConst() {
		o.hold(o.cost.Var)
	}
	sum, isSum := o.costSum()
	if o.tryHints(ctx) {
		o.team.improve(o.solution())
	}
	o.addCompleteSearches((&descent{optimiser: o, guided: true}).turn, (&descent{optimiser: o}).turn)
	for ctx.Err() == nil && o.team.incumbent() == nil {
		o.takeTurn(ctx)
	}
	if o.favouring != nil {
		o.favouring.share.least = 0.1 // it finds solutions, but slows the proof
	}
	if ctx.Err() == nil && !o.obedient() {
		o.methods.add(o.inTurns((&descent{optimiser: o, guided: true}).turn, nil), share{0.1, 1, 2})
		if o.role.cores && isSum {
			o.methods.add(newCoreSearch(o, sum).turn, share{0.05, 0.5, 2})
		}
		if o.role.neighbourhoods {
			o.methods.add(newLocalSearch(o, sum.terms).turn, share{0.2, 2, 8})
		}
	}
	for ctx.Err() == nil {
		o.takeTurn(ctx)
	}
	return nil
}

// catchUp tells the solver to beat the team's best solution, and whether to
// stay close to it. It returns that solution, or nil if there is none yet.
func (o *optimiser) catchUp(guided bool) *solution {
	if best := o.team.incumbent(); best != o.beaten {
		o.beaten = best
		o.requireAtMost(o.cost, best.cost-1)
	}
	if guided {
		o.guide(o.beaten)
	} else {
		o.guide(nil)
	}
	return o.beaten
}

// stride is how much better the next solution is asked to be. Asking for one
// unit at a time can take for ever on a wide objective, so it doubles while
// solutions keep coming, and shrinks when one does not.
type stride struct {
	length int64
	streak int
}

// target returns the cost to ask for. It leaves at least half the gap below it.
func (s *stride) target(best, lower int64) int64 {
	return best - max(min(s.length, arith.SatAdd(best, -lower)/2), 1)
}

func (s *stride) hit(from, to int64) {
	if s.streak++; s.streak > 1 {
		s.length = arith.SatMul(2, arith.SatAdd(from, -to))
	}
}

func (s *stride) miss(best, target int64) { s.length = (best - target) / 4 }

// descent is branch and bound.
type descent struct {
	*optimiser
	// guided keeps the search close to the best solution. That finds the next
	// one soonest if it is near, and may never find it if it is far.
	guided bool
	stride stride
}

func (d *descent) turn(ctx context.Context, conflicts int64) (improved bool) {
	// A turn can be full of solutions that take no conflict.
	const solutionConflicts = 10
	for left := conflicts; left > 0 && ctx.Err() == nil; left -= solutionConflicts {
		before := d.conflicts()
		improved = d.step(ctx, left) || improved
		left -= d.conflicts() - before
	}
	return improved
}

func (d *descent) step(ctx context.Context, conflicts int64) (improved bool) {
	var probe []cnf.Lit
	var target int64
	best := d.catchUp(d.guided)
	if best != nil {
		if target = d.stride.target(best.cost, d.team.lowerBound()); target < best.cost-1 {
			probe, conflicts = []cnf.Lit{d.atMost(d.cost, target)}, max(conflicts/4, shortestTurn)
		}
	}
	if d.branchings != nil {
		d.branchings.forget()
	}
	switch status := d.solve(ctx, probe, conflicts); {
	case status == sat.Sat:
		s := d.solution()
		if best != nil {
			d.checkProgress(best.cost-1, s)
			d.stride.hit(best.cost, s.cost)
		}
		return d.team.improve(s)
	case status == sat.Unsat && len(d.solver.Core()) == 0:
		d.team.finish()
	case status == sat.Unsat:
		d.team.raise(target + 1)
	case probe != nil:
		d.stride.miss(best.cost, target)
	}
	return false
}

// checkProgress stops a fault in an encoding from becoming an endless loop.
func (o *optimiser) checkProgress(asked int64, s *solution) {
	if s.cost > asked {
		panic(errNoBetter)
	}
}
