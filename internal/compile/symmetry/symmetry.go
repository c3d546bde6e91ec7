// Package symmetry breaks the symmetry of values that are only names.
//
// If some integers are only ever compared with each other for equality, as
// colours, bins and teams are, any renaming of their values turns a solution
// into another (Van Hentenryck, Flener, Pearson and Ågren, IJCAI 2003), and a
// refutation has to deal with each. Naming the values in the order of their
// first use leaves the variable in place i no more than the first i+1 values,
// and fixes every member of a clique that comes first.
package symmetry

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// Renamings turn a solution of the model that Break returned into one of the
// model that it was given.
type Renamings []*class

// Break returns a model with other domains, which has a solution if m has, and
// the same optimum. It leaves alone what the goal branches on or hints at.
func Break(m *model.Model) (*model.Model, Renamings) {
	classes := findClasses(m)
	if len(classes) == 0 {
		return m, nil
	}
	broken := *m
	broken.Variables = slices.Clone(m.Variables)
	for _, c := range classes {
		order, clique := c.conflicts.cliqueFirst()
		for place, member := range order {
			last := c.values.Lo + int64(min(uint64(place), uint64(c.values.Hi-c.values.Lo)))
			domain := model.Interval(c.values.Lo, last)
			if place < clique {
				domain = model.Interval(last, last)
			}
			broken.Variables[c.members[member]].Domain = domain
		}
	}
	return &broken, classes
}

// Apply names the values of each class in the order of their first use.
func (r Renamings) Apply(values []int64) {
	for _, c := range r {
		names := map[int64]int64{}
		for _, x := range c.members {
			if _, named := names[values[x]]; !named {
				names[values[x]] = c.values.Lo + int64(len(names))
			}
			values[x] = names[values[x]]
		}
		if c.ceiling.exact {
			values[c.ceiling.bound] = c.values.Lo + int64(len(names)-1)
		}
	}
}

// class is a set of variables whose values can be renamed together.
type class struct {
	// members has the narrowest domains first.
	members   []model.Var
	values    model.Range
	ceiling   ceiling
	conflicts graph
}

// arrange orders the members, and reports whether naming values by first use
// then keeps each within its domain. That admits equal domains, and the usual
// way of breaking this symmetry in part, which is x[i] ≤ i.
func (c *class) arrange(m *model.Model) bool {
	domain := func(x model.Var) model.Domain { return m.Variables[x].Domain }
	if slices.ContainsFunc(c.members, func(x model.Var) bool { return len(domain(x)) != 1 }) {
		return false
	}
	slices.SortStableFunc(c.members, func(x, y model.Var) int { return cmp.Compare(domain(x).Max(), domain(y).Max()) })
	c.values = domain(c.members[len(c.members)-1])[0]
	for place, x := range c.members {
		if own := domain(x)[0]; own.Lo != c.values.Lo || own.Hi < c.values.Hi && uint64(own.Hi-own.Lo) < uint64(place) {
			return false
		}
	}
	if c.ceiling.exact {
		most := domain(c.ceiling.bound)
		return len(most) == 1 && most.Min() <= c.values.Lo
	}
	return true
}
