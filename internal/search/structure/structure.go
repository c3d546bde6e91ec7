package search

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// structure is what the search reads from the shape of a reduced model.
type structure struct {
	model *model.Model
	// cost is the objective, negated if it is to be maximised.
	cost model.Term
	// scopes lists the variables of each constraint, and uses the constraints
	// of each variable.
	scopes [][]model.Var
	uses   [][]int32
}

func costOf(goal model.Goal) model.Term {
	if goal.Sense == model.Maximize {
		return goal.Objective.Times(-1)
	}
	return goal.Objective
}

func newStructure(m *model.Model) *structure {
	s := &structure{
		model: m, cost: costOf(m.Goal),
		scopes: make([][]model.Var, len(m.Constraints)), uses: make([][]int32, len(m.Variables)),
	}
	for i := range m.Constraints {
		for v := range m.Constraints[i].Vars() {
			if uses := s.uses[v]; len(uses) == 0 || uses[len(uses)-1] != int32(i) {
				s.uses[v] = append(uses, int32(i))
				s.scopes[i] = append(s.scopes[i], v)
			}
		}
	}
	return s
}

func (s *structure) isCost(v model.Var) bool { return !s.cost.IsConst() && v == s.cost.Var }

func (s *structure) width(t model.Term) uint64 {
	lo, hi := s.model.Bounds(t)
	return uint64(hi - lo)
}

func (s *structure) widestFirst(terms []model.Term) []model.Term {
	return slices.SortedStableFunc(slices.Values(terms), func(a, b model.Term) int { return cmp.Compare(s.width(b), s.width(a)) })
}

func termsOf(vars []model.Var) []model.Term {
	terms := make([]model.Term, len(vars))
	for i, v := range vars {
		terms[i] = v.Term()
	}
	return terms
}

// decisions returns the variables that a modeller would call the choices:
// those branched on, or else those shown, or else any that are not the result
// of a function.
func (s *structure) decisions() []model.Var {
	branched := make([]bool, len(s.model.Variables))
	for _, b := range s.model.Goal.Branchings {
		for _, t := range b.Terms {
			if !t.IsConst() {
				branched[t.Var] = true
			}
		}
	}
	derived := s.results()
	var chosen []model.Var
	for _, wanted := range []func(model.Var) bool{
		func(v model.Var) bool { return branched[v] },
		func(v model.Var) bool { return s.model.Variables[v].Shown && !derived[v] },
		func(v model.Var) bool { return !derived[v] },
		func(model.Var) bool { return true },
	} {
		if chosen = s.variablesWhere(wanted); len(chosen) >= fewestDecisions {
			break
		}
	}
	return chosen
}

// With fewer decisions than this, neighbourhoods hardly differ.
const fewestDecisions = 4

func (s *structure) variablesWhere(wanted func(model.Var) bool) []model.Var {
	var chosen []model.Var
	for i, uses := range s.uses {
		if v := model.Var(i); len(uses) > 0 && !s.isCost(v) && wanted(v) {
			chosen = append(chosen, v)
		}
	}
	return chosen
}

// results marks the variables that are the value of some function.
func (s *structure) results() []bool {
	derived := make([]bool, len(s.model.Variables))
	for i := range s.model.Constraints {
		var result model.Term
		switch c := &s.model.Constraints[i]; {
		case c.Mode == model.Reified:
			result = c.Control
		case slices.Contains([]model.Op{model.Times, model.Div, model.Mod, model.Abs, model.Max, model.Element}, c.Op):
			result = c.Args[len(c.Args)-1].Term()
		}
		if !result.IsConst() {
			derived[result.Var] = true
		}
	}
	return derived
}
