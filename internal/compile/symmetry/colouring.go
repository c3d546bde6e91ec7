package symmetry

// Two habits of modelling hide interchangeable values (Van Hentenryck, Flener,
// Pearson and Ågren, IJCAI 2003). One gives variable i only the first i colours.
// That breaks the symmetry weakly, so the domains are widened again, and each
// solution is renamed to fit. The other counts colours by the greatest in use.
// That is no symmetry, but a leader that prefers low values uses the lowest
// colours, and so keeps under every ceiling that its class does. So the group is
// found without the ceilings.

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// colouring is a set of variables whose values can be renamed together.
type colouring struct {
	// members has the narrowest domains first.
	members []model.Var
	values  model.Range
	ceiling ceiling
	// limits has the indices of the constraints that make the ceiling.
	limits []int
}

// arrange orders the members, and reports whether naming values by first use
// then keeps each within its domain.
func (c *colouring) arrange(m *model.Model) bool {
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
		if most := domain(c.ceiling.bound); len(most) != 1 || most.Min() > c.values.Lo {
			return false
		}
	}
	// With two values the members are Booleans. A symmetry may then negate one of
	// them together with b ⇔ x = y, and so change how many colours are in use.
	return isModest(c.values.Lo) && isModest(c.values.Hi) && (!c.ceiling.present || c.values.Hi-c.values.Lo > 1)
}

// rename names the values in the order of their first use.
func (c *colouring) rename(values []int64) {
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

// HasColouring reports, in one quick pass, whether m has integers whose values
// are only names.
func HasColouring(m *model.Model) bool {
	goal := m.Goal
	goal.Branchings, goal.Hints = nil, nil
	return slices.ContainsFunc(m.Variables, func(v model.Variable) bool { return !v.Bool }) && len(findColourings(m, goal)) > 0
}

// widen gives all members of each colouring the same domain, and keeps the
// symmetries from changing a ceiling, or what is under it.
func (g *Group) widen(colourings []*colouring) {
	colourings = slices.DeleteFunc(colourings, func(c *colouring) bool {
		return !c.ceiling.present && g.source.Variables[c.members[0]].Domain[0] == c.values
	})
	if len(colourings) == 0 {
		return
	}
	wide := *g.source
	wide.Variables = slices.Clone(wide.Variables)
	g.source, g.colourings = &wide, colourings
	type capping struct {
		ceiling
		model.Range
	}
	numbers := map[capping]int{}
	for _, c := range colourings {
		key := capping{c.ceiling, c.values}
		if c.ceiling.present {
			g.roles[c.ceiling.bound].fixed = true
			numbers[key] = cmp.Or(numbers[key], len(numbers)+1)
		}
		for _, x := range c.members {
			wide.Variables[x].Domain = model.Domain{c.values}
			g.roles[x].derived, g.roles[x].capped = false, numbers[key]
		}
	}
}

func (g *Group) withoutCeilings() []model.Constraint {
	dropped := make([]bool, len(g.source.Constraints))
	for _, c := range g.colourings {
		for _, i := range c.limits {
			dropped[i] = true
		}
	}
	if !slices.Contains(dropped, true) {
		return g.source.Constraints
	}
	return lists.Without(slices.Clone(g.source.Constraints), dropped)
}
