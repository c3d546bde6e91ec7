package presolve

import (
	"iter"

	"github.com/waggle-solver/waggle/model"
)

// sampleSolutions yields, for each assignment to the shown variables and the
// objective that has any, one solution with low hidden values and one with high
// ones. Half reification leaves too many to list them all.
func sampleSolutions(m *model.Model) iter.Seq[[]int64] {
	return func(yield func([]int64) bool) {
		s := newSearch(m)
		var extend func(n int) bool
		extend = func(n int) bool {
			if n == s.keys {
				return !s.complete(n, false) || yield(s.values) && s.complete(n, true) && yield(s.values)
			}
			for _, s.values[s.order[n]] = range s.choices[n] {
				if s.consistent(n+1) && !extend(n+1) {
					return false
				}
			}
			return true
		}
		if s.consistent(0) {
			extend(0)
		}
	}
}

type search struct {
	// order starts with the keys: the shown variables and the objective.
	order   []model.Var
	keys    int
	choices [][]int64
	// due[n] has the constraints to check once n variables have values.
	due    [][]*model.Constraint
	values []int64
	// culprits[n] has the earlier places that a failure at n depends on.
	culprits []map[int]bool
	place    []int
}

func newSearch(m *model.Model) *search {
	n := len(m.Variables)
	s := &search{due: make([][]*model.Constraint, n+1), values: make([]int64, n), place: make([]int, n), culprits: make([]map[int]bool, n+1)}
	for _, wantKey := range []bool{true, false} {
		s.keys = len(s.order)
		for x, v := range m.Variables {
			if wantKey == (v.Shown || isOn(m.Goal.Objective, model.Var(x))) {
				s.place[x] = len(s.order)
				s.order = append(s.order, model.Var(x))
				var choices []int64
				for value := range v.Domain.Values() {
					choices = append(choices, value)
				}
				s.choices = append(s.choices, choices)
			}
		}
	}
	for i := range m.Constraints {
		last := 0
		for x := range m.Constraints[i].Vars() {
			last = max(last, s.place[x]+1)
		}
		s.due[last] = append(s.due[last], &m.Constraints[i])
	}
	return s
}

func (s *search) broken(n int) *model.Constraint {
	for _, c := range s.due[n] {
		if !c.Holds(s.values) {
			return c
		}
	}
	return nil
}

func (s *search) consistent(n int) bool { return s.broken(n) == nil }

// complete gives values to the variables from place n on, by conflict-directed
// backjumping.
func (s *search) complete(n int, highFirst bool) bool {
	if n == len(s.order) {
		return true
	}
	culprits := map[int]bool{}
	for i := range s.choices[n] {
		if highFirst {
			i = len(s.choices[n]) - 1 - i
		}
		s.values[s.order[n]] = s.choices[n][i]
		if c := s.broken(n + 1); c != nil {
			for x := range c.Vars() {
				culprits[s.place[x]] = true
			}
			continue
		}
		if s.complete(n+1, highFirst) {
			return true
		}
		if !s.culprits[n+1][n] {
			culprits = s.culprits[n+1]
			break
		}
		for place := range s.culprits[n+1] {
			culprits[place] = true
		}
	}
	s.culprits[n] = culprits
	return false
}
