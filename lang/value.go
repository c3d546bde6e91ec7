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
	// origin is set for a constant that no arithmetic has touched.
	origin origin
	// enum is set for a constant that is a value of an enum.
	enum enumID
	// term is a literal or a scalar, or the constant part of a linear sum.
	term model.Term
	*compound
}

// origin says where a number comes from, and so whether it may be meant as a name.
type origin uint8

const (
	computed origin = iota
	written         // in the model
	fromData        // with its text in datum, if that is not how the number prints
)

type valueKind uint8

const (
	// invalid follows an error, or an operation that has no value. It spreads
	// without further messages.
	invalid valueKind = iota
	list              // items
	record            // items, which datum.fields names
	text              // datum.text
	field             // the index .name, with the name in datum.text
	every             // the index ..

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
	datum      *datum
	// A list is plain if it holds only scalars, literals and plain lists, and
	// fixed if it holds no variable. It is compacted once it holds nothing large.
	plain, fixed, compacted bool
	// depth counts lists within each other, and nesting records too.
	depth, nesting int32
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

// isFixed reports whether v is known before solving.
func (v value) isFixed() bool {
	return v.isConstant() || v.kind < scalar && v.compound != nil && v.fixed
}

// selectsMany reports whether v, as an index, gives a list.
func (v value) selectsMany() bool { return v.kind == every || v.kind == list }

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
	return !slices.ContainsFunc(values, func(v value) bool { return !v.isConstant() })
}

func anyInvalid(values ...value) bool {
	return slices.ContainsFunc(values, func(v value) bool { return v.kind == invalid })
}

func (x *expander) newValue(kind valueKind, c compound) value {
	x.borrow(compoundBytes / 4) // most are gone long before the statement ends
	return value{kind: kind, compound: &c}
}

// summarise returns a list of items.
func summarise(items []value) compound {
	c := compound{items: items, plain: true, fixed: true, depth: 1, nesting: 1}
	for i := range items {
		item := &items[i]
		if item.kind == list || item.kind == record {
			c.plain, c.depth, c.nesting = c.plain && item.plain, max(c.depth, item.depth+1), max(c.nesting, item.nesting+1)
		} else {
			c.plain = c.plain && item.isTerm()
		}
		c.fixed = c.fixed && item.isFixed()
	}
	return c
}

func (x *expander) listOf(items []value, at syntax.Offset) value {
	if anyInvalid(items...) {
		return value{}
	}
	x.step(len(items))
	return x.shallow(x.newValue(list, summarise(items)), at)
}

// shallow refuses a list or a record that is nested too deep.
func (x *expander) shallow(v value, at syntax.Offset) value {
	if v.nesting > syntax.MaxNesting {
		return x.errorf(at, "lists are nested more than %d deep, which is the limit", syntax.MaxNesting)
	}
	return v
}

// describe says what kind of thing v is, for a message.
func (x *expander) describe(v value) phrase {
	switch {
	case v.kind == list:
		return "a list"
	case v.kind == record:
		return "a record"
	case v.kind == text:
		return "the string " + quoted(v.datum.text)
	case v.kind == field || v.kind == every:
		return "an index"
	case v.enum > 0:
		return phrase("the value " + string(x.appendValue(nil, v, 0)))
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
