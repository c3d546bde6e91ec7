// Package linear is exact arithmetic on linear inequalities over bounded
// integers. Whatever it returns follows from what it was given: floating point
// may choose a multiplier, but never enters a coefficient or a limit.
package linear

import (
	"cmp"
	"math"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
)

// Column is an integer variable of a linear program.
type Column int32

// Term is Coefficient·Column.
type Term struct {
	Column      Column
	Coefficient int64
}

// The sides of a Row that say nothing.
const (
	NoLower int64 = math.MinInt64
	NoUpper int64 = math.MaxInt64
)

// maxSize bounds the size of a row, so that a side less a sum of terms fits in 64 bits.
const maxSize = 1 << 61

// Row is Lower ≤ Σ Terms ≤ Upper.
type Row struct {
	Terms        []Term
	Lower, Upper int64
	// size bounds the magnitudes of the terms and of a side, added up. It is 0
	// unless this package made the row.
	size int64
}

// Equation reports whether both sides are the same.
func (r *Row) Equation() bool { return r.Lower == r.Upper }

// Activity returns the sum of the terms at a point.
func (r *Row) Activity(x []float64) (sum float64) {
	for _, t := range r.Terms {
		sum += float64(t.Coefficient) * x[t.Column]
	}
	return sum
}

// Violation returns how far a point is beyond the nearer side. It is negative inside.
func (r *Row) Violation(x []float64) float64 {
	activity := r.Activity(x)
	return max(float64(r.Lower)-activity, activity-float64(r.Upper))
}

// Norm returns the Euclidean length of the coefficients.
func (r *Row) Norm() (norm float64) {
	for _, t := range r.Terms {
		norm += float64(t.Coefficient) * float64(t.Coefficient)
	}
	return math.Sqrt(norm)
}

// Holds reports whether integer values satisfy a row that this package made.
func (r *Row) Holds(values []int64) bool {
	var sum wide
	for _, t := range r.Terms {
		sum = sum.plus(product(t.Coefficient, values[t.Column]))
	}
	return !sum.minus(widen(r.Lower)).negative() && !widen(r.Upper).minus(sum).negative()
}

// Box holds bounds, by column. A row that was made under a box stays valid,
// and safe from overflow, while the box only shrinks.
type Box struct{ Lower, Upper []int64 }

// Clone returns a copy that shares no memory.
func (b Box) Clone() Box { return Box{slices.Clone(b.Lower), slices.Clone(b.Upper)} }

// Fixed reports whether a column has one value.
func (b Box) Fixed(c Column) bool { return b.Lower[c] == b.Upper[c] }

// Binary reports whether a column has the values 0 and 1.
func (b Box) Binary(c Column) bool { return b.Lower[c] == 0 && b.Upper[c] == 1 }

// Range returns the least and greatest sum of terms whose size is known to fit.
func (b Box) Range(terms []Term) (least, most int64) {
	for _, t := range terms {
		low, high := t.Coefficient*b.Lower[t.Column], t.Coefficient*b.Upper[t.Column]
		least, most = least+min(low, high), most+max(low, high)
	}
	return least, most
}

func (b Box) magnitude(c Column) int64 { return max(-b.Lower[c], b.Upper[c], 1) }

// size adds up the greatest magnitudes of the terms, saturating.
func (b Box) size(terms []Term) (size int64) {
	for _, t := range terms {
		size = arith.SatAdd(size, arith.Abs(arith.SatMul(t.Coefficient, b.magnitude(t.Column))))
	}
	return size
}

// Normalise returns an equivalent row over distinct columns that are not fixed,
// in order, with coefficients as small and sides as tight as integers allow. It
// reuses the terms. A row that cannot hold becomes 0 ≤ -1. It returns false if
// the row always holds, or is too large for exact arithmetic.
func (b Box) Normalise(r Row) (Row, bool) {
	if b.size(r.Terms) > maxSize/2 {
		return Row{}, false
	}
	terms, constant := b.merge(r.Terms)
	least, most := b.Range(terms)
	if r.Lower > most+constant || r.Upper < least+constant {
		return impossible(), true
	}
	r = Row{Terms: terms, Lower: max(r.Lower, least+constant) - constant, Upper: min(r.Upper, most+constant) - constant}
	if r.Lower == least && r.Upper == most {
		return Row{}, false
	}
	// An equation keeps a redundant side, since that lets it be subtracted as well as added.
	hasLower, hasUpper := r.Lower > least || r.Equation(), r.Upper < most || r.Equation()
	if !hasLower {
		r.Upper -= b.clip(terms, most-r.Upper, 1)
	} else if !hasUpper {
		r.Lower -= b.clip(terms, r.Lower-least, -1)
	}
	divisor := divide(terms)
	r.Lower, r.Upper = arith.CeilDiv(r.Lower, divisor), arith.FloorDiv(r.Upper, divisor)
	switch {
	case !hasLower:
		r.Lower = NoLower
	case !hasUpper:
		r.Upper = NoUpper
	case r.Lower > r.Upper:
		return impossible(), true
	}
	r.size = 2 * b.size(terms) // the sides lie within the range of the terms
	return r, true
}

// Without returns what the upper side of a row that this package made says of
// the other columns, when one is at its most helpful bound. The limit is rounded
// down to a multiple of their coefficients' common divisor, and it reports whether that gained anything.
func (b Box) Without(r *Row, c Column) (_ Row, rounded bool) {
	rest, divisor := Row{Lower: NoLower, Upper: r.Upper}, int64(0)
	for _, t := range r.Terms {
		if t.Column == c {
			rest.Upper -= min(t.Coefficient*b.Lower[c], t.Coefficient*b.Upper[c])
		} else if divisor = arith.GCD(t.Coefficient, divisor); divisor == 1 {
			return Row{}, false
		} else {
			rest.Terms = append(rest.Terms, t)
		}
	}
	if divisor == 0 || rest.Upper%divisor == 0 {
		return Row{}, false
	}
	rest.Upper, rest.size = arith.FloorDiv(rest.Upper, divisor)*divisor, r.size+divisor
	return rest, true
}

func impossible() Row { return Row{Lower: NoLower, Upper: -1, size: 1} }

// merge adds up the terms of each column, and those of the fixed columns to a constant.
func (b Box) merge(terms []Term) (_ []Term, constant int64) {
	slices.SortFunc(terms, func(s, t Term) int { return cmp.Compare(s.Column, t.Column) })
	merged := terms[:0]
	for _, t := range terms {
		switch last := len(merged) - 1; {
		case b.Fixed(t.Column):
			constant += t.Coefficient * b.Lower[t.Column]
		case last >= 0 && merged[last].Column == t.Column:
			merged[last].Coefficient += t.Coefficient
		default:
			merged = append(merged, t)
		}
	}
	return slices.DeleteFunc(merged, func(t Term) bool { return t.Coefficient == 0 }), constant
}

// clip cuts coefficients down to excess, the most by which a row with one side
// can be violated: one step from its worst bound satisfies it either way. The
// side is the upper one if sign is 1. It returns what the worst sum has lost.
func (b Box) clip(terms []Term, excess, sign int64) (lost int64) {
	for i, t := range terms {
		if arith.Abs(t.Coefficient) <= excess {
			continue
		}
		worst := b.Upper[t.Column]
		if t.Coefficient*sign < 0 {
			worst = b.Lower[t.Column]
		}
		terms[i].Coefficient = max(-excess, min(t.Coefficient, excess))
		lost += (t.Coefficient - terms[i].Coefficient) * worst
	}
	return lost
}

// divide takes the greatest common divisor out of the coefficients, and returns it.
func divide(terms []Term) (divisor int64) {
	for _, t := range terms {
		if divisor = arith.GCD(t.Coefficient, divisor); divisor == 1 {
			return 1
		}
	}
	for i := range terms {
		terms[i].Coefficient /= divisor
	}
	return divisor
}
