package flatzinc

import (
	"slices"
	"sort"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// The model has no power constraint. A small one becomes a table; any other a
// choice among exponents, of which few matter: beyond maxExponent, and below 0,
// only the bases -1, 0 and 1 are special.
const (
	maxExponent   = 62
	maxPowerTable = 4096
)

// power is a call of int_pow: base^exponent = result. A negative exponent
// gives 1 div base^|exponent|.
type power struct {
	call
	item                   model.StatementID
	base, exponent, result model.Term
}

func (c *call) deferPower() {
	w := power{*c, c.statement, c.term(0), c.term(1), c.term(2)}
	w.args, w.places = nil, nil // the parser uses their memory again
	c.powers = append(c.powers, w)
}

// raise returns base^exponent for an exponent that is not negative, cut off at
// ±infinity.
func raise(base, exponent int64) int64 {
	if exponent > maxExponent+2 {
		exponent = maxExponent + 2 + exponent%2
	}
	result := int64(1)
	for range exponent {
		result = arith.SatMul(result, base)
	}
	return result
}

// root returns the greatest base whose power is at most limit.
func root(limit, exponent int64) int64 {
	if exponent <= 1 {
		return limit
	}
	return int64(sort.Search(1<<32, func(base int) bool { return raise(int64(base)+1, exponent) > limit }))
}

func (w power) lower() {
	w.statement = w.item
	bases, exponents := w.spanOf(w.base), w.spanOf(w.exponent)
	fixed := exponents.lo == exponents.hi
	switch {
	case fixed && 0 <= exponents.lo && exponents.lo <= maxExponent && raise(bases.magnitude(), exponents.lo) < 1<<maxExponent:
		w.post(model.Product, model.Eq, repeated(w.base, exponents.lo), model.Scalar(w.result))
	case arith.SatMul(bases.domain().Size(), exponents.domain().Size()) <= maxPowerTable:
		w.postTable(bases, exponents)
	default:
		w.postCases(exponents)
	}
}

func repeated(t model.Term, n int64) model.Arg {
	return model.List(slices.Repeat([]model.Term{t}, int(n))...)
}

func (w power) postTable(bases, exponents interval) {
	var rows model.Arg
	results := w.spanOf(w.result)
	for base := range bases.domain().Values() {
		for exponent := range exponents.domain().Values() {
			result := raise(base, arith.Abs(exponent))
			if exponent < 0 && base == 0 {
				continue
			} else if exponent < 0 {
				result = 1 / result
			}
			if point(result).isFinite() && point(result).within(results) {
				rows.Terms = append(rows.Terms, model.Const(base), model.Const(exponent), model.Const(result))
				rows.Rows++
			}
		}
	}
	w.post(model.Table, model.Eq, model.List(w.base, w.exponent, w.result), rows)
}

func (w power) postCases(exponents interval) {
	in := func(t model.Term, lo, hi int64) model.Term { return w.isMember(t, model.Interval(lo, hi)) }
	is := func(t model.Term, v int64) model.Term { return in(t, v, v) }
	var cases []model.Term
	allow := func(conditions ...model.Term) {
		cases = append(cases, w.truth(model.And, model.Eq, model.List(conditions...)))
	}

	remainder := w.hidden(model.Interval(-1, 1))
	w.define(model.Mod, model.Scalar(w.exponent), constantArg(2), model.Scalar(remainder))
	even := is(remainder, 0)
	allow(is(w.exponent, 0), is(w.result, 1))
	allow(is(w.base, 1), is(w.result, 1))
	allow(is(w.base, -1), even, is(w.result, 1))
	allow(is(w.base, -1), even.Not(), is(w.result, -1))
	allow(is(w.base, 0), in(w.exponent, 1, infinity), is(w.result, 0))
	allow(in(w.base, -1, 1).Not(), in(w.exponent, -infinity, -1), is(w.result, 0))

	largest := min(w.spanOf(w.result).magnitude(), infinity-1)
	for exponent := max(exponents.lo, 1); exponent <= min(exponents.hi, maxExponent); exponent++ {
		reach := root(largest, exponent)
		if reach < 2 {
			break
		}
		// A base beyond reach is clamped, so that the product cannot overflow.
		capped, clamped := w.hidden(model.Interval(min(w.spanOf(w.base).lo, reach), reach)), w.hidden(model.Interval(-reach, reach))
		w.define(model.Min2, model.Scalar(w.base), constantArg(reach), model.Scalar(capped))
		w.define(model.Max2, model.Scalar(capped), constantArg(-reach), model.Scalar(clamped))
		allow(is(w.exponent, exponent), in(w.base, -reach, reach),
			w.truth(model.Product, model.Eq, repeated(clamped, exponent), model.Scalar(w.result)))
	}
	w.post(model.Or, model.Eq, model.List(cases...))
}
