package model

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
)

// Holds reports whether c is satisfied, its Mode included, by values, which is
// indexed by Var.
func (c *Constraint) Holds(values []int64) bool {
	switch c.Mode {
	case Implied:
		return c.Control.Value(values) == 0 || c.BodyHolds(values)
	case Reified:
		return (c.Control.Value(values) == 1) == c.BodyHolds(values)
	default:
		return c.BodyHolds(values)
	}
}

// BodyHolds reports whether c would hold in Hold mode.
func (c *Constraint) BodyHolds(values []int64) bool {
	return table[c.Op].holds(call{c.Args, c.Rel, values})
}

// Violations returns the variables whose values are outside their domains, and
// the indices of the constraints that the values break.
func (m *Model) Violations(values []int64) (outside []Var, broken []int) {
	isOutside := make([]bool, len(m.Variables))
	for v := range m.Variables {
		if isOutside[v] = !m.Variables[v].Domain.Contains(values[v]); isOutside[v] {
			outside = append(outside, Var(v))
		}
	}
	for i := range m.Constraints {
		// A meaning is defined only on values within the domains.
		c := &m.Constraints[i]
		undefined := len(outside) > 0 && slices.ContainsFunc(slices.Collect(c.Vars()), func(v Var) bool { return isOutside[v] })
		if !undefined && !c.Holds(values) {
			broken = append(broken, i)
		}
	}
	return outside, broken
}

// call is a constraint's arguments under an assignment.
type call struct {
	args   []Arg
	rel    Rel
	values []int64
}

func (a call) at(arg int) int64 { return a.args[arg].Term().Value(a.values) }

func (a call) size(arg int) int { return len(a.args[arg].Terms) }

func (a call) list(arg int) []int64 { return a.evaluated(a.args[arg].Terms) }

func (a call) evaluated(terms []Term) []int64 {
	return lists.Map(terms, func(t Term) int64 { return t.Value(a.values) })
}

func (a call) sum(arg int) int64 {
	var total int64
	for _, t := range a.args[arg].Terms {
		total += t.Value(a.values)
	}
	return total
}
