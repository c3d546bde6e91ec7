package simplex

// The basis is kept as L·U, and a change of one column as a row operation that
// makes U triangular again, which keeps both sparse.
//
// Forrest and Tomlin, "Updated triangular factors of the basis to maintain
// sparsity in the product form simplex method" (1972).

import "math"

// factor solves systems with the basis. The column that pivots on row p is
// called column p, so no vector is ever permuted.
type factor struct {
	lower   etas // column operations
	updates etas // row operations, one for each update
	// trial holds updates in product form, which leave U alone and so can be discarded.
	trial       etas
	trialPivots []float64

	// U, without its diagonal, by column and by row.
	columns, rows [][]Entry
	diagonal      []float64
	// order lists the pivots after the unit columns; a replaced one is -1. place
	// is a pivot's index in it, or -1 for a unit column.
	order, place []int32

	// spike and partial are the halfway results of the solves that an update needs.
	spike, partial []Entry
	// size is the number of entries after factorising, and growth what updates have added.
	size, growth int

	markowitz
	work int64
}

// etas is a sequence of sparse vectors, each with a pivot.
type etas struct {
	pivots, ends []int32
	entries      []Entry
}

func (e *etas) reset() {
	e.pivots, e.ends, e.entries = e.pivots[:0], append(e.ends[:0], 0), e.entries[:0]
}

// finish makes a vector of the entries that were appended since the last one.
func (e *etas) finish(pivot int32) {
	e.pivots, e.ends = append(e.pivots, pivot), append(e.ends, int32(len(e.entries)))
}

func (e *etas) at(k int) []Entry { return e.entries[e.ends[k]:e.ends[k+1]] }

// scatter subtracts a multiple of a sparse vector from x.
func scatter(x []float64, entries []Entry, multiple float64) int {
	for _, e := range entries {
		x[e.Index] -= e.Value * multiple
	}
	return len(entries)
}

func dot(x []float64, entries []Entry) (sum float64) {
	for _, e := range entries {
		sum += e.Value * x[e.Index]
	}
	return sum
}

func gather(into []Entry, x []float64) []Entry {
	for i, v := range x {
		if math.Abs(v) > negligible {
			into = append(into, Entry{int32(i), v})
		}
	}
	return into
}

// solve replaces x by B⁻¹x. entering says that x is the column for the next update.
func (f *factor) solve(x []float64, entering bool) {
	work := len(f.lower.pivots) + len(f.updates.entries) + len(f.order)
	for k, p := range f.lower.pivots {
		if v := x[p]; math.Abs(v) > negligible {
			work += scatter(x, f.lower.at(k), v)
		}
	}
	for k, p := range f.updates.pivots {
		x[p] -= dot(x, f.updates.at(k))
	}
	if entering {
		f.spike = gather(f.spike[:0], x)
	}
	for k := len(f.order) - 1; k >= 0; k-- {
		if p := f.order[k]; p >= 0 && x[p] != 0 {
			work += f.eliminate(x, p, f.columns[p])
		}
	}
	for k, p := range f.trial.pivots {
		if x[p] != 0 {
			x[p] /= f.trialPivots[k]
			work += scatter(x, f.trial.at(k), x[p])
		}
	}
	f.work += int64(work)
}

func (f *factor) eliminate(x []float64, p int32, entries []Entry) int {
	if math.Abs(x[p]) <= negligible {
		x[p] = 0
		return 0
	}
	x[p] /= f.diagonal[p]
	return 4 + scatter(x, entries, x[p])
}

// solveTransposed replaces x by B⁻ᵀx. leaving says that x is the unit vector of
// the row for the next update.
func (f *factor) solveTransposed(x []float64, leaving bool) {
	work := len(x) + len(f.order) + len(f.lower.entries) + len(f.trial.entries)
	for k := len(f.trial.pivots) - 1; k >= 0; k-- {
		p := f.trial.pivots[k]
		x[p] = (x[p] - dot(x, f.trial.at(k))) / f.trialPivots[k]
	}
	for p, place := range f.place {
		if place < 0 && x[p] != 0 {
			work += scatter(x, f.rows[p], x[p])
		}
	}
	for _, p := range f.order {
		if p >= 0 && x[p] != 0 {
			work += f.eliminate(x, p, f.rows[p])
		}
	}
	if leaving {
		f.partial = gather(f.partial[:0], x)
	}
	for k := len(f.updates.pivots) - 1; k >= 0; k-- {
		if v := x[f.updates.pivots[k]]; v != 0 {
			work += scatter(x, f.updates.at(k), v)
		}
	}
	for k := len(f.lower.pivots) - 1; k >= 0; k-- {
		x[f.lower.pivots[k]] -= dot(x, f.lower.at(k))
	}
	f.work += int64(work)
}

// update replaces column p by the entering one, whose solved form has pivot in row p.
func (f *factor) update(p int32, pivot float64) {
	for _, e := range f.columns[p] {
		f.rows[e.Index], _ = without(f.rows[e.Index], p)
		f.work += int64(len(f.rows[e.Index]))
	}
	for _, e := range f.rows[p] {
		f.columns[e.Index], _ = without(f.columns[e.Index], p)
		f.work += int64(len(f.columns[e.Index]))
	}
	f.columns[p], f.rows[p] = f.columns[p][:0], f.rows[p][:0]
	for _, e := range f.spike {
		if e.Index != p {
			f.columns[p] = append(f.columns[p], e)
			f.rows[e.Index] = append(f.rows[e.Index], Entry{p, e.Value})
		}
	}
	for _, e := range f.partial {
		if e.Index != p {
			f.updates.entries = append(f.updates.entries, Entry{e.Index, -e.Value * f.diagonal[p]})
		}
	}
	f.updates.finish(p)
	f.diagonal[p] *= pivot
	if f.place[p] >= 0 {
		f.order[f.place[p]] = -1
	}
	f.place[p], f.order = int32(len(f.order)), append(f.order, p)
	f.growth += len(f.spike) + len(f.partial)
	f.work += int64(3*len(f.spike) + len(f.partial))
}

// updateOnTrial is like update, from the whole solved column.
func (f *factor) updateOnTrial(p int32, column []float64) {
	pivot := column[p]
	column[p] = 0
	f.trial.entries, f.trialPivots = gather(f.trial.entries, column), append(f.trialPivots, pivot)
	f.trial.finish(p)
}

func (f *factor) discardTrial() {
	f.trial.reset()
	f.trialPivots = f.trialPivots[:0]
}

// worn reports whether factorising afresh would pay.
func (f *factor) worn() bool {
	const fewest, most = 25, 100
	count := len(f.updates.pivots)
	return count >= most || count >= fewest && f.growth > 3*f.size
}

// without removes the entry with an index, which must be there, and returns its value.
func without(entries []Entry, index int32) ([]Entry, float64) {
	k, last := 0, len(entries)-1
	for entries[k].Index != index {
		k++
	}
	value := entries[k].Value
	entries[k] = entries[last]
	return entries[:last], value
}
