package search

import (
	"math"
	"slices"
	"sort"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/engine/lazy"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// domain is the values that a variable has left, during search. The methods
// that return a literal report false unless it is unassigned.
type domain interface {
	bounds() (lo, hi int64)
	size() int64
	// nth returns a value by its rank from 0, or one close to it.
	nth(rank int64) int64
	// toward returns a literal that holds if the variable has the value.
	toward(value int64) (cnf.Lit, bool)
	// half returns a literal that keeps the lower or the upper values.
	half(lower bool) (cnf.Lit, bool)
}

func (e *engine) domainOf(v model.Var) domain {
	switch x := e.layout.Integers[v]; {
	case !x.Spelled():
		return lazyDomain{e.solver, e.store, v.Term()}
	case unary(x):
		return &unaryDomain{e.solver, x}
	default:
		return &binaryDomain{e.solver, x}
	}
}

func ifOpen(s *sat.Solver, l cnf.Lit) (cnf.Lit, bool) { return l, s.Value(l) == sat.Unassigned }

func midpoint(lo, hi int64) int64 { return lo + int64(uint64(hi-lo)/2) }

type unaryDomain struct {
	solver *sat.Solver
	decode.Integer
}

// span returns the indices of the least and greatest value.
func (d *unaryDomain) span() (first, last int) {
	last = len(d.Values) - 1
	if len(d.AtLeast) > 0 {
		first = sort.Search(last, func(i int) bool { return d.solver.Value(d.AtLeast[i+1]) != sat.True })
		return first, first + sort.Search(last-first, func(i int) bool { return d.solver.Value(d.AtLeast[first+i+1]) == sat.False })
	}
	for first < last && d.removed(first) {
		first++
	}
	for last > first && d.removed(last) {
		last--
	}
	return first, last
}

func (d *unaryDomain) removed(i int) bool {
	return len(d.Equals) > 0 && d.solver.Value(d.Equals[i]) == sat.False
}

func (d *unaryDomain) bounds() (lo, hi int64) {
	first, last := d.span()
	return d.Values[first], d.Values[last]
}

func (d *unaryDomain) size() int64 {
	first, last := d.span()
	size := last - first + 1
	for i := first + 1; i < last && len(d.Equals) > 0; i++ {
		if d.removed(i) {
			size--
		}
	}
	return int64(size)
}

func (d *unaryDomain) nth(rank int64) int64 {
	first, last := d.span()
	for i := first; i < last; i++ {
		if !d.removed(i) {
			if rank--; rank < 0 {
				return d.Values[i]
			}
		}
	}
	return d.Values[last]
}

func (d *unaryDomain) toward(value int64) (cnf.Lit, bool) {
	i, _ := slices.BinarySearch(d.Values, value)
	switch {
	case len(d.Equals) > 0:
		return ifOpen(d.solver, d.Equals[i])
	case d.solver.Value(d.AtLeast[i]) == sat.True && i+1 < len(d.AtLeast):
		return ifOpen(d.solver, d.AtLeast[i+1].Not())
	}
	return ifOpen(d.solver, d.AtLeast[i])
}

func (d *unaryDomain) half(lower bool) (cnf.Lit, bool) {
	lo, hi := d.bounds()
	switch {
	case len(d.AtLeast) > 0:
		return ifOpen(d.solver, negateIf(lower, d.AtLeast[countUpTo(d.Integer, midpoint(lo, hi))]))
	case lower:
		return d.toward(lo)
	}
	return d.toward(hi)
}

type binaryDomain struct {
	solver *sat.Solver
	decode.Integer
}

// known returns the bits that are 1, and those that have no value.
func (d *binaryDomain) known() (ones, open uint64) {
	for i, bit := range d.Bits {
		switch d.solver.Value(bit) {
		case sat.True:
			ones |= 1 << i
		case sat.Unassigned:
			open |= 1 << i
		default:
		}
	}
	return ones, open
}

func (d *binaryDomain) bounds() (lo, hi int64) {
	ones, open := d.known()
	room := uint64(math.MaxInt64 - d.Base)
	return d.Base + int64(min(ones, room)), d.Base + int64(min(ones|open, room))
}

func (d *binaryDomain) size() int64 {
	lo, hi := d.bounds()
	return model.Interval(lo, hi).Size()
}

func (d *binaryDomain) nth(rank int64) int64 {
	lo, _ := d.bounds()
	return lo + rank
}

func (d *binaryDomain) toward(value int64) (cnf.Lit, bool) {
	for i, bit := range slices.Backward(d.Bits) {
		if l, open := ifOpen(d.solver, negateIf(uint64(value-d.Base)>>i&1 == 0, bit)); open {
			return l, true
		}
	}
	return cnf.True, false
}

func (d *binaryDomain) half(lower bool) (cnf.Lit, bool) {
	l, open := d.toward(d.Base)
	return negateIf(!lower, l), open
}

type lazyDomain struct {
	solver *sat.Solver
	store  *lazy.Store
	term   model.Term
}

func (d lazyDomain) bounds() (lo, hi int64) { return d.store.Bounds(d.term) }

func (d lazyDomain) size() int64 { return d.store.Size(d.term) }

func (d lazyDomain) nth(rank int64) int64 {
	const scannable = 1024
	lo, hi := d.bounds()
	if uint64(hi-lo) > scannable {
		return lo + rank
	}
	for value := lo; value < hi; value++ {
		if d.store.Contains(d.term, value) {
			if rank--; rank < 0 {
				return value
			}
		}
	}
	return hi
}

func (d lazyDomain) toward(value int64) (cnf.Lit, bool) {
	if lo, _ := d.bounds(); value > lo {
		return ifOpen(d.solver, d.store.AtMost(d.term, value-1).Not())
	}
	return ifOpen(d.solver, d.store.AtMost(d.term, value))
}

func (d lazyDomain) half(lower bool) (cnf.Lit, bool) {
	return ifOpen(d.solver, negateIf(!lower, d.store.AtMost(d.term, midpoint(d.bounds()))))
}
