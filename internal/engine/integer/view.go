package integer

import (
	"math"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
)

// Side is an integer x or its mirror image ^x, that is -x-1. An upper bound is
// a lower bound of the mirror, so the kernel deals in lower bounds alone. The
// complement is used because, unlike negation, it cannot overflow.
type Side int32

// constantSide is the integer whose only value is 0.
const constantSide Side = 0

// Mirror returns the other side of the same integer.
func (x Side) Mirror() Side { return x ^ 1 }

// Mirrored reports whether x is a mirror image.
func (x Side) Mirrored() bool { return x&1 != 0 }

// Plain returns the side that is not mirrored.
func (x Side) Plain() Side { return x &^ 1 }

func (x Side) integer() int { return int(x >> 1) }

// View is scale·side + offset, with a positive scale. Its values fit in int64,
// so it does not matter if the steps of computing one wrap.
type View struct {
	Side          Side
	Scale, Offset int64
}

// Constant returns the view that is always k.
func Constant(k int64) View { return View{constantSide, 1, k} }

// View returns x as a view.
func (x Side) View() View { return View{x, 1, 0} }

// Neg returns -x.
func (x View) Neg() View { return View{x.Side.Mirror(), x.Scale, x.Scale - x.Offset} }

// Plus returns x + k.
func (x View) Plus(k int64) View { return View{x.Side, x.Scale, x.Offset + k} }

func (x View) at(value int64) int64 { return x.Scale*value + x.Offset }

// Negated returns the negation of each view.
func Negated(xs []View) []View {
	return lists.Map(xs, View.Neg)
}

// reaching returns the least value of the side at which x is v or more, given
// a value at which it is less.
func (x View) reaching(v, below int64) int64 {
	if x.Scale == 1 {
		return v - x.Offset
	}
	return below + int64((Distance(x.at(below), v)-1)/uint64(x.Scale)) + 1
}

// Distance returns hi - lo for lo ≤ hi, which may not fit in int64.
func Distance(lo, hi int64) uint64 { return uint64(hi - lo) }

// Lower returns the lower bound of a side.
func (s *store) Lower(x Side) int64 { return s.lower[x] }

// Upper returns the upper bound of a side.
func (s *store) Upper(x Side) int64 { return ^s.lower[x.Mirror()] }

// Min returns the least value left to x.
func (s *store) Min(x View) int64 { return x.at(s.lower[x.Side]) }

// Max returns the greatest value left to x.
func (s *store) Max(x View) int64 { return x.at(s.Upper(x.Side)) }

// Fixed reports whether x has one value left.
func (s *store) Fixed(x View) bool { return s.lower[x.Side] == s.Upper(x.Side) }

// RootLower returns the bound that holds without any decision.
func (s *store) RootLower(x Side) int64 { return s.summaries[x].root }

// RootMin is Min without any decision.
func (s *store) RootMin(x View) int64 { return x.at(s.RootLower(x.Side)) }

// RootMax is Max without any decision.
func (s *store) RootMax(x View) int64 { return x.at(^s.RootLower(x.Side.Mirror())) }

// Magnitude returns the greatest |x| at the root.
func (s *store) Magnitude(x View) int64 { return max(arith.Abs(s.RootMin(x)), arith.Abs(s.RootMax(x))) }

// SumFits reports whether sums of a few values of each view cannot overflow.
func (s *store) SumFits(xs ...View) bool {
	var total int64
	for _, x := range xs {
		total = arith.SatAdd(total, s.Magnitude(x))
	}
	return total < 1<<60
}

// preimage returns the value that x's integer has when x is v, if its domain
// at the root has one.
func (s *store) preimage(x View, v int64) (int64, bool) {
	if v < s.RootMin(x) || v > s.RootMax(x) {
		return 0, false
	}
	value := s.RootLower(x.Side)
	if v > x.at(value) {
		value = x.reaching(v, value)
	}
	if x.at(value) != v {
		return 0, false
	}
	if x.Side.Mirrored() {
		value = ^value
	}
	holes := s.bounds[x.Side.Plain()].domain
	return value, holes == nil || holes.Contains(value)
}

// Contains reports whether x may still be v.
func (s *store) Contains(x View, v int64) bool {
	if v < s.Min(x) || v > s.Max(x) {
		return false
	}
	value, ok := s.preimage(x, v)
	equals := s.integers[x.Side.integer()].equals
	return ok && (equals == nil || !s.IsFalse(equals[s.bounds[x.Side.Plain()].find(value)]))
}

// Size returns how many values are left to v, or math.MaxInt64 if more.
func (s *store) Size(v View) int64 {
	x := v.Side.Plain()
	b, lo, hi := &s.bounds[x], s.lower[x], s.Upper(x)
	if !b.complete {
		if b.domain != nil {
			return s.domain(x).Size()
		}
		return int64(min(Distance(lo, hi), math.MaxInt64-1)) + 1
	}
	first, last := b.find(lo), b.find(hi)
	size := int64(last - first + 1)
	if equals := s.integers[x.integer()].equals; equals != nil {
		for _, lit := range equals[first : last+1] {
			if s.IsFalse(lit) {
				size--
			}
		}
	}
	return size
}
