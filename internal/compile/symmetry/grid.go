package symmetry

import (
	"github.com/waggle-solver/waggle/internal/compile/symmetry/perm"
	"github.com/waggle-solver/waggle/model"
)

// Grid is a matrix of shown Booleans of the source model. In a leader no
// permutation of its rows and columns makes it greater, read row by row.
type Grid struct {
	Cells [][]model.Term
	// Graph says that the matrix is symmetric, that its diagonal is unused, and
	// that rows and columns are permuted alike.
	Graph bool
}

// grid returns the start of the order as a Grid, or nil. Pruning by it rests on
// the shape, so this checks that each axis does to it what the shape says.
func (l *layout) grid() *Grid {
	if l.first == nil || len(l.first.axes) == 0 || len(l.first.axes) > 2 {
		return nil
	}
	rows, columns := l.first.axes[0], l.first.axes[len(l.first.axes)-1]
	g := &Grid{Cells: make([][]model.Term, rows.Items()), Graph: rows == columns}
	if min(rows.Items(), columns.Items()) < smallestGrid || rows.Items()*columns.Items() > largestGrid {
		return nil
	}
	// Each Boolean takes two places, and points has the first.
	points, next := make([][]perm.Point, rows.Items()), 0
	for i := range points {
		points[i], g.Cells[i] = make([]perm.Point, columns.Items()), make([]model.Term, columns.Items())
		for j := range points[i] {
			if g.Graph && j <= i {
				if j < i {
					points[i][j], g.Cells[i][j] = points[j][i], g.Cells[j][i]
				}
				continue
			}
			if next >= len(l.order) {
				return nil
			}
			p := l.order[next]
			v := &l.variables[l.owner[p]]
			if !v.isBool() || !isUnit(v.view.Scale) || !l.roles[v.source].shown {
				return nil
			}
			points[i][j], g.Cells[i][j], next = p, l.cost(p).Term.Not(), next+2
		}
	}
	if !g.permutes(rows, points, true, g.Graph) || !g.Graph && !g.permutes(columns, points, false, true) {
		return nil
	}
	return g
}

// permutes reports whether the swaps of an axis are those of the rows of points,
// of its columns, or of both at once.
func (g *Grid) permutes(a *axis, points [][]perm.Point, rows, columns bool) bool {
	for at := 1; at < a.Items(); at++ {
		swap := a.swap(at-1, at)
		moved := func(i int, applies bool) int {
			if applies && (i == at || i == at-1) {
				return 2*at - 1 - i
			}
			return i
		}
		for i, row := range points {
			for j, p := range row {
				if (!g.Graph || i != j) && swap.Image(p) != points[moved(i, rows)][moved(j, columns)] {
					return false
				}
			}
		}
	}
	return true
}
