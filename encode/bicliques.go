package encode

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

// If each of a integers differs from each of b others, a new variable for each
// value says which side may take it: a + b clauses in place of a·b, with the same
// unit propagation. This is bounded variable addition (Manthey, Heule and Biere,
// HVC 2012), done once on the graph of ≠ and not for each value.

const (
	// leastSide is the fewest integers on the larger side of a biclique.
	leastSide = 4
	// mostVertices bounds the adjacency matrix, at 2 MB.
	mostVertices = 4096
	// searchEffort is the words of that matrix that may be read for each edge.
	searchEffort = 400
)

// differenceGraph has a vertex for each term, and an edge for each x ≠ y.
type differenceGraph struct {
	terms []ir.View
	words int
	// matrix has a row of words for each vertex. Covered edges are removed.
	matrix     []uint64
	effort     int
	candidates []int32
}

type differenceEdge struct {
	ends [2]int32
	node ir.NodeID
}

func (g *differenceGraph) row(v int32) []uint64 { return g.matrix[int(v)*g.words:][:g.words] }

func (g *differenceGraph) flip(u, v int32) {
	g.row(u)[v/64] ^= 1 << (v % 64)
	g.row(v)[u/64] ^= 1 << (u % 64)
}

func (g *differenceGraph) has(u, v int32) bool { return g.row(u)[v/64]>>(v%64)&1 == 1 }

func (c *compiler) coverWithBicliques() {
	if c.options.NoSimplify || c.options.AllDiff == Pairwise || c.p.Failed() {
		return
	}
	terms, edges := c.differences()
	if len(edges) < 2*leastSide {
		return
	}
	g := differenceGraph{terms: terms, words: (len(terms) + 63) / 64, effort: searchEffort * len(edges)}
	g.matrix = make([]uint64, len(terms)*g.words)
	origins := make([]ir.Origin, len(terms))
	for _, e := range edges {
		if !g.has(e.ends[0], e.ends[1]) {
			g.flip(e.ends[0], e.ends[1])
		}
		origins[e.ends[0]], origins[e.ends[1]] = c.p.Node(e.node).Origin, c.p.Node(e.node).Origin
	}
	for u := range int32(len(terms)) {
		abortIf(c.ctx.Err())
		for g.effort > 0 {
			left, right := g.takeBiclique(u)
			if left == nil {
				break
			}
			c.p.Origin = origins[u]
			c.chose("biclique", "several integers differ from the same others")
			c.p.PostApart(left, right)
		}
	}
	for _, e := range edges {
		if !g.has(e.ends[0], e.ends[1]) {
			c.p.Delete(e.node)
		}
	}
}

// differences lists the constraints x ≠ y whose terms have enough of them.
func (c *compiler) differences() (terms []ir.View, edges []differenceEdge) {
	var all []ir.View
	var degrees []int
	// An integer has few views, so they are chained from its place in the program.
	var latest, earlier []int32
	vertex := func(t ir.View) int32 {
		const mostViews = 8
		if place := int(t.X.Node()); place >= len(latest) {
			latest = append(latest, make([]int32, place+1-len(latest))...)
		}
		v := latest[t.X.Node()] - 1
		for tried := 0; v >= 0 && tried < mostViews; v, tried = earlier[v]-1, tried+1 {
			if all[v] == t {
				degrees[v]++
				return v
			}
		}
		all, degrees, earlier = append(all, t), append(degrees, 1), append(earlier, latest[t.X.Node()])
		latest[t.X.Node()] = int32(len(all))
		return int32(len(all) - 1)
	}
	for id := range c.p.End() {
		if equal, ok := c.p.Node(id).Primitive.(*ir.Equal); ok && c.p.Find(equal.Out) == cnf.False && equal.X.X != equal.Y.X {
			edges = append(edges, differenceEdge{[2]int32{vertex(equal.X), vertex(equal.Y)}, id})
		}
	}
	byDegree := make([]int32, len(all))
	for v := range byDegree {
		byDegree[v] = int32(v)
	}
	slices.SortStableFunc(byDegree, func(u, v int32) int { return cmp.Compare(degrees[v], degrees[u]) })
	number := slices.Repeat([]int32{-1}, len(all))
	for _, v := range byDegree[:min(len(all), mostVertices)] {
		if degrees[v] > 1 {
			number[v], terms = int32(len(terms)), append(terms, all[v])
		}
	}
	kept := edges[:0]
	for _, e := range edges {
		if e.ends = [2]int32{number[e.ends[0]], number[e.ends[1]]}; min(e.ends[0], e.ends[1]) >= 0 {
			kept = append(kept, e)
		}
	}
	return terms, kept
}

// takeBiclique grows a biclique from u while that saves more edges, and removes
// its edges. It returns nil if there is none that saves a few.
func (g *differenceGraph) takeBiclique(u int32) (left, right []ir.View) {
	side, common := []int32{u}, slices.Clone(g.row(u))
	candidates := g.candidates[:0]
	for v := u + 1; int(v) < len(g.terms); v++ {
		candidates = append(candidates, v)
	}
	g.candidates = candidates
	for saved := leastSide - 3; ; {
		g.effort -= len(candidates) * g.words
		best, most, kept := int32(-1), 0, candidates[:0]
		for _, v := range candidates {
			shared := 0
			for i, word := range g.row(v)[:len(common)] {
				shared += bits.OnesCount64(word & common[i])
			}
			if shared >= leastSide-1 && v != side[len(side)-1] {
				kept = append(kept, v)
				if shared > most {
					best, most = v, shared
				}
			}
		}
		saving := (len(side)+1)*most - (len(side) + 1) - most
		if saving <= saved {
			break
		}
		side, candidates, saved = append(side, best), kept, saving
		for i, word := range g.row(best) {
			common[i] &= word
		}
	}
	if len(side) == 1 {
		return nil, nil
	}
	for _, v := range side {
		left = append(left, g.terms[v])
	}
	for i, word := range common {
		for ; word != 0; word &= word - 1 {
			w := int32(64*i + bits.TrailingZeros64(word))
			right = append(right, g.terms[w])
			for _, v := range side {
				g.flip(v, w)
			}
		}
	}
	return left, right
}
