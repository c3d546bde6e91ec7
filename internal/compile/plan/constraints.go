package plan

import (
	"context"
	"math/bits"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/automaton"
	"github.com/waggle-solver/waggle/model"
)

// tradeOff weighs a constraint's clauses against its propagator.
type tradeOff struct {
	// clauses is roughly how many it takes, and allowance how many it may.
	clauses, allowance int64
	// listed is how many values it lists. A domain of as many is not wide for it.
	listed int64
	// stronger means that the propagator infers more than clauses of any number.
	stronger bool
}

// tradeOff has a case for each constraint that has a propagator.
func (p *planner) tradeOff(constraint *model.Constraint) (t tradeOff, hasPropagator bool) {
	length := func(arg int) int64 { return int64(len(constraint.Args[arg].Terms)) }
	values := func(arg int) (total int64) {
		for _, t := range constraint.Args[arg].Terms {
			total = arith.SatAdd(total, ValueCount(p.m, t))
		}
		return total
	}
	switch constraint.Op {
	case model.Sum:
		t.clauses, t.allowance = p.estimateSum(constraint)
	case model.Times, model.Div, model.Mod:
		t.clauses, t.allowance = arith.SatMul(values(0), values(1)), p.ValuesAllowance/8
	case model.Abs, model.Max:
		t.clauses, t.allowance = arith.SatAdd(values(0), values(1)), (length(0)+1)*p.BoundsAllowance
	case model.Arrays:
		t.clauses, t.allowance = arith.SatAdd(values(0), values(1)), 2*length(0)*p.BoundsAllowance
	case model.Element:
		t.clauses, t.allowance, t.listed = arith.SatAdd(values(1), values(2)), max(p.ValuesAllowance, 4*length(1)), length(1)
	case model.AllDiff:
		t.clauses, t.allowance, t.listed = arith.SatMul(3, values(0)), p.ListAllowance, 2*length(0)
	case model.Table:
		t.clauses, t.allowance, t.listed = length(1), p.ListAllowance, int64(constraint.Args[1].Rows)
	case model.Regular:
		t.clauses, t.allowance, t.listed = p.unrolledMoves(constraint), p.ListAllowance, int64(constraint.Args[2].Rows)
	case model.NValue:
		t.clauses, t.allowance, t.listed = arith.SatMul(2, values(0)), p.ListAllowance, 2*length(0)
	case model.GCC:
		t.clauses, t.allowance = arith.SatMul(values(0), min(length(0), 32)), p.CountAllowance
	case model.Circuit, model.Disjunctive, model.Cumulative, model.Diffn:
		t.stronger = true
	default:
		return t, false
	}
	return t, true
}

// readsValues reports whether an argument is asked x = v rather than x ≥ v.
func (p *planner) readsValues(constraint *model.Constraint, arg int) bool {
	switch constraint.Op {
	case model.Sum:
		_, named := p.NamedSums[constraint]
		return named || constraint.Rel != model.Leq && len(constraint.Args[0].Terms) <= 2
	case model.Element:
		return arg == 0 || arg == 2 && !slices.ContainsFunc(constraint.Args[1].Terms, func(t model.Term) bool { return !t.IsConst() })
	case model.GCC, model.NValue:
		return arg == 0
	case model.AllDiff, model.AllDiffCond, model.Table, model.Regular, model.Circuit, model.Inverse:
		return true
	default:
		return false
	}
}

// unrolledMoves counts the moves of an automaton over all positions of its word.
func (p *planner) unrolledMoves(regular *model.Constraint) (count int64) {
	const worthCounting = 1 << 26
	xs := regular.Args[0].Terms
	if most := arith.SatMul(int64(len(xs)), int64(regular.Args[2].Rows)); most > worthCounting {
		return most
	}
	inBounds := func(i int, symbol int64) bool {
		lo, hi := p.m.Bounds(xs[i])
		return lo <= symbol && symbol <= hi
	}
	// This is too short to need cancelling, which is its only error.
	_, _ = automaton.New(regular).Trim(context.Background(), len(xs), inBounds, func(_ int, moves []automaton.Arc) { count += int64(len(moves)) })
	return count
}

// estimateSum counts a clause for each step of each term and each partial sum
// that matters, or what a sorting network needs if that is less.
func (p *planner) estimateSum(sum *model.Constraint) (cost, allowance int64) {
	if operands, named := p.NamedSums[sum]; named {
		return ValueCount(p.m, operands[0]) * ValueCount(p.m, operands[1]), p.ValuesAllowance
	}
	terms := sum.Args[0].Terms
	var least, most, steps int64
	weighted := false
	for _, t := range terms {
		lo, hi := p.m.Bounds(t)
		least, most, steps = arith.SatAdd(least, lo), arith.SatAdd(most, hi), arith.SatAdd(steps, ValueCount(p.m, t)-1)
		weighted = weighted || hi-lo >= ValueCount(p.m, t)
	}
	switch {
	case len(terms) == 1:
		return 0, 0
	case len(terms) == 2 && sum.Rel == model.Leq:
		return steps, 2 * p.BoundsAllowance
	case len(terms) == 2:
		return steps, p.ValuesAllowance
	}
	k := sum.Args[1].Term().Offset
	partialSums := arith.SatAdd(max(min(arith.SatAdd(k, -least), arith.SatAdd(most, -k)), 0), 1)
	if weighted || steps > int64(4*len(terms)) {
		return arith.SatMul(steps, min(partialSums, 1<<min(steps/2, 40))), p.SumAllowance
	}
	depth := int64(bits.Len64(uint64(partialSums)))
	return steps * min(partialSums, depth*depth), p.CountAllowance
}

// mayCreep reports whether a sum ties very wide integers other than by their
// difference. The propagators find cycles of differences, as in x + y ≤ z too; round any other cycle
// the bounds would converge a step at a time. With binary adders they do not.
func (p *planner) mayCreep(constraint *model.Constraint) bool {
	const shortSum = 8
	terms := constraint.Args[0].Terms
	unlikeFirst := func(t model.Term) bool { return arith.Abs(t.Scale) != arith.Abs(terms[0].Scale) }
	if constraint.Op != model.Sum || len(terms) > shortSum || len(terms) <= 3 && !slices.ContainsFunc(terms, unlikeFirst) {
		return false
	}
	// The objective is bounded only by the best solution, so its sum closes no cycle.
	if goal := p.m.Goal; goal.Sense != model.Satisfy && !goal.Objective.IsConst() &&
		slices.ContainsFunc(terms, func(t model.Term) bool { return t.Var == goal.Objective.Var }) {
		return false
	}
	wide := 0
	for _, t := range terms {
		if ValueCount(p.m, t) > p.CreepDomain {
			wide++
		}
	}
	return wide >= min(len(terms), 3) && wide > 1
}
