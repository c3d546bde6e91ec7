package encode

import (
	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/ir"
)

// decompose replaces the primitives that have no clauses of their own, and
// simplifies after each. At-most-one goes last, because the others give rise to
// it and its rules see more than its clauses would.
func (c *compiler) decompose() {
	decomposeAll(c, c.decomposeLinear)
	decomposeAll(c, c.decomposeAllDiff)
	decomposeAll(c, c.decomposeAtMostOne)
	c.p.Freeze()
}

func decomposeAll[P ir.Primitive](c *compiler, replace func(P)) {
	for id := ir.NodeID(0); int(id) < len(c.p.Nodes) && !c.p.Failed(); id++ {
		if primitive, ok := c.p.Nodes[id].Primitive.(P); ok {
			c.p.Origin = c.p.Nodes[id].Origin
			c.p.Delete(id)
			replace(primitive)
			c.simplify()
		}
	}
}

func (c *compiler) decomposeAtMostOne(amo *ir.AtMostOne) {
	c.charge(3 * int64(len(amo.Lits)))
	b := builder{c, c.p.Find(amo.Guard)}
	if amo.Exact {
		b.AddClause(amo.Lits)
	}
	if b.guard != cnf.False {
		cardinality.AtMostOne(b, amo.Lits, c.cardinalityOptions())
	}
}
