// Package cardinality encodes counting as clauses: unary adders, sorting
// networks, bounds on the number of true literals, and at-most-one.
//
// A unary number is a slice of literals whose element i means "at least i+1".
// The encodings are written against the small Builder interface. NewBuilder
// turns them into plain clauses; a compiler can supply its own Builder, and
// simplify the gates before they become clauses.
//
// Where a comment says that an encoding is arc consistent, it means that unit
// propagation alone fixes every input that the bound forces, provided that no
// variable occurs twice among the inputs.
package cardinality

import "github.com/waggle-solver/waggle/cnf"

// Direction says which half of a definition is needed.
type Direction uint8

const (
	// Up makes true inputs force outputs, which is enough for an upper bound.
	Up Direction = 1 << iota
	// Down makes true outputs force inputs, which is enough for a lower bound.
	Down
	// Both makes the outputs a function of the inputs.
	Both = Up | Down
)

// flip returns the direction as seen through negated inputs and outputs.
func (d Direction) flip() Direction { return (d&Up)<<1 | (d&Down)>>1 }

// Builder receives an encoding. Its methods may be given, and may return,
// constant literals.
type Builder interface {
	cnf.Sink
	// NewLit returns the literal of an unused variable.
	NewLit() cnf.Lit
	// Or returns a literal for a ∨ b: half a comparator.
	Or(a, b cnf.Lit, dir Direction) cnf.Lit
	// Add returns the first min(limit, len(x)+len(y)) bits of the sum of two
	// unary numbers, by the direct adder. It may keep x and y, but must not
	// change them.
	Add(x, y []cnf.Lit, limit int, dir Direction) []cnf.Lit
}

// Equater is a Builder that has a better way to make two literals equal than
// a pair of clauses.
type Equater interface {
	Builder
	// Equate asserts a ⇔ b.
	Equate(a, b cnf.Lit)
}

// ClauseBuilder is the Builder that writes every gate at once as clauses.
type ClauseBuilder struct {
	sink      cnf.Sink
	variables int
	scratch   []cnf.Lit
}

// NewBuilder returns a Builder that writes to sink, free of constants, and
// numbers its own variables from variables+1.
func NewBuilder(sink cnf.Sink, variables int) *ClauseBuilder {
	return &ClauseBuilder{sink: sink, variables: variables}
}

// Variables returns the highest variable in use.
func (b *ClauseBuilder) Variables() int { return b.variables }

// NewLit implements Builder.
func (b *ClauseBuilder) NewLit() cnf.Lit {
	b.variables++
	return cnf.Var(b.variables).Lit()
}

// AddClause implements Builder.
func (b *ClauseBuilder) AddClause(lits []cnf.Lit) { b.clause(lits...) }

func (b *ClauseBuilder) clause(lits ...cnf.Lit) {
	b.scratch = b.scratch[:0]
	for _, l := range lits {
		if l == cnf.True {
			return
		}
		if l != cnf.False {
			b.scratch = append(b.scratch, l)
		}
	}
	b.sink.AddClause(b.scratch)
}

// Or implements Builder, in two clauses up and one down.
func (b *ClauseBuilder) Or(x, y cnf.Lit, dir Direction) cnf.Lit {
	switch {
	case x == cnf.True || y == cnf.True || x == y.Not():
		return cnf.True
	case x == cnf.False || x == y:
		return y
	case y == cnf.False:
		return x
	}
	out := b.NewLit()
	if dir&Up != 0 {
		b.clause(x.Not(), out)
		b.clause(y.Not(), out)
	}
	if dir&Down != 0 {
		b.clause(x, y, out.Not())
	}
	return out
}

// Add implements Builder, with a clause in each direction for each pair of
// values: x ≥ i and y ≥ j give a sum ≥ i+j; x ≤ i and y ≤ j give one ≤ i+j.
func (b *ClauseBuilder) Add(x, y []cnf.Lit, limit int, dir Direction) []cnf.Lit {
	sum := make([]cnf.Lit, max(0, min(limit, len(x)+len(y))))
	for i := range sum {
		sum[i] = b.NewLit()
	}
	for i := 0; i <= len(x); i++ {
		for j := 0; j <= len(y) && i+j <= len(sum); j++ {
			if dir&Up != 0 {
				b.clause(atLeast(x, i).Not(), atLeast(y, j).Not(), atLeast(sum, i+j))
			}
			if dir&Down != 0 && i+j < len(sum) {
				b.clause(atLeast(x, i+1), atLeast(y, j+1), atLeast(sum, i+j+1).Not())
			}
		}
	}
	return sum
}

// atLeast returns the literal for x ≥ k.
func atLeast(x []cnf.Lit, k int) cnf.Lit {
	switch {
	case k <= 0:
		return cnf.True
	case k > len(x):
		return cnf.False
	}
	return x[k-1]
}
