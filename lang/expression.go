package lang

import (
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// evaluate returns the value of n, of whatever kind.
func (x *expander) evaluate(n *syntax.Node) value {
	if !x.step(1) {
		return value{}
	}
	switch n.Kind {
	case syntax.Number:
		return value{kind: scalar, origin: written, term: model.Const(n.Number)}
	case syntax.Name:
		return x.name(n, false)
	case syntax.Index:
		return x.index(x.evaluate(&n.Kids[0]), n.Kids[1:], n)
	case syntax.List, syntax.Comprehension:
		return x.listWith(n, x.evaluate)
	case syntax.Join:
		return x.join(n, x.evaluate)
	case syntax.String:
		return textValue(n.Name)
	case syntax.Record:
		return x.record(n)
	case syntax.Conditional:
		return x.conditional(n)
	case syntax.Range:
		return x.rangeList(n)
	case syntax.Minus:
		v := x.single(&n.Kids[0])
		if v.isBoolean() {
			return v.not()
		}
		return x.scale(v, -1, n.At)
	case syntax.Sum:
		return x.sum(n)
	case syntax.Product:
		return x.product(n)
	case syntax.Call:
		if f := x.functions[n.Name]; f != nil {
			return x.callFunction(f, n, x.evaluate)
		}
		if givesValue(n.Name) {
			return x.valueFunction(n)
		}
	default:
	}
	return x.boolean(n)
}

// single evaluates n to an integer or a Boolean.
func (x *expander) single(n *syntax.Node) value { return x.asSingle(x.evaluate(n), n.At) }

func (x *expander) asSingle(v value, at syntax.Offset) value {
	switch {
	case v.kind >= scalar || v.kind == invalid:
		return v
	case v.kind == list:
		return x.errorf(at, "expected a single value, but this is a list; index it, or use sum, min, max, any or all")
	}
	return x.misuse(v, at, "a number")
}

// operand evaluates an operand of arithmetic, where a Boolean counts as 0 or 1
// and - is always minus.
func (x *expander) operand(n *syntax.Node) value {
	if n.Kind != syntax.Minus {
		return x.single(n)
	}
	return x.minus(x.operand(&n.Kids[0]), n.At)
}

func (x *expander) minus(v value, at syntax.Offset) value {
	if v.isBoolean() && !v.isConstant() {
		x.warnf(at, "in arithmetic, - before a Boolean gives 0 or -1; write (0 - b) if that is meant, or (not b) to negate it")
	}
	return x.scale(v, -1, at)
}

// listWith evaluates n as a list. If its items are written out, evaluate gets
// each of them, so that they know what position they stand in.
func (x *expander) listWith(n *syntax.Node, evaluate func(*syntax.Node) value) value {
	switch n.Kind {
	case syntax.Comprehension:
		return x.comprehension(n, evaluate)
	case syntax.Join:
		return x.asList(x.join(n, evaluate), n.At)
	case syntax.List:
		if !x.borrowItems(int64(len(n.Kids))) {
			return value{}
		}
		items := make([]value, len(n.Kids))
		for i := range items {
			items[i] = evaluate(&n.Kids[i])
		}
		return x.listOf(items, n.At)
	default:
		return x.asList(x.evaluate(n), n.At)
	}
}

func (x *expander) asList(v value, at syntax.Offset) value {
	if v.kind == text || v.kind == record {
		return x.misuse(v, at, "a list")
	}
	if v.kind != list && v.kind != invalid {
		return x.errorf(at, "expected a list, but %s is %s; a list is written in [ ]", x.subject(v), x.describe(v))
	}
	return v
}

// boolean evaluates n in a Boolean position.
func (x *expander) boolean(n *syntax.Node) value { return x.condition(n, false) }

// condition is boolean, for an expression that perhaps must hold.
func (x *expander) condition(n *syntax.Node, mustHold bool) value {
	if !x.step(1) {
		return value{}
	}
	x.structured = x.structured || n.Kind >= syntax.Comparison
	switch n.Kind {
	case syntax.Minus, syntax.Not:
		return x.boolean(&n.Kids[0]).not()
	case syntax.And, syntax.Or, syntax.Implication:
		return x.connective(n, mustHold)
	case syntax.Equivalence:
		sides := make([]value, len(n.Kids))
		for i := range sides {
			sides[i] = x.boolean(&n.Kids[i])
		}
		return x.same(sides...)
	case syntax.Call:
		if f := x.functions[n.Name]; f != nil {
			return x.callFunction(f, n, func(body *syntax.Node) value { return x.condition(body, mustHold) })
		}
		if !givesValue(n.Name) {
			return x.booleanCall(n, mustHold)
		}
	case syntax.Conditional:
		return x.booleanConditional(n, mustHold)
	default:
	}
	outer := x.enter(mustHold)
	switch n.Kind {
	case syntax.Comparison:
		return x.leave(outer, x.comparison(n, mustHold))
	case syntax.Name:
		return x.leave(outer, x.asBoolean(x.name(n, true), n.At))
	default:
		return x.leave(outer, x.asBoolean(x.evaluate(n), n.At))
	}
}

func (x *expander) asBoolean(v value, at syntax.Offset) value {
	switch {
	case v.isBoolean() || v.kind == invalid:
		return v
	case v.kind == list:
		return x.errorf(at, "expected a Boolean, but this is a list; index it, or use any or all")
	case v.kind < scalar:
		return x.misuse(v, at, "a Boolean")
	case !v.isConstant():
		return x.errorf(at, "expected a Boolean, but %s is an integer; compare it, as in x > 0, or link it to a Boolean with bool2int", x.subject(v))
	case -1 <= v.term.Offset && v.term.Offset <= 1: // BEE writes false as -1
		return truth(v.term.Offset == 1)
	}
	return x.errorf(at, "expected a Boolean, but this is %s; write true or false", x.describe(v))
}

// connective stops at a constant that decides it, so that a condition such as
// i > 0 can guard the use of x[i-1].
func (x *expander) connective(n *syntax.Node, mustHold bool) value {
	isAnd := n.Kind == syntax.And
	var alternatives []value
	for i := range n.Kids {
		v := x.condition(&n.Kids[i], mustHold && isAnd)
		if isAnd || n.Kind == syntax.Implication && i < len(n.Kids)-1 {
			v = v.not()
		}
		if alternatives = append(alternatives, v); v.is(true) {
			break
		}
	}
	if isAnd {
		return x.any(alternatives).not()
	}
	return x.any(alternatives)
}

func (x *expander) comparison(n *syntax.Node, mustHold bool) value {
	switch n.Kids[1].Joint {
	case syntax.In:
		return x.membership(x.evaluate(&n.Kids[0]), &n.Kids[1], mustHold)
	case syntax.NotIn:
		return x.membership(x.evaluate(&n.Kids[0]), &n.Kids[1], false).not()
	default:
	}
	rel := [...]model.Rel{
		syntax.Eq: model.Eq, syntax.Neq: model.Neq, syntax.Leq: model.Leq, syntax.Lt: model.Lt, syntax.Geq: model.Geq, syntax.Gt: model.Gt,
	}[n.Kids[1].Joint]
	// What a sign means depends on the other side, so both are read without.
	var sides [2]value
	var signs [2]int
	for i := range sides {
		side := &n.Kids[i]
		for ; side.Kind == syntax.Minus; side = &side.Kids[0] {
			signs[i]++
		}
		if sides[i] = x.evaluate(side); sides[i].kind == list {
			return x.errorf(side.At, "lists cannot be compared with an operator; use int_arrays_eq, int_arrays_neq or int_arrays_lex")
		}
	}
	if sides[0].isBoolean() && sides[1].isBoolean() && (rel == model.Eq || rel == model.Neq) {
		if (signs[0]+signs[1])%2 == 1 != (rel == model.Neq) {
			sides[1] = sides[1].not()
		}
		return x.same(sides[0], sides[1])
	}
	for i := range sides {
		for range signs[i] {
			sides[i] = x.minus(x.asSingle(sides[i], n.Kids[i].At), n.Kids[i].At)
		}
	}
	return x.relate(sides[0], rel, sides[1], n.At)
}

// relate is compare for any values but lists.
func (x *expander) relate(a value, rel model.Rel, b value, at syntax.Offset) value {
	switch {
	case anyInvalid(a, b):
		return value{}
	case a.kind < scalar || b.kind < scalar:
		return x.relateData(a, rel, b, at)
	case a.isBoolean() && b.isBoolean() && rel == model.Eq:
		return x.same(a, b)
	case x.enums != nil:
		x.checkEnums(x.enumOf(a), x.enumOf(b), at)
		if a, b = x.numberNamed(a, x.enumOf(b), at), x.numberNamed(b, x.enumOf(a), at); anyInvalid(a, b) {
			return value{}
		}
	}
	return x.compare(a, rel, b, at)
}
