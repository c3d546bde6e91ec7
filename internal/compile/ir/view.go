package ir

import (
	"sort"

	"github.com/waggle-solver/waggle/cnf"
)

// View is Scale·X + Offset, with no bits of its own. Its values are indexed in
// ascending order, whatever the sign of Scale, which is never 0.
type View struct {
	X             *Integer
	Scale, Offset int64
}

// Plus returns v + k.
func (v View) Plus(k int64) View { return View{v.X, v.Scale, v.Offset + k} }

// Times returns k·v, for k other than 0.
func (v View) Times(k int64) View { return View{v.X, v.Scale * k, v.Offset * k} }

// Negated returns -v.
func (v View) Negated() View { return v.Times(-1) }

// Len returns the number of values.
func (v View) Len() int { return len(v.X.Values) }

// Fixed reports whether one value is left.
func (v View) Fixed() bool { return v.Len() == 1 }

// Min returns the least value.
func (v View) Min() int64 { return v.Value(0) }

// Max returns the greatest value.
func (v View) Max() int64 { return v.Value(v.Len() - 1) }

// index turns an index of v into one of v.X.
func (v View) index(i int) int {
	if v.Scale < 0 {
		return v.Len() - 1 - i
	}
	return i
}

// Value returns value i.
func (v View) Value(i int) int64 { return v.Scale*v.X.Values[v.index(i)] + v.Offset }

// Bit returns the order bit of value i: true for 0, and false for Len.
func (v View) Bit(i int) cnf.Lit {
	switch {
	case i == 0:
		return cnf.True
	case i == v.Len():
		return cnf.False
	case v.Scale < 0:
		return v.X.AtLeast[v.Len()-i].Not()
	}
	return v.X.AtLeast[i]
}

// DirectBit returns the direct bit of value i, or NoLit.
func (v View) DirectBit(i int) cnf.Lit {
	if v.X.Equals == nil {
		return NoLit
	}
	return v.X.Equals[v.index(i)]
}

// Search returns the index of the first value that is k or more, or Len.
func (v View) Search(k int64) int {
	lo, hi := v.Min(), v.Max()
	switch {
	case k <= lo:
		return 0
	case k > hi:
		return v.Len()
	case hi-lo == int64(v.Len()-1):
		return int(k - lo)
	}
	return sort.Search(v.Len(), func(i int) bool { return v.Value(i) >= k })
}

// Index returns the index of the value k, if v has it.
func (v View) Index(k int64) (int, bool) {
	i := v.Search(k)
	return i, i < v.Len() && v.Value(i) == k
}

// AtLeast returns the literal v ≥ k.
func (p *Program) AtLeast(v View, k int64) cnf.Lit {
	i := v.Search(k)
	if 0 < i && i < v.Len() {
		p.NeedOrder(v.X)
	}
	return v.Bit(i)
}

// Equals returns the literal v = k.
func (p *Program) Equals(v View, k int64) cnf.Lit {
	i, ok := v.Index(k)
	if !ok {
		return cnf.False
	}
	return p.directBit(v.X, v.index(i))
}

// Exclude rules out value i of v, and reports whether that is new.
func (p *Program) Exclude(v View, i int) bool {
	if v.X.AtLeast != nil {
		return p.Unify(v.Bit(i), v.Bit(i+1))
	}
	return p.Assert(v.DirectBit(i).Not())
}

// Identify makes x equal y by unifying their bits, and reports whether any of
// that is new.
func (p *Program) Identify(x, y View) bool {
	ordered := x.X.AtLeast != nil && y.X.AtLeast != nil
	changed := false
	for _, pair := range [2][2]View{{x, y}, {y, x}} {
		from, to := pair[0], pair[1]
		for i := range from.Len() {
			value := from.Value(i)
			j, shared := to.Index(value)
			switch {
			case !shared:
				changed = p.Exclude(from, i) || changed
			case !ordered || from.DirectBit(i) != NoLit && to.DirectBit(j) != NoLit:
				changed = p.Unify(p.Equals(from, value), p.Equals(to, value)) || changed
			}
			if ordered {
				changed = p.Unify(from.Bit(i), to.Bit(j)) || changed
			}
		}
	}
	return changed
}
