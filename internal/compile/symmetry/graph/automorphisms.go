package graph

// The search individualises one vertex after another until every cell is a
// single vertex. That is the first path. Then, from the deepest step upward, it
// tries each other vertex that the step could have taken, and looks below it
// for a path with the same traces; matching the two gives an automorphism. The
// automorphisms found at a step and below generate the stabiliser of the
// vertices above it.
//
// As in saucy (Darga, Sakallah and Markov, DAC 2008), a match is tried as soon
// as the vertices that differ form cycles, and the search prefers to close
// cycles. So generators are found early.

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/symmetry/perm"
)

// Group is a group of automorphisms.
type Group struct {
	Generators []perm.Perm
	// Complete says that there are no other automorphisms. Otherwise the
	// budget ran out, and Order is a lower bound.
	Complete bool
	path     []step
}

// Order returns the order of the group's action on the vertices of the tiers up
// to the given one.
func (g *Group) Order(tier uint8) *big.Int {
	order := big.NewInt(1)
	for _, s := range g.path {
		if s.tier <= tier {
			order.Mul(order, big.NewInt(int64(s.orbit)))
		}
	}
	return order
}

// step is one individualisation of the first path.
type step struct {
	vertex Vertex
	tier   uint8
	// All cells before from were single vertices.
	cell, from place
	// before and after count the splits.
	before, after int
	trace         trace
	// orbit is the size of the vertex's orbit under the stabiliser of those above.
	orbit int
}

type automorphismSearch struct {
	*partition
	Group
	// left is a second partition, for trySwap.
	left *partition
	// leaf has the vertices at the end of the first path. Its cells at any
	// step are ranges of it.
	leaf   []Vertex
	orbits *perm.Orbits
	// moves are the places where the current path has a single vertex and the
	// first path has another. image and preimage hold the same, and open
	// counts the chains among them that are not yet cycles.
	moves           []perm.Move
	image, preimage []Vertex
	open            int
	// failures counts the dead ends below the vertex that is being tried.
	failures int
}

// mostFailures keeps one vertex that only looks like the first path's from
// using up the budget.
const mostFailures = 2000

// Automorphisms returns the automorphism group of g, or a subgroup if the
// budget runs out.
func Automorphisms(g *Graph, budget *perm.Budget) *Group {
	s := &automorphismSearch{partition: newPartition(g, budget), Group: Group{Complete: true}}
	for cell, from, ok := s.target(0); ok; cell, from, ok = s.target(from) {
		if budget.Exhausted() {
			return &Group{}
		}
		v := s.vertices[cell]
		taken := step{vertex: v, tier: g.colours[v].Tier, cell: cell, from: from, before: len(s.splits), orbit: 1}
		taken.trace = s.individualise(v)
		taken.after = len(s.splits)
		s.path = append(s.path, taken)
	}
	if len(s.path) == 0 {
		return &Group{Complete: true}
	}
	n := len(s.vertices)
	s.left, s.leaf, s.orbits = s.clone(), slices.Clone(s.vertices), perm.NewOrbits(n)
	s.image, s.preimage = perm.Perm{}.Images(n), perm.Perm{}.Images(n)
	for depth := len(s.path) - 1; depth >= 0 && !budget.Exhausted(); depth-- {
		s.undo(s.path[depth].before)
		s.left.undo(s.path[depth].before)
		s.completeOrbit(depth)
	}
	group := s.Group
	group.Complete = group.Complete && !budget.Exhausted()
	return &group
}

// completeOrbit finds where the stabiliser of the steps above depth can take
// that step's vertex.
func (s *automorphismSearch) completeOrbit(depth int) {
	taken := &s.path[depth]
	candidates := lists.Filter(s.members(taken.cell), func(v Vertex) bool { return s.orbits.Root(v) == v })
	s.budget.Spend(int(s.size[taken.cell]) / 4)
	// A vertex with a small orbit has much in common with the one taken, such
	// as its row, so a plain swap is likely to lead there.
	slices.SortStableFunc(candidates, func(u, v Vertex) int { return cmp.Compare(s.orbits.Size(u), s.orbits.Size(v)) })
	for _, v := range candidates {
		if s.orbits.Root(v) != s.orbits.Root(taken.vertex) && !s.budget.Exhausted() {
			if s.failures = 0; !s.trySwap(taken.vertex, v, taken.from) {
				s.try(depth, v)
			}
		}
	}
	taken.orbit = s.orbits.Size(taken.vertex)
}

// try takes v in place of the first path's vertex at depth, and reports whether
// that led to an automorphism. It leaves the cells as they were.
func (s *automorphismSearch) try(depth int, v Vertex) bool {
	taken, moves := &s.path[depth], len(s.moves)
	found := false
	if s.individualise(v) == taken.trace && len(s.splits) == taken.after {
		s.noteMoves(taken.before, s.leaf)
		found = s.match() || s.descend(depth+1)
		s.forgetMoves(moves)
	}
	s.undo(taken.before)
	if !found {
		s.failures++
	}
	return found
}

func (s *automorphismSearch) descend(depth int) bool {
	if depth == len(s.path) {
		return false
	}
	taken := &s.path[depth]
	if s.at[s.vertices[taken.cell]].cell != taken.cell || s.size[taken.cell] == 1 {
		return false // equal traces were a coincidence
	}
	preferred := s.closing(taken.vertex, taken.cell)
	if s.try(depth, preferred) {
		return true
	}
	// If any vertex of the cell succeeds, as many do as the first path's orbit has.
	others := lists.Filter(s.members(taken.cell), func(v Vertex) bool { return v != preferred })
	s.budget.Spend(len(others))
	for _, v := range others[:max(0, len(others)+1-taken.orbit)] {
		if s.failures > mostFailures || s.budget.Exhausted() {
			s.Complete = false
			return false
		}
		if s.try(depth, v) {
			return true
		}
	}
	return false
}

// closing returns the vertex of a cell that is the best image for v: the start of
// the chain of moves that ends at v, which closes a cycle, or else the least,
// which tends to keep the order of values.
func (s *automorphismSearch) closing(v Vertex, cell place) Vertex {
	start := v
	for s.preimage[start] != start && s.preimage[start] != v {
		start = s.preimage[start]
	}
	if s.at[start].cell != cell {
		s.budget.Spend(int(s.size[cell]) / 4)
		return slices.Min(s.members(cell))
	}
	return start
}

// noteMoves looks at the cells that became single vertices in the later splits,
// and at what sources has in their places.
func (s *automorphismSearch) noteMoves(splits int, sources []Vertex) {
	for _, cut := range s.splits[splits:] {
		for _, cell := range [...]place{cut.cell, cut.parent} {
			from, to := sources[cell], s.vertices[cell]
			if s.size[cell] == 1 && from != to && s.image[from] == from && s.preimage[to] == to {
				s.open += s.chainsAddedBy(from, to)
				s.image[from], s.preimage[to] = to, from
				s.moves = append(s.moves, perm.Move{From: from, To: to})
			}
		}
	}
}

func (s *automorphismSearch) forgetMoves(kept int) {
	for _, m := range slices.Backward(s.moves[kept:]) {
		s.image[m.From], s.preimage[m.To] = m.From, m.To
		s.open -= s.chainsAddedBy(m.From, m.To)
	}
	s.moves = s.moves[:kept]
}

func (s *automorphismSearch) chainsAddedBy(from, to Vertex) int {
	added := 1
	if s.preimage[from] != from {
		added--
	}
	if s.image[to] != to {
		added--
	}
	return added
}

// match adds the moves as a generator, if they are an automorphism.
func (s *automorphismSearch) match() bool {
	if s.open != 0 || len(s.moves) == 0 || !s.g.keeps(s.moves, s.image, s.budget) {
		return false
	}
	generator := perm.Of(slices.Clone(s.moves))
	s.Generators = append(s.Generators, generator)
	s.orbits.Add(generator)
	return true
}
