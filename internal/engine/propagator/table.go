package propagator

// A value stays while some row that has it is still possible in every column.
// Each value remembers the last such row and looks there first. This is domain
// consistent. A removal is explained by one lost value from each of its rows.
//
// Lecoutre and Hemery, "A study of residual supports in arc consistency" (2007).

import (
	"maps"
	"math"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/model"
)

type table struct {
	width int
	cells []int32 // the rows, as indices of entries
	// entries holds each column's values, after one that is true and has all the
	// rows, so that it fails when none is left.
	entries []tableEntry
	named   []bool // by entry, during an explanation
}

type tableEntry struct {
	lit     cnf.Lit
	rows    []int32
	residue int // an index of rows
}

func (s *Poster) postTable(xs []integer.View, rows model.Arg, guard cnf.Lit) {
	if rows.Rows == 0 {
		s.Clause(guard.Not())
		return
	}
	p := &table{width: len(xs), cells: make([]int32, len(rows.Terms)), entries: []tableEntry{{lit: cnf.True}}}
	for row := range rows.Rows {
		p.entries[0].rows = append(p.entries[0].rows, int32(row))
	}
	for column, x := range xs {
		encoded := s.EncodeValuesUpTo(x, rows.Rows)
		entryOf, some := map[int64]int32{}, []cnf.Lit{guard.Not()}
		for row := range rows.Rows {
			entryOf[rows.Row(row)[column].Offset] = 0
		}
		// A literal that is made on demand is cheapest to insert after all the others.
		for _, value := range slices.Sorted(maps.Keys(entryOf)) {
			entryOf[value], some = int32(len(p.entries)), append(some, s.Equals(x, value))
			p.entries = append(p.entries, tableEntry{lit: some[len(some)-1]})
		}
		for row := range rows.Rows {
			entry := entryOf[rows.Row(row)[column].Offset]
			p.cells[row*p.width+column] = entry
			p.entries[entry].rows = append(p.entries[entry].rows, int32(row))
		}
		s.Clause(some...)
		if encoded {
			for _, o := range s.ValueLits(x) {
				if _, known := entryOf[o.Value]; !known {
					s.Clause(guard.Not(), o.Lit.Not())
				}
			}
		}
	}
	p.named = make([]bool, len(p.entries))
	w := s.Add(p, guard, integer.Moderate)
	for _, e := range p.entries {
		s.WatchLit(e.lit.Not(), w)
	}
}

func (p *table) row(i int32) []int32 { return p.cells[int(i)*p.width:][:p.width] }

func (p *table) possible(s integer.State, row int32) bool {
	s.Charge(1)
	for _, entry := range p.row(row) {
		if s.IsFalse(p.entries[entry].lit) {
			return false
		}
	}
	return true
}

func (p *table) supported(s integer.State, e *tableEntry) bool {
	for range e.rows {
		if p.possible(s, e.rows[e.residue]) {
			return true
		}
		if e.residue++; e.residue == len(e.rows) {
			e.residue = 0
		}
	}
	return false
}

func (p *table) Propagate(s integer.State) bool {
	for i := range p.entries {
		if e := &p.entries[i]; !s.IsFalse(e.lit) && !p.supported(s, e) && !s.SetLit(e.lit.Not(), integer.Tag(i)) {
			return false
		}
		if s.Checking() {
			break
		}
	}
	return true
}

func (p *table) Explain(s integer.Explanation, tag integer.Tag, _ int64) {
	s.Charge(len(p.entries[tag].rows))
	for _, row := range p.entries[tag].rows {
		cells := p.row(row)
		if slices.ContainsFunc(cells, func(entry int32) bool { return p.named[entry] }) {
			continue
		}
		// The value that was lost first is the most likely to cover other rows.
		first, since := int32(0), math.MaxInt
		for _, entry := range cells {
			if lost := p.entries[entry].lit.Not(); s.WasTrue(lost) && s.Position(lost) < since {
				first, since = entry, s.Position(lost)
			}
		}
		p.named[first] = true
		s.NeedLit(p.entries[first].lit.Not())
	}
	clear(p.named)
}
