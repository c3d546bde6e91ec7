package presolve

import (
	"math/bits"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// member is a variable with its offset, sign or duration.
type member struct {
	x     model.Var
	label int64
}

// pair is an edge of the graph; its first variable is the lesser.
type pair [2]member

type edge struct {
	pair
	// ids are the constraints behind the edge, which may be one twice over.
	ids     [2]constraintID
	covered bool
}

type pairGraph struct {
	edges []edge
	// relative says that only the difference of two labels matters.
	relative bool
	// least is the size of the smallest clique worth having.
	least int
	// replace may post a constraint in place of a clique, and reports if it did.
	replace func(clique []member) bool

	// incident[starts[x]:starts[x+1]] has the edges at the variable x.
	incident, starts []int32
	// slots is a hash table of the edges, which it counts from 1.
	slots []int32
}

// index lists the edges whose ends both have enough of them to be in a clique,
// and reports whether there are any.
func (g *pairGraph) index(variables int) bool {
	degree := make([]int32, variables)
	for _, e := range g.edges {
		degree[e.pair[0].x]++
		degree[e.pair[1].x]++
	}
	g.edges = slices.DeleteFunc(g.edges, func(e edge) bool { return int(min(degree[e.pair[0].x], degree[e.pair[1].x])) < g.least-1 })
	g.incident, g.starts = make([]int32, 2*len(g.edges)), make([]int32, variables+1)
	g.slots = make([]int32, 2<<bits.Len(uint(len(g.edges))))
	for i, e := range g.edges {
		g.starts[e.pair[0].x]++
		g.starts[e.pair[1].x]++
		*g.slot(e.pair) = int32(i + 1)
	}
	for x := range variables {
		g.starts[x+1] += g.starts[x]
	}
	for i, e := range slices.Backward(g.edges) {
		for _, end := range e.pair {
			g.starts[end.x]--
			g.incident[g.starts[end.x]] = int32(i)
		}
	}
	return len(g.edges) > 0
}

func (g *pairGraph) around(x model.Var) []int32 { return g.incident[g.starts[x]:g.starts[x+1]] }

func (g *pairGraph) slot(ends pair) *int32 {
	for h := mix(mix(mix(uint64(ends[0].x)<<32, int64(ends[1].x)), ends[0].label), ends[1].label); ; h++ {
		if slot := &g.slots[h&uint64(len(g.slots)-1)]; *slot == 0 || g.edges[*slot-1].pair == ends {
			return slot
		}
	}
}

// between returns the edge that joins a and b, or nil.
func (g *pairGraph) between(a, b member) *edge {
	if slot := *g.slot(g.pairOf(a, b)); slot != 0 {
		return &g.edges[slot-1]
	}
	return nil
}

func (g *pairGraph) pairOf(a, b member) pair {
	if a.x > b.x {
		a, b = b, a
	}
	if g.relative {
		a.label, b.label = 0, b.label-a.label
	}
	return pair{a, b}
}

// seenFrom returns the two ends of e, the one on x first.
func (g *pairGraph) seenFrom(e *edge, x model.Var) (near, far member) {
	if near, far = e.pair[0], e.pair[1]; near.x != x {
		near, far = far, near
	}
	if g.relative {
		near.label, far.label = 0, far.label-near.label
	}
	return near, far
}

// coverWithCliques marks the edges that it has replaced as covered.
func (p *presolver) coverWithCliques(g *pairGraph) {
	if len(g.edges) < g.least*(g.least-1)/2 || !g.index(len(p.vars)) {
		return
	}
	// A search that finds nothing spends from this budget, and one that succeeds adds to it.
	patience := 1<<12 + len(g.edges)/4
	for x := range model.Var(len(p.vars)) {
		for _, at := range g.around(x) {
			seed := &g.edges[at]
			if patience < 0 || p.stopped() {
				return
			}
			if seed.covered {
				continue
			}
			clique, effort := g.grow(x, seed)
			p.work += int64(effort)
			p.statement = p.constraints[seed.ids[0]].Statement
			patience += 8*g.cover(clique) - effort
		}
	}
}

// grow extends seed to a clique, trying the edges not yet covered first.
func (g *pairGraph) grow(x model.Var, seed *edge) (clique []member, effort int) {
	first, second := g.seenFrom(seed, x)
	candidates := []member{second}
	for _, covered := range []bool{false, true} {
		for _, at := range g.around(x) {
			e := &g.edges[at]
			if near, far := g.seenFrom(e, x); e.covered == covered && near == first && far.x != second.x {
				candidates = append(candidates, far)
			}
		}
	}
	clique, effort = []member{first}, len(g.around(x))
	for len(candidates) > 0 {
		next := candidates[0]
		clique, effort = append(clique, next), effort+len(candidates)
		candidates = slices.DeleteFunc(candidates[1:], func(m member) bool { return g.between(next, m) == nil })
	}
	return clique, effort
}

// cover replaces a clique if enough of it is new, and counts the new edges.
func (g *pairGraph) cover(clique []member) int {
	if len(clique) < g.least {
		return 0
	}
	var uncovered []*edge
	for i, a := range clique {
		for _, b := range clique[:i] {
			if e := g.between(a, b); !e.covered {
				uncovered = append(uncovered, e)
			}
		}
	}
	if 5*len(uncovered) < len(clique)*(len(clique)-1) || !g.replace(clique) {
		return 0
	}
	for _, e := range uncovered {
		e.covered = true
	}
	return len(uncovered)
}
