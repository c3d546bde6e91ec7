package cut

// If a stretch of a circuit can serve only so much demand, a set of nodes with
// more falls into several stretches, and has that many fewer arcs inside it.
//
// Laporte, Nobert and Desrochers, "Optimal routing under capacity and distance
// restrictions" (1985).

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
)

// Load says that the demands along any stretch of customers add up to the capacity at most.
type Load struct {
	// Customers are some of the nodes, but not all, and Demands runs parallel to them.
	Customers []int
	Demands   []int64
	Capacity  int64 // positive
}

// capacities grows a set from each customer, always by the one most tied to it,
// and offers the most violated of those sets.
func (s *Separator) capacities(c *Circuit, load Load, edges []edge) {
	const mostSeeds = 64
	neighbours := make([][]edge, len(c.Arcs))
	for _, e := range edges {
		neighbours[e.a], neighbours[e.b] = append(neighbours[e.a], e), append(neighbours[e.b], edge{e.b, e.a, e.weight})
	}
	n := len(load.Customers)
	tied, order, offered := make([]float64, len(c.Arcs)), make([]int, n), map[uint64]bool{}
	for seed := 0; seed < n; seed += 1 + n/mostSeeds {
		clear(tied)
		for k := range order {
			order[k] = (seed + k) % n
		}
		var inside float64
		var demand, bestStretches int64
		var hash, bestHash uint64
		best, size := leastFraction, 0
		for k := range order {
			next := k
			for t := k + 1; t < n; t++ {
				if tied[load.Customers[order[t]]] > tied[load.Customers[order[next]]] {
					next = t
				}
			}
			order[k], order[next] = order[next], order[k]
			node := load.Customers[order[k]]
			inside, demand, hash = inside+tied[node], arith.SatAdd(demand, load.Demands[order[k]]), hash+scramble(node)
			for _, e := range neighbours[node] {
				tied[e.b] += e.weight
			}
			stretches := arith.CeilDiv(demand, load.Capacity)
			if violation := inside - float64(k+1) + float64(stretches); violation > best && !offered[hash] {
				best, size, bestStretches, bestHash = violation, k+1, stretches, hash
			}
		}
		if s.work += int64(n * (n + 20)); size > 0 {
			set := slices.Clone(order[:size])
			for k := range set {
				set[k] = load.Customers[set[k]]
			}
			offered[bestHash] = true
			s.offer(s.within(c, set).Plus(bestStretches).NotPositive())
		}
	}
}

// scramble returns a number for a node, whose sums tell sets apart.
func scramble(node int) uint64 {
	const goldenRatio = 0x9e3779b97f4a7c15
	h := uint64(node+1) * goldenRatio
	return (h ^ h>>29) * goldenRatio
}
