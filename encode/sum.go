package encode

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/model"
)

// smallMagnitude bounds the sums that unary encoders see, so that they can add
// and subtract bounds without a thought of overflow.
const smallMagnitude = 1 << 60

// postSum says control ⇒ Σterms rel bound, and the converse too if reified. The
// relation is Leq, Eq or Neq; terms may be constant, and may repeat a variable.
func (c *compiler) postSum(control cnf.Lit, reified bool, terms []model.Term, rel model.Rel, bound int64) {
	if control == cnf.False && !reified {
		return
	}
	magnitude, open, binary := arith.Abs(bound), 0, false
	for _, t := range terms {
		magnitude = arith.SatAdd(magnitude, c.magnitude(t))
		if !t.IsConst() {
			open++
			binary = binary || c.isBinary(t)
		}
	}
	if magnitude > smallMagnitude || binary && open > 1 {
		c.newBinarySum(bound, terms...).post(control, reified, rel)
		return
	}

	views, last := make([]ir.View, 0, open), model.Const(0)
	for _, t := range terms {
		switch {
		case t.IsConst():
			bound -= t.Offset
		case open == 1:
			last = t
		default:
			views = append(views, c.unary(t))
		}
	}
	switch {
	case open <= 1:
		c.p.Tie(control, c.compareToConstant(last, rel, bound), reified)
	case open == 2:
		c.p.Tie(control, c.pairRelation(views[0], views[1], rel, bound), reified)
	default:
		c.p.PostLinear(ir.Linear{Terms: views, Rel: rel, Bound: bound, Control: control, Reified: reified})
	}
}

// largest returns the greatest magnitude among the values of t.
func (c *compiler) largest(t model.Term) int64 {
	lo, hi := c.m.Bounds(t)
	return max(hi, -lo)
}

// magnitude bounds every number that occurs in t.
func (c *compiler) magnitude(t model.Term) int64 {
	return arith.SatAdd(c.largest(t), arith.Abs(t.Offset))
}

func (c *compiler) compareToConstant(t model.Term, rel model.Rel, k int64) cnf.Lit {
	switch rel {
	case model.Leq:
		return c.atMost(t, k)
	case model.Eq:
		return c.equals(t, k)
	default:
		return c.equals(t, k).Not()
	}
}

// require says guard ⇒ x rel y, for rel Leq, Eq or Neq.
func (c *compiler) require(guard cnf.Lit, x model.Term, rel model.Rel, y model.Term) {
	c.postSum(guard, false, []model.Term{x, y.Times(-1)}, rel, 0)
}

// comparison is x rel y.
type comparison struct {
	x, y model.Term
	rel  model.Rel
}

// compare returns the literal x rel y, for rel Leq, Eq or Neq. Only the
// directions in which it is used become clauses.
func (c *compiler) compare(x model.Term, rel model.Rel, y model.Term) cnf.Lit {
	switch {
	case y.IsConst():
		return c.compareToConstant(x, rel, y.Offset)
	case x.IsConst():
		return c.compareToConstant(y.Times(-1), rel, -x.Offset)
	}
	return remembered(&c.comparisons, comparison{x, y, rel}, func() cnf.Lit {
		if c.isBinary(x) || c.isBinary(y) || max(c.magnitude(x), c.magnitude(y)) > smallMagnitude {
			return c.newBinarySum(0, x, y.Times(-1)).lit(rel)
		}
		return c.pairRelation(c.unary(x), c.unary(y).Negated(), rel, 0)
	})
}

// upperSum returns a term that is x + y, or more.
func (c *compiler) upperSum(x, y model.Term) model.Term {
	return remembered(&c.upperSums, [2]model.Term{x, y}, func() model.Term {
		z := c.newInt(model.Interval(c.least(x)+c.least(y), c.most(x)+c.most(y)), plan.OrderForm)
		c.postSum(cnf.True, false, []model.Term{x, y, z.Times(-1)}, model.Leq, 0)
		return z
	})
}

func (c *compiler) lessEq(x, y model.Term) cnf.Lit { return c.compare(x, model.Leq, y) }

// sumByCases says x + y = z with a clause for each pair of values.
func (c *compiler) sumByCases(x, y, z model.Term) {
	c.chose("cases", "only single values of the sum are read")
	c.risk(c.valueCount(x) * c.valueCount(y))
	c.charge(c.valueCount(x) * c.valueCount(y))
	isUnary := func(t model.Term) bool { return c.variables[t.Var].form != plan.BooleanForm && !c.isBinary(t) }
	if isUnary(x) && isUnary(y) && isUnary(z) {
		c.p.PostCases(c.unary(x), c.unary(y), c.unary(z))
		return
	}
	yValues := c.values(y)
	for _, a := range c.values(x) {
		otherX := c.equals(x, a).Not()
		for _, b := range yValues {
			c.p.Clause(otherX, c.equals(y, b).Not(), c.equals(z, a+b))
		}
	}
}
