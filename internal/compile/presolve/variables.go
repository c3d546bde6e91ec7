package presolve

import (
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/grow"
	"github.com/waggle-solver/waggle/model"
)

// limit bounds the magnitude of every value, sum and product in a constraint.
const limit = 1 << 62

// variable is a node of a union-find whose edges are affine views.
type variable struct {
	// view is what a replaced variable equals: a constant, or a term on
	// another variable. Its domain is then out of date.
	view   model.Term
	domain model.Domain
	lo, hi int64

	firstWatch watchID
	// origin is the source variable that lends its name, or noVar.
	origin    model.Var
	statement model.StatementID
	wish      model.Representation

	replaced, changed bool
	// shown and pinned pass from a replaced variable to its view. A pinned
	// variable keeps its exact value in every solution.
	shown, pinned bool
}

const noVar model.Var = -1

func (v *variable) isBool() bool { return v.lo == 0 && v.hi == 1 }

func (p *presolver) loadVariables() {
	for i, v := range p.source.Variables {
		p.vars[i] = variable{
			origin: model.Var(i), statement: v.Statement, wish: v.Wish,
			shown: v.Shown, pinned: v.Shown && !p.options.Relax,
		}
	}
	// Advice on the search is lost on a variable that has lost its meaning.
	goal := p.source.Goal
	for _, branching := range goal.Branchings {
		for _, t := range branching.Terms {
			if !t.IsConst() {
				p.vars[t.Var].pinned = true
			}
		}
	}
	for _, hint := range goal.Hints {
		p.vars[hint.Var].pinned = true
	}
	if goal.Sense != model.Satisfy && !goal.Objective.IsConst() {
		p.vars[goal.Objective.Var].pinned = !p.options.Relax
	}
	for i, v := range p.source.Variables {
		p.assignDomain(model.Var(i), v.Domain)
	}
}

// newInt returns a new hidden integer.
func (p *presolver) newInt(d model.Domain) model.Term {
	v := model.Var(len(p.vars))
	p.vars = grow.Append(p.vars, variable{origin: noVar, statement: p.statement})
	p.assignDomain(v, d)
	return p.resolve(v.Term())
}

func (p *presolver) newBool() model.Term { return p.newInt(p.booleans) }

// assignDomain replaces a variable that is left with one value by a constant,
// and one with two values by a view of a Boolean.
func (p *presolver) assignDomain(x model.Var, d model.Domain) {
	if len(d) == 0 {
		p.fail()
		return
	}
	v := &p.vars[x]
	v.domain, v.lo, v.hi = d, d.Min(), d.Max()
	gap, fits := arith.Sub(v.hi, v.lo)
	switch {
	case gap == 0:
		p.fire(fixedValue)
		v.replaced, v.view = true, model.Const(v.lo)
	case !v.isBool() && len(d) <= 2 && d.Size() == 2 && fits:
		p.fire(twoValued)
		lo, origin, statement := v.lo, v.origin, v.statement
		b := p.newBool()
		p.vars[b.Var].origin, p.vars[b.Var].statement = origin, statement
		p.link(x, b.Times(gap).Plus(lo), twoValued)
	}
}

// link replaces x by a view that takes the same values.
func (p *presolver) link(x model.Var, view model.Term, r rule) {
	p.traceLink(x, view, r)
	v, root := &p.vars[x], &p.vars[view.Var]
	v.replaced, v.view = true, view
	root.shown = root.shown || v.shown
	root.pinned = root.pinned || v.pinned
	root.wish = bothWishes(root.wish, v.wish)
	if root.origin == noVar {
		root.origin = v.origin
	}
	p.repairs = grow.Append(p.repairs, repair{target: x, view: view})
}

func bothWishes(first, second model.Representation) model.Representation {
	switch {
	case first == model.AnyBits:
		return second
	case second == model.AnyBits || first == second || first == model.BinaryBits || second == model.BinaryBits:
		return first
	default:
		return model.DualBits
	}
}

// substitute makes x equal to a resolved term on another variable.
func (p *presolver) substitute(x model.Var, view model.Term, r rule) {
	p.restrict(view, p.vars[x].domain)
	if view = p.resolve(view); view.IsConst() {
		p.fix(x.Term(), view.Offset)
	} else if p.err == nil {
		p.link(x, view, r)
		p.markChanged(x)
	}
}

// equate makes two terms equal.
func (p *presolver) equate(a, b model.Term) {
	a, b = p.resolve(a), p.resolve(b)
	if a.IsConst() || !b.IsConst() && a.Var < b.Var {
		a, b = b, a
	}
	switch {
	case a == b:
	case b.IsConst():
		p.fix(a, b.Offset)
	case a.Var != b.Var && p.isLiteral(a) && p.isLiteral(b):
		p.fire(booleanEquivalence)
		if a.Scale < 0 {
			b = b.Not()
		}
		p.substitute(a.Var, b, booleanEquivalence)
	default:
		p.compare(always, a, model.Eq, b)
	}
}

// resolve returns t as a constant or as a term on a variable that is in use.
func (p *presolver) resolve(t model.Term) model.Term {
	if t.IsConst() {
		return model.Const(t.Offset)
	}
	if !p.vars[t.Var].replaced {
		return t
	}
	return p.followView(t)
}

func (p *presolver) followView(t model.Term) model.Term {
	view := p.resolve(p.vars[t.Var].view)
	p.vars[t.Var].view = view
	if view.IsConst() {
		return model.Const(t.Scale*view.Offset + t.Offset)
	}
	scale, scaleFits := arith.Mul(t.Scale, view.Scale)
	shift, shiftFits := arith.Mul(t.Scale, view.Offset)
	offset, offsetFits := arith.Add(shift, t.Offset)
	root := &p.vars[view.Var]
	_, loFits := arith.Mul(scale, root.lo)
	_, hiFits := arith.Mul(scale, root.hi)
	if !scaleFits || !shiftFits || !offsetFits || !loFits || !hiFits {
		p.overflow()
		return t
	}
	return model.Term{Var: view.Var, Scale: scale, Offset: offset}
}

// scaled returns k·t.
func (p *presolver) scaled(t model.Term, k int64) model.Term {
	t = p.resolve(t)
	_, scaleFits := arith.Mul(t.Scale, k)
	_, offsetFits := arith.Mul(t.Offset, k)
	if !scaleFits || !offsetFits {
		p.overflow()
	}
	return t.Times(k)
}
