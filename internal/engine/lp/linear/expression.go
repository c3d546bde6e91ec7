package linear

import "github.com/waggle-solver/waggle/internal/base/arith"

// View is Scale·Column + Offset. With a Scale of 0 it is a constant.
type View struct {
	Column        Column
	Scale, Offset int64
}

// Constant returns k as a view.
func Constant(k int64) View { return View{Offset: k} }

// View returns c as a view.
func (c Column) View() View { return View{Column: c, Scale: 1} }

// Not returns 1 - v.
func (v View) Not() View { return View{v.Column, -v.Scale, 1 - v.Offset} }

// At returns v at a point.
func (v View) At(x []float64) float64 {
	if v.Scale == 0 {
		return float64(v.Offset)
	}
	return float64(v.Scale)*x[v.Column] + float64(v.Offset)
}

// Bounds returns the least and greatest value of a view whose values fit in 64 bits.
func (b Box) Bounds(v View) (least, most int64) {
	if v.Scale == 0 {
		return v.Offset, v.Offset
	}
	low, high := v.Scale*b.Lower[v.Column]+v.Offset, v.Scale*b.Upper[v.Column]+v.Offset
	return min(low, high), max(low, high)
}

// Sum builds a linear expression, and remembers if that overflowed. The rows
// of one that did say nothing.
type Sum struct {
	Terms      []Term
	Constant   int64
	Overflowed bool
}

// Add adds k·v.
func (s *Sum) Add(k int64, v View) *Sum {
	if v.Scale != 0 && k != 0 {
		s.Terms = append(s.Terms, Term{v.Column, s.Times(k, v.Scale)})
	}
	return s.Plus(s.Times(k, v.Offset))
}

// AddSum adds k·other.
func (s *Sum) AddSum(k int64, other *Sum) *Sum {
	for _, t := range other.Terms {
		s.Terms = append(s.Terms, Term{t.Column, s.Times(k, t.Coefficient)})
	}
	s.Overflowed = s.Overflowed || other.Overflowed
	return s.Plus(s.Times(k, other.Constant))
}

// Plus adds a constant.
func (s *Sum) Plus(k int64) *Sum {
	s.Constant = s.Total(s.Constant, k)
	return s
}

// Times returns a·b, for use in s.
func (s *Sum) Times(a, b int64) int64 { return s.checked(arith.Mul(a, b)) }

// Total returns a+b, for use in s.
func (s *Sum) Total(a, b int64) int64 { return s.checked(arith.Add(a, b)) }

func (s *Sum) checked(result int64, fits bool) int64 {
	if !fits || result == NoLower || result == NoUpper || result == -NoUpper {
		s.Overflowed = true
		return 0
	}
	return result
}

// Max returns the greatest value of s within a box, or more if it repeats a column.
func (s *Sum) Max(b Box) int64 {
	most := s.Constant
	for _, t := range s.Terms {
		most = s.Total(most, max(s.Times(t.Coefficient, b.Lower[t.Column]), s.Times(t.Coefficient, b.Upper[t.Column])))
	}
	return most
}

// NotPositive returns the row s ≤ 0, which takes over the terms.
func (s *Sum) NotPositive() Row {
	if s.Overflowed {
		return Row{Lower: NoLower, Upper: NoUpper}
	}
	return Row{Terms: s.Terms, Lower: NoLower, Upper: -s.Constant}
}

// Zero returns the row s = 0, which takes over the terms.
func (s *Sum) Zero() Row {
	r := s.NotPositive()
	if !s.Overflowed {
		r.Lower = r.Upper
	}
	return r
}
