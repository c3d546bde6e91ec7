package pb

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/compile/presolve"
	"github.com/waggle-solver/waggle/model"
)

type linear = presolve.Linear

// rewriter replaces the sums in the objective, and in what is counted, by their terms.
type rewriter struct {
	*presolve.Eliminator
	m *model.Model
	// definitions gives the variables that are gone.
	definitions map[model.Var]linear
	objective   linear
}

func (r *rewriter) span(t model.Term) uint64 {
	lo, hi := r.m.Bounds(t)
	return uint64(hi - lo)
}

// result returns the place of the term that an equation is taken to define: one
// that is wanted, has the weight ±1 and is as wide as any other. It may be narrower if
// it stands alone on its side, or is an objective that nothing else reads.
// The place is -1 if there is none.
func (r *rewriter) result(constraint int, wanted func(model.Var) bool) int {
	c := &r.m.Constraints[constraint]
	if !r.IsEquation(constraint) {
		return -1
	}
	widest := uint64(2) // of Booleans alone, none is the result
	bySign := map[bool]int{}
	for _, t := range c.Args[0].Terms {
		widest = max(widest, r.span(t))
		bySign[t.Scale > 0]++
	}
	return slices.IndexFunc(c.Args[0].Terms, func(t model.Term) bool {
		z := r.m.Goal.Objective
		isTotal := r.span(t) > 1 && (bySign[t.Scale > 0] == 1 || !z.IsConst() && z.Var == t.Var && r.Uses[t.Var] == 1)
		return arith.Abs(t.Scale) == 1 && wanted(t.Var) && (r.span(t) == widest || isTotal)
	})
}

func (r *rewriter) eliminate(z model.Var, definition linear) {
	r.Eliminate(z, definition)
	r.definitions[z], r.m.Variables[z].Shown = definition, false
}

// deepestElimination limits how many definitions nest. The map writes each out
// in full, which for a chain of running totals would be quadratic.
const deepestElimination = 8

// expandObjective replaces each sum in the objective by its terms, and those by
// theirs. Each equation serves once.
func (r *rewriter) expandObjective() {
	sumsOf := map[model.Var][]int{}
	for i := range r.m.Constraints {
		if c := &r.m.Constraints[i]; c.Op == model.Sum && c.Mode == model.Hold {
			for v := range c.Vars() {
				sumsOf[v] = append(sumsOf[v], i)
			}
		}
	}
	if z := r.m.Goal.Objective; !z.IsConst() && r.IsSingleton(z.Var) && len(sumsOf[z.Var]) == 1 {
		r.tighten(sumsOf[z.Var][0])
	}
	var level linear
	level.Add(r.m.Goal.Objective, 1)
	served := map[int]bool{}
	for depth := 0; len(level.Terms) > 0; depth++ {
		next := linear{Constant: level.Constant, Overflown: level.Overflown}
		for _, t := range level.Terms {
			isTerm := func(v model.Var) bool { return v == t.Var }
			at := slices.IndexFunc(sumsOf[t.Var], func(i int) bool { return !served[i] && r.result(i, isTerm) >= 0 })
			if at < 0 {
				r.objective.Terms = append(r.objective.Terms, t)
				continue
			}
			equation := sumsOf[t.Var][at]
			served[equation] = true
			definition := r.SolveFor(equation, r.result(equation, isTerm))
			next.Add(model.Const(definition.Constant), t.Scale)
			for _, part := range definition.Terms {
				next.Add(part, t.Scale)
			}
			if r.IsSingleton(t.Var) && depth < deepestElimination {
				r.eliminate(t.Var, definition)
			}
		}
		level = next
	}
	r.objective.Constant, r.objective.Overflown = level.Constant, level.Overflown
}

// tighten turns z ≥ Σ, the only constraint on an objective z that is minimised,
// into z = Σ, unless the domain of z could stop it short of Σ.
func (r *rewriter) tighten(constraint int) {
	c, goal := &r.m.Constraints[constraint], r.m.Goal
	terms := c.Args[0].Terms
	place := slices.IndexFunc(terms, func(t model.Term) bool { return t.Var == goal.Objective.Var })
	falls := (goal.Sense == model.Minimize) == (goal.Objective.Scale > 0)
	if c.Rel != model.Leq || arith.Abs(terms[place].Scale) != 1 || falls != (terms[place].Scale < 0) {
		return
	}
	least, _ := r.Bounds(slices.Concat(terms[:place], terms[place+1:]))
	if _, most := r.m.Bounds(terms[place]); arith.SatAdd(least, most) >= c.Args[1].Term().Offset {
		c.Rel = model.Eq
	}
}

// substituted returns l without the variables that are gone.
func (r *rewriter) substituted(l linear) linear {
	result := linear{Constant: l.Constant, Overflown: l.Overflown}
	var add func(t model.Term, k int64)
	add = func(t model.Term, k int64) {
		definition, gone := r.definitions[t.Var]
		if t.IsConst() || !gone {
			result.Add(t, k)
			return
		}
		result.Add(model.Const(t.Offset), k)
		k, fits := arith.Mul(k, t.Scale)
		result.Overflown = result.Overflown || !fits
		result.Add(model.Const(definition.Constant), k)
		for _, part := range definition.Terms {
			add(part, k)
		}
	}
	for _, t := range l.Terms {
		add(t, 1)
	}
	return result
}
