package encode

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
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
	// The exclusive or of a variable's constraints names the last one left.
	uses, user := make([]int32, len(m.Variables)), make([]int, len(m.Variables))
	count := func(i int, step int32) {
		for v := range m.Constraints[i].Vars() {
			uses[v], user[v] = uses[v]+step, user[v]^i
		}
	}
	for i := range m.Constraints {
		count(i, 1)
	}
	dropped := map[int]bool{}
	for queue := []model.Var{c.reduced.Terms[goal.Objective.Var].Var}; len(queue) > 0; queue = queue[1:] {
		z, at := queue[0], user[queue[0]]
		if uses[z] != 1 {
			continue
		}
		terms, bounds, ok := solveFor(m, m.Constraints[at], z)
		if !ok {
			continue
		}
		count(at, -1)
		dropped[at], c.omitted = true, append(c.omitted, omittedSum{z, terms})
		for _, bound := range bounds {
			m.Constraints = append(m.Constraints, bound)
			count(len(m.Constraints)-1, 1)
		}
		for _, t := range terms {
			if !t.IsConst() {
				queue = append(queue, t.Var)
			}
		}
	}
	kept := m.Constraints[:0]
	for i, constraint := range m.Constraints {
		if !dropped[i] {
			kept = append(kept, constraint)
		}
	}
	m.Constraints = kept
}

// solveFor reads an equation as z = Σterms. It also returns the inequalities,
// if any are needed, that keep the sum within the domain of z.
func solveFor(m *model.Model, equation model.Constraint, z model.Var) (terms []model.Term, bounds []model.Constraint, ok bool) {
	if equation.Op != model.Sum || equation.Rel != model.Eq || equation.Mode != model.Hold {
		return nil, nil, false
	}
	all, k := equation.Args[0].Terms, equation.Args[1].Term().Offset
	at := slices.IndexFunc(all, func(t model.Term) bool { return t.Var == z })
	sign, domain := all[at].Scale, m.Variables[z].Domain
	if arith.Abs(sign) != 1 || len(domain) > 1 || len(all) == 1 {
		return nil, nil, false
	}
	var rising, falling []model.Term
	var least, most int64
	for _, t := range slices.Concat(all[:at], all[at+1:]) {
		lo, hi := m.Bounds(t.Times(-sign))
		rising, falling, least, most = append(rising, t.Times(-sign)), append(falling, t.Times(sign)), least+lo, most+hi
	}
	require := func(terms []model.Term, limit int64) {
		equation.Rel, equation.Args = model.Leq, []model.Arg{model.List(terms...), model.Scalar(model.Const(limit))}
		bounds = append(bounds, equation)
	}
	if limit := arith.SatAdd(domain.Max(), -sign*k); most > limit {
		require(rising, limit)
	}
	if limit := arith.SatAdd(domain.Min(), -sign*k); least < limit {
		require(falling, -limit)
	}
	return append(slices.Clip(rising), model.Const(sign*k)), bounds, true
}

// Addends returns terms that add up to t, a term of the reduced model, and whose
// variables all have bits. That is t alone unless [Options.OmitObjective] is set.
// Products may wrap around, which leaves the total right.
func (e *Encoding) Addends(t model.Term) []model.Term {
	if t.IsConst() || e.c.variables[t.Var].sum == nil {
		return []model.Term{t}
	}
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
