package presolve

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// Flattening writes x = if b then y else z as b ⇒ x = y and ¬b ⇒ x = z, and gives
// x every value between. Either way x has a value of y or of z; and so for any
// clause whose literals each give x a value (constructive disjunction).

// branch says that if the literal holds, the term x equals value.
type branch struct{ literal, x, value model.Term }

// joinBranches expects every constraint to have been visited.
func (p *presolver) joinBranches() {
	branches := p.branches()
	if len(branches) == 0 {
		return
	}
	// A condition reaches its equation through a binary clause, and before that
	// perhaps through a gate.
	under := p.indexBranches(branches)
	for _, mode := range [2]model.Mode{model.Hold, model.Reified} {
		branches = slices.Concat(branches, p.inheritedBranches(under, mode))
		under = p.indexBranches(branches)
	}

	var values []model.Term
	join := func(x model.Term, cases []model.Term) {
		values = values[:0]
		for _, literal := range cases {
			at, found := slices.BinarySearchFunc(under(literal), branch{literal: literal, x: x}, compareBranches)
			if !found {
				return
			}
			values = append(values, under(literal)[at].value)
		}
		p.restrictToOneOf(x, values)
	}
	for i := range p.constraints {
		c := &p.constraints[i]
		if cases := c.Args[0].Terms; c.Op == model.Or && c.Mode == model.Hold && !p.states[i].dead && 0 < len(cases) && len(cases) <= mostCases && p.simplifying() {
			rarest := slices.MinFunc(cases, func(a, b model.Term) int { return len(under(a)) - len(under(b)) })
			p.work += int64(len(under(rarest)))
			for _, b := range under(rarest) {
				join(b.x, cases)
			}
		}
	}
	for _, b := range branches {
		if b.literal.Scale > 0 && p.simplifying() {
			join(b.x, []model.Term{b.literal, b.literal.Not()})
		}
	}
}

// mostCases limits the clauses that are read as a choice.
const mostCases = 8

func compareBranches(a, b branch) int {
	return cmp.Or(cmp.Compare(a.literal.Var, b.literal.Var), cmp.Compare(a.literal.Scale, b.literal.Scale), cmp.Compare(a.x.Var, b.x.Var))
}

func (p *presolver) restrictToOneOf(x model.Term, values []model.Term) {
	var ranges []model.Range
	for _, value := range values {
		ranges = append(ranges, p.values(p.resolve(value))...)
	}
	p.work += int64(len(ranges))
	p.statement, p.cause = p.vars[x.Var].statement, joinedBranches
	p.restrict(p.resolve(x), model.Union(ranges...))
}

// branches lists the equations of one or two terms that their controls imply.
func (p *presolver) branches() (all []branch) {
	for i := range p.constraints {
		c := &p.constraints[i]
		terms := c.Args[0].Terms
		if c.Op != model.Sum || c.Mode == model.Hold || p.states[i].dead || len(terms) > 2 || c.Rel != model.Eq && (c.Rel != model.Neq || c.Mode != model.Reified) ||
			slices.ContainsFunc(terms, func(t model.Term) bool { return arith.Abs(t.Scale) != 1 || p.magnitude(t) > limit/8 }) {
			continue
		}
		literal := c.Control
		if c.Rel == model.Neq {
			literal = literal.Not()
		}
		for j, t := range terms {
			value := c.Args[1].Term()
			if len(terms) == 2 {
				value = terms[1-j].Times(-1).Plus(value.Offset)
			}
			all = append(all, branch{literal, t.Var.Term(), value.Times(t.Scale)})
		}
	}
	return all
}

// indexBranches sorts branches, and returns a way to find those on either
// literal of a variable.
func (p *presolver) indexBranches(branches []branch) (under func(literal model.Term) []branch) {
	p.work += int64(len(branches))
	slices.SortStableFunc(branches, compareBranches)
	starts := make([]int32, len(p.vars)+1)
	for _, b := range branches {
		starts[b.literal.Var+1]++
	}
	for b := range p.vars {
		starts[b+1] += starts[b]
	}
	return func(literal model.Term) []branch { return branches[starts[literal.Var]:starts[literal.Var+1]] }
}

// inheritedBranches gives a literal the branches of one that it implies: by a
// binary clause if mode is Hold, and else as an input of a disjunction.
func (p *presolver) inheritedBranches(under func(model.Term) []branch, mode model.Mode) (found []branch) {
	inherit := func(literal, implied model.Term) {
		if branches := under(implied); len(branches) <= mostCases {
			for _, b := range branches {
				if b.literal == implied {
					found = append(found, branch{literal, b.x, b.value})
				}
			}
		}
	}
	for i := range p.constraints {
		switch c := &p.constraints[i]; {
		case c.Op != model.Or || c.Mode != mode || p.states[i].dead || len(c.Args[0].Terms) > mostCases:
		case mode == model.Reified:
			for _, input := range c.Args[0].Terms {
				inherit(input, c.Control)
			}
		case len(c.Args[0].Terms) == 2:
			a, b := c.Args[0].Terms[0], c.Args[0].Terms[1]
			inherit(a.Not(), b)
			inherit(b.Not(), a)
		}
	}
	return found
}
