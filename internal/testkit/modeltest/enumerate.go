package modeltest

import (
	"iter"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// Solutions yields every solution of m in lexicographic order, as values
// indexed by model.Var. The slice is reused from one to the next.
func Solutions(m *model.Model) iter.Seq[[]int64] {
	// due[n] holds the constraints to check once n variables have values.
	due := make([][]*model.Constraint, len(m.Variables)+1)
	for i := range m.Constraints {
		n := 0
		for v := range m.Constraints[i].Vars() {
			n = max(n, int(v)+1)
		}
		due[n] = append(due[n], &m.Constraints[i])
	}
	return func(yield func([]int64) bool) {
		values := make([]int64, len(m.Variables))
		var extend func(n int) bool
		extend = func(n int) bool {
			for _, c := range due[n] {
				if !c.Holds(values) {
					return true
				}
			}
			if n == len(values) {
				return yield(values)
			}
			for values[n] = range m.Variables[n].Domain.Values() {
				if !extend(n + 1) {
					return false
				}
			}
			return true
		}
		extend(0)
	}
}

// Shown returns the values of the shown variables, in their order.
func Shown(m *model.Model, values []int64) []int64 {
	shown := make([]int64, 0, len(values))
	for v := range m.Variables {
		if m.Variables[v].Shown {
			shown = append(shown, values[v])
		}
	}
	return shown
}

// ShownSolutions returns the solutions of m on its shown variables, Distinct.
func ShownSolutions(m *model.Model) [][]int64 {
	var all [][]int64
	for values := range Solutions(m) {
		all = append(all, Shown(m, values))
	}
	return Distinct(all)
}

// Distinct sorts solutions in place and drops the repeats.
func Distinct(solutions [][]int64) [][]int64 {
	slices.SortFunc(solutions, slices.Compare)
	return slices.CompactFunc(solutions, slices.Equal)
}

// Equal reports whether two lists hold the same solutions in the same order.
func Equal(a, b [][]int64) bool { return slices.EqualFunc(a, b, slices.Equal) }

// Satisfies reports whether values is a solution of m.
func Satisfies(m *model.Model, values []int64) bool {
	outside, broken := m.Violations(values)
	return len(outside) == 0 && len(broken) == 0
}

// Optimum returns the best value of m's objective, which is 0 if the goal has
// none, and whether m has a solution.
func Optimum(m *model.Model) (best int64, found bool) {
	for values := range Solutions(m) {
		if m.Goal.Sense == model.Satisfy {
			return 0, true
		}
		value := m.Goal.Objective.Value(values)
		if !found || (value < best) == (m.Goal.Sense == model.Minimize) {
			best, found = value, true
		}
	}
	return best, found
}
