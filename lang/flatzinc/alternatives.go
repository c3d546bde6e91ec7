package flatzinc

// A clause bounds a variable if each of its literals does, as in x = 1 ∨ x = 5.
// So does a Boolean if each of its values does, as in (b → x = 1) ∧ (¬b → x = 5).
// This is constructive disjunction (Van Hentenryck, Saraswat and Deville, 1998).

import (
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// maxConsequences bounds how many constraints and literals one literal is
// followed into.
const maxConsequences = 256

// guards says what a literal implies for the unbounded variables.
type guards struct {
	// bodies has the constraints on them, by the Boolean that controls each.
	bodies map[model.Var][]*model.Constraint
	// implied has the literals that a clause or conjunction derives from another.
	implied map[model.Term][]model.Term
	// cases lists the Booleans for which both values imply something.
	cases []model.Var
}

func (in *inference) indexGuards() guards {
	g := guards{bodies: map[model.Var][]*model.Constraint{}, implied: map[model.Term][]model.Term{}}
	premises := map[model.Term][]model.Term{}
	var bearing []model.Term // the literals that bear on an unbounded variable
	for i := range in.model.Constraints {
		c := &in.model.Constraints[i]
		switch {
		case c.Mode == model.Hold && c.Op == model.Or && len(c.Args[0].Terms) == 2:
			a, b := c.Args[0].Terms[0], c.Args[0].Terms[1]
			premises[a], premises[b] = append(premises[a], b.Not()), append(premises[b], a.Not())
		case c.Mode == model.Hold || c.Control.IsConst():
		case c.Op == model.And || c.Op == model.BoolAnd:
			for _, arg := range c.Args {
				for _, t := range arg.Terms {
					premises[t] = append(premises[t], c.Control)
				}
			}
		case in.mentionsOpen(c):
			g.bodies[c.Control.Var] = append(g.bodies[c.Control.Var], c)
			bearing = append(bearing, c.Control, c.Control.Not())
		}
	}
	for ; len(bearing) > 0; bearing = bearing[1:] {
		for _, premise := range premises[bearing[0]] {
			if g.implied[premise] == nil && g.implied[premise.Not()] != nil && !premise.IsConst() {
				g.cases = append(g.cases, premise.Var)
			}
			g.implied[premise], bearing = append(g.implied[premise], bearing[0]), append(bearing, premise)
		}
		delete(premises, bearing[0])
	}
	return g
}

// consequences returns some constraints whose bodies hold if the literal does.
func (g guards) consequences(literal model.Term) (bodies []model.Constraint) {
	pending := []model.Term{literal}
	for i := 0; i < len(pending) && !literal.IsConst(); i++ {
		controlled, implied := g.bodies[pending[i].Var], g.implied[pending[i]]
		for _, c := range controlled[:min(len(controlled), maxConsequences-len(bodies))] {
			body := *c
			if c.Control != pending[i] {
				if c.Mode != model.Reified || c.Op != model.Compare && c.Op != model.Linear {
					continue
				}
				body.Rel = c.Rel.Not()
			}
			bodies = append(bodies, body)
		}
		for _, next := range implied[:min(len(implied), maxConsequences-len(pending))] {
			if !next.IsConst() && !slices.Contains(pending, next) {
				pending = append(pending, next)
			}
		}
	}
	return bodies
}

// watchClause adds a rule for a clause whose every literal has a consequence
// for some unbounded variable.
func (in *inference) watchClause(literals []model.Term, statement model.StatementID, index guards) {
	var alternatives [][]model.Constraint
	for _, literal := range literals {
		bodies := index.consequences(literal)
		if len(bodies) == 0 {
			return
		}
		alternatives = append(alternatives, bodies)
	}
	for _, bodies := range alternatives {
		for _, c := range bodies {
			in.watchAll(&c)
		}
	}
	in.add(rule{statement: statement, apply: func(in *inference) { in.either(alternatives) }})
}

// either narrows each variable to what some alternative allows.
func (in *inference) either(alternatives [][]model.Constraint) {
	var trials []*trial
	for _, bodies := range alternatives {
		in.trial = &trial{bounds: map[model.Var]interval{}}
		for i := range bodies {
			in.constrain(&bodies[i])
		}
		if !in.contradiction {
			trials = append(trials, in.trial)
		}
		in.trial, in.contradiction = nil, false
	}
	if len(trials) == 0 {
		in.contradiction = true
		return
	}
	for _, v := range trials[0].narrowed {
		some := nothing()
		for _, t := range trials {
			allowed, narrowed := t.bounds[v]
			if !narrowed {
				allowed = everything()
			}
			some = some.join(allowed)
		}
		in.narrow(v.Term(), some)
	}
}

// trial holds the bounds that follow from one alternative.
type trial struct {
	bounds   map[model.Var]interval
	narrowed []model.Var
}
