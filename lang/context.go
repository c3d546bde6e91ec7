package lang

import "github.com/waggle-solver/waggle/lang/internal/syntax"

// A division by zero or an index out of range has no value, and makes the
// nearest Boolean expression around it false. This is the relational semantics
// of Frisch and Stuckey, "The Proper Treatment of Undefinedness in Constraint
// Languages" (CP 2009).

// booleanContext gathers what the nearest Boolean expression depends on.
type booleanContext struct {
	// conditions hold exactly when its operands have values.
	conditions []value
	// mustHold is set if it is a statement, so that no solution breaks them.
	mustHold bool
	// undefined is an operand that is known to have no value.
	undefined *undefinedOperand
}

type undefinedOperand struct {
	note
	isIndex bool
}

// enter starts a Boolean context, and returns the one to go back to.
func (x *expander) enter(mustHold bool) booleanContext {
	outer := x.context
	x.context = booleanContext{mustHold: mustHold}
	return outer
}

// leave ends a Boolean context whose expression, where defined, is v.
func (x *expander) leave(outer booleanContext, v value) value {
	inner := x.context
	x.context = outer
	switch u := inner.undefined; {
	case u == nil && inner.conditions == nil:
		return v
	case u == nil:
		return x.all(append(inner.conditions, v))
	case u.isIndex && inner.mustHold:
		// The model would have no solution, surely by mistake.
		x.addError(u.note)
		return value{}
	default:
		warning := u.note
		warning.message += ", so the condition around it is false"
		x.addWarning(warning)
		return truth(false)
	}
}

// leaveDefined is leave for a place where a constant without a value is an error.
func (x *expander) leaveDefined(outer booleanContext, v value) value {
	if u := x.context.undefined; u != nil {
		x.addError(u.note)
		x.context = outer
		return value{}
	}
	return x.leave(outer, v)
}

// defined evaluates n where there is no Boolean context to make false.
func (x *expander) defined(n *syntax.Node, evaluate func(*syntax.Node) value) value {
	outer := x.enter(false)
	v := evaluate(n)
	if condition := x.leaveDefined(outer, truth(true)); condition.kind == invalid {
		return value{}
	} else if v.kind != invalid && !condition.is(true) {
		return x.errorf(n.At, "this must always have a value, but its variables could make it divide by 0 or index out of range")
	}
	return v
}

// constant evaluates n, which what describes, to a number.
func (x *expander) constant(n *syntax.Node, what phrase) (int64, bool) {
	v := x.constantValue(n, what)
	return v.term.Offset, v.kind != invalid
}

// constantValue is constant, but keeps a value's enum.
func (x *expander) constantValue(n *syntax.Node, what phrase) value {
	if n.Kind == syntax.Number {
		return number(n.Number)
	}
	v := x.defined(n, x.operand)
	if _, ok := x.asConstant(v, n.At, what); !ok {
		return value{}
	}
	return v
}

func (x *expander) asConstant(v value, at syntax.Offset, what phrase) (int64, bool) {
	switch {
	case v.kind == invalid || v.isConstant():
	case v.kind == list:
		x.errorf(at, "%s must be a number, but this is a list", what)
	case v.kind < scalar:
		x.misuse(v, at, "a number")
	default:
		x.errorf(at, "%s must be constant, but %s is not known until the model is solved", what, x.subject(v))
	}
	return v.term.Offset, v.isConstant()
}

// undefinedf records that an operation on constants has no value.
func (x *expander) undefinedf(at syntax.Offset, isIndex bool, format string, args ...any) value {
	if x.context.undefined == nil {
		x.context.undefined = &undefinedOperand{x.notef(at, format, args...), isIndex}
	}
	return value{}
}

// assume records a condition for an operand to have a value.
func (x *expander) assume(condition value) {
	if !condition.is(true) {
		x.context.conditions = append(x.context.conditions, condition)
	}
}
