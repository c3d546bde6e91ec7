package lang

import (
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

func (x *expander) apply(op model.Op, span model.Range, operands ...value) value {
	return x.newValue(application, compound{items: operands, constraint: model.Constraint{Op: op}, span: span})
}

// equation returns the constraint that an application equals result.
func (x *expander) equation(v value, result model.Term, at syntax.Offset) model.Constraint {
	switch op, operands := v.constraint.Op, x.settleAll(v.items, at); op {
	case model.Max, model.Min:
		return x.call(op, model.Eq, model.List(operands...), model.Scalar(result))
	case model.Element:
		return x.call(op, model.Eq, model.Scalar(operands[0]), model.List(operands[1:]...), model.Scalar(result))
	default:
		return x.call(op, model.Eq, x.scalars(with(operands, result)...)...)
	}
}

// partial returns an application that has a value only if defined holds. Where
// that is not sure, the result falls back to its least value.
func (x *expander) partial(v, defined value, at syntax.Offset) value {
	if defined.is(true) || x.context.mustHold {
		x.assume(defined)
		return v
	}
	defined = value{kind: literal, term: x.settle(defined, at)}
	x.assume(defined)
	result := x.temporary(v.span)
	x.control(x.atom(x.equation(v, result, at)), model.Implied, defined.term, at)
	x.postUnless([]model.Term{defined.term}, x.compareTerms(result, model.Eq, model.Const(v.span.Lo)), at)
	return value{kind: scalar, term: result}
}

// compareApplication returns a rel b without a variable for a, where that can
// be done.
func (x *expander) compareApplication(a value, rel model.Rel, b value, at syntax.Offset) (value, bool) {
	isBelow, isAbove := rel == model.Leq || rel == model.Lt, rel == model.Geq || rel == model.Gt
	switch op := a.constraint.Op; {
	case op == model.Max && isBelow || op == model.Min && isAbove:
		bound := value{kind: scalar, term: x.settle(b, at)}
		return x.all(lists.Map(a.items, func(item value) value { return x.compare(item, rel, bound, at) })), true
	case op == model.Abs && b.isConstant() && b.term.Offset > 0 && (isBelow || rel == model.Neq):
		inner := a.items[0]
		if inner.kind == application || inner.kind == linear && len(inner.terms) > 2 {
			inner = value{kind: scalar, term: x.settle(inner, at)}
		}
		return x.all([]value{x.compare(inner, rel, b, at), x.compare(inner, mirror(rel), number(-b.term.Offset), at)}), true
	case rel == model.Eq:
		return x.atom(x.equation(a, x.settle(b, at), at)), true
	}
	return value{}, false
}

func (x *expander) product(n *syntax.Node) value {
	v := x.operand(&n.Kids[0])
	for i := 1; i < len(n.Kids); i++ {
		if v.kind == application {
			v = value{kind: scalar, term: x.settle(v, n.At)} // keeps a long chain from nesting
		}
		switch factor := &n.Kids[i]; factor.Joint {
		case syntax.Div:
			v = x.divide(model.Div, v, x.operand(factor), factor.At)
		case syntax.Mod:
			v = x.divide(model.Mod, v, x.operand(factor), factor.At)
		default:
			v = x.multiply(v, x.operand(factor), n.At)
		}
	}
	return v
}

func (x *expander) multiply(a, b value, at syntax.Offset) value {
	switch {
	case anyInvalid(a, b):
		return value{}
	case a.isConstant():
		return x.scale(b, a.term.Offset, at)
	case b.isConstant():
		return x.scale(a, b.term.Offset, at)
	}
	// In 3*x*y the 3 belongs to the sum around the product, not to x.
	a, aFactor := x.withoutFactor(a)
	b, bFactor := x.withoutFactor(b)
	var v value
	switch r, s := x.span(a), x.span(b); {
	case a.isBoolean() && b.isBoolean():
		v = value{kind: scalar, term: x.settle(x.all([]value{a, b}), at)}
	case a.isTerm() && b.isTerm() && a.term == b.term:
		m := magnitude(r)
		v = x.apply(model.Square, model.Range{Lo: arith.SatMul(m.Lo, m.Lo), Hi: arith.SatMul(m.Hi, m.Hi)}, a)
	default:
		v = x.apply(model.Times, corners(r, s, arith.SatMul), a, b)
	}
	for _, factor := range [...]int64{aFactor, bFactor} {
		if factor != 1 {
			v = x.scale(v, factor, at)
		}
	}
	return v
}

func (x *expander) withoutFactor(v value) (value, int64) {
	if v.kind != scalar || v.term.Offset != 0 {
		return v, 1
	}
	return x.valueOf(v.term.Var), v.term.Scale
}

// corners bounds an operation that is monotone in each operand.
func corners(r, s model.Range, op func(a, b int64) int64) model.Range {
	a, b, c, d := op(r.Lo, s.Lo), op(r.Lo, s.Hi), op(r.Hi, s.Lo), op(r.Hi, s.Hi)
	return model.Range{Lo: min(a, b, c, d), Hi: max(a, b, c, d)}
}

// magnitude bounds |x| for x in r.
func magnitude(r model.Range) model.Range {
	return model.Range{Lo: max(r.Lo, -r.Hi, 0), Hi: max(r.Hi, -r.Lo)}
}

func (x *expander) divide(op model.Op, a, b value, at syntax.Offset) value {
	switch {
	case anyInvalid(a, b):
		return value{}
	case b.isConstant() && b.term.Offset == 0:
		return x.undefinedf(at, false, "this divides by 0")
	case a.isConstant() && b.isConstant() && op == model.Div:
		return number(a.term.Offset / b.term.Offset)
	case a.isConstant() && b.isConstant():
		return number(a.term.Offset % b.term.Offset)
	}
	b = value{kind: scalar, term: x.settle(b, at)}
	r, s, defined := x.span(a), x.span(b), truth(true)
	if s.Lo <= 0 && 0 <= s.Hi {
		defined = x.compareTerms(b.term, model.Neq, model.Const(0))
	}
	var span model.Range
	switch quotient := func(a, b int64) int64 { return a / b }; {
	case op == model.Mod:
		most := max(magnitude(s).Hi-1, 0)
		span = model.Range{Lo: max(min(r.Lo, 0), -most), Hi: min(max(r.Hi, 0), most)}
	case s.Lo >= 0:
		span = corners(r, model.Range{Lo: max(s.Lo, 1), Hi: max(s.Hi, 1)}, quotient)
	case s.Hi <= 0:
		span = corners(r, model.Range{Lo: s.Lo, Hi: min(s.Hi, -1)}, quotient)
	default:
		span = corners(r, model.Range{Lo: -1, Hi: 1}, quotient)
	}
	return x.partial(x.apply(op, span, a, b), defined, at)
}

func (x *expander) abs(v value, at syntax.Offset) value {
	switch r := x.span(v); {
	case v.kind == invalid:
		return v
	case r.Lo >= 0 && !v.isBoolean():
		return v
	case r.Lo >= 0:
		return x.scale(v, 1, at)
	case r.Hi <= 0:
		return x.scale(v, -1, at)
	default:
		return x.apply(model.Abs, magnitude(r), v)
	}
}

func (x *expander) extremum(op model.Op, items []value, at syntax.Offset) value {
	if len(items) == 0 {
		return x.undefinedf(at, true, "an empty list has no least or greatest item")
	}
	span := x.span(items[0])
	for _, item := range items[1:] {
		if r := x.span(item); op == model.Max {
			span = model.Range{Lo: max(span.Lo, r.Lo), Hi: max(span.Hi, r.Hi)}
		} else {
			span = model.Range{Lo: min(span.Lo, r.Lo), Hi: min(span.Hi, r.Hi)}
		}
	}
	if allConstant(items) {
		return number(span.Lo)
	}
	return x.apply(op, span, items...)
}
