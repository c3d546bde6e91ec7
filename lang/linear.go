package lang

import (
	"math"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// linearSum is a sum in the making. Its terms have no offsets.
type linearSum struct {
	terms              []model.Term
	offset             int64
	invalid, overflown bool
}

func (s *linearSum) plus(a, b int64) int64 {
	sum, ok := arith.Add(a, b)
	s.overflown = s.overflown || !ok || sum == math.MinInt64
	return sum
}

func (s *linearSum) times(a, b int64) int64 {
	product, ok := arith.Mul(a, b)
	s.overflown = s.overflown || !ok
	return product
}

func (s *linearSum) add(t model.Term, factor int64) {
	s.offset = s.plus(s.offset, s.times(t.Offset, factor))
	if !t.IsConst() {
		s.terms = append(s.terms, model.Term{Var: t.Var, Scale: s.times(t.Scale, factor)})
	}
}

// accumulate adds factor·v to s.
func (x *expander) accumulate(s *linearSum, v value, factor int64, at syntax.Offset) {
	switch v.kind {
	case invalid:
		s.invalid = true
	case linear:
		x.step(len(v.terms))
		for _, t := range v.terms {
			s.add(t, factor)
		}
		s.add(v.term, factor)
	default:
		s.add(x.settle(v, at), factor)
	}
}

// total merges like terms, and returns s as the simplest value it can be.
func (x *expander) total(s *linearSum, at syntax.Offset) value {
	if len(s.terms) > 0 {
		x.mergeLikeTerms(s)
	}
	switch {
	case s.invalid:
		return value{}
	case s.overflown:
		return x.overflow(at)
	case len(s.terms) == 0:
		return number(s.offset)
	case len(s.terms) == 1:
		t := s.terms[0].Plus(s.offset)
		d := x.m.Variables[t.Var].Domain
		s.plus(s.times(t.Scale, d.Min()), t.Offset)
		if s.plus(s.times(t.Scale, d.Max()), t.Offset); s.overflown {
			return x.overflow(at)
		}
		return value{kind: scalar, enum: unnamed, term: t}
	}
	x.borrow(len(s.terms) * termBytes / 4)
	v := x.newValue(linear, compound{terms: s.terms})
	v.term = model.Const(s.offset)
	return v
}

func (x *expander) mergeLikeTerms(s *linearSum) {
	if missing := len(x.m.Variables) - len(x.positions); missing > 0 {
		x.positions = append(x.positions, make([]int32, missing)...)
	}
	merged := s.terms[:0]
	for _, t := range s.terms {
		if p := x.positions[t.Var]; p > 0 {
			merged[p-1].Scale = s.plus(merged[p-1].Scale, t.Scale)
		} else {
			merged = append(merged, t)
			x.positions[t.Var] = int32(len(merged))
		}
	}
	s.terms = merged[:0]
	for _, t := range merged {
		if x.positions[t.Var] = 0; t.Scale != 0 {
			s.terms = append(s.terms, t)
		}
	}
}

func (x *expander) overflow(at syntax.Offset) value {
	return x.errorf(at, "this expression is refused: %s", phrase(model.ErrOverflow.Error()))
}

func (x *expander) sum(n *syntax.Node) value {
	var s linearSum
	for i := range n.Kids {
		factor := int64(1)
		if n.Kids[i].Joint == syntax.Subtract {
			factor = -1
		}
		x.accumulate(&s, x.operand(&n.Kids[i]), factor, n.Kids[i].At)
	}
	return x.total(&s, n.At)
}

func (x *expander) scale(v value, factor int64, at syntax.Offset) value {
	var s linearSum
	x.accumulate(&s, v, factor, at)
	return x.total(&s, at)
}

// span returns the bounds of v, cut off at ±math.MaxInt64. Whatever was cut
// off makes the constraint that defines v fail its check.
func (x *expander) span(v value) (r model.Range) {
	switch v.kind {
	case scalar, literal:
		r.Lo, r.Hi = x.m.Bounds(v.term)
	case linear:
		for _, t := range v.terms {
			lo, hi := x.m.Bounds(t)
			r = model.Range{Lo: arith.SatAdd(r.Lo, lo), Hi: arith.SatAdd(r.Hi, hi)}
		}
		r = model.Range{Lo: arith.SatAdd(r.Lo, v.term.Offset), Hi: arith.SatAdd(r.Hi, v.term.Offset)}
	case application:
		r = v.span
	default:
		r.Hi = 1
	}
	return r
}

// settle returns v as a term, defining a new variable if it must. That variable
// is a function of v's own, so it neither adds solutions nor removes any.
func (x *expander) settle(v value, at syntax.Offset) model.Term {
	switch v.kind {
	case invalid, list, record, text, field, every:
		x.asSingle(v, at)
		return model.Term{}
	case scalar, literal:
		return v.term
	case linear:
		result := x.temporary(x.span(v))
		terms := v.terms
		if v.term.Offset != 0 {
			terms = with(terms, v.term)
		}
		x.add(x.call(model.Sum, model.Eq, model.List(terms...), model.Scalar(result)), at)
		return result
	case application:
		result := x.temporary(v.span)
		x.add(x.equation(v, result, at), at)
		return result
	default:
		result := x.temporaryBoolean()
		x.control(v, model.Reified, result, at)
		return result
	}
}

// asTerm is settle, as a value of the same sort.
func (x *expander) asTerm(v value, at syntax.Offset) value {
	switch {
	case v.isTerm() || v.kind == invalid:
		return v
	case v.isBoolean():
		return value{kind: literal, term: x.settle(v, at)}
	}
	return value{kind: scalar, term: x.settle(v, at)}
}

func (x *expander) settleAll(values []value, at syntax.Offset) []model.Term {
	terms := x.termSlab.Take(len(values))
	for i := 0; i < len(values) && x.step(1); i++ {
		terms[i] = x.settle(values[i], at)
	}
	return terms
}

// compare returns a rel b.
func (x *expander) compare(a value, rel model.Rel, b value, at syntax.Offset) value {
	if anyInvalid(a, b) {
		return value{}
	}
	if a.isConstant() && b.isConstant() {
		return truth(rel.Holds(a.term.Offset, b.term.Offset))
	}
	if b.kind == application && a.kind != application || a.isConstant() {
		a, rel, b = b, mirror(rel), a
	}
	if a.kind == application {
		if v, ok := x.compareApplication(a, rel, b, at); ok {
			return v
		}
	}
	if a.kind != linear && b.kind != linear {
		return x.compareTerms(x.settle(a, at), rel, x.settle(b, at))
	}
	var s linearSum
	x.accumulate(&s, a, 1, at)
	x.accumulate(&s, b, -1, at)
	switch difference := x.total(&s, at); difference.kind {
	case invalid:
		return difference
	case scalar:
		return x.compareTerms(difference.term, rel, model.Const(0))
	default:
		return x.atom(x.call(model.Sum, rel, model.List(difference.terms...), model.Scalar(model.Const(-difference.term.Offset))))
	}
}

// mirror returns the relation with its sides swapped.
func mirror(rel model.Rel) model.Rel {
	return [...]model.Rel{
		model.Eq: model.Eq, model.Neq: model.Neq, model.Leq: model.Geq, model.Lt: model.Gt, model.Geq: model.Leq, model.Gt: model.Lt,
	}[rel]
}

// compareTerms turns a test of one Boolean into a literal.
func (x *expander) compareTerms(a model.Term, rel model.Rel, b model.Term) value {
	if !b.IsConst() || !a.IsConst() && !x.m.Variables[a.Var].Bool {
		return x.atom(x.call(model.Compare, rel, x.scalars(a, b)...))
	}
	ifFalse, ifTrue := rel.Holds(a.Offset, b.Offset), rel.Holds(a.Offset+a.Scale, b.Offset)
	switch v := (value{kind: literal, term: a.Var.Term()}); {
	case ifFalse == ifTrue:
		return truth(ifTrue)
	case ifTrue:
		return v
	default:
		return v.not()
	}
}
