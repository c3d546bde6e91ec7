package encode

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/presolve"
	"github.com/waggle-solver/waggle/model"
)

// A SAT solver reads no objective, so the adders that define one are wasted on
// it. If z occurs only in z = Σ, the equation says no more than that Σ stays
// within the bounds of z, and whoever reads a solution can add up Σ.

// omittedSum is a variable without bits, and the terms that it is the sum of.
type omittedSum struct {
	variable model.Var
	terms    []model.Term
}

// withoutHiddenObjective lets presolve remove an objective that is not printed,
// with all that serves only to define it.
func withoutHiddenObjective(m *model.Model) *model.Model {
	if objective := m.Goal.Objective; m.Goal.Sense == model.Satisfy || objective.IsConst() || m.Variables[objective.Var].Shown {
		return m
	}
	plain := *m
	plain.Goal = model.Goal{}
	return &plain
}

// omitObjective drops the equation that defines the objective, and likewise
// those that define its terms.
func (c *compiler) omitObjective() {
	goal, m := c.source.Goal, c.reduced.Model
	m.Goal = model.Goal{}
	if goal.Sense == model.Satisfy || goal.Objective.IsConst() || c.reduced.Terms[goal.Objective.Var].IsConst() {
		return
	}
	e := presolve.NewEliminator(m)
	for queue := []model.Term{c.reduced.Terms[goal.Objective.Var]}; len(queue) > 0; queue = queue[1:] {
		z := queue[0].Var
		if !e.IsSingleton(z) || !e.IsEquation(e.User[z]) {
			continue
		}
		terms := m.Constraints[e.User[z]].Args[0].Terms
		if place := slices.IndexFunc(terms, func(t model.Term) bool { return t.Var == z }); len(terms) > 1 && arith.Abs(terms[place].Scale) == 1 {
			sum := e.SolveFor(e.User[z], place)
			e.Eliminate(z, sum)
			c.omitted, queue = append(c.omitted, omittedSum{z, append(sum.Terms, model.Const(sum.Constant))}), append(queue, sum.Terms...)
		}
	}
	m.Constraints = lists.Without(m.Constraints, e.Dropped)
}

// Addends returns terms that add up to t, a term of the reduced model, and whose
// variables all have bits. That is t alone unless [Options.OmitObjective] is set.
// Products may wrap around, which leaves the total right.
func (e *Encoding) Addends(t model.Term) []model.Term {
	var addends []model.Term
	for queue := []model.Term{t}; len(queue) > 0; queue = queue[1:] {
		t := queue[0]
		if t.IsConst() || e.c.variables[t.Var].sum == nil {
			addends = append(addends, t)
			continue
		}
		addends = append(addends, model.Const(t.Offset))
		for _, part := range e.c.variables[t.Var].sum {
			queue = append(queue, part.Times(t.Scale))
		}
	}
	return addends
}

// withOmittedSums fills in the variables of a solution that have no bits.
func (c *compiler) withOmittedSums(reduced []int64) []int64 {
	if len(c.omitted) > 0 {
		reduced = slices.Clone(reduced)
	}
	for _, sum := range slices.Backward(c.omitted) {
		reduced[sum.variable] = 0
		for _, t := range sum.terms {
			reduced[sum.variable] += t.Value(reduced)
		}
	}
	return reduced
}
