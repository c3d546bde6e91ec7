package encode

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

// decompose replaces the primitives that have no clauses of their own, and
// simplifies after each.
func (c *compiler) decompose() {
	c.replaceByValueSets()
	c.shareAdders()
	decomposeAll(c, c.decomposeLinear)
	decomposeAll(c, func(all *ir.AllDiff) { c.differ(cnf.True, all) })
	c.coverWithBicliques()
	c.chooseAtMostOnes()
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
