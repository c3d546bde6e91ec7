package cnf

import (
	"iter"
	"slices"
)

// Buffer is a Sink that keeps its clauses in flat blocks of memory, at four
// bytes for each literal and each clause. As in a DIMACS file, there are no
// constants: False is left out, and so is a clause with True. The zero value is
// an empty formula.
type Buffer struct {
	header Header
	// Each block is a run of clauses, each a length and then the literals.
	// Growing by blocks never copies, so memory peaks at the formula's size.
	blocks [][]Lit
}

const (
	minBlock = 64
	maxBlock = 1 << 16
)

// AddClause implements Sink.
func (b *Buffer) AddClause(lits []Lit) {
	if slices.Contains(lits, True) {
		return
	}
	block := b.blockWithRoom(1 + len(lits))
	start := len(*block)
	grown := append(*block, 0)
	for _, l := range lits {
		if l != False {
			grown = append(grown, l)
			b.header.Variables = max(b.header.Variables, int(l.Var()))
		}
	}
	grown[start] = Lit(len(grown) - start - 1)
	*block = grown
	b.header.Clauses++
}

func (b *Buffer) blockWithRoom(n int) *[]Lit {
	size := minBlock
	if len(b.blocks) > 0 {
		last := &b.blocks[len(b.blocks)-1]
		if cap(*last)-len(*last) >= n {
			return last
		}
		size = min(2*cap(*last), maxBlock)
	}
	b.blocks = append(b.blocks, make([]Lit, 0, max(size, n)))
	return &b.blocks[len(b.blocks)-1]
}

// Len returns the number of clauses.
func (b *Buffer) Len() int { return b.header.Clauses }

// Variables returns the highest variable in any clause.
func (b *Buffer) Variables() int { return b.header.Variables }

// All yields the clauses in order. They must not be changed.
func (b *Buffer) All() iter.Seq[[]Lit] {
	return func(yield func([]Lit) bool) {
		for _, block := range b.blocks {
			for len(block) > 0 {
				end := 1 + int(block[0])
				if !yield(block[1:end:end]) {
					return
				}
				block = block[end:]
			}
		}
	}
}

// Replay adds every clause to sink.
func (b *Buffer) Replay(sink Sink) {
	for clause := range b.All() {
		sink.AddClause(clause)
	}
}

// Unsatisfied returns the first clause that a makes false, if there is one.
func (b *Buffer) Unsatisfied(a Assignment) (clause []Lit, found bool) {
	for clause := range b.All() {
		if !slices.ContainsFunc(clause, a.Holds) {
			return clause, true
		}
	}
	return nil, false
}
