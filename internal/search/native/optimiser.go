package native

import (
	"math"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/internal/search/structure"
)

// Optimiser is a solver with an objective. It is told for good that only better
// solutions than the incumbent are wanted, so everything it learns stays true, and
// "unsatisfiable" means "optimal".
type Optimiser struct {
	*Solver
	*structure.Structure
	// beaten is the cost that the solver has been told to beat, if bounded.
	beaten  int64
	bounded bool
}

// NewOptimiser prepares the objective for search.
func NewOptimiser(s *Solver) *Optimiser {
	o := &Optimiser{Solver: s, Structure: s.Shape()}
	if !o.Cost.IsConst() {
		o.Kernel.Freeze(o.Cost.Var)
	}
	return o
}

// CatchUp tells the solver to beat the record, and whether to stay close to the
// incumbent. It returns that solution, or nil if there is none yet.
func (o *Optimiser) CatchUp(guided bool) *pool.Solution {
	best := o.Pool.Incumbent()
	if record, exists := o.Pool.Record(); exists && (!o.bounded || record < o.beaten) {
		o.beaten, o.bounded = record, true
		if known := o.Pool.Known; known != nil && o.Cost.Value(known) >= record {
			o.Kernel.Audit(nil)
		}
		o.Kernel.RequireAtMost(o.Premises, o.Cost, record-1)
	}
	if guided {
		o.Guide(best)
	} else {
		o.Guide(nil)
	}
	return best
}

// Ceiling returns the greatest cost that would be an improvement.
func (o *Optimiser) Ceiling() int64 {
	if record, exists := o.Pool.Record(); exists {
		return record - 1
	}
	_, most := o.Model.Bounds(o.Cost)
	return most
}

// Pace judges an arm that raises the lower bound.
type Pace struct {
	spent int64
	// gains are the arm's turns that narrowed the gap, in the later half of its ticks.
	gains []gain
}

type gain struct {
	at int64
	by float64
}

// Judge makes a turn. That has succeeded if it narrows the gap, and the bounds are on course
// to meet within the horizon. Each step is harder than the last, so the gain is taken to grow
// as the square root of the effort.
func (p *Pace) Judge(o *Optimiser, turn func()) (used int64, succeeded bool) {
	gap := func() float64 { return float64(o.Ceiling()) - float64(o.Pool.LowerBound()) + 1 }
	began, before := o.Ticks(), gap()
	turn()
	used = o.Ticks() - began
	if p.spent += used; gap() >= before {
		return used, false
	}
	recent := 0.0
	p.gains = slices.DeleteFunc(append(p.gains, gain{p.spent, before - gap()}), func(g gain) bool { return 2*g.at < p.spent })
	for _, g := range p.gains {
		recent += g.by
	}
	growth := math.Sqrt(1 + float64(o.Pool.Tuning.BoundHorizon+o.Spent)/float64(p.spent+1))
	return used, recent*(growth-1) > gap()*(1-math.Sqrt(0.5))
}

// CheckProgress stops a fault in an encoding from becoming an endless loop.
func CheckProgress(asked int64, s *pool.Solution) {
	if s.Cost > asked {
		panic("a solution does not meet the bound that it was found under")
	}
}

// Stride is how much better the next solution is asked to be. Asking for one unit at
// a time can take for ever on a wide objective, so it doubles while solutions keep
// coming, and shrinks when one does not.
type Stride struct {
	length int64
	// Streak counts the solutions so far. The stride grows from the second on.
	Streak int
}

// Target returns the cost to ask for. It leaves at least half the gap below it.
func (s *Stride) Target(best, lower int64) int64 {
	return best - max(min(s.length, arith.SatAdd(best, -lower)/2), 1)
}

// Hit records an improvement.
func (s *Stride) Hit(from, to int64) {
	if s.Streak++; s.Streak > 1 {
		s.length = arith.SatMul(2, arith.SatAdd(from, -to))
	}
}

// Miss records that a target was not reached.
func (s *Stride) Miss(best, target int64) { s.length = (best - target) / 4 }
