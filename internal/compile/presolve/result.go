package presolve

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// result numbers the variables that are still needed, in the order of the
// source, and moves the live constraints to the reduced model.
func (p *presolver) result() *Result {
	source := p.source
	r := &Result{
		Model:    &model.Model{Source: source.Source, Statements: source.Statements, Groups: source.Groups},
		Unsat:    p.err != nil,
		Terms:    make([]model.Term, len(source.Variables)),
		Firings:  p.firings,
		Steps:    p.steps,
		restorer: restorer{defaults: make([]int64, len(p.vars)), sources: len(source.Variables)},
	}
	for x := range p.vars {
		r.defaults[x] = p.vars[x].lo
	}
	if r.Unsat {
		for x := range r.Terms {
			r.Terms[x] = model.Const(r.defaults[x])
		}
		r.Model.Goal = model.Goal{Sense: source.Goal.Sense, Count: source.Goal.Count}
		r.Model.Constraints = []model.Constraint{{Op: model.Or, Args: []model.Arg{{}}}}
		return r
	}

	live := p.constraints[:0]
	for id, c := range p.constraints {
		if !p.states[id].dead {
			live = append(live, c)
		}
	}
	clear(p.constraints[len(live):])
	r.Model.Constraints, r.repairs = live, p.repairs
	numbers := p.declareSurvivors(r)
	translate := func(t model.Term) model.Term {
		switch t = p.resolve(t); {
		case t.IsConst() || numbers[t.Var] == noVar:
			return model.Const(t.Value(r.defaults))
		}
		t.Var = numbers[t.Var]
		return t
	}
	for i := range live {
		c := &live[i]
		c.Control = translate(c.Control)
		for _, arg := range variableArgs(c.Op, c.Args) {
			for j, t := range arg.Terms {
				if !t.IsConst() {
					arg.Terms[j].Var = numbers[t.Var]
				}
			}
		}
	}
	for x := range r.Terms {
		p.statement = p.vars[x].statement
		r.Terms[x] = translate(model.Var(x).Term())
	}
	r.Model.Goal = translateGoal(source.Goal, r.Model, translate)
	return r
}

// declareSurvivors returns the new number of each variable, or noVar.
func (p *presolver) declareSurvivors(r *Result) []model.Var {
	needed := make([]bool, len(p.vars))
	for i := range r.Model.Constraints {
		for x := range r.Model.Constraints[i].Vars() {
			needed[x] = true
		}
	}
	if objective := p.objective(); !objective.IsConst() {
		needed[objective.Var] = true
	}
	numbers := slices.Repeat([]model.Var{noVar}, len(p.vars))
	for x := range p.vars {
		root := p.resolve(model.Var(x).Term())
		if v := &p.vars[root.Var]; !root.IsConst() && numbers[root.Var] == noVar && (needed[root.Var] || v.shown || v.pinned) {
			numbers[root.Var] = model.Var(len(r.survivors))
			r.survivors = append(r.survivors, root.Var)
		}
	}
	r.Model.Variables = make([]model.Variable, len(r.survivors))
	for i, x := range r.survivors {
		v, declared := &p.vars[x], &r.Model.Variables[i]
		*declared = model.Variable{Domain: v.domain, Bool: v.isBool(), Shown: v.shown, Statement: v.statement}
		if !declared.Bool {
			declared.Wish = v.wish
		}
		if v.origin != noVar {
			declared.Name = p.source.Variables[v.origin].Name
		}
	}
	return numbers
}

func translateGoal(goal model.Goal, reduced *model.Model, translate func(model.Term) model.Term) model.Goal {
	translated := model.Goal{Sense: goal.Sense, Count: goal.Count, Restarts: goal.Restarts}
	if goal.Sense != model.Satisfy {
		translated.Objective = translate(goal.Objective)
	}
	for _, branching := range goal.Branchings {
		branching.Terms = slices.DeleteFunc(lists.Map(branching.Terms, translate), model.Term.IsConst)
		if len(branching.Terms) > 0 {
			translated.Branchings = append(translated.Branchings, branching)
		}
	}
	for _, hint := range goal.Hints {
		t := translate(hint.Var.Term())
		if lo, hi := reduced.Bounds(t); t.IsConst() || hint.Value < lo || hint.Value > hi {
			continue
		}
		if scaled := hint.Value - t.Offset; scaled%t.Scale == 0 && reduced.Variables[t.Var].Domain.Contains(scaled/t.Scale) {
			translated.Hints = append(translated.Hints, model.Hint{Var: t.Var, Value: scaled / t.Scale})
		}
	}
	return translated
}
