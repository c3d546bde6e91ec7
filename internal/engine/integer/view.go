package lazy

import (
	"math"

	"github.com/waggle-solver/waggle/internal/base/arith"
)

// side is an integer x or its mirror image ^x, that is -x-1. An upper bound is
// a lower bound of the mirror, so the store deals in lower bounds alone. The
// complement is used because, unlike negation, it cannot overflow.
type side int32

// constantSide is the integer whose only value is 0.
const constantSide side = 0

func (x side) mirror() side { return x ^ 1 }

func (x side) mirrored() bool { return x&1 != 0 }

func (x side) integer() int { return int(x >> 1) }

// view is scale·side + offset, with a positive scale. Its values fit in int64,
// so it does not matter if the steps of computing one wrap.
type view struct {
	side          side
	scale, offset int64
}

func constant(k int64) view { return view{constantSide, 1, k} }

func (x side) view() view { return view{x, 1, 0} }

func (x view) neg() view { return view{x.side.mirror(), x.scale, x.scale - x.offset} }

func (x view) plus(k int64) view { return view{x.side, x.scale, x.offset + k} }

func (x view) at(value int64) int64 { return x.scale*value + x.offset }

func negated(xs []view) []view {
	negs := make([]view, len(xs))
	for i, x := range xs {
		negs[i] = x.neg()
	}
	return negs
}

// reaching returns the least value of the side at which x is v or more, given
// a value at which it is less.
func (x view) reaching(v, below int64) int64 {
	if x.scale == 1 {
		return v - x.offset
	}
	return below + int64((distance(x.at(below), v)-1)/uint64(x.scale)) + 1
}

// distance returns hi - lo for lo ≤ hi, which may not fit in int64.
func distance(lo, hi int64) uint64 { return uint64(hi - lo) }

func (s *Store) upper(x side) int64 { return ^s.lower[x.mirror()] }

func (s *Store) min(x view) int64 { return x.at(s.lower[x.side]) }

func (s *Store) max(x view) int64 { return x.at(s.upper(x.side)) }

func (s *Store) fixed(x view) bool { return s.lower[x.side] == s.upper(x.side) }

// rootLower returns the bound that holds without any decision.
func (s *Store) rootLower(x side) int64 { return s.bounds[x].history[0].value }

func (s *Store) rootMin(x view) int64 { return x.at(s.rootLower(x.side)) }

func (s *Store) rootMax(x view) int64 { return x.at(^s.rootLower(x.side.mirror())) }

// magnitude returns the greatest |x| at the root.
func (s *Store) magnitude(x view) int64 { return max(arith.Abs(s.rootMin(x)), arith.Abs(s.rootMax(x))) }

// preimage returns the value that x's integer has when x is v, if its domain
// at the root has one.
func (s *Store) preimage(x view, v int64) (int64, bool) {
	if v < s.rootMin(x) || v > s.rootMax(x) {
		return 0, false
	}
	value := s.rootLower(x.side)
	if v > x.at(value) {
		value = x.reaching(v, value)
	}
	if x.at(value) != v {
		return 0, false
	}
	if x.side.mirrored() {
		value = ^value
	}
	holes := s.bounds[x.side&^1].domain
	return value, holes == nil || holes.Contains(value)
}

func (s *Store) contains(x view, v int64) bool {
	if v < s.min(x) || v > s.max(x) {
		return false
	}
	value, ok := s.preimage(x, v)
	equals := s.integers[x.side.integer()].equals
	return ok && (equals == nil || !s.isFalse(equals[s.bounds[x.side&^1].find(value)]))
}

func (s *Store) size(x side) int64 {
	x &^= 1
	b, lo, hi := &s.bounds[x], s.lower[x], s.upper(x)
	if !b.complete {
		if b.domain != nil {
			return s.domain(x).Size()
		}
		return int64(min(distance(lo, hi), math.MaxInt64-1)) + 1
	}
	first, last := b.find(lo), b.find(hi)
	size := int64(last - first + 1)
	if equals := s.integers[x.integer()].equals; equals != nil {
		for _, lit := range equals[first : last+1] {
			if s.isFalse(lit) {
				size--
			}
		}
	}
	return size
}
