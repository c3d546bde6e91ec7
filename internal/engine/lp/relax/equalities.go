package relax

// Clustering and colouring models weigh the Booleans for x = y. Bounds on x - y say
// nothing about those until x and y are fixed. Rows for each value say a little, and
// the transitivity of equality often settles the model (Grötschel and Wakabayashi,
// "A cutting plane algorithm for a clustering problem", 1989).

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
	"github.com/waggle-solver/waggle/model"
)

// pair is two variables, the lesser first.
type pair [2]model.Var

// pairOf returns the variables of x = y or x ≠ y, in any mode.
func pairOf(c *model.Constraint) (_ pair, ok bool) {
	terms := c.Args[0].Terms
	if c.Op != model.Sum || c.Rel == model.Leq || len(terms) != 2 || terms[0].Scale != -terms[1].Scale || c.Args[1].Term().Offset != 0 {
		return pair{}, false
	}
	return pair{min(terms[0].Var, terms[1].Var), max(terms[0].Var, terms[1].Var)}, true
}

// findEqualities gives a literal to each equality that a sum weighs.
func (b *builder) findEqualities() {
	weighed := make([]bool, len(b.m.Variables))
	for i := range b.m.Constraints {
		if c := &b.m.Constraints[i]; c.Op == model.Sum && c.Mode == model.Hold && len(c.Args[0].Terms) > shortSum {
			for _, t := range c.Args[0].Terms {
				weighed[t.Var] = true
			}
		}
	}
	equal, later := map[pair]linear.View{}, make([][]model.Var, len(b.m.Variables))
	for i := range b.m.Constraints {
		c := &b.m.Constraints[i]
		p, ok := pairOf(c)
		if !ok || b.room <= 0 || c.Mode == model.Hold && c.Rel == model.Eq || c.Mode != model.Hold && !weighed[c.Control.Var] {
			continue
		}
		if _, known := equal[p]; !known {
			equal[p], later[p[0]] = b.equality(c, p), append(later[p[0]], p[1])
		}
		if holds := equal[p]; c.Mode != model.Hold {
			if c.Rel == model.Neq {
				holds = holds.Not()
			}
			if control := b.view(c.Control); control != holds {
				b.clause(control.Not(), holds)
			}
		}
	}
	b.triangles(equal, later)
}

// equality returns the literal for the pair of c being equal.
func (b *builder) equality(c *model.Constraint, p pair) (equal linear.View) {
	const mostShared = 16
	switch {
	case c.Mode == model.Hold:
		return linear.Constant(0)
	case c.Mode == model.Reified && c.Rel == model.Eq:
		equal = b.view(c.Control)
	default:
		equal = b.newFlag(func(values []int64) bool { return values[p[0]] == values[p[1]] })
	}
	if domain := b.m.Variables[p[0]].Domain; domain.Size() <= mostShared {
		for v := range domain.Values() {
			x, y := b.equals(p[0].Term(), v, none()), b.equals(p[1].Term(), v, none())
			b.transitive(equal, x, y)
		}
	}
	return equal
}

// triangles relates each three variables whose pairs all have a literal.
func (b *builder) triangles(equal map[pair]linear.View, later [][]model.Var) {
	steps, spare := b.room, b.room/2
	for x, others := range later {
		slices.Sort(others)
		for i, y := range others {
			for _, z := range others[i+1:] {
				if steps--; steps < 0 || b.room < spare {
					return
				}
				if yz, known := equal[pair{y, z}]; known {
					b.transitive(equal[pair{model.Var(x), y}], equal[pair{model.Var(x), z}], yz)
				}
			}
		}
	}
}

// transitive says that any two of three literals imply the third.
func (b *builder) transitive(literals ...linear.View) {
	for _, third := range literals {
		if s := sumOf(literals...).Add(-2, third).Plus(-1); s.Max(b.Box) > 0 {
			b.add(s.NotPositive())
		}
	}
}
