package model

import "github.com/waggle-solver/waggle/internal/base/arith"

// Var is a variable's index in Model.Variables.
type Var int32

// Term is Scale·Var + Offset, the form of every scalar argument. With a Scale
// of 0 it is a constant. A Boolean is a term whose values are 0 and 1.
type Term struct {
	Var           Var
	Scale, Offset int64
}

// Const returns the constant k.
func Const(k int64) Term { return Term{Offset: k} }

// Term returns v as a term.
func (v Var) Term() Term { return Term{Var: v, Scale: 1} }

// IsConst reports whether t has no variable.
func (t Term) IsConst() bool { return t.Scale == 0 }

// Plus returns t + k. The caller rules out overflow.
func (t Term) Plus(k int64) Term {
	t.Offset += k
	return t
}

// Times returns k·t. The caller rules out overflow.
func (t Term) Times(k int64) Term {
	if k == 0 {
		return Term{}
	}
	return Term{t.Var, t.Scale * k, t.Offset * k}
}

// Not returns the negation of a Boolean, 1 - t.
func (t Term) Not() Term { return Term{t.Var, -t.Scale, 1 - t.Offset} }

// Value returns t under values, which is indexed by Var.
func (t Term) Value(values []int64) int64 {
	if t.IsConst() {
		return t.Offset
	}
	return t.Scale*values[t.Var] + t.Offset
}

// Image returns the values of t when its variable has those of d. If t has a scale
// other than ±1 and d has over 4096 values, the result also has those in between.
// The caller rules out overflow.
func (t Term) Image(d Domain) Domain {
	if t == t.Var.Term() {
		return d
	}
	spread := arith.Abs(t.Scale) > 1 && d.Size() <= 4096
	var ranges []Range
	for _, r := range d {
		from, to := t.Scale*r.Lo+t.Offset, t.Scale*r.Hi+t.Offset
		for ; spread && from != to; from += t.Scale {
			ranges = append(ranges, Range{from, from})
		}
		ranges = append(ranges, Range{min(from, to), max(from, to)})
	}
	return Union(ranges...)
}

// Bounds returns the least and greatest value of t, cut off at ±math.MaxInt64.
func (m *Model) Bounds(t Term) (lo, hi int64) {
	if t.IsConst() {
		return t.Offset, t.Offset
	}
	d := m.Variables[t.Var].Domain
	lo = arith.SatAdd(arith.SatMul(t.Scale, d.Min()), t.Offset)
	hi = arith.SatAdd(arith.SatMul(t.Scale, d.Max()), t.Offset)
	return min(lo, hi), max(lo, hi)
}
