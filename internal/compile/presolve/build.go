package presolve

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// The pieces that constraints are rewritten into.

var (
	no  = model.Const(0)
	yes = model.Const(1)
)

// guard is the mode of a constraint, with its control.
type guard struct {
	mode    model.Mode
	control model.Term
}

var always = guard{}

func when(b model.Term) guard        { return guard{model.Implied, b} }
func exactlyWhen(b model.Term) guard { return guard{model.Reified, b} }

func guardOf(c *model.Constraint) guard {
	if c.Mode == model.Hold {
		return always
	}
	return guard{c.Mode, c.Control}
}

// literal returns the Boolean that asks for the guarded constraint.
func (g guard) literal() model.Term {
	if g.mode == model.Hold {
		return yes
	}
	return g.control
}

// negated returns the guard to put on C, for ¬C to be under g.
func (p *presolver) negated(g guard) guard {
	if g.mode != model.Implied {
		return exactlyWhen(g.literal().Not())
	}
	holds := p.newBool()
	p.clause(g.control.Not(), holds.Not())
	return exactlyWhen(holds)
}

// conjunction puts several constraints under one guard.
type conjunction struct {
	p     *presolver
	whole guard
	// broken has, for a reified whole, a Boolean for each part that it fails.
	broken []model.Term
}

func (p *presolver) conjunction(g guard) *conjunction { return &conjunction{p: p, whole: g} }

// part returns the guard for one more constraint.
func (all *conjunction) part() guard {
	if all.whole.mode != model.Reified {
		return all.whole
	}
	holds := all.p.newBool()
	all.broken = append(all.broken, holds.Not())
	return exactlyWhen(holds)
}

func (all *conjunction) close() {
	if all.whole.mode == model.Reified {
		all.p.or(exactlyWhen(all.whole.control.Not()), all.broken...)
	}
}

func (p *presolver) clause(literals ...model.Term) { p.or(always, literals...) }

func (p *presolver) or(g guard, literals ...model.Term) {
	if g.mode != model.Implied {
		p.post(model.Or, model.Eq, g, p.list(literals...))
		return
	}
	clause := p.allocate(len(literals) + 1)
	clause[copy(clause, literals)] = g.control.Not()
	p.post(model.Or, model.Eq, always, model.Arg{Terms: clause})
}

func (p *presolver) and(g guard, literals ...model.Term) {
	if g.mode != model.Reified {
		for _, b := range literals {
			p.or(g, b)
		}
		return
	}
	negations := p.list(literals...)
	for i, b := range literals {
		negations.Terms[i] = b.Not()
	}
	p.post(model.Or, model.Eq, exactlyWhen(g.control.Not()), negations)
}

// xor says that an odd number of the literals hold.
func (p *presolver) xor(g guard, literals ...model.Term) {
	all := p.allocate(len(literals) + 1)
	copy(all, literals)
	odd := g.literal()
	if g.mode == model.Implied {
		odd = p.newBool()
		p.or(g, odd)
	}
	all[len(literals)] = odd.Not()
	p.post(model.Xor, model.Eq, always, model.Arg{Terms: all})
}

func (p *presolver) anyOf(literals ...model.Term) model.Term {
	if len(literals) == 1 {
		return literals[0]
	}
	b := p.newBool()
	p.or(exactlyWhen(b), literals...)
	return b
}

func (p *presolver) allOf(literals ...model.Term) model.Term {
	b := p.newBool()
	p.and(exactlyWhen(b), literals...)
	return b
}

// sum posts Σ terms rel right.
func (p *presolver) sum(g guard, terms []model.Term, rel model.Rel, right model.Term) {
	if rel == model.Neq && g.mode == model.Reified {
		rel, g = model.Eq, p.negated(g)
	}
	left, k := p.allocate(len(terms)+1), int64(0)
	copy(left, terms)
	if right.IsConst() {
		left, k = left[:len(terms)], right.Offset
	} else {
		left[len(terms)] = p.scaled(right, -1)
	}
	if rel == model.Geq || rel == model.Gt {
		for i, t := range left {
			left[i] = p.scaled(t, -1)
		}
		k = arith.SatMul(k, -1)
	}
	switch rel {
	case model.Lt, model.Gt:
		var fits bool
		if k, fits = arith.Sub(k, 1); !fits {
			p.overflow()
		}
		rel = model.Leq
	case model.Geq:
		rel = model.Leq
	default:
	}
	p.post(model.Sum, rel, g, model.Arg{Terms: left}, p.list(model.Const(k)))
}

func (p *presolver) compare(g guard, x model.Term, rel model.Rel, y model.Term) {
	p.sum(g, []model.Term{x}, rel, y)
}

// test returns a Boolean for x rel y.
func (p *presolver) test(x model.Term, rel model.Rel, y model.Term) model.Term {
	if rel == model.Eq && !p.mayEqual(x, y) {
		return no
	}
	b := p.newBool()
	p.compare(exactlyWhen(b), x, rel, y)
	return b
}

func (p *presolver) equals(x model.Term, value int64) model.Term {
	return p.test(x, model.Eq, model.Const(value))
}

// member posts x ∈ d.
func (p *presolver) member(g guard, x model.Term, d model.Domain) {
	if g.mode == model.Hold {
		p.restrict(x, d)
	} else {
		p.or(g, p.isMember(x, d))
	}
}

// isMember returns a Boolean for x ∈ d.
func (p *presolver) isMember(x model.Term, d model.Domain) model.Term {
	lo, hi := p.bounds(x)
	var cases []model.Term
	for _, r := range d.Intersect(model.Interval(lo, hi)) {
		from, to := model.Const(r.Lo), model.Const(r.Hi)
		switch {
		case r.Lo == lo && r.Hi == hi:
			return yes
		case r.Lo == r.Hi:
			cases = append(cases, p.equals(x, r.Lo))
		case r.Lo == lo:
			cases = append(cases, p.test(x, model.Leq, to))
		case r.Hi == hi:
			cases = append(cases, p.test(x, model.Geq, from))
		default:
			cases = append(cases, p.allOf(p.test(x, model.Geq, from), p.test(x, model.Leq, to)))
		}
	}
	return p.anyOf(cases...)
}

// imply posts b ⇒ body of c, for c in normal form.
func (p *presolver) imply(b model.Term, c *model.Constraint) {
	switch c.Op {
	case model.Or:
		p.or(when(b), c.Args[0].Terms...)
	case model.Ite:
		p.ite(when(b), c.Args[0].Term(), c.Args[1].Term(), c.Args[2].Term())
	default:
		p.repost(c.Op, c.Rel, when(b), c.Args)
	}
}

// forbid posts b ⇒ ¬ body of c, for c in normal form.
func (p *presolver) forbid(b model.Term, c *model.Constraint) {
	switch c.Op {
	case model.Or:
		for _, literal := range c.Args[0].Terms {
			p.or(when(b), literal.Not())
		}
	case model.Ite:
		p.ite(when(b), c.Args[0].Term(), c.Args[1].Term().Not(), c.Args[2].Term().Not())
	case model.Sum:
		p.sum(when(b), c.Args[0].Terms, c.Rel.Not(), c.Args[1].Term())
	default:
		globalOf(c.Op).forbid(p, when(b), c)
	}
}

func (p *presolver) ite(g guard, condition, then, otherwise model.Term) {
	if g.mode == model.Reified {
		p.post(model.Ite, model.Eq, g, p.list(condition), p.list(then), p.list(otherwise))
		return
	}
	p.or(g, condition.Not(), then)
	p.or(g, condition, otherwise)
}

// repost posts a constraint on copies of args. Matrices, which are constant and
// never changed in place, are shared instead.
func (p *presolver) repost(op model.Op, rel model.Rel, g guard, args []model.Arg) {
	args = slices.Clone(args)
	for i, arg := range args {
		if arg.Rows == 0 {
			args[i] = p.list(arg.Terms...)
		}
	}
	p.post(op, rel, g, args...)
}
