package propagator

// Constraints for single swaps leave many solutions of each class. This looks,
// under the current partial assignment, for any permutation of the rows and the
// columns, or of the vertices, that would make every completion greater. It
// picks the image of one row after another. Columns that those rows do not tell
// apart stay together in a cell, so their orders are never listed. The search is
// cut short and often skipped, which loses only pruning.
//
// Kirchweger and Szeider, "SAT modulo symmetries for graph generation" (CP 2021).

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/model"
)

// Grid is a matrix of Booleans of which only the greatest arrangement is wanted,
// read row by row.
type Grid struct {
	Cells [][]model.Term
	// Graph says that the matrix is symmetric, that its diagonal is unused, and
	// that rows and columns are permuted alike.
	Graph bool
}

type minimal struct {
	cells [][]cnf.Lit
	graph bool
	// skip is how many more runs do nothing.
	skip int

	// values is the grid as a run found it: 1, 0 for unassigned, or -1.
	values [][]int8
	// arrangements has one for each row that is being placed.
	arrangements []arrangement
	used         []bool // by row of a matrix
	// reason has what makes the image at least as great so far.
	reason     []cnf.Lit
	conclusion cnf.Lit
	steps      int
	mostSteps  int
}

// arrangement is an ordered partition of the columns.
type arrangement struct {
	columns []int
	// starts marks the places where a cell starts.
	starts []bool
}

// PostGrid prunes what is not the greatest arrangement of g.
func PostGrid(b integer.Builder, g *Grid) {
	p := &minimal{graph: g.Graph, used: make([]bool, len(g.Cells)), mostSteps: b.Tuning().GridSteps}
	w, width := b.Add(p, cnf.True, integer.Last), len(g.Cells[0])
	for i, row := range g.Cells {
		p.cells, p.values = append(p.cells, make([]cnf.Lit, width)), append(p.values, make([]int8, width))
		for j, t := range row {
			if p.cells[i][j] = b.Boolean(t); !g.Graph || i < j {
				b.WatchLit(p.cells[i][j], w)
				b.WatchLit(p.cells[i][j].Not(), w)
			}
		}
	}
	for range len(g.Cells) + 1 {
		p.arrangements = append(p.arrangements, arrangement{make([]int, width), make([]bool, width)})
	}
	for j := range width {
		p.arrangements[0].columns[j] = j
	}
	p.arrangements[0].starts[0] = true
}

func (p *minimal) Propagate(s integer.State) bool {
	if p.skip > 0 {
		p.skip--
		return true
	}
	for i, row := range p.cells {
		for j, lit := range row {
			if p.values[i][j] = 0; s.IsTrue(lit) {
				p.values[i][j] = 1
			} else if s.IsFalse(lit) {
				p.values[i][j] = -1
			}
		}
	}
	p.reason, p.steps = p.reason[:0], len(p.cells)*len(p.cells[0])
	found := p.place(0)
	if s.Charge(p.steps / 8); !found {
		p.skip = p.steps / s.Tuning().GridStepsPerRun
		return true
	}
	note := []int64{int64(len(p.reason))}
	for _, lit := range p.reason {
		note = append(note, int64(lit))
	}
	return s.SetLit(p.conclusion, s.Note(note...))
}

func (p *minimal) Explain(s integer.Explanation, tag integer.Tag, _ int64) {
	note := s.Notes(tag)
	for _, lit := range note[1 : 1+note[0]] {
		s.NeedLit(cnf.Lit(lit))
	}
}

// place tries each row as the image of row r, and reports whether that leads to
// a conclusion.
func (p *minimal) place(r int) bool {
	if r == len(p.cells) {
		return false
	}
	from, to, reasons := &p.arrangements[r], &p.arrangements[r+1], len(p.reason)
	first, end := 0, len(p.cells)
	if p.graph {
		first, end = r, from.cellEnd(r)
	}
	for i := first; i < end && p.steps < p.mostSteps; i++ {
		if !p.graph && p.used[i] {
			continue
		}
		p.steps += len(from.columns)
		copy(to.columns, from.columns)
		copy(to.starts, from.starts)
		row, column := i, 0
		if p.graph {
			row, column = to.columns[i], r+1
			to.moveTo(r, i)
			to.cut(r + 1)
		}
		outcome := tied
		for column < len(to.columns) && outcome == tied {
			cellEnd := to.cellEnd(column)
			outcome, column = p.compare(r, row, to, column, cellEnd), cellEnd
		}
		p.used[row] = true
		found := outcome == concluded || outcome == tied && p.place(r+1)
		if p.used[row] = false; found {
			return true
		}
		p.reason = p.reason[:reasons]
	}
	return false
}

// comparison is how a part of an image compares with the grid.
type comparison uint8

const (
	tied      comparison = iota // the image is at least as great
	concluded                   // it would be greater, but for the conclusion
	undecided
)

// compare arranges one cell so that row is as great as it can be, splits the
// cell to keep it so, and compares that with row r.
func (p *minimal) compare(r, row int, a *arrangement, start, end int) comparison {
	own, image := p.values[r], p.values[row]
	at := start
	for i := start; i < end; i++ {
		if column := a.columns[i]; image[column] > 0 {
			if p.reason = append(p.reason, p.cells[row][column]); own[at] <= 0 {
				p.conclusion = p.cells[r][at]
				return concluded
			}
			a.moveTo(at, i)
			at++
		}
	}
	a.cut(at)
	// A cell that stays where it is equals itself, whatever its value.
	for ; at < end && own[at] >= 0; at++ {
		i := slices.Index(a.columns[at:end], at)
		if row != r || i < 0 {
			return undecided
		}
		a.moveTo(at, at+i)
		a.cut(at + 1)
	}
	for i := at; i < end; i++ {
		if column := a.columns[i]; image[column] == 0 {
			p.reason, p.conclusion = append(p.reason, p.cells[r][at].Not()), p.cells[row][column].Not()
			return concluded
		}
	}
	for ; at < end; at++ {
		if own[at] >= 0 {
			return undecided
		}
		p.reason = append(p.reason, p.cells[r][at].Not())
	}
	return tied
}

func (a *arrangement) cellEnd(start int) int {
	end := start + 1
	for end < len(a.starts) && !a.starts[end] {
		end++
	}
	return end
}

func (a *arrangement) moveTo(place, from int) {
	a.columns[place], a.columns[from] = a.columns[from], a.columns[place]
}

func (a *arrangement) cut(place int) {
	if place < len(a.starts) {
		a.starts[place] = true
	}
}
