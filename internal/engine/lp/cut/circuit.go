package cut

// A circuit crosses the boundary of any set of nodes at least twice, so a cut
// of the support graph that weighs less shows a subtour. It also crosses an even
// number of times, which gives the blossom inequalities.
//
// Dantzig, Fulkerson and Johnson, "Solution of a large-scale traveling-salesman
// problem" (1954); Stoer and Wagner, "A simple min-cut algorithm" (1997);
// Edmonds, "Maximum matching and a polyhedron with 0,1-vertices" (1965).

import (
	"cmp"
	"math"
	"slices"

	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
)

// Arc leads to a node, if its literal is 1.
type Arc struct {
	To      int
	Literal linear.View
}

// Circuit is a graph whose chosen arcs form one cycle through all nodes.
type Circuit struct {
	Arcs  [][]Arc // from each node
	Loads []Load
	// Open says that they only form disjoint paths. The last node then has no arcs, and stands for the paths' ends.
	Open bool
}

// edge is a pair of nodes, with the sum of its two arcs at the point.
type edge struct {
	a, b   int
	weight float64
}

// Tours offers subtour and capacity cuts and, if the support graph is connected, blossoms.
func (s *Separator) Tours(c *Circuit) {
	if len(c.Arcs) < 4 {
		return
	}
	edges, components := s.support(c), newPartition(len(c.Arcs))
	for _, e := range edges {
		components.join(e.a, e.b)
	}
	for _, load := range c.Loads {
		s.capacities(c, load, edges)
	}
	if sets := components.sets(); len(sets) > 1 {
		for _, set := range sets {
			s.subtour(c, set)
		}
		return
	}
	s.minimumCuts(c, edges)
	if !c.Open {
		s.blossoms(c, edges)
	}
}

func (s *Separator) support(c *Circuit) (edges []edge) {
	index := map[[2]int]int{}
	for from, arcs := range c.Arcs {
		for _, arc := range arcs {
			if x := arc.Literal.At(s.x); x > epsilon && arc.To != from {
				pair := [2]int{min(from, arc.To), max(from, arc.To)}
				if _, known := index[pair]; !known {
					index[pair], edges = len(edges), append(edges, edge{a: pair[0], b: pair[1]})
				}
				edges[index[pair]].weight += x
			}
		}
		s.work += int64(len(arcs))
	}
	if c.Open {
		degrees := make([]float64, len(c.Arcs)-1)
		for _, e := range edges {
			degrees[e.a], degrees[e.b] = degrees[e.a]+e.weight, degrees[e.b]+e.weight
		}
		for node, degree := range degrees {
			if degree < 2-epsilon {
				edges = append(edges, edge{node, len(degrees), 2 - degree})
			}
		}
	}
	return edges
}

// within returns the sum of the arcs inside a set, less its size. The degree
// equations make that the same for its complement, so the smaller is used, or in
// an open circuit the one without the last node.
func (s *Separator) within(c *Circuit, set []int) *linear.Sum {
	member, side := make([]bool, len(c.Arcs)), 2*len(set) <= len(c.Arcs)
	for _, node := range set {
		member[node] = true
	}
	if c.Open {
		side = !member[len(member)-1]
	}
	sum := new(linear.Sum)
	for from, arcs := range c.Arcs {
		if member[from] != side {
			continue
		}
		sum.Plus(-1)
		for _, arc := range arcs {
			if member[arc.To] == side {
				sum.Add(1, arc.Literal)
			}
		}
		s.work += int64(len(arcs))
	}
	return sum
}

func (s *Separator) subtour(c *Circuit, set []int) { s.offer(s.within(c, set).Plus(1).NotPositive()) }

// minimumCuts contracts the edges that are taken whole, and then offers the cut
// of each phase of Stoer and Wagner's algorithm that is light enough.
func (s *Separator) minimumCuts(c *Circuit, edges []edge) {
	const mostNodes, light = 500, 2 - 1e-3
	paths := newPartition(len(c.Arcs))
	for _, e := range edges {
		if c.Open && e.b == len(c.Arcs)-1 {
			continue
		}
		if e.weight > 1+leastFraction {
			s.subtour(c, []int{e.a, e.b})
		} else if e.weight > 1-epsilon {
			paths.join(e.a, e.b)
		}
	}
	sets, setOf := paths.sets(), make([]int, len(c.Arcs))
	if len(sets) > mostNodes {
		return
	}
	weights, open := make([][]float64, len(sets)), make([]int, len(sets))
	for i, set := range sets {
		weights[i], open[i] = make([]float64, len(sets)), i
		for _, node := range set {
			setOf[node] = i
		}
	}
	for _, e := range edges {
		weights[setOf[e.a]][setOf[e.b]] += e.weight
		weights[setOf[e.b]][setOf[e.a]] += e.weight
	}
	attached := make([]float64, len(sets))
	for n := len(open); n > 1; n-- {
		clear(attached)
		for k := 1; k < n; k++ {
			best, added := k, weights[open[k-1]]
			for t := k; t < n; t++ {
				if attached[open[t]] += added[open[t]]; attached[open[t]] > attached[open[best]] {
					best = t
				}
			}
			open[k], open[best] = open[best], open[k]
		}
		last, before := open[n-1], open[n-2]
		if attached[last] < light {
			s.subtour(c, sets[last])
		}
		sets[before] = append(sets[before], sets[last]...)
		for _, other := range open[:n] {
			weights[before][other] += weights[last][other]
			weights[other][before] = weights[before][other]
		}
		s.work += int64(n * n / 2)
	}
}

// blossoms joins nodes along the most fractional edges first, and tries each set as the handle.
func (s *Separator) blossoms(c *Circuit, edges []edge) {
	slices.SortStableFunc(edges, func(e, f edge) int { return cmp.Compare(math.Abs(e.weight-0.5), math.Abs(f.weight-0.5)) })
	handles := newPartition(len(c.Arcs))
	for _, e := range edges {
		if e.weight < 1-epsilon && handles.join(e.a, e.b) {
			s.blossom(c, edges, handles, handles.setOf[e.a])
		}
	}
}

// blossom takes as teeth an odd number of the heavy edges that leave the handle.
func (s *Separator) blossom(c *Circuit, edges []edge, p partition, handle int) {
	var teeth []edge
	var nearest edge // to a half, which is the cheapest to change sides
	total := 0.0
	for _, e := range edges {
		if (p.setOf[e.a] == handle) == (p.setOf[e.b] == handle) {
			continue
		}
		if total += min(e.weight, 1-e.weight); nearest.weight == 0 {
			nearest = e
		}
		if e.weight > 0.5 {
			teeth = append(teeth, e)
		}
	}
	s.work += int64(len(edges))
	if len(teeth)%2 == 0 {
		if total += math.Abs(1 - 2*nearest.weight); nearest.weight > 0.5 {
			teeth = teeth[1:]
		} else {
			teeth = append(teeth, nearest)
		}
	}
	if total > 1-leastFraction || len(teeth) < 3 {
		return
	}
	sum := s.within(c, p.members[handle])
	for _, e := range teeth {
		for _, ends := range [][2]int{{e.a, e.b}, {e.b, e.a}} {
			for _, arc := range c.Arcs[ends[0]] {
				if arc.To == ends[1] {
					sum.Add(1, arc.Literal)
				}
			}
		}
	}
	s.offer(sum.Plus(-int64(len(teeth) / 2)).NotPositive())
}

// partition keeps nodes in disjoint sets.
type partition struct {
	setOf   []int
	members [][]int
}

func newPartition(n int) partition {
	p := partition{make([]int, n), make([][]int, n)}
	for node := range n {
		p.setOf[node], p.members[node] = node, []int{node}
	}
	return p
}

// join reports whether the nodes were in different sets.
func (p partition) join(a, b int) bool {
	into, from := p.setOf[a], p.setOf[b]
	if into == from {
		return false
	}
	if len(p.members[into]) < len(p.members[from]) {
		into, from = from, into
	}
	for _, node := range p.members[from] {
		p.setOf[node] = into
	}
	p.members[into], p.members[from] = append(p.members[into], p.members[from]...), nil
	return true
}

func (p partition) sets() [][]int {
	return slices.DeleteFunc(slices.Clone(p.members), func(set []int) bool { return set == nil })
}
