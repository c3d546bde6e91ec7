package search

// A tight bound on the cost can make a model far easier: a plan of few steps leaves
// little to search. So the ascent asks for solutions near the lower bound, even before
// there is any other. A refusal raises that bound. The costs next to the optimum are the
// hardest to decide, so it does not insist on one (Rintanen, "Evaluation strategies for
// planning as satisfiability", ECAI 2004).

import (
	"context"
	"math"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/native"
)

type ascent struct {
	*native.Optimiser
	// reach is how far above the lower bound to ask next.
	reach     int64
	conflicts int64 // of all its turns
	pace      native.Pace
}

func (a *ascent) turn(ctx context.Context, ticks int64) (used int64, succeeded bool) {
	before := a.Conflicts()
	defer func() { a.conflicts += a.Conflicts() - before }()
	return a.pace.Judge(a.Optimiser, func() {
		for began := a.Ticks(); ctx.Err() == nil && a.Ticks()-began < ticks && a.step(ctx); {
		}
	})
}

// step solves once, and reports whether that gave an answer.
func (a *ascent) step(ctx context.Context) bool {
	a.CatchUp(false)
	lower := a.Pool.LowerBound()
	farthest := max(arith.SatAdd(a.Ceiling(), -lower)/2, 0)
	target := lower + min(a.reach, farthest)
	switch status := a.Solve(ctx, []cnf.Lit{a.Kernel.AtMost(a.Cost, target)}, a.Pool.Tuning.TurnAfter(a.conflicts)); {
	case status == sat.Sat:
		s := a.Solution()
		native.CheckProgress(target, s)
		a.Pool.Improve(s)
	case status == sat.Unsat && len(a.SAT.Core()) == 0:
		a.Pool.Finish()
	case status == sat.Unsat:
		a.Pool.Raise(target + 1)
		a.reach = 2*(target-lower) + 1
	default:
		a.reach = int64(math.Pow(float64(farthest)+1, math.Sqrt(a.Random.Float64())))
		return false
	}
	return true
}
