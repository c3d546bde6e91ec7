package encode

import (
	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/internal/emit"
	"github.com/waggle-solver/waggle/internal/ir"
)

// decompose replaces the primitives that have no clauses of their own, and
// simplifies after each.
func (c *compiler) decompose() {
	decomposeAll(c, c.decomposeLinear)
	decomposeAll(c, c.decomposeAllDiff)
	c.chargeAtMostOne()
	c.p.Freeze()
}

func decomposeAll[P ir.Primitive](c *compiler, replace func(P)) {
	for id := ir.NodeID(0); id < c.p.End() && !c.p.Failed(); id++ {
		if primitive, ok := c.p.Node(id).Primitive.(P); ok {
			c.p.Origin = c.p.Node(id).Origin
			c.p.Delete(id)
			replace(primitive)
			c.simplify()
		}
	}
}

// chargeAtMostOne books the at-most-ones, which the emitter encodes itself.
func (c *compiler) chargeAtMostOne() {
	for id := range c.p.End() {
		amo, ok := c.p.Node(id).Primitive.(*ir.AtMostOne)
		if !ok {
			continue
		}
		c.p.Origin = c.p.Node(id).Origin
		n := int64(len(amo.Lits))
		switch pairs := n * (n - 1) / 2; {
		case c.options.AMO != cardinality.Pairwise:
			c.charge(3 * n)
		case pairs <= emit.MaxPairs:
			c.charge(pairs)
		default:
			c.warn("--amo pairwise would be too large here, so the choice is automatic")
			c.charge(3 * n)
		}
	}
}
