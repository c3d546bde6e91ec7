package emit

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

// integer keeps the order bits of a declared integer in order, and channels its
// direct bits: one clause for each order bit, and three for each direct bit.
func (e *Emitter) integer(x *ir.Integer) {
	if !x.Declared {
		return
	}
	v := x.View()
	for i := range v.Len() {
		// Bits made on demand may be younger than a definition that reads them.
		direct := v.DirectBit(i)
		if direct != ir.NoLit {
			e.useBothWays(e.root(direct))
		}
		if x.AtLeast == nil {
			continue
		}
		from, beyond := v.Bit(i), v.Bit(i+1)
		e.useBothWays(e.root(from))
		e.clause(from, beyond.Not())
		if direct != ir.NoLit {
			e.clause(direct.Not(), from)
			e.clause(direct.Not(), beyond.Not())
			e.clause(direct, from.Not(), beyond)
		}
	}
}

func (e *Emitter) compare(c *ir.Compare) {
	down, up := e.needs(c.Out)
	if down {
		e.lessEq(c.Out.Not(), c.X, c.Y)
	}
	if up {
		e.lessEq(c.Out, c.Y.Plus(1), c.X)
	}
}

// lessEq writes unless ∨ x ≤ y, as x ≥ v ⇒ y ≥ v for each v that adds something.
// Unit propagation keeps the bounds consistent.
func (e *Emitter) lessEq(unless cnf.Lit, x, y ir.View) {
	for i := x.Search(y.Min() + 1); i < x.Len(); {
		j := y.Search(x.Value(i))
		e.define(unless, x.Bit(i).Not(), y.Bit(j))
		if j == y.Len() {
			return
		}
		i = x.Search(y.Value(j) + 1)
	}
}

func (e *Emitter) equal(c *ir.Equal) {
	down, up := e.needs(c.Out)
	if down {
		e.same(c.Out.Not(), c.X, c.Y)
	}
	if !up {
		return
	}
	for i := c.X.Search(c.Y.Min()); i < c.X.Len(); i++ {
		if j, shared := c.Y.Index(c.X.Value(i)); shared {
			if x, y := differsAt(c.X, i), differsAt(c.Y, j); x[1] == cnf.False && y[1] == cnf.False {
				e.define(c.Out, x[0], y[0])
			} else {
				e.define(c.Out, x[0], x[1], y[0], y[1])
			}
		}
	}
}

// same writes unless ∨ x = y, on each kind of bits that both have.
func (e *Emitter) same(unless cnf.Lit, x, y ir.View) {
	ordered := x.X.AtLeast != nil && y.X.AtLeast != nil
	if ordered {
		e.lessEq(unless, x, y)
		e.lessEq(unless, y, x)
	}
	xDirect, yDirect := x.X.HasAllDirect(), y.X.HasAllDirect()
	if xDirect && (yDirect || !ordered) {
		e.copyValue(unless, x, y)
	}
	if yDirect && (xDirect || !ordered) {
		e.copyValue(unless, y, x)
	}
}

// copyValue writes unless ∨ (from = v ⇒ to = v), given direct bits on from.
func (e *Emitter) copyValue(unless cnf.Lit, from, to ir.View) {
	for i := range from.Len() {
		other := from.DirectBit(i).Not()
		switch j, shared := to.Index(from.Value(i)); {
		case !shared:
			e.define(unless, other)
		case to.DirectBit(j) != ir.NoLit:
			e.define(unless, other, to.DirectBit(j))
		default:
			e.define(unless, other, to.Bit(j))
			e.define(unless, other, to.Bit(j+1).Not())
		}
	}
}
