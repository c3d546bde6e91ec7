package encode

import (
	"maps"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/model"
)

// div says x ÷ y = q, rounded toward zero. y cannot be 0.
func (c *compiler) div(x, y, q model.Term) {
	switch {
	case y.IsConst() && !c.isBinary(x) && !c.isBinary(q):
		c.chose("thresholds", "the divisor is constant")
		if y.Offset < 0 {
			y, q = y.Times(-1), q.Times(-1)
		}
		c.monotone(c.values(x), q, func(v int64) int64 { return v / y.Offset },
			func(v int64) cnf.Lit { return c.atLeast(x, v) })
	case c.fewCases(x, y, q):
		c.byCases(x, y, q, func(a, b int64) int64 { return a / b })
	default:
		lo, hi := c.m.Bounds(x)
		reach := c.largest(y) - 1
		c.divide(x, y, q, c.newInt(model.Interval(max(min(lo, 0), -reach), min(max(hi, 0), reach)), plan.BinaryForm))
	}
}

// mod says that r is the remainder of x ÷ y. y cannot be 0.
func (c *compiler) mod(x, y, r model.Term) {
	if c.fewCases(x, y, r) {
		c.byCases(x, y, r, func(a, b int64) int64 { return a % b })
		return
	}
	xLo, xHi := c.m.Bounds(x)
	quotients := model.Interval(-c.largest(x), c.largest(x))
	if yLo, _ := c.m.Bounds(y); yLo > 0 {
		quotients = model.Interval(min(xLo/yLo, 0), max(xHi/yLo, 0))
	}
	c.divide(x, y, c.newInt(quotients, plan.BinaryForm), r)
}

func (c *compiler) fewCases(x, y, z model.Term) bool {
	return !c.isBinary(x) && !c.isBinary(y) && !c.isBinary(z) && c.valueCount(x)*c.valueCount(y) <= casesLimit
}

// byCases says z = f(x, y) on direct bits, with a clause for each pair of
// values, and one that asks support in x for each value of y and result. Once y
// is fixed, unit propagation is arc consistent.
func (c *compiler) byCases(x, y, z model.Term, f func(a, b int64) int64) {
	c.chose("cases", "the operands have few values")
	c.risk(2 * c.valueCount(x) * c.valueCount(y))
	c.charge(2 * c.valueCount(x) * c.valueCount(y))
	xValues := c.values(x)
	for _, b := range c.values(y) {
		otherY := c.equals(y, b).Not()
		supports := map[int64][]cnf.Lit{}
		for _, a := range xValues {
			result, isA := f(a, b), c.equals(x, a)
			c.p.Clause(otherY, isA.Not(), c.equals(z, result))
			supports[result] = append(supports[result], isA)
		}
		for _, result := range slices.Sorted(maps.Keys(supports)) {
			c.p.Clause(append(supports[result], otherY, c.equals(z, result).Not())...)
		}
	}
}

// divide says x = q·y + r, where |r| < |y| and r has the sign of x.
func (c *compiler) divide(x, y, q, r model.Term) {
	c.chose("partial products", "an operand is binary or large")
	sum := c.newBinarySum(0)
	sum.addProduct(q, y)
	sum.addTerm(r)
	sum.addTerm(x.Times(-1))
	sum.post(cnf.True, false, model.Eq)

	c.p.Clause(c.atMost(x, -1), c.atLeast(r, 0))
	c.p.Clause(c.atLeast(x, 1), c.atMost(r, 0))
	for _, signedY := range [2]model.Term{y, y.Times(-1)} {
		for _, signedR := range [2]model.Term{r, r.Times(-1)} {
			if _, hi := c.m.Bounds(signedR); hi > 0 {
				c.postSum(c.atLeast(signedY, 1), false, []model.Term{signedR, signedY.Times(-1)}, model.Leq, -1)
			}
		}
	}
}
