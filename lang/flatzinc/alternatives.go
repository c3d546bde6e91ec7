package flatzinc

import (
	"iter"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// A clause bounds a variable if each of its literals does, as in x = 1 ∨ x = 5.
// This is constructive disjunction (Van Hentenryck, Saraswat and Deville, 1998).

// maxConsequences bounds how many constraints one literal is followed into.
const maxConsequences = 16

// controlled lists the reified and implied constraints by their control.
type controlled map[model.Var][]*model.Constraint

func controlledBy(m *model.Model) controlled {
	index := controlled{}
	for i := range m.Constraints {
		if c := &m.Constraints[i]; c.Mode != model.Hold && !c.Control.IsConst() {
			index[c.Control.Var] = append(index[c.Control.Var], c)
		}
	}
	return index
}

// consequences yields some constraints whose bodies hold if the literal does.
func (index controlled) consequences(literal model.Term) iter.Seq[model.Constraint] {
	return func(yield func(model.Constraint) bool) {
		budget := maxConsequences
		for pending := []model.Term{literal}; len(pending) > 0; pending = pending[1:] {
			if pending[0].IsConst() {
				continue
			}
			for _, c := range index[pending[0].Var] {
				body := *c
				switch budget--; {
				case budget < 0:
					return
				case c.Control == pending[0] && (c.Op == model.And || c.Op == model.BoolAnd):
					for _, arg := range c.Args {
						pending = append(pending, arg.Terms[:min(len(arg.Terms), budget)]...)
					}
					continue
				case c.Control == pending[0]:
				case c.Mode == model.Reified && (c.Op == model.Compare || c.Op == model.Linear):
					body.Rel = c.Rel.Not()
				default:
					continue
				}
				if !yield(body) {
					return
				}
			}
		}
	}
}

// watchClause adds a rule for a clause whose every literal has a consequence
// for some unbounded variable.
func (in *inference) watchClause(clause *model.Constraint, index controlled) {
	var alternatives [][]model.Constraint
	for _, literal := range clause.Args[0].Terms {
		bodies := slices.DeleteFunc(slices.Collect(index.consequences(literal)), func(c model.Constraint) bool {
			return !slices.ContainsFunc(slices.Collect(c.Vars()), in.isOpen)
		})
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
	in.add(rule{statement: clause.Statement, apply: func(in *inference) { in.either(alternatives) }})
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
