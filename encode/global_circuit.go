package encode

import (
	"math/bits"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

// Successors form one circuit when each node is entered once, and there is no
// cycle that avoids node 0. There are two ways to say the latter.
//
// Vertex elimination (Rankooh and Rintanen, AAAI 2022) takes the nodes out one
// by one, bridging each arc in to each arc out, until any cycle has shrunk to
// two arcs. Unit propagation then forbids every arc that would close a short
// cycle. It has n³/3 clauses on a complete graph, and far fewer on a sparse one.
//
// Where that is too much, each node gets its position as a binary number, and
// each arc adds one (Zhou, CP 2020): 2·log n clauses an arc, which see a short
// cycle only once it is closed and a position on it is known.

// eliminationAllowance is a size that is worth the stronger propagation, however
// small the counters would be.
const eliminationAllowance = 500_000

type arc struct{ from, to int32 }

func (c *compiler) lowerPermutation(guard cnf.Lit, constraint *model.Constraint) bool {
	switch xs := constraint.Args[0].Terms; constraint.Op {
	case model.Circuit:
		c.circuit(guard, xs)
	case model.Inverse:
		c.inverse(guard, xs, constraint.Args[1].Terms)
	default:
		return false
	}
	return true
}

func (c *compiler) circuit(guard cnf.Lit, successors []model.Term) {
	n := len(successors)
	entering := make([][]cnf.Lit, n)
	c.charge(3 * c.arcCount(successors))
	for i, next := range successors {
		c.requireIndex(guard, next, n)
		for j := range c.indices(next, n) {
			if taken := c.equals(next, int64(j)); j != i || n == 1 {
				entering[j] = append(entering[j], taken)
			} else {
				c.p.Clause(guard.Not(), taken.Not())
			}
		}
	}
	for _, arcs := range entering {
		c.p.PostAtMostOne(guard, arcs, true)
	}
	if plan, ok := c.planElimination(successors); ok {
		c.chose("vertex elimination", "it propagates better, and is small enough")
		c.eliminateVertices(guard, successors, plan)
	} else {
		c.chose("binary positions", "vertex elimination would be much larger")
		c.countPositions(guard, successors)
	}
}

func (c *compiler) positionsSize(successors []model.Term) int64 {
	return 2 * int64(bits.Len(uint(len(successors)))) * (c.arcCount(successors) + 4*int64(len(successors)))
}

// elimination is the arcs that stand for paths, and how they arise.
type elimination struct {
	// arcs[:given] are those of the graph itself.
	arcs    []arc
	given   int
	bridges []bridge
}

// bridge says that two arcs in a row imply a third, all by their index.
type bridge struct{ first, second, whole int32 }

// closesCycle is the whole of a bridge that ends where it starts.
const closesCycle = -1

// planElimination always takes the node with the fewest bridges next. It gives
// up if there are too many.
func (c *compiler) planElimination(successors []model.Term) (plan elimination, ok bool) {
	// Each step looks at every node.
	const mostNodes = 5000
	n, budget := len(successors), max(eliminationAllowance, 2*c.positionsSize(successors))
	if arcs := c.arcCount(successors); n > mostNodes || n > 0 && arcs*(arcs/int64(n))/4 > budget {
		return plan, false
	}
	in, out, ids := make([][]int32, n), make([][]int32, n), map[arc]int32{}
	arcID := func(a arc) int32 {
		id, known := ids[a]
		if !known {
			id = int32(len(plan.arcs))
			ids[a], plan.arcs = id, append(plan.arcs, a)
			out[a.from], in[a.to] = append(out[a.from], id), append(in[a.to], id)
		}
		return id
	}
	var left []int
	for i := 1; i < n; i++ {
		left = append(left, i)
		for j := range c.indices(successors[i], n) {
			if j != 0 && j != i {
				arcID(arc{int32(i), int32(j)})
			}
		}
	}
	plan.given = len(plan.arcs)
	cost := func(node int) int { return len(in[node]) * len(out[node]) }
	for len(left) > 0 {
		abortIf(c.ctx.Err())
		node := slices.MinFunc(left, func(a, b int) int { return cost(a) - cost(b) })
		if int64(len(plan.bridges)+cost(node)) > budget {
			return plan, false
		}
		left = without(left, node)
		for _, first := range in[node] {
			from := plan.arcs[first].from
			out[from] = without(out[from], first)
			for _, second := range out[node] {
				whole := int32(closesCycle)
				if to := plan.arcs[second].to; to != from {
					whole = arcID(arc{from, to})
				}
				plan.bridges = append(plan.bridges, bridge{first, second, whole})
			}
		}
		for _, second := range out[node] {
			to := plan.arcs[second].to
			in[to] = without(in[to], second)
		}
	}
	return plan, true
}

func without[T comparable](items []T, item T) []T {
	at := slices.Index(items, item)
	return slices.Delete(items, at, at+1)
}

func (c *compiler) eliminateVertices(guard cnf.Lit, successors []model.Term, plan elimination) {
	c.charge(int64(len(plan.bridges) + plan.given))
	bridged := make([]bool, len(plan.arcs))
	for _, b := range plan.bridges {
		if b.whole != closesCycle {
			bridged[b.whole] = true
		}
	}
	paths := make([]cnf.Lit, len(plan.arcs))
	for id, a := range plan.arcs {
		taken := cnf.False
		if id < plan.given {
			taken = c.equals(successors[a.from], int64(a.to))
		}
		paths[id] = taken
		if bridged[id] {
			paths[id] = c.p.NewLit()
			c.p.Clause(taken.Not(), paths[id])
		}
	}
	for i, b := range plan.bridges {
		if i%(1<<16) == 0 {
			abortIf(c.ctx.Err())
		}
		consequence := guard.Not()
		if b.whole != closesCycle {
			consequence = paths[b.whole]
		}
		c.p.Clause(paths[b.first].Not(), paths[b.second].Not(), consequence)
	}
}

// countPositions lets the counters wrap, since a cycle that avoids node 0 is too
// short to go all the way round.
func (c *compiler) countPositions(guard cnf.Lit, successors []model.Term) {
	n := len(successors)
	c.charge(c.positionsSize(successors))
	width := bits.Len(uint(n - 1))
	positions := make([][]cnf.Lit, n)
	for i := range positions {
		positions[i] = slices.Repeat([]cnf.Lit{cnf.False}, width)
		for place := 0; place < width && i > 0; place++ {
			positions[i][place] = c.p.NewLit()
		}
	}
	following := make([]cnf.Lit, width)
	for i, next := range successors {
		abortIf(c.ctx.Err())
		carry := cnf.True
		for place, bit := range positions[i] {
			following[place], carry = c.p.Xor(bit, carry, cnf.False), c.p.And(bit, carry)
		}
		for j := range c.indices(next, n) {
			taken := c.p.And(guard, c.equals(next, int64(j)))
			for place := 0; place < width && j != i; place++ {
				if j == 0 {
					c.p.Clause(taken.Not(), signed(positions[i][place], (n-1)>>place&1 == 1))
				} else {
					c.requireSame(taken, following[place], positions[j][place])
				}
			}
		}
	}
}

// inverse says guard ⇒ (xs[i] = j ⇔ ys[j] = i). Without a guard the two sides
// share their direct bits, and there is no clause at all; each side's
// exactly-one constraints make the other a permutation.
func (c *compiler) inverse(guard cnf.Lit, xs, ys []model.Term) {
	if len(xs) != len(ys) {
		c.p.Assert(guard.Not())
		return
	}
	c.chose("shared bits", "both sides say the same")
	c.charge(c.arcCount(xs))
	for i, x := range xs {
		c.requireIndex(guard, x, len(ys))
		c.requireIndex(guard, ys[i], len(xs))
		for j := range c.indices(x, len(ys)) {
			c.requireSame(guard, c.equals(x, int64(j)), c.equals(ys[j], int64(i)))
		}
		for j := range c.indices(ys[i], len(xs)) {
			if !c.canEqual(xs[j], int64(i)) {
				c.p.Clause(guard.Not(), c.equals(ys[i], int64(j)).Not())
			}
		}
	}
}

// arcCount bounds the number of pairs (i, j) such that xs[i] can be the index j.
func (c *compiler) arcCount(xs []model.Term) (arcs int64) {
	for _, x := range xs {
		arcs += min(c.valueCount(x), int64(len(xs)))
	}
	return arcs
}
