package lang

import (
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// A constant condition picks its branch, and the other is never looked at. Under
// any other, only the branch that is taken needs to have a value.

// booleanConditional evaluates a conditional in a Boolean position, where a
// missing else is true.
func (x *expander) booleanConditional(n *syntax.Node, mustHold bool) value {
	branch := func(i int, mustHold bool) value {
		if i == len(n.Kids) {
			return truth(true)
		}
		return x.condition(&n.Kids[i], mustHold)
	}
	switch c := x.boolean(&n.Kids[0]); {
	case c.kind == invalid:
		return c
	case c.is(true):
		return branch(1, mustHold)
	case c.is(false):
		return branch(2, mustHold)
	default:
		return x.either(c, branch(1, false), branch(2, false), n.At)
	}
}

// either returns (c → a) ∧ (¬c → b).
func (x *expander) either(c, a, b value, at syntax.Offset) value {
	if !a.is(true) && !b.is(true) {
		c = x.asTerm(c, at)
	}
	return x.all([]value{x.any([]value{c.not(), a}), x.any([]value{c, b})})
}

// conditional evaluates a conditional of whatever kind.
func (x *expander) conditional(n *syntax.Node) value {
	if len(n.Kids) == 2 && x.givesBoolean(&n.Kids[1]) {
		return x.booleanConditional(n, false)
	} else if len(n.Kids) == 2 {
		return x.errorf(n.At, "this conditional gives a value, so it needs an else; it goes on to the next line only inside brackets")
	}
	c := x.boolean(&n.Kids[0])
	switch {
	case c.kind == invalid:
		return c
	case c.is(true):
		return x.evaluate(&n.Kids[1])
	case c.is(false):
		return x.evaluate(&n.Kids[2])
	}
	c = x.asTerm(c, n.At)
	a, aIsUndefined := x.branch(&n.Kids[1], c)
	b, bIsUndefined := x.branch(&n.Kids[2], c.not())
	switch {
	case aIsUndefined && bIsUndefined:
		return x.undefinedf(n.At, false, "neither branch has a value")
	case aIsUndefined:
		return b
	case bIsUndefined:
		return a
	case anyInvalid(a, b):
		return value{}
	case a.isBoolean() && b.isBoolean():
		return x.either(c, a, b, n.At)
	}
	return x.choose(c, a, b, n.At)
}

// givesBoolean reports whether n is a Boolean. Only its value tells that of a name or a call.
func (x *expander) givesBoolean(n *syntax.Node) bool {
	if n.Kind >= syntax.Comparison {
		return true
	}
	v, _ := x.capture(n)
	return v.isBoolean()
}

// branch evaluates n, which needs a value only if it is taken.
func (x *expander) branch(n *syntax.Node, taken value) (v value, isUndefined bool) {
	v, needs := x.capture(n)
	if u := needs.undefined; u != nil {
		warning := u.note
		warning.message += ", so the condition around it is false where this branch is taken"
		x.addWarning(warning)
		x.assume(taken.not())
		return value{}, true
	}
	x.assume(x.any([]value{taken.not(), x.all(needs.conditions)}))
	if v.kind != invalid && v.kind < scalar && !v.isFromData() {
		return x.errorf(n.At, "a condition on variables can choose between integers or Booleans, but this is %s", x.describe(v)), false
	}
	return x.asSingle(v, n.At), false
}

// choose returns the integer that is a if the literal c holds, and else b.
func (x *expander) choose(c, a, b value, at syntax.Offset) value {
	r, s := x.span(a), x.span(b)
	if a.isConstant() && b.isConstant() {
		var step linearSum
		step.add(c.term, a.term.Offset)
		step.add(c.term.Not(), b.term.Offset)
		return x.total(&step, at)
	}
	result := value{kind: scalar, term: x.temporary(model.Range{Lo: min(r.Lo, s.Lo), Hi: max(r.Hi, s.Hi)})}
	x.postUnless([]model.Term{c.term.Not()}, x.compare(a, model.Eq, result, at), at)
	x.postUnless([]model.Term{c.term}, x.compare(b, model.Eq, result, at), at)
	return result
}
