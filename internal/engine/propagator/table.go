package lazy

// A value stays while some row that has it is still possible in every column.
// Each value remembers the last such row and looks there first. This is domain
// consistent. A removal is explained by one lost value from each of its rows.
//
// Lecoutre and Hemery, "A study of residual supports in arc consistency" (2007).

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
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

func (s *Store) postTable(xs []view, rows model.Arg, guard cnf.Lit) {
	if rows.Rows == 0 {
		s.clause(guard.Not())
		return
	}
	p := &table{width: len(xs), cells: make([]int32, len(rows.Terms)), entries: []tableEntry{{lit: cnf.True}}}
	for row := range rows.Rows {
		p.entries[0].rows = append(p.entries[0].rows, int32(row))
	}
	for column, x := range xs {
		listed := s.listIfAtMost(x, rows.Rows)
		entryOf, some := map[int64]int32{}, []cnf.Lit{guard.Not()}
		for row := range rows.Rows {
			value := rows.Row(row)[column].Offset
			entry, known := entryOf[value]
			if !known {
				entry = int32(len(p.entries))
				entryOf[value], some = entry, append(some, s.equals(x, value))
				p.entries = append(p.entries, tableEntry{lit: s.equals(x, value)})
			}
			p.cells[row*p.width+column] = entry
			p.entries[entry].rows = append(p.entries[entry].rows, int32(row))
		}
		s.clause(some...)
		if listed {
			for _, o := range s.options(x) {
				if _, known := entryOf[o.value]; !known {
					s.clause(guard.Not(), o.lit.Not())
				}
			}
		}
	}
	p.named = make([]bool, len(p.entries))
	id := s.addJob(p, guard, moderate)
	for _, e := range p.entries {
		s.watchLit(e.lit.Not(), id)
	}
}

func (p *table) row(i int32) []int32 { return p.cells[int(i)*p.width:][:p.width] }

func (p *table) possible(s *Store, row int32) bool {
	s.ticks++
	for _, entry := range p.row(row) {
		if s.isFalse(p.entries[entry].lit) {
			return false
		}
	}
	return true
}

func (p *table) supported(s *Store, e *tableEntry) bool {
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

func (p *table) propagate(s *Store) bool {
	for i := range p.entries {
		if e := &p.entries[i]; !s.isFalse(e.lit) && !p.supported(s, e) && !s.setLit(e.lit.Not(), hint(i)) {
			return false
		}
		if s.checking {
			break
		}
	}
	return true
}

func (p *table) explain(s *Store, h hint, _ int64) {
	s.ticks += int64(len(p.entries[h].rows))
	for _, row := range p.entries[h].rows {
		cells := p.row(row)
		if slices.ContainsFunc(cells, func(entry int32) bool { return p.named[entry] }) {
			continue
		}
		// The value that was lost first is the most likely to cover other rows.
		first, since := int32(0), int(s.now)
		for _, entry := range cells {
			if lost := p.entries[entry].lit.Not(); s.wasTrue(lost) && s.position(lost) < since {
				first, since = entry, s.position(lost)
			}
		}
		p.named[first] = true
		s.needLit(p.entries[first].lit.Not())
	}
	clear(p.named)
}
