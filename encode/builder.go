package encode

import (
	"slices"

	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/ir"
)

// builder lets package cardinality build primitives, so that its networks are
// simplified like everything else. It ignores directions: the emitter finds
// which are needed.
type builder struct {
	c *compiler
	// guard conditions every clause.
	guard cnf.Lit
}

func (c *compiler) builder() builder { return builder{c, cnf.True} }

func (c *compiler) cardinalityOptions() cardinality.Options {
	return cardinality.Options{Adder: c.options.Adder, Counter: c.options.SumBits, AMO: c.options.AMO, Warn: c.warn}
}

func (b builder) NewLit() cnf.Lit { return b.c.p.NewLit() }

func (b builder) AddClause(lits []cnf.Lit) {
	if b.guard != cnf.True {
		lits = append(slices.Clip(lits), b.guard.Not())
	}
	b.c.p.Clause(lits...)
}

func (b builder) Equate(x, y cnf.Lit) { b.c.p.Unify(x, y) }

func (b builder) Or(x, y cnf.Lit, _ cardinality.Direction) cnf.Lit { return b.c.p.Or(x, y) }

func (b builder) Add(x, y []cnf.Lit, limit int, _ cardinality.Direction) []cnf.Lit {
	p := b.c.p
	abortIf(b.c.ctx.Err())
	if len(x) == 1 && len(y) == 1 && limit >= 2 {
		return []cnf.Lit{p.Or(x[0], y[0]), p.And(x[0], y[0])}
	}
	return slices.Clone(p.Sum(p.Counter(x...), p.Counter(y...), ir.NoFloor, int64(limit)).X.AtLeast[1:])
}
