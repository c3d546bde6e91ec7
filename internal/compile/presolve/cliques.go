package presolve

import (
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/grow"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// Models often write a global constraint pair by pair. A greedy search for
// cliques gets it back: AllDiff from x ≠ y + k, at-most-one from binary clauses,
// and Disjunctive from x + a ≤ y ∨ y + b ≤ x. The whole has a smaller encoding,
// or a stronger propagator, than its pairs.

// isDifference reports whether c is about x - y, for numbers so small that
// labels can be added.
func (p *presolver) isDifference(c *model.Constraint) bool {
	terms := c.Args[0].Terms
	return c.Op == model.Sum && len(terms) == 2 && arith.Abs(terms[0].Scale) == 1 && terms[0].Scale == -terms[1].Scale &&
		max(p.magnitude(terms[0]), p.magnitude(terms[1])) < limit/8
}

// recoverCliques expects every constraint to have been visited.
func (p *presolver) recoverCliques() {
	different := pairGraph{relative: true, least: 4, replace: p.replaceByAllDiff}
	exclusive := pairGraph{least: 10, replace: p.replaceByAtMostOne}
	for i := range p.constraints {
		c, id := &p.constraints[i], constraintID(i)
		terms := c.Args[0].Terms
		switch {
		case p.states[id].dead || c.Mode != model.Hold || len(terms) != 2 || p.isGrouped(c):
		case c.Op == model.Or:
			// A label is 1 for the variable itself, and 0 for its negation.
			ends := exclusive.pairOf(member{terms[0].Var, terms[0].Offset}, member{terms[1].Var, terms[1].Offset})
			exclusive.edges = grow.Append(exclusive.edges, edge{pair: ends, ids: [2]constraintID{id, id}})
		case c.Rel == model.Neq && p.isDifference(c):
			ends := different.pairOf(member{terms[0].Var, 0}, member{terms[1].Var, c.Args[1].Term().Offset})
			different.edges = grow.Append(different.edges, edge{pair: ends, ids: [2]constraintID{id, id}})
		}
	}
	for _, g := range []*pairGraph{&different, &exclusive} {
		p.coverWithCliques(g)
		for _, e := range g.edges {
			p.states[e.ids[0]].dead = p.states[e.ids[0]].dead || e.covered
		}
	}
}

// isGrouped reports whether c is in a group, which must keep its constraints.
func (p *presolver) isGrouped(c *model.Constraint) bool {
	return len(p.source.Groups) > 0 && p.source.Statement(c.Statement).Group != 0
}

// replaceByAllDiff takes a clique that is large, or that needs nearly all its
// values. A small one among many values gains nothing.
func (p *presolver) replaceByAllDiff(clique []member) bool {
	const large = 10
	xs := lists.Map(clique, func(m member) model.Term { return m.x.Term().Plus(m.label) })
	if values := p.unionOf(xs); len(xs) < large && values.Size() > int64(len(xs)) {
		return false
	}
	p.fire(allDiffClique)
	p.post(model.AllDiff, model.Eq, always, model.Arg{Terms: xs})
	return true
}

func (p *presolver) replaceByAtMostOne(clique []member) bool {
	literals := make([]model.Term, len(clique))
	for i, m := range clique {
		literals[i] = m.x.Term()
		if m.label == 0 {
			literals[i] = literals[i].Not()
		}
	}
	p.fire(atMostOneClique)
	p.sum(always, literals, model.Leq, yes)
	return true
}

// recoverDisjunctives looks at the free Booleans that only choose which of two
// tasks comes first. It expects every constraint to have been visited.
func (p *polarity) recoverDisjunctives() {
	g := pairGraph{least: 4, replace: p.replaceByDisjunctive}
	for b, locks := range p.locks {
		if !p.isFree(model.Var(b)) || locks[up].count != 1 || locks[down].count != 1 {
			continue
		}
		first, before, ok := p.precedence(locks[up].holders, model.Var(b))
		second, after, alsoOK := p.precedence(locks[down].holders, model.Var(b))
		if ok && alsoOK && first.x == after && second.x == before {
			g.edges = grow.Append(g.edges, edge{pair: g.pairOf(first, second), ids: [2]constraintID{locks[up].holders, locks[down].holders}})
		}
	}
	p.coverWithCliques(&g)
	for _, e := range g.edges {
		if e.covered {
			choice := p.constraints[e.ids[0]]
			choice.Mode = model.Reified
			p.repairs = grow.Append(p.repairs, repair{target: choice.Control.Var, definition: &choice})
			p.states[e.ids[0]].dead, p.states[e.ids[1]].dead = true, true
			p.cause = dominatedVariable
			p.fix(choice.Control, 0)
		}
	}
}

// precedence reads a constraint as: a literal of b implies that task, whose
// label is its duration, ends by the time that next starts.
func (p *polarity) precedence(id constraintID, b model.Var) (task member, next model.Var, ok bool) {
	if id == objectiveLock {
		return task, next, false
	}
	c := &p.constraints[id]
	if c.Mode != model.Implied || c.Rel != model.Leq || !isOn(c.Control, b) || !p.isDifference(c) || p.isGrouped(c) {
		return task, next, false
	}
	x, y := c.Args[0].Terms[0], c.Args[0].Terms[1]
	if x.Scale < 0 {
		x, y = y, x
	}
	duration := -c.Args[1].Term().Offset
	return member{x.Var, duration}, y.Var, duration > 0
}

func (p *presolver) replaceByDisjunctive(clique []member) bool {
	starts, durations := p.allocate(len(clique)), p.allocate(len(clique))
	for i, m := range clique {
		starts[i], durations[i] = m.x.Term(), model.Const(m.label)
	}
	p.fire(disjunctiveClique)
	p.post(model.Disjunctive, model.Eq, always, model.Arg{Terms: starts}, model.Arg{Terms: durations})
	return true
}
