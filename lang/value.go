package lang

import (
	"slices"

	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// value is what an expression evaluates to. It stays symbolic for as long as it
// can, so that a variable is made only where a constraint needs a single term.
type value struct {
	kind valueKind
	// negated applies to a Boolean that is not a literal.
	negated bool
	// term is a literal or a scalar, or the constant part of a linear sum.
	term model.Term
	*compound
}

type valueKind uint8

const (
	// invalid follows an error, or an operation that has no value. It spreads
	// without further messages.
	invalid valueKind = iota
	list              // items

	scalar      // term
	linear      // the sum of terms and term
	application // constraint.Op on items, with the bounds span

	literal     // term
	disjunction // some of items holds
	parity      // an odd number of items hold
	atom        // constraint holds
)

type compound struct {
	items      []value
	terms      []model.Term
	constraint model.Constraint
	span       model.Range
	// A list is plain if it holds only scalars, literals and plain lists, and
	// fixed if those are all constant. depth counts lists within each other.
	plain, fixed bool
	depth        int
}

func number(k int64) value { return value{kind: scalar, term: model.Const(k)} }

func truth(holds bool) value {
	if holds {
		return value{kind: literal, term: model.Const(1)}
	}
	return value{kind: literal}
}

func (v value) isBoolean() bool  { return v.kind >= literal }
func (v value) isTerm() bool     { return v.kind == scalar || v.kind == literal }
func (v value) isConstant() bool { return v.isTerm() && v.term.IsConst() }

func (v value) is(holds bool) bool { return v.kind == literal && v.term == truth(holds).term }

func (v value) not() value {
	if v.kind == literal {
		v.term = v.term.Not()
	} else {
		v.negated = !v.negated
	}
	return v
}

func allConstant(values []value) bool {
	for _, v := range values {
		if !v.isConstant() {
			return false
		}
	}
	return true
}

func anyInvalid(values ...value) bool {
	return slices.ContainsFunc(values, func(v value) bool { return v.kind == invalid })
}

func (x *expander) newValue(kind valueKind, c compound) value {
	x.borrow(compoundBytes / 4) // most are gone long before the statement ends
	return value{kind: kind, compound: &c}
}

func (x *expander) listOf(items []value, at syntax.Offset) value {
	c := compound{items: items, plain: true, fixed: true, depth: 1}
	for _, item := range items {
		switch item.kind {
		case invalid:
			return value{}
		case list:
			c.plain, c.fixed, c.depth = c.plain && item.plain, c.fixed && item.fixed, max(c.depth, item.depth+1)
		default:
			c.plain, c.fixed = c.plain && item.isTerm(), c.fixed && item.isConstant()
		}
	}
	if c.depth > syntax.MaxNesting {
		return x.errorf(at, "lists are nested more than %d deep, which is the limit", syntax.MaxNesting)
	}
	x.step(len(items))
	return x.newValue(list, c)
}

// describe says what kind of thing v is, for a message.
func (x *expander) describe(v value) phrase {
	switch {
	case v.kind == list:
		return "a list"
	case v.isBoolean():
		return "a Boolean"
	case v.isConstant():
		return phrase("the number " + string(x.appendValue(nil, v, 0)))
	}
	return "an integer variable"
}

// subject names the variable that v is, or else says "this".
func (x *expander) subject(v value) string {
	if t := v.term; v.isTerm() && !t.IsConst() && (t == t.Var.Term() || v.kind == literal) && x.m.Variables[t.Var].Name != "" {
		return x.m.Variables[t.Var].Name
	}
	return "this"
}
