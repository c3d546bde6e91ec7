package encode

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

// findNamedSums maps each such constraint to the place of its z.
func (c *compiler) findNamedSums() map[*model.Constraint]int {
	if c.sumsAreTuned() || c.options.Engine == Lazy || c.options.Integers == Order || c.options.Integers == Binary {
		return nil
	}
	isTernary := func(k model.Constraint) bool {
		return k.Op == model.Sum && k.Rel == model.Eq && k.Mode == model.Hold && len(k.Args[0].Terms) == 3
	}
	if !slices.ContainsFunc(c.m.Constraints, isTernary) {
		return nil
	}
	usages := make([]usage, len(c.m.Variables))
	for i, constraint := range c.m.Constraints {
		if !isTernary(constraint) {
			c.countUses(&c.m.Constraints[i], usages)
		}
	}
	if objective := c.m.Goal.Objective; !objective.IsConst() {
		usages[objective.Var].order++
	}
	readByBounds := func(t model.Term) bool {
		wish := c.m.Variables[t.Var].Wish
		return usages[t.Var].direct == 0 || wish == model.OrderBits || wish == model.BinaryBits
	}
	named := map[*model.Constraint]int{}
	for i, constraint := range c.m.Constraints {
		if terms := constraint.Args[0].Terms; isTernary(constraint) && !slices.ContainsFunc(terms, readByBounds) {
			for place := range terms {
				x, y, z := operands(&constraint, place)
				if !usages[z.Var].wantsOrder() && arith.SatMul(c.valueCount(x), c.valueCount(y)) <= valuesAllowance && c.spans(z, x, y) {
					named[&c.m.Constraints[i]] = place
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
func (c *compiler) spans(z, x, y model.Term) bool {
	xLo, xHi := c.m.Bounds(x)
	yLo, yHi := c.m.Bounds(y)
	zLo, zHi := c.m.Bounds(z)
	return max(c.magnitude(x), c.magnitude(y), c.magnitude(z)) <= smallMagnitude && zLo <= xLo+yLo && xHi+yHi <= zHi
}

func (c *compiler) sumByCases(x, y, z model.Term) {
	c.chose("cases", "only single values of the sum are read")
	c.charge(c.valueCount(x) * c.valueCount(y))
	yValues := c.values(y)
	for _, a := range c.values(x) {
		otherX := c.equals(x, a).Not()
		for _, b := range yValues {
			c.p.Clause(otherX, c.equals(y, b).Not(), c.equals(z, a+b))
		}
	}
}
