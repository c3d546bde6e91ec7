package encode

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// maximum says that z is the greatest of xs. In unary, each bit of z is the
// disjunction of the same bits of xs: (n+1)d clauses, with consistent bounds.
func (c *compiler) maximum(xs []model.Term, z model.Term) {
	reaches := make([]cnf.Lit, len(xs))
	if c.isBinary(z) || slices.ContainsFunc(xs, c.isWide) {
		for i, x := range xs {
			c.require(cnf.True, x, model.Leq, z)
			reaches[i] = c.lessEq(z, x)
		}
		c.p.Clause(reaches...)
		return
	}
	c.charge(c.valueCount(z) * int64(len(xs)))
	c.byThresholds(z, func(k int64) cnf.Lit {
		for i, x := range xs {
			reaches[i] = c.atLeast(x, k)
		}
		return c.p.Any(reaches...)
	})
}

// byThresholds makes z equal a quantity, given the literals "quantity ≥ k".
func (c *compiler) byThresholds(z model.Term, atLeast func(k int64) cnf.Lit) {
	values := c.values(z)
	for i, v := range values {
		c.p.Unify(c.atLeast(z, v), atLeast(v))
		if i+1 == len(values) || values[i+1] > v+1 {
			c.p.Unify(c.atLeast(z, v+1), atLeast(v+1))
		}
	}
}

// abs says z = |x|.
func (c *compiler) abs(x, z model.Term) {
	c.p.Assert(c.atLeast(z, 0))
	if !c.isBinary(x) && !c.isBinary(z) {
		c.ofMagnitude(x, z, func(m int64) int64 { return m })
		return
	}
	positive := c.atLeast(x, 0)
	c.require(positive, x, model.Eq, z)
	c.require(positive.Not(), x.Times(-1), model.Eq, z)
}

// ofMagnitude says z = f(|x|), for an increasing f, in three clauses a value.
func (c *compiler) ofMagnitude(x, z model.Term, f func(int64) int64) {
	magnitudes := lists.Map(c.values(x), arith.Abs)
	slices.Sort(magnitudes)
	c.monotone(slices.Compact(magnitudes), z, f, func(m int64) cnf.Lit {
		return c.p.Or(c.atLeast(x, m), c.atMost(x, -m))
	})
}

// monotone says z = f(a), for an f that never decreases, given the ascending
// values of a and its literals a ≥ v. It only unifies bits.
func (c *compiler) monotone(values []int64, z model.Term, f func(int64) int64, atLeast func(v int64) cnf.Lit) {
	previous := f(values[0])
	c.p.Assert(c.atLeast(z, previous))
	for _, v := range values[1:] {
		if next := f(v); next > previous {
			step := atLeast(v)
			c.p.Unify(c.atLeast(z, previous+1), step)
			c.p.Unify(c.atLeast(z, next), step)
			previous = next
		}
	}
	c.p.Assert(c.atMost(z, previous))
}
