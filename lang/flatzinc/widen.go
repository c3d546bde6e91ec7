package flatzinc

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// Findings sums up the solutions that searches of a file have found.
type Findings struct {
	Any bool
	// Objective is the best value, and Magnitude the greatest of any shown variable.
	Objective, Magnitude int64
}

// Narrower returns the file under narrower assumed bounds, if there are some
// that are likely to settle its goal, or else p. They make a search much shorter.
// Several says that more than one solution is wanted.
func (p *Program) Narrower(ctx context.Context, several bool) (*Program, error) {
	if len(p.Assumed) == 0 {
		return p, nil
	}
	reach := p.neededReach(p.inferred, 0)
	if several || p.Model.Goal.Sense != model.Satisfy {
		reach = p.neededReach(p.inferred, reach)
	}
	if p.multipliesUnbounded() {
		reach = min(reach, productReach)
	}
	if reach >= p.reach {
		return p, nil
	}
	narrower, _, err := read(ctx, p.Model.Source, reach, Findings{})
	if err != nil {
		return p, ctx.Err()
	}
	return narrower, nil
}

// productReach is the first reach where unbounded integers are multiplied. Bounds
// say little about a product, so a search of wide ones misses small solutions.
const productReach = 1000

func (p *Program) multipliesUnbounded() bool {
	isUnbounded := func(t model.Term) bool { return !p.inferred.of(t).isFinite() }
	return slices.ContainsFunc(p.powers, func(w postedPower) bool { return isUnbounded(w.operands[0]) }) ||
		slices.ContainsFunc(p.Model.Constraints[:p.stated], func(c model.Constraint) bool {
			return c.Op == model.Times && isUnbounded(c.Args[0].Term()) && isUnbounded(c.Args[1].Term())
		})
}

// Wider returns the file under wider assumed bounds, or nil if 64 bits have no
// room for any. Under an objective, its Model has only solutions that are better
// than those found. The file's variables keep their numbers.
func (p *Program) Wider(ctx context.Context, found Findings) (*Program, error) {
	if len(p.Assumed) == 0 || p.reach >= fullReach {
		return nil, nil
	}
	reach := widened(p.reach)
	if needed := p.neededReach(p.afterFindings(found), p.toExceed(found)); needed <= fullReach {
		reach = max(reach, needed)
	}
	wider, _, err := read(ctx, p.Model.Source, reach, found)
	return wider, err
}

// ProvesOptimal reports whether an objective value that is optimal in Model is
// optimal in the file too, because every better solution would have to keep
// within the assumed bounds, as when start times are bounded by the makespan.
// Beyond proves more.
func (p *Program) ProvesOptimal(objective int64) bool {
	if len(p.Assumed) == 0 {
		return true
	}
	in := p.afterFindings(Findings{Any: true, Objective: objective})
	return in.contradiction || !slices.ContainsFunc(p.Assumed, func(v model.Var) bool { return !in.bounds[v].within(p.cuts[v]) })
}

// better returns the objective values that are still wanted.
func (f Findings) better(goal model.Goal) interval {
	switch {
	case !f.Any || goal.Sense == model.Satisfy:
		return everything()
	case goal.Sense == model.Minimize:
		return interval{-infinity, f.Objective - 1}
	default:
		return interval{f.Objective + 1, infinity}
	}
}

// afterFindings returns the bounds of the solutions that are still wanted.
func (p *Program) afterFindings(found Findings) *inference {
	in := p.inferred.clone()
	in.narrow(p.Model.Goal.Objective, found.better(p.Model.Goal))
	in.propagate(func() {})
	return in
}

// toExceed returns the magnitude that an enumeration must look past.
func (p *Program) toExceed(found Findings) int64 {
	if p.Model.Goal.Sense != model.Satisfy {
		return 0
	}
	return found.Magnitude
}

// neededReach returns a reach at which no assumed bound is doubtful, or infinity.
func (p *Program) neededReach(in *inference, constant int64) (reach int64) {
	needed := p.neededBounds(in, constant)
	for _, v := range p.Assumed {
		reach = max(reach, needed[v].magnitude())
	}
	return reach
}

// doubtful lists the variables whose assumed bounds may hide a wanted solution.
func (p *Program) doubtful(in *inference, constant int64) []model.Var {
	if in.contradiction {
		return nil
	}
	needed := p.neededBounds(in, constant)
	return slices.DeleteFunc(slices.Clone(p.Assumed), func(v model.Var) bool { return needed[v].within(p.cuts[v]) })
}
