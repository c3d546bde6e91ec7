package lang

import (
	"slices"

	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// A Boolean value is a tree of disjunctions and parities, each perhaps negated,
// over literals and constraints. Posting it gives the clauses and half-reified
// constraints that one would write by hand; only what is left over gets a
// variable of its own, as in Tseitin's transformation.

func (x *expander) atom(c model.Constraint) value { return x.newValue(atom, compound{constraint: c}) }

// any returns the disjunction of items.
func (x *expander) any(items []value) value {
	var open []value
	if anyInvalid(items...) {
		return value{}
	}
	for _, item := range items {
		switch {
		case item.is(true):
			return item
		case item.is(false):
		case item.kind == disjunction && !item.negated:
			x.step(len(item.items))
			open = append(open, item.items...)
		default:
			open = append(open, item)
		}
	}
	switch len(open) {
	case 0:
		return truth(false)
	case 1:
		return open[0]
	}
	return x.newValue(disjunction, compound{items: open})
}

// all returns the conjunction of items, which it overwrites.
func (x *expander) all(items []value) value {
	for i := range items {
		items[i] = items[i].not()
	}
	return x.any(items).not()
}

// same returns a ⇔ b ⇔ …, which holds when an even number of sides are false.
func (x *expander) same(sides ...value) value {
	if anyInvalid(sides...) {
		return value{}
	}
	var open []value
	negated := len(sides)%2 == 0
	for _, side := range sides {
		switch {
		case side.isConstant():
			negated = negated != side.is(true)
		case side.kind == parity:
			x.step(len(side.items))
			open, negated = append(open, side.items...), negated != side.negated
		default:
			open = append(open, side)
		}
	}
	odd := truth(false)
	if len(open) == 1 {
		odd = open[0]
	} else if len(open) > 1 {
		odd = x.newValue(parity, compound{items: open})
	}
	if negated {
		return odd.not()
	}
	return odd
}

// post makes v hold.
func (x *expander) post(v value, at syntax.Offset) { x.postUnless(nil, v, at) }

// postUnless makes v hold unless one of the literals in escapes does.
func (x *expander) postUnless(escapes []model.Term, v value, at syntax.Offset) {
	// Past this many, repeating them costs more than a new variable.
	const mostEscapesRepeated = 4
	switch {
	case v.kind == invalid || v.is(true) || !x.step(1):
	case v.is(false):
		x.clause(escapes, at)
	case v.kind == disjunction && !v.negated:
		x.postDisjunction(escapes, v.items, at)
	case v.kind == disjunction && len(escapes) <= mostEscapesRepeated:
		for _, item := range v.items {
			x.postUnless(escapes, item.not(), at)
		}
	case v.kind == parity && len(v.items) == 2:
		x.postEquivalence(escapes, v, at)
	case v.kind != literal && len(escapes) == 0:
		x.control(v, model.Hold, model.Term{}, at)
	case v.kind == atom && len(escapes) == 1:
		x.control(v, model.Implied, escapes[0].Not(), at)
	default:
		x.clause(with(escapes, x.settle(v, at)), at)
	}
}

// with appends to a copy of terms.
func with(terms []model.Term, more ...model.Term) []model.Term {
	return append(slices.Clip(terms), more...)
}

func (x *expander) clause(literals []model.Term, at syntax.Offset) {
	x.add(x.call(model.Or, model.Eq, model.List(literals...)), at)
}

func (x *expander) postDisjunction(escapes []model.Term, items []value, at syntax.Offset) {
	literals := with(escapes)
	var compounds []value
	for _, item := range items {
		if item.kind == literal {
			literals = append(literals, item.term)
		} else {
			compounds = append(compounds, item)
		}
	}
	if len(compounds) == 1 {
		x.postUnless(literals, compounds[0], at)
		return
	}
	x.clause(append(literals, x.settleAll(compounds, at)...), at)
}

func (x *expander) postEquivalence(escapes []model.Term, v value, at syntax.Offset) {
	a, b := v.items[0], v.items[1]
	if !v.negated {
		b = b.not()
	}
	if b.kind == literal {
		a, b = b, a
	}
	switch left := x.settle(a, at); {
	case len(escapes) > 0:
		right := x.settle(b, at)
		x.clause(with(escapes, left.Not(), right), at)
		x.clause(with(escapes, left, right.Not()), at)
	case b.kind == literal:
		x.add(x.call(model.BoolEq, model.Eq, x.scalars(b.term, left)...), at)
	default:
		x.control(b, model.Reified, left, at)
	}
}

// control posts a Boolean that is not a literal as one constraint.
func (x *expander) control(v value, mode model.Mode, control model.Term, at syntax.Offset) {
	c, negated := x.asConstraint(v, at)
	switch {
	case !negated:
	case mode == model.Reified:
		control = control.Not()
	case mode == model.Hold:
		mode, control = model.Reified, model.Const(0)
	default:
		x.clause([]model.Term{control.Not(), x.settle(v, at)}, at)
		return
	}
	c.Mode, c.Control = mode, control
	x.add(c, at)
}

// asConstraint returns the constraint that v is, or is the negation of.
func (x *expander) asConstraint(v value, at syntax.Offset) (c model.Constraint, negated bool) {
	if v.kind == atom {
		c = v.constraint
		if v.negated && hasEveryRelation(c.Op) {
			c.Rel = c.Rel.Not()
			return c, false
		}
		return c, v.negated
	}
	op, literals := model.Or, x.settleAll(v.items, at)
	switch {
	case v.kind == parity && v.negated:
		op = model.Iff
	case v.kind == parity:
		op = model.Xor
	case v.negated:
		op = model.And
		for i := range literals {
			literals[i] = literals[i].Not()
		}
	}
	return x.call(op, model.Eq, model.List(literals...)), false
}

func hasEveryRelation(op model.Op) bool {
	return op == model.Compare || op == model.Sum || op == model.Linear || op == model.BoolSum || op == model.PseudoBoolean || op == model.SumCond
}
