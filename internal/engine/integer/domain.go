package integer

import (
	"math"
	"slices"
	"sort"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// Domain is the values that a variable has left, during search. The methods
// that return a literal report false unless it is unassigned.
type Domain interface {
	Bounds() (lo, hi int64)
	Size() int64
	// Nth returns a value by its rank from 0, or one close to it.
	Nth(rank int64) int64
	// Toward returns a literal that holds if the variable has the value.
	Toward(value int64) (cnf.Lit, bool)
	// Half returns a literal that keeps the lower or the upper values.
	Half(lower bool) (cnf.Lit, bool)
}

// Domain prepares v for questions during search.
func (k Kernel) Domain(v model.Var) Domain {
	k.Freeze(v)
	switch x := &k.bits[v]; {
	case !x.Spelled():
		return trackedDomain{k.Builder, k.View(v.Term())}
	case x.Unary():
		return &unaryDomain{k.sat, x}
	default:
		return &binaryDomain{k.sat, x}
	}
}

// Owners returns the function that tells which variable a literal is a bound, value or bit of.
func (k Kernel) Owners() func(cnf.Lit) (model.Var, bool) {
	ofBit, ofInteger := map[cnf.Var]model.Var{}, map[Side]model.Var{}
	for v, x := range k.sideOf {
		for _, l := range append(k.bits[v].All(), k.integers[x.integer()].equals...) {
			ofBit[l.Var()] = model.Var(v)
		}
		ofInteger[x] = model.Var(v)
	}
	return func(l cnf.Lit) (model.Var, bool) {
		if v, known := ofBit[l.Var()]; known {
			return v, true
		}
		x, _, _ := k.boundOf(l)
		if k.isPlaceholder(l) {
			x = k.standsFor[l.Var()]
		}
		v, known := ofInteger[x.Plain()]
		return v, known && x != constantSide
	}
}

func ifOpen(s *sat.Solver, l cnf.Lit) (cnf.Lit, bool) { return l, s.Value(l) == sat.Unassigned }

func midpoint(lo, hi int64) int64 { return lo + int64(uint64(hi-lo)/2) }

type unaryDomain struct {
	solver *sat.Solver
	*Bits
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

func (d *unaryDomain) Bounds() (lo, hi int64) {
	first, last := d.span()
	return d.Values[first], d.Values[last]
}

func (d *unaryDomain) Size() int64 {
	first, last := d.span()
	size := last - first + 1
	for i := first + 1; i < last && len(d.Equals) > 0; i++ {
		if d.removed(i) {
			size--
		}
	}
	return int64(size)
}

func (d *unaryDomain) Nth(rank int64) int64 {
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

func (d *unaryDomain) Toward(value int64) (cnf.Lit, bool) {
	i, _ := slices.BinarySearch(d.Values, value)
	switch {
	case len(d.Equals) > 0:
		return ifOpen(d.solver, d.Equals[i])
	case d.solver.Value(d.AtLeast[i]) == sat.True && i+1 < len(d.AtLeast):
		return ifOpen(d.solver, d.AtLeast[i+1].Not())
	}
	return ifOpen(d.solver, d.AtLeast[i])
}

func (d *unaryDomain) Half(lower bool) (cnf.Lit, bool) {
	lo, hi := d.Bounds()
	switch {
	case len(d.AtLeast) > 0:
		return ifOpen(d.solver, negateIf(lower, d.AtLeast[d.countUpTo(midpoint(lo, hi))]))
	case lower:
		return d.Toward(lo)
	}
	return d.Toward(hi)
}

type binaryDomain struct {
	solver *sat.Solver
	bits   *Bits
}

// known returns the bits that are 1, and those that have no value.
func (d *binaryDomain) known() (ones, open uint64) {
	for i, bit := range d.bits.Bits {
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

func (d *binaryDomain) Bounds() (lo, hi int64) {
	ones, open := d.known()
	room := uint64(math.MaxInt64 - d.bits.Base)
	return d.bits.Base + int64(min(ones, room)), d.bits.Base + int64(min(ones|open, room))
}

func (d *binaryDomain) Size() int64 {
	lo, hi := d.Bounds()
	return model.Interval(lo, hi).Size()
}

func (d *binaryDomain) Nth(rank int64) int64 {
	lo, _ := d.Bounds()
	return lo + rank
}

func (d *binaryDomain) Toward(value int64) (cnf.Lit, bool) {
	for i, bit := range slices.Backward(d.bits.Bits) {
		if l, open := ifOpen(d.solver, negateIf(uint64(value-d.bits.Base)>>i&1 == 0, bit)); open {
			return l, true
		}
	}
	return cnf.True, false
}

func (d *binaryDomain) Half(lower bool) (cnf.Lit, bool) {
	l, open := d.Toward(d.bits.Base)
	return negateIf(!lower, l), open
}

type trackedDomain struct {
	s Builder
	x View
}

func (d trackedDomain) Bounds() (lo, hi int64) { return d.s.Min(d.x), d.s.Max(d.x) }

func (d trackedDomain) Size() int64 { return d.s.Size(d.x) }

func (d trackedDomain) Nth(rank int64) int64 {
	const scannable = 1024
	lo, hi := d.Bounds()
	if uint64(hi-lo) > scannable {
		return lo + rank
	}
	for value := lo; value < hi; value++ {
		if d.s.Contains(d.x, value) {
			if rank--; rank < 0 {
				return value
			}
		}
	}
	return hi
}

func (d trackedDomain) Toward(value int64) (cnf.Lit, bool) {
	if lo, _ := d.Bounds(); value > lo {
		return ifOpen(d.s.sat, d.s.Above(d.x, value-1))
	}
	return ifOpen(d.s.sat, d.s.Above(d.x, value).Not())
}

func (d trackedDomain) Half(lower bool) (cnf.Lit, bool) {
	return ifOpen(d.s.sat, negateIf(lower, d.s.Above(d.x, midpoint(d.Bounds()))))
}
