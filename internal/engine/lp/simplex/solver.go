// Package simplex is a sparse dual simplex method for linear programs whose
// variables all have bounds. It restarts from its last basis when bounds or
// rows change, as a branch and bound needs. Its answers are floating point, so
// they are proposals: callers that need a proof check the multipliers exactly.
//
// With bounds on every variable any basis is dual feasible once each nonbasic
// variable sits at the right bound, so there is no first phase.
//
// Koberstein, "The dual simplex method, techniques for a fast and stable
// implementation" (2005).
package simplex

import (
	"math"
	"slices"
)

// Entry is a coefficient of a sparse vector.
type Entry struct {
	Index int32
	Value float64
}

// Column is a variable. Its bounds are finite.
type Column struct{ Cost, Lower, Upper float64 }

// Row is Lower ≤ Σ Entries ≤ Upper, over distinct columns. Either side may be infinite.
type Row struct {
	Entries      []Entry
	Lower, Upper float64
}

// Tolerances, on the scaled problem.
const (
	primalTolerance = 1e-7
	dualTolerance   = 1e-9
	pivotTolerance  = 1e-9
	// negligible is what the linear algebra treats as zero.
	negligible = 1e-14
)

// Solver minimises the columns' costs subject to the rows.
//
// Inside, row i is the equation Σ a·x + s = 0, and its logical variable s has
// the index n + i. Everything is scaled by powers of two.
type Solver struct {
	n       int
	columns [][]Entry
	rows    [][]Entry
	live    []int32 // the columns that have not been dropped
	// widest holds the scaled bounds that the columns were made with.
	widest []Column

	columnScale, rowScale []float64
	costScale             float64

	// These are by variable.
	lower, upper []float64
	trueCost     []float64
	state

	factor factor
	// factored is false once the rows have changed.
	factored bool
	// perturbed says whether cost is perturbed, and so differs from trueCost.
	perturbed bool
	// moved is how the nonbasic variables have changed each row since the basic
	// values were last brought up to date.
	moved    []float64
	anyMoved bool
	// ray is the sign that turns rho into a proof of infeasibility, or 0.
	ray float64

	workspace
	saved   state
	probing bool

	iterations, work int64
}

// state is what a pivot changes, apart from the factors.
type state struct {
	basic []int32 // by row
	// These are by variable.
	status               []status
	value, reduced, cost []float64
	weight               []float64 // the squared norm of a basic variable's row of the inverse
	// objective is by trueCost, and constant is the dropped columns' part of it.
	objective, constant float64
}

// status says where a variable is. For one that can move, it is the direction.
type status int8

const (
	atUpper status = -1
	fixed   status = 0
	atLower status = 1
	inBasis status = 2
)

// New returns a solver without rows. The columns are scaled to suit the sample,
// which should be like the rows that will be added.
func New(columns []Column, sample []Row) *Solver {
	n := len(columns)
	s := &Solver{n: n, columns: make([][]Entry, n), columnScale: columnScales(n, sample)}
	s.costScale = costScale(columns, s.columnScale)
	for j, c := range columns {
		scale := s.columnScale[j]
		scaled := Column{c.Cost * scale * s.costScale, c.Lower / scale, c.Upper / scale}
		s.widest, s.live = append(s.widest, scaled), append(s.live, int32(j))
		s.addVariable(scaled, atLower)
		s.place(int32(j))
	}
	return s
}

func (s *Solver) addVariable(c Column, at status) {
	s.lower, s.upper, s.trueCost = append(s.lower, c.Lower), append(s.upper, c.Upper), append(s.trueCost, c.Cost)
	s.status, s.value, s.weight = append(s.status, at), append(s.value, c.Lower), append(s.weight, 0)
	s.cost, s.reduced = append(s.cost, c.Cost), append(s.reduced, c.Cost)
}

// AddRow appends a row, which must not name a dropped column.
func (s *Solver) AddRow(r Row) {
	i, largest := int32(len(s.rows)), 0.0
	for _, e := range r.Entries {
		largest = max(largest, math.Abs(e.Value)*s.columnScale[e.Index])
	}
	scale := 1 / powerOfTwo(largest)
	entries := make([]Entry, len(r.Entries))
	least, most := -1.0, 1.0 // a side that is missing becomes one that cannot be reached
	for k, e := range r.Entries {
		a, c := e.Value*s.columnScale[e.Index]*scale, s.widest[e.Index]
		entries[k] = Entry{e.Index, a}
		s.columns[e.Index] = append(s.columns[e.Index], Entry{i, a})
		least, most = least+min(a*c.Lower, a*c.Upper), most+max(a*c.Lower, a*c.Upper)
	}
	lower, upper := r.Lower*scale, r.Upper*scale
	lower = max(lower, min(least, upper-1))
	upper = min(upper, max(most, lower+1))
	s.rows, s.rowScale = append(s.rows, entries), append(s.rowScale, scale)
	s.addVariable(Column{Lower: -upper, Upper: -lower}, inBasis)
	s.basic = append(s.basic, int32(s.n)+i)
	s.factored = false
	s.work += int64(4 * len(entries))
}

// RemoveRows removes the rows that are marked, which must all be Slack. The
// others keep their order.
func (s *Solver) RemoveRows(marked []bool) {
	kept := 0
	for i, gone := range marked {
		if gone {
			continue
		}
		from, to := s.n+i, s.n+kept
		s.rows[kept], s.rowScale[kept] = s.rows[i], s.rowScale[i]
		s.lower[to], s.upper[to], s.status[to] = s.lower[from], s.upper[from], s.status[from]
		s.value[to], s.reduced[to], s.cost[to], s.weight[to] = s.value[from], s.reduced[from], s.cost[from], s.weight[from]
		kept++
	}
	end := s.n + kept
	s.rows, s.rowScale = s.rows[:kept], s.rowScale[:kept]
	s.lower, s.upper, s.trueCost, s.status = s.lower[:end], s.upper[:end], s.trueCost[:end], s.status[:end]
	s.value, s.reduced, s.cost, s.weight = s.value[:end], s.reduced[:end], s.cost[:end], s.weight[:end]
	s.basic = s.basic[:0]
	for _, j := range s.live {
		s.columns[j] = s.columns[j][:0]
		if s.status[j] == inBasis {
			s.basic = append(s.basic, j)
		}
	}
	for i, row := range s.rows {
		for _, e := range row {
			s.columns[e.Index] = append(s.columns[e.Index], Entry{int32(i), e.Value})
		}
		if s.status[s.n+i] == inBasis {
			s.basic = append(s.basic, int32(s.n+i))
		}
		s.work += int64(2 * len(row))
	}
	s.factored = false
}

// DropFixed promises that the columns whose bounds are equal now will stay so.
// Those outside the basis leave the matrix, and cost no more work.
func (s *Solver) DropFixed() {
	s.live = slices.DeleteFunc(s.live, func(j int32) bool {
		if s.status[j] == fixed {
			s.columns[j] = nil
			s.constant += s.trueCost[j] * s.value[j]
		}
		return s.status[j] == fixed
	})
	for i, row := range s.rows {
		s.work += int64(len(row))
		s.rows[i] = slices.DeleteFunc(row, func(e Entry) bool {
			if s.status[e.Index] != fixed {
				return false
			}
			part, v := e.Value*s.value[e.Index], s.n+i
			s.lower[v], s.upper[v], s.value[v] = s.lower[v]+part, s.upper[v]+part, s.value[v]+part
			return true
		})
	}
	s.factored = false
}

// SetBounds changes the bounds of a column, within those that it was made with.
func (s *Solver) SetBounds(column int, lower, upper float64) {
	scale := s.columnScale[column]
	s.lower[column], s.upper[column] = lower/scale, upper/scale
	if s.status[column] != inBasis {
		s.place(int32(column))
	}
}

// place puts a nonbasic variable at the bound that its reduced cost asks for.
func (s *Solver) place(v int32) {
	lower, upper, d := s.lower[v], s.upper[v], s.reduced[v]
	switch {
	case lower == upper:
		s.move(v, fixed, lower)
	case d > dualTolerance || d >= -dualTolerance && s.value[v]-lower <= upper-s.value[v]:
		s.move(v, atLower, lower)
	default:
		s.move(v, atUpper, upper)
	}
}

// move gives a nonbasic variable a value. settle passes that on to the basic ones.
func (s *Solver) move(v int32, to status, value float64) {
	step := value - s.value[v]
	s.status[v], s.value[v] = to, value
	if step == 0 || !s.factored {
		return
	}
	s.objective += s.trueCost[v] * step
	s.anyMoved = true
	s.addColumn(s.moved, v, step)
}

// addColumn adds a multiple of a variable's column to a dense vector.
func (s *Solver) addColumn(dense []float64, v int32, multiple float64) {
	if int(v) >= s.n {
		dense[int(v)-s.n] += multiple
		return
	}
	for _, e := range s.columns[v] {
		dense[e.Index] += e.Value * multiple
	}
	s.work += int64(len(s.columns[v]))
}

// Rows returns the number of rows.
func (s *Solver) Rows() int { return len(s.rows) }

// Value returns a column's value after Solve.
func (s *Solver) Value(column int) float64 { return s.value[column] * s.columnScale[column] }

// Objective returns the cost of the values. Even if Solve stopped early, it is
// a lower bound on the optimum, up to the tolerances.
func (s *Solver) Objective() float64 { return s.objective / s.costScale }

// ReducedCost returns roughly what a unit of a column adds to the objective.
func (s *Solver) ReducedCost(column int) float64 {
	return s.reduced[column] / (s.columnScale[column] * s.costScale)
}

// Basic reports whether a column is in the basis.
func (s *Solver) Basic(column int) bool { return s.status[column] == inBasis }

// Slack reports whether the basis does without a row.
func (s *Solver) Slack(row int) bool { return s.status[s.n+row] == inBasis }

// Iterations returns the number of pivots so far.
func (s *Solver) Iterations() int64 { return s.iterations }

// Work returns about how many numbers have been read or written so far.
func (s *Solver) Work() int64 { return s.work + s.factor.work }

// Multipliers appends a factor for each row that the last Solve rests on. A
// positive one is for the row's upper side, and a negative one for its lower.
//
// After Infeasible, that sum of rows cannot hold within the bounds. Otherwise
// the sum and the costs add up to the reduced costs, which proves Objective.
func (s *Solver) Multipliers(into []Entry) []Entry {
	if s.ray != 0 {
		return s.unscaled(into, s.rho, s.ray)
	}
	for p, v := range s.basic {
		s.tau[p] = s.trueCost[v]
	}
	s.factor.solveTransposed(s.tau, false)
	return s.unscaled(into, s.tau, -1/s.costScale)
}

// TableauRow appends the factors of the sum of rows in which a basic column has
// the coefficient 1, and the other basic columns have none.
func (s *Solver) TableauRow(column int, into []Entry) []Entry {
	clear(s.tau)
	s.tau[slices.Index(s.basic, int32(column))] = 1
	s.factor.solveTransposed(s.tau, false)
	return s.unscaled(into, s.tau, s.columnScale[column])
}

func (s *Solver) unscaled(into []Entry, byRow []float64, times float64) []Entry {
	for i, y := range byRow {
		if math.Abs(y) > negligible {
			into = append(into, Entry{int32(i), y * s.rowScale[i] * times})
		}
	}
	s.work += int64(len(byRow))
	return into
}
