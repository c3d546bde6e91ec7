package encode

import (
	"slices"

	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

// builder lets package cardinality build primitives, so that its networks are
// simplified like everything else. It ignores directions: the emitter finds
// which are needed.
type builder struct {
	c *compiler
	// sums holds the results of Add that are not yet operands themselves.
	sums []ir.View
}

func (c *compiler) builder() *builder { return &builder{c: c} }

func (c *compiler) cardinalityOptions() cardinality.Options {
	return cardinality.Options{Adder: c.options.Adder, Counter: c.options.SumBits, AMO: c.options.AMO, Warn: c.warn}
}

func (b *builder) NewLit() cnf.Lit { return b.c.p.NewLit() }

func (b *builder) AddClause(lits []cnf.Lit) { b.c.p.Clause(lits...) }

func (b *builder) Equate(x, y cnf.Lit) { b.c.p.Unify(x, y) }

func (b *builder) Or(x, y cnf.Lit, _ cardinality.Direction) cnf.Lit { return b.c.p.Or(x, y) }

func (b *builder) Add(x, y []cnf.Lit, limit int, _ cardinality.Direction) []cnf.Lit {
	p := b.c.p
	abortIf(b.c.ctx.Err())
	if len(x) == 1 && len(y) == 1 && limit >= 2 {
		return []cnf.Lit{p.Or(x[0], y[0]), p.And(x[0], y[0])}
	}
	right := b.counter(y)
	sum := p.Sum(b.counter(x), right, ir.NoFloor, int64(limit))
	b.sums = append(b.sums, sum)
	return slices.Clone(sum.X.AtLeast[1:])
}

// counter returns the integer with the given bits. In a tree of adders that is
// the latest sum, which spares a second integer over the same bits.
func (b *builder) counter(bits []cnf.Lit) ir.View {
	if last := len(b.sums) - 1; last >= 0 && slices.Equal(b.sums[last].X.AtLeast[1:], bits) {
		sum := b.sums[last]
		b.sums = b.sums[:last]
		return sum
	}
	return b.c.p.Counter(bits...)
}
