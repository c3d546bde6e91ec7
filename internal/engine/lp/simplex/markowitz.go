package simplex

// Gaussian elimination that picks, among the pivots large enough to be stable,
// one whose row and column are short, so that little fills in.
//
// Suhl and Suhl, "Computing sparse LU factorizations for large-scale linear
// programming bases" (1990).

import (
	"math"
	"slices"
)

const (
	// stability is the least size of a pivot, relative to its column.
	stability = 0.1
	// singular is the size below which a column counts as dependent on the others.
	singular = 1e-10
	// pivotSearch is how many rows and columns are compared for a pivot.
	pivotSearch = 4
)

// markowitz is the part of the matrix that is not yet eliminated. Its columns
// are numbered in the order they were given.
type markowitz struct {
	active, finished  [][]Entry // each column's entries in open rows, and in the others
	pattern           [][]int32 // each open row's columns
	byColumn, byRow   buckets
	multiplier        []float64
	seen              []bool
	pivotOf, variable []int32
}

// buckets keeps items in doubly linked lists by their count.
type buckets struct{ first, next, previous, count []int32 }

func (b *buckets) reset(n int) {
	b.first, b.next, b.previous, b.count = resized(b.first, n+1), resized(b.next, n), resized(b.previous, n), resized(b.count, n)
	for i := range b.first {
		b.first[i] = -1
	}
}

func (b *buckets) insert(item int32, count int) {
	head := b.first[count]
	b.first[count], b.next[item], b.previous[item], b.count[item] = item, head, -1, int32(count)
	if head >= 0 {
		b.previous[head] = item
	}
}

func (b *buckets) remove(item int32) {
	next, previous := b.next[item], b.previous[item]
	if previous >= 0 {
		b.next[previous] = next
	} else {
		b.first[b.count[item]] = next
	}
	if next >= 0 {
		b.previous[next] = previous
	}
}

func (b *buckets) recount(item int32, count int) {
	b.remove(item)
	b.insert(item, count)
}

// resized returns a slice of n zeros, in the memory of s if that is enough.
func resized[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// emptied returns n empty lists, which keep the memory of the old ones.
func emptied[T any](lists [][]T, n int) [][]T {
	lists = slices.Grow(lists[:0], n)[:n]
	for i := range lists {
		lists[i] = lists[i][:0]
	}
	return lists
}

// factorise factors the basis, and reorders basic so that each variable stands
// at its pivot's row. A variable past the columns is a logical one. It returns
// the columns that had to give way to logical variables for being dependent.
func (f *factor) factorise(basic []int32, columns [][]Entry) (dependent []int32) {
	f.load(basic, columns)
	for range f.variable {
		row, column := f.choosePivot()
		if row < 0 {
			break
		}
		f.pivot(row, column)
	}
	for p := range basic {
		basic[p] = int32(len(columns) + p)
	}
	f.size, f.growth = len(basic)+len(f.lower.entries), 0
	for k, p := range f.pivotOf {
		if p < 0 {
			dependent = append(dependent, f.variable[k])
			continue
		}
		basic[p] = f.variable[k]
		f.columns[p] = append(f.columns[p], f.finished[k]...)
		for _, e := range f.finished[k] {
			f.rows[e.Index] = append(f.rows[e.Index], Entry{p, e.Value})
		}
		f.size += len(f.finished[k])
	}
	f.work += int64(8*f.size + 16*len(basic))
	return dependent
}

// load sets up the elimination, with the rows of the logical variables closed.
func (f *factor) load(basic []int32, columns [][]Entry) {
	m := len(basic)
	f.lower.reset()
	f.updates.reset()
	f.discardTrial()
	f.columns, f.rows, f.pattern = emptied(f.columns, m), emptied(f.rows, m), emptied(f.pattern, m)
	f.diagonal, f.place, f.order = resized(f.diagonal, m), resized(f.place, m), f.order[:0]
	f.multiplier, f.seen = resized(f.multiplier, m), resized(f.seen, m)
	f.variable, f.pivotOf = f.variable[:0], f.pivotOf[:0]
	for p, v := range basic {
		f.place[p] = -1
		if row := int(v) - len(columns); row >= 0 {
			f.diagonal[row] = 1
		} else {
			f.variable, f.pivotOf = append(f.variable, v), append(f.pivotOf, -1)
		}
	}
	f.active, f.finished = emptied(f.active, len(f.variable)), emptied(f.finished, len(f.variable))
	f.byColumn.reset(m)
	f.byRow.reset(m)
	for k, v := range f.variable {
		for _, e := range columns[v] {
			if f.diagonal[e.Index] != 0 {
				f.finished[k] = append(f.finished[k], e)
			} else {
				f.active[k], f.pattern[e.Index] = append(f.active[k], e), append(f.pattern[e.Index], int32(k))
			}
		}
		f.byColumn.insert(int32(k), len(f.active[k]))
	}
	for i, d := range f.diagonal {
		if d == 0 {
			f.byRow.insert(int32(i), len(f.pattern[i]))
		}
	}
}

// choosePivot returns -1 if no entry is large enough.
func (f *factor) choosePivot() (row, column int32) {
	row, column = -1, -1
	best, searched := math.MaxInt, 0
	// consider looks at a column's entries, or only at the one in a given row.
	consider := func(k, only int32) {
		entries, largest := f.active[k], 0.0
		for _, e := range entries {
			if a := math.Abs(e.Value); a > largest {
				largest = a
			}
		}
		for _, e := range entries {
			if a := math.Abs(e.Value); (only < 0 || e.Index == only) && a >= stability*largest && a > singular {
				if fill := (len(entries) - 1) * (len(f.pattern[e.Index]) - 1); fill < best {
					best, row, column = fill, e.Index, k
				}
			}
		}
		f.work += int64(2 * len(entries))
	}
	for count := 1; count <= len(f.variable); count++ {
		enough := func() bool {
			searched++
			return row >= 0 && (searched >= pivotSearch || best <= (count-1)*(count-1))
		}
		for k := f.byColumn.first[count]; k >= 0; k = f.byColumn.next[k] {
			if consider(k, -1); enough() {
				return row, column
			}
		}
		for i := f.byRow.first[count]; i >= 0; i = f.byRow.next[i] {
			for _, k := range f.pattern[i] {
				consider(k, i)
			}
			if enough() {
				return row, column
			}
		}
	}
	return row, column
}

// pivot closes a row and a column, and eliminates the column from the open rows.
func (f *factor) pivot(row, column int32) {
	f.byRow.remove(row)
	f.byColumn.remove(column)
	below, pivot := without(f.active[column], row)
	f.pivotOf[column], f.diagonal[row] = row, pivot
	f.place[row], f.order = int32(len(f.order)), append(f.order, row)
	for _, e := range below {
		f.multiplier[e.Index] = e.Value / pivot
		f.lower.entries = append(f.lower.entries, Entry{e.Index, e.Value / pivot})
		others := f.pattern[e.Index]
		others[slices.Index(others, column)] = others[len(others)-1]
		f.pattern[e.Index] = others[:len(others)-1]
	}
	if len(below) > 0 {
		f.lower.finish(row)
	}
	for _, k := range f.pattern[row] {
		if k == column {
			continue
		}
		entries, above := without(f.active[k], row)
		if math.Abs(above) > negligible {
			f.finished[k] = append(f.finished[k], Entry{row, above})
			if len(below) > 0 {
				entries = f.subtract(k, entries, below, above)
			}
		}
		f.active[k] = entries
		f.byColumn.recount(k, len(entries))
		f.work += int64(8 + 2*len(entries) + len(below))
	}
	for _, e := range below {
		f.multiplier[e.Index] = 0
		f.byRow.recount(e.Index, len(f.pattern[e.Index]))
	}
}

// subtract takes a multiple of the multipliers, which are in the rows of below, from column k.
func (f *factor) subtract(k int32, entries, below []Entry, multiple float64) []Entry {
	for _, e := range below {
		f.seen[e.Index] = false
	}
	for t, e := range entries {
		entries[t].Value -= f.multiplier[e.Index] * multiple
		f.seen[e.Index] = true
	}
	for _, e := range below {
		if !f.seen[e.Index] {
			entries = append(entries, Entry{e.Index, -f.multiplier[e.Index] * multiple})
			f.pattern[e.Index] = append(f.pattern[e.Index], k)
		}
	}
	return entries
}
