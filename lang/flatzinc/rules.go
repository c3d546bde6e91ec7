package flatzinc

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// constrain narrows bounds by the body of c. An operation without a rule here
// narrows nothing, which is safe.
func (in *inference) constrain(c *model.Constraint) {
	at := func(i int) model.Term { return c.Args[i].Term() }
	list := func(i int) []model.Term { return c.Args[i].Terms }
	upTo := func(i int) interval { return interval{0, int64(len(list(i)))} }
	switch c.Op {
	case model.Compare, model.BoolToInt, model.Plus, model.Linear:
		sum, _ := sumOf(c)
		in.linear(sum, c.Rel)
	case model.Between:
		in.narrow(at(0), interval{at(1).Offset, at(2).Offset})
	case model.Times:
		in.times(at(0), at(1), at(2))
	case model.Div, model.Mod:
		in.divide(c.Op, at(0), at(1), at(2))
	case model.Abs:
		in.narrow(at(1), interval{0, in.of(at(0)).magnitude()})
		in.narrow(at(0), in.of(at(1)).mirrored())
	case model.Max2, model.Min2:
		in.extreme(c.Op == model.Max2, []model.Term{at(0), at(1)}, at(2))
	case model.Max, model.Min:
		in.extreme(c.Op == model.Max, list(0), at(1))
	case model.Element:
		in.narrow(at(0), interval{0, int64(len(list(1)) - 1)})
		in.narrowToOneOf(at(2), list(1), 0, 1)
	case model.Table:
		for column, x := range list(0) {
			in.narrowToOneOf(x, list(1), column, len(list(0)))
		}
	case model.Regular:
		for _, x := range list(0) {
			in.narrowToOneOf(x, list(2), 1, 3)
		}
	case model.Among, model.GCC, model.BoolSum, model.NValue:
		in.narrowAll(list(len(c.Args)-1), upTo(0))
	case model.BinPacking:
		var heaviest int64
		for _, weight := range list(1) {
			heaviest = arith.SatAdd(heaviest, arith.Abs(weight.Offset))
		}
		in.narrowAll(list(0), upTo(2))
		in.narrowAll(list(2), interval{-heaviest, heaviest})
	case model.Circuit, model.Inverse:
		for i := range c.Args {
			in.narrowAll(list(i), upTo(0))
		}
	case model.Disjunctive, model.Cumulative:
		for i := range c.Args[1:] {
			in.narrowAll(list(i+1), interval{0, infinity})
		}
	default:
	}
}

func (in *inference) narrowAll(ts []model.Term, allowed interval) {
	for _, t := range ts {
		in.narrow(t, allowed)
	}
}

// narrowToOneOf records that t equals one of the items from first, by stride.
func (in *inference) narrowToOneOf(t model.Term, items []model.Term, first, stride int) {
	if first >= len(items) {
		in.contradiction = true
		return
	}
	some := nothing()
	for i := first; i < len(items); i += stride {
		some = some.join(in.of(items[i]))
	}
	in.narrow(t, some)
}

// linear takes "sum rel 0".
func (in *inference) linear(sum []summand, rel model.Rel) {
	rest := [...]interval{
		model.Eq: point(0), model.Neq: everything(),
		model.Leq: {-infinity, 0}, model.Lt: {-infinity, -1},
		model.Geq: {0, infinity}, model.Gt: {1, infinity},
	}[rel]
	if rel == model.Eq && in.isIndivisible(sum) {
		in.contradiction = true
		return
	}
	after := make([]interval, len(sum)+1) // after[i] is the sum from i on
	for i, s := range slices.Backward(sum) {
		after[i] = after[i+1].plus(in.of(s.term).times(point(s.weight)))
	}
	for i, s := range sum {
		in.narrow(s.term, rest.minus(after[i+1]).over(s.weight))
		rest = rest.minus(in.of(s.term).times(point(s.weight)))
	}
}

// isIndivisible reports whether the open summands have a common divisor that
// the others cannot make up, so that the sum is never 0.
func (in *inference) isIndivisible(sum []summand) bool {
	var divisor int64
	var others interval
	for _, s := range sum {
		if span := in.of(s.term); span.lo < span.hi && in.isOpen(s.term.Var) {
			divisor = arith.GCD(divisor, s.weight)
		} else {
			others = others.plus(span.times(point(s.weight)))
		}
	}
	if divisor == 0 || !others.isFinite() {
		return false
	}
	multiples := others.over(divisor)
	return multiples.lo > multiples.hi
}

func (in *inference) times(x, y, z model.Term) {
	in.narrow(z, in.of(x).times(in.of(y)))
	if x == y {
		in.power(x, model.Const(2), z)
	}
	// A factor is no larger than the product, unless the other factor is 0.
	zero := point(0)
	for _, factors := range [][2]model.Term{{x, y}, {y, x}} {
		if !zero.within(in.of(z)) || !zero.within(in.of(factors[1])) {
			in.narrow(factors[0], in.of(z).mirrored())
		}
	}
}

func (in *inference) divide(op model.Op, x, y, z model.Term) {
	dividend, divisor := in.of(x), in.of(y)
	if op == model.Mod {
		in.narrow(z, dividend.join(point(0)).meet(divisor.mirrored()))
		return
	}
	if divisor.lo >= 0 {
		in.narrow(z, dividend.join(point(0)))
	}
	in.narrow(z, dividend.mirrored())
	in.narrow(x, in.of(z).times(divisor).plus(divisor.mirrored()))
}

func (in *inference) extreme(isMax bool, xs []model.Term, z model.Term) {
	in.narrowToOneOf(z, xs, 0, 1)
	for _, x := range xs {
		if isMax {
			in.narrow(z, in.of(x).atLeast())
			in.narrow(x, in.of(z).atMost())
		} else {
			in.narrow(z, in.of(x).atMost())
			in.narrow(x, in.of(z).atLeast())
		}
	}
}

func (in *inference) power(base, exponent, result model.Term) {
	bases, exponents := in.of(base), in.of(exponent)
	largest := raise(max(bases.magnitude(), 1), max(exponents.hi, 0))
	in.narrow(result, interval{-largest, largest})
	if bases.lo >= 0 || exponents.lo == exponents.hi && exponents.lo%2 == 0 {
		in.narrow(result, interval{0, infinity})
	}
	if results := in.of(result); exponents.lo >= 1 && results.isFinite() {
		in.narrow(base, point(root(results.magnitude(), exponents.lo)).mirrored())
	}
	if results := in.of(result); (bases.lo >= 2 || bases.hi <= -2) && results.isFinite() {
		in.narrow(exponent, interval{-infinity, maxExponent})
	}
}
