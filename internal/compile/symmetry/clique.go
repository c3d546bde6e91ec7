package symmetry

// Where values are interchangeable, the variables of a clique of disequalities
// are all fixed if they come first in the order (Van Gelder, Discrete Applied
// Mathematics, 2008).

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// cliquesFirst moves a clique to the front for each palette with an axis, unless
// the order starts with one as large. The palette's other variables follow, by
// falling degree.
func (l *layout) cliquesFirst(order []model.Var) []model.Var {
	renamed := make([]bool, len(l.variables))
	for _, a := range l.axes {
		for _, m := range a.Swap(0, 1) {
			if x := l.owner[m.From]; a.block == nil && l.variables[x].isNominal() {
				renamed[l.compared.Root(x)] = true
			}
		}
	}
	g := &conflicts{cliquesOf: make([][][]model.Var, len(renamed)), degree: make([]int, len(renamed)), seen: make([]int, len(renamed))}
	for _, clique := range l.distinct {
		if renamed[l.compared.Root(clique[0])] {
			g.add(clique)
		}
	}
	members := make([][]model.Var, len(renamed))
	for _, x := range order {
		if root := l.compared.Root(x); renamed[root] {
			members[root] = append(members[root], x)
		}
	}
	var front []model.Var
	for _, xs := range members {
		leading := g.leadingClique(xs)
		slices.SortStableFunc(xs, func(x, y model.Var) int { return cmp.Compare(g.degree[y], g.degree[x]) })
		if clique := g.largeClique(xs); len(clique) > leading {
			front = append(append(front, clique...), xs...)
		}
	}
	placed := make([]bool, len(renamed))
	return slices.DeleteFunc(append(front, order...), func(x model.Var) bool {
		was := placed[x]
		placed[x] = true
		return was
	})
}

// conflicts joins the variables that must differ. It keeps an allDiff whole,
// since its pairs can be very many.
type conflicts struct {
	cliquesOf [][][]model.Var
	degree    []int
	// seen has the last round that marked each variable.
	seen  []int
	round int

	best   []model.Var
	effort int
}

func (g *conflicts) add(clique []model.Var) {
	for _, x := range clique {
		g.cliquesOf[x] = append(g.cliquesOf[x], clique)
		g.degree[x] += len(clique) - 1
	}
}

// joinedTo returns those of xs that must differ from x.
func (g *conflicts) joinedTo(x model.Var, xs []model.Var) []model.Var {
	g.round++
	g.effort -= g.degree[x] + len(xs)
	for _, clique := range g.cliquesOf[x] {
		for _, y := range clique {
			g.seen[y] = g.round
		}
	}
	return lists.Filter(xs, func(y model.Var) bool { return g.seen[y] == g.round })
}

// leadingClique counts the first of xs that must all differ.
func (g *conflicts) leadingClique(xs []model.Var) int {
	for i, x := range xs {
		if len(g.joinedTo(x, xs[:i])) < i {
			return i
		}
	}
	return len(xs)
}

// largeClique is branch and bound, for as long as its effort lasts.
func (g *conflicts) largeClique(xs []model.Var) []model.Var {
	const effortPerEdge, mostEffort = 500, 2_000_000
	g.best, g.effort = nil, min(effortPerEdge*g.weight(xs), mostEffort)
	g.extend(nil, xs)
	return g.best
}

// extend takes candidates that are joined to all of clique.
func (g *conflicts) extend(clique, candidates []model.Var) {
	if len(clique) > len(g.best) || len(clique) == len(g.best) && g.weight(clique) > g.weight(g.best) {
		g.best = slices.Clone(clique)
	}
	for i, x := range candidates {
		if g.effort <= 0 || len(clique)+len(candidates)-i < len(g.best) {
			return
		}
		g.extend(append(clique, x), g.joinedTo(x, candidates[i+1:]))
	}
}

// weight favours the clique whose fixed values bear on the most others.
func (g *conflicts) weight(xs []model.Var) (total int) {
	for _, x := range xs {
		total += g.degree[x]
	}
	return total
}
