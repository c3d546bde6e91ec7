package symmetry

import (
	"cmp"
	"slices"
)

// vertex is a member's place in its class.
type vertex int32

// graph joins the variables that must differ. It keeps an allDiff whole, since
// its pairs can be very many.
type graph struct {
	cliquesOf [][][]vertex
	degree    []int
	largest   []vertex
}

func newGraph(vertices int) graph {
	return graph{cliquesOf: make([][][]vertex, vertices), degree: make([]int, vertices)}
}

func (g *graph) add(clique []vertex) {
	slices.Sort(clique)
	if clique = slices.Compact(clique); len(clique) > len(g.largest) {
		g.largest = clique
	}
	for _, v := range clique {
		g.cliquesOf[v] = append(g.cliquesOf[v], clique)
		g.degree[v] += len(clique) - 1
	}
}

// cliqueFirst returns all vertices, starting with a large clique of the given
// size, and then by falling degree.
func (g *graph) cliqueFirst() (order []vertex, size int) {
	byDegree, edges := make([]vertex, len(g.degree)), 0
	for v := range byDegree {
		byDegree[v], edges = vertex(v), edges+len(g.cliquesOf[v])
	}
	slices.SortStableFunc(byDegree, func(a, b vertex) int { return cmp.Compare(g.degree[b], g.degree[a]) })
	const effortPerEdge, mostEffort = 500, 2_000_000
	s := cliqueSearch{graph: g, best: g.largest, seen: make([]int, len(byDegree)), effort: min(effortPerEdge*edges, mostEffort)}
	s.extend(nil, byDegree)
	s.mark(s.best)
	return slices.Concat(s.best, slices.DeleteFunc(byDegree, func(v vertex) bool { return s.seen[v] == s.round })), len(s.best)
}

// cliqueSearch is branch and bound, for as long as its effort lasts.
type cliqueSearch struct {
	*graph
	best          []vertex
	seen          []int // the last round that marked each vertex
	round, effort int
}

// extend takes candidates that are joined to all of clique.
func (s *cliqueSearch) extend(clique, candidates []vertex) {
	if len(clique) > len(s.best) || len(clique) == len(s.best) && s.weight(clique) > s.weight(s.best) {
		s.best = slices.Clone(clique)
	}
	for i, v := range candidates {
		if s.effort <= 0 || len(clique)+len(candidates)-i < len(s.best) {
			return
		}
		s.effort -= s.degree[v] + len(candidates) - i
		s.mark(s.cliquesOf[v]...)
		var joined []vertex
		for _, w := range candidates[i+1:] {
			if s.seen[w] == s.round {
				joined = append(joined, w)
			}
		}
		s.extend(append(clique, v), joined)
	}
}

func (s *cliqueSearch) mark(cliques ...[]vertex) {
	s.round++
	for _, clique := range cliques {
		for _, v := range clique {
			s.seen[v] = s.round
		}
	}
}

// weight favours the clique whose fixed values bear on the most others.
func (g *graph) weight(clique []vertex) (total int) {
	for _, v := range clique {
		total += g.degree[v]
	}
	return total
}
