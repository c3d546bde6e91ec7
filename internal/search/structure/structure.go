// Package structure reads the shape of a reduced model: its constraint graph, its
// decision variables, and the terms of its objective.
package structure

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// Structure is a model with its constraint graph.
type Structure struct {
	Model *model.Model
	// Cost is the objective, negated if it is to be maximised.
	Cost model.Term
	// Scopes lists the variables of each constraint, and Uses the constraints
	// of each variable.
	Scopes [][]model.Var
	Uses   [][]int32
	// Terms is the size of the model.
	Terms int64
}

// CostOf returns the term that a goal wants small.
func CostOf(goal model.Goal) model.Term {
	if goal.Sense == model.Maximize {
		return goal.Objective.Times(-1)
	}
	return goal.Objective
}

// New builds the constraint graph.
func New(m *model.Model) *Structure {
	s := &Structure{
		Model: m, Cost: CostOf(m.Goal), Terms: CountTerms(m),
		Scopes: make([][]model.Var, len(m.Constraints)), Uses: make([][]int32, len(m.Variables)),
	}
	for i := range m.Constraints {
		for v := range m.Constraints[i].Vars() {
			if uses := s.Uses[v]; len(uses) == 0 || uses[len(uses)-1] != int32(i) {
				s.Uses[v] = append(uses, int32(i))
				s.Scopes[i] = append(s.Scopes[i], v)
			}
		}
	}
	return s
}

// CountTerms adds up the lengths of all arguments.
func CountTerms(m *model.Model) (terms int64) {
	for i := range m.Constraints {
		for _, arg := range m.Constraints[i].Args {
			terms += int64(len(arg.Terms))
		}
	}
	return terms
}

// IsCost reports whether v is the objective's variable.
func (s *Structure) IsCost(v model.Var) bool { return !s.Cost.IsConst() && v == s.Cost.Var }

func (s *Structure) width(t model.Term) uint64 {
	lo, hi := s.Model.Bounds(t)
	return uint64(hi - lo)
}

// WidestFirst sorts terms by the width of their bounds.
func (s *Structure) WidestFirst(terms []model.Term) []model.Term {
	return slices.SortedStableFunc(slices.Values(terms), func(a, b model.Term) int { return cmp.Compare(s.width(b), s.width(a)) })
}

// Decisions returns the variables that a modeller would call the choices:
// those branched on, or else those shown, or else any that are not the result
// of a function.
func (s *Structure) Decisions() []model.Var {
	branched := make([]bool, len(s.Model.Variables))
	for _, b := range s.Model.Goal.Branchings {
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
		func(v model.Var) bool { return s.Model.Variables[v].Shown && !derived[v] },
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

func (s *Structure) variablesWhere(wanted func(model.Var) bool) []model.Var {
	var chosen []model.Var
	for i, uses := range s.Uses {
		if v := model.Var(i); len(uses) > 0 && !s.IsCost(v) && wanted(v) {
			chosen = append(chosen, v)
		}
	}
	return chosen
}

// results marks the variables that are the value of some function.
func (s *Structure) results() []bool {
	derived := make([]bool, len(s.Model.Variables))
	for i := range s.Model.Constraints {
		if result := s.Result(i); !result.IsConst() {
			derived[result.Var] = true
		}
	}
	return derived
}

// IsFunction reports whether, in normal form, the last argument of op is a function of the others.
func IsFunction(op model.Op) bool {
	return op == model.Times || op == model.Div || op == model.Mod || op == model.Abs || op == model.Max || op == model.Element
}

// Result returns the term whose value constraint i computes, or else a constant.
func (s *Structure) Result(i int) model.Term {
	switch c := &s.Model.Constraints[i]; {
	case c.Mode == model.Reified:
		return c.Control
	case IsFunction(c.Op):
		return c.Args[len(c.Args)-1].Term()
	}
	return model.Term{}
}
