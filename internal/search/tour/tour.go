// Package tour builds a first tour for a long circuit, to be tried as a hint.
//
// Propagation costs time in proportion to the arcs at every decision, and a sparse
// graph leads the search into dead ends. A perfect matching of nodes with
// successors is cheap, and covers the graph with few cycles. Those are patched
// into one: force an arc that leaves a cycle, repair the matching along a shortest
// alternating path, and keep the change unless it makes more cycles.
//
// Karp, "A patching algorithm for the nonsymmetric traveling-salesman problem"
// (1979); Frieze, "An algorithm for finding Hamilton cycles in random directed
// graphs" (1988).
package tour

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

const (
	// leastNodes is the shortest circuit that the search needs help with.
	leastNodes = 100
	// budget is the nodes and arcs that may be visited for all circuits together.
	budget = 50_000_000
	// A patch that makes more cycles is kept once in so many times, to leave a dead end.
	setbackOdds = 50
	none        = -1
)

// Hints returns a tour for each long circuit of a model in normal form, as far
// as it finds one. A tour respects the domains, and no other constraint.
func Hints(ctx context.Context, m *model.Model, random *rand.Rand) (hints []model.Hint) {
	work := 0
	for i := range m.Constraints {
		c := &m.Constraints[i]
		if c.Op != model.Circuit || c.Mode != model.Hold || len(c.Args[0].Terms) < leastNodes {
			continue
		}
		g := newCover(m, c.Args[0].Terms, work)
		if g.match(ctx) && g.patch(ctx, random) {
			for node, t := range c.Args[0].Terms {
				if !t.IsConst() {
					hints = append(hints, model.Hint{Var: t.Var, Value: (int64(g.next[node]) - t.Offset) / t.Scale})
				}
			}
		}
		work = g.work
	}
	return hints
}

// cover is a matching of nodes with successors.
type cover struct {
	allowed        []model.Domain
	next, previous []int
	// cycle numbers each node's cycle, and members has one node of each.
	cycle, members []int
	// via is, for each node that a search has reached, the node that takes its successor.
	via, queue []int
	work       int
}

func newCover(m *model.Model, successors []model.Term, work int) *cover {
	n := len(successors)
	unset := func() []int { return slices.Repeat([]int{none}, n) }
	g := &cover{next: unset(), previous: unset(), cycle: unset(), via: unset(), work: work}
	for node, t := range successors {
		values := model.DomainOf(t.Offset)
		if !t.IsConst() {
			values = t.Image(m.Variables[t.Var].Domain)
		}
		g.allowed = append(g.allowed, values.Intersect(model.Interval(0, int64(n-1))).Without(model.DomainOf(int64(node))))
	}
	return g
}

func (g *cover) spent(ctx context.Context) bool { return g.work > budget || ctx.Err() != nil }

func (g *cover) link(node, successor int) { g.next[node], g.previous[successor] = successor, node }

// match gives each node the first free successor after itself, which in a
// complete graph is a tour already.
func (g *cover) match(ctx context.Context) bool {
	n := int64(len(g.next))
	for node := range g.next {
		for successor := range g.allowed[node].Intersect(model.Interval(int64(node), n)).Values() {
			if g.work++; g.previous[successor] == none {
				g.link(node, int(successor))
				break
			}
		}
		if g.spent(ctx) || g.next[node] == none && !g.augment(node, none) {
			return false
		}
	}
	return true
}

// augment finds start a successor by a shortest alternating path that leaves
// the node kept as it is.
func (g *cover) augment(start, kept int) bool {
	g.queue, g.via[start] = append(g.queue[:0], start), start
	defer func() {
		for _, node := range g.queue {
			g.via[node] = none
		}
	}()
	for i := 0; i < len(g.queue); i++ {
		node := g.queue[i]
		for successor := range g.allowed[node].Values() {
			g.work++
			switch owner := g.previous[successor]; {
			case owner == none:
				for taken := int(successor); taken != none; node = g.via[node] {
					released := g.next[node]
					g.link(node, taken)
					taken = released
				}
				return true
			case owner != kept && g.via[owner] == none:
				g.via[owner], g.queue = node, append(g.queue, owner)
			}
		}
	}
	return false
}

// patch joins the cycles, and reports whether one is left.
func (g *cover) patch(ctx context.Context, random *rand.Rand) bool {
	var next, previous []int
	for cycles := g.label(); cycles > 1; {
		if g.spent(ctx) {
			return false
		}
		node, successor := g.pickArc(random)
		if random.IntN(2) == 0 {
			g.reverse(node)
		}
		next, previous = append(next[:0], g.next...), append(previous[:0], g.previous...)
		if g.force(node, successor) && (g.label() <= cycles || random.IntN(setbackOdds) == 0) {
			cycles = len(g.members)
			continue
		}
		copy(g.next, next)
		copy(g.previous, previous)
		g.label()
	}
	return true
}

// pickArc returns a random arc that leaves a random cycle, or else some arc.
func (g *cover) pickArc(random *rand.Rand) (node, successor int) {
	start := random.IntN(len(g.next))
	for cycle := random.IntN(len(g.members)); g.cycle[start] != cycle; {
		start = (start + 1) % len(g.next)
	}
	for node = g.next[start]; ; node = g.next[node] {
		g.work++
		r := g.allowed[node][random.IntN(len(g.allowed[node]))]
		if successor = int(r.Lo + random.Int64N(r.Hi-r.Lo+1)); g.cycle[successor] != g.cycle[node] || node == start {
			return node, successor
		}
	}
}

// reverse turns start's cycle round, if all its roads are two-way. On a grid, two
// neighbouring cycles can be joined in only one of their directions.
func (g *cover) reverse(start int) {
	nodes := []int{start}
	for node := g.next[start]; node != start; node = g.next[node] {
		nodes = append(nodes, node)
	}
	g.work += len(nodes)
	if !slices.ContainsFunc(nodes, func(node int) bool { return !g.allowed[g.next[node]].Contains(int64(node)) }) {
		for _, node := range nodes {
			g.next[node], g.previous[node] = g.previous[node], g.next[node]
		}
	}
}

// force makes the arc part of the matching, and reports whether that could be repaired.
func (g *cover) force(node, successor int) bool {
	displaced := g.previous[successor]
	if displaced == node {
		return false
	}
	g.previous[g.next[node]], g.next[displaced] = none, none
	g.link(node, successor)
	return g.augment(displaced, node)
}

// label numbers the cycles, and counts them.
func (g *cover) label() int {
	g.work += len(g.next)
	g.members = g.members[:0]
	for node := range g.cycle {
		g.cycle[node] = none
	}
	for start := range g.next {
		if g.cycle[start] != none {
			continue
		}
		for node := start; g.cycle[node] == none; node = g.next[node] {
			g.cycle[node] = len(g.members)
		}
		g.members = append(g.members, start)
	}
	return len(g.members)
}
