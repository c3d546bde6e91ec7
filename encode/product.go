package encode

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// casesLimit is the most pairs of values for which a product or a quotient is
// encoded case by case.
const casesLimit = 1 << 14

// times says x·y = z.
func (c *compiler) times(x, y, z model.Term) {
	if c.valueCount(x) > c.valueCount(y) {
		x, y = y, x
	}
	unary := !c.isBinary(x) && !c.isBinary(y) && !c.isBinary(z)
	small := arith.SatMul(c.magnitude(x), arith.SatAdd(c.magnitude(y), arith.Abs(y.Scale))) <= smallMagnitude
	switch {
	case small && unary && x == y:
		c.chose("thresholds", "a square grows with the magnitude")
		c.ofMagnitude(x, z, func(m int64) int64 { return m * m })
	case small && unary && c.valueCount(x)*c.valueCount(y) <= casesLimit:
		c.chose("cases", "the factors have few values")
		c.risk(c.valueCount(x) * c.valueCount(y))
		c.timesByCases(x, y, z)
	default:
		c.chose("partial products", "a factor or the product is binary or large")
		sum := c.newBinarySum(0)
		sum.addProduct(x, y)
		sum.addTerm(z.Times(-1))
		sum.post(cnf.True, false, model.Eq)
	}
}

// timesByCases compares z with v·y for each value v of x, in 2|x||y| clauses.
// If y keeps one sign, the product is monotone in x, the cases are bounds on x,
// and unit propagation keeps all bounds consistent.
func (c *compiler) timesByCases(x, y, z model.Term) {
	lo, hi := c.m.Bounds(y)
	if hi <= 0 {
		y, z = y.Times(-1), z.Times(-1)
	}
	for _, v := range c.values(x) {
		if lo < 0 && hi > 0 {
			c.require(c.equals(x, v), y.Times(v), model.Eq, z)
			continue
		}
		c.require(c.atLeast(x, v), y.Times(v), model.Leq, z)
		c.require(c.atMost(x, v), z, model.Leq, y.Times(v))
	}
}
