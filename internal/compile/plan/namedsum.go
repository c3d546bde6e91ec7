package plan

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// Some equations z = x + y only name a sum: they rule out no pair of x and y,
// and the model asks all three for single values, as it does of the differences
// in a Costas array. An adder would pass on bounds, which nothing reads. A
// clause for each pair, x = a ∧ y = b ⇒ z = a + b, passes on holes: once x is
// fixed, each value that z loses takes one from y. It has |x|·|y| clauses, half
// of the adder's, and needs no order bits.

// findNamedSums maps each such constraint to its x, y and z.
func (p *planner) findNamedSums() map[*model.Constraint][3]model.Term {
	if p.SumsAsClauses || p.AllPropagators || p.Integers == model.OrderBits || p.Integers == model.BinaryBits {
		return nil
	}
	isTernary := func(k model.Constraint) bool {
		return k.Op == model.Sum && k.Rel == model.Eq && k.Mode == model.Hold && len(k.Args[0].Terms) == 3
	}
	if !slices.ContainsFunc(p.m.Constraints, isTernary) {
		return nil
	}
	usages := make([]usage, len(p.m.Variables))
	for i, constraint := range p.m.Constraints {
		if !isTernary(constraint) {
			p.countUses(&p.m.Constraints[i], usages)
		}
	}
	if objective := p.m.Goal.Objective; !objective.IsConst() {
		usages[objective.Var].order++
	}
	readByBounds := func(t model.Term) bool {
		wish := p.m.Variables[t.Var].Wish
		return usages[t.Var].direct == 0 || wish == model.OrderBits || wish == model.BinaryBits
	}
	named := map[*model.Constraint][3]model.Term{}
	for i, constraint := range p.m.Constraints {
		if terms := constraint.Args[0].Terms; isTernary(constraint) && !slices.ContainsFunc(terms, readByBounds) {
			for place := range terms {
				x, y, z := operands(&constraint, place)
				if !usages[z.Var].wantsOrder() && arith.SatMul(ValueCount(p.m, x), ValueCount(p.m, y)) <= p.ValuesAllowance && p.spans(z, x, y) {
					named[&p.m.Constraints[i]] = [3]model.Term{x, y, z}
				}
			}
		}
	}
	return named
}

// operands reads an equation of three terms as x + y = z.
func operands(equation *model.Constraint, place int) (x, y, z model.Term) {
	terms := equation.Args[0].Terms
	return terms[(place+1)%3], terms[(place+2)%3], terms[place].Times(-1).Plus(equation.Args[1].Term().Offset)
}

// spans reports whether the bounds of z admit every sum of x and y.
func (p *planner) spans(z, x, y model.Term) bool {
	xLo, xHi := p.m.Bounds(x)
	yLo, yHi := p.m.Bounds(y)
	zLo, zHi := p.m.Bounds(z)
	const safe = 1 << 60 // so that no sum or difference of two overflows
	small := func(t model.Term, lo, hi int64) bool { return arith.SatAdd(max(hi, -lo), arith.Abs(t.Offset)) <= safe }
	return small(x, xLo, xHi) && small(y, yLo, yHi) && small(z, zLo, zHi) && zLo <= xLo+yLo && xHi+yHi <= zHi
}
