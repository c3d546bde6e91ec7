package count

import (
	"math"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
)

// order is a way to choose the next shown variable.
type order uint8

const (
	// bySweep follows the declarations. Along a sequence or the rows of a grid, the
	// cache then makes the search a dynamic program.
	bySweep order = iota
	// byActivity takes the variable in the most constraints and recent conflicts
	// (Sang, Beame and Kautz, SAT 2005). It suits formulas without a shape.
	byActivity
	// byDissection takes first the variables that cut the formula apart, as a tree
	// decomposition shows them (Korhonen and Järvisalo, CP 2021).
	byDissection
	// byBreadth sweeps the graph of the constraints from one end, whatever the order
	// of the declarations (Cuthill and McKee, 1969).
	byBreadth
	orders
)

// prepareOrder must be called before any decision.
func (c *counter) prepareOrder() {
	switch {
	case c.order == byActivity || c.ranks[c.order] != nil:
	case c.order == byDissection:
		c.ranks[c.order] = c.dissect()
	case c.order == byBreadth:
		c.ranks[c.order] = rankByBreadth(c.neighbours())
	}
}

// choose returns a literal to split on: a shown one if there is any.
func (c *counter) choose(part component) cnf.Lit {
	ranks := c.ranks[c.order]
	const activityWeight = 10
	var best cnf.Var
	bestScore := math.Inf(-1)
	for _, v := range part.variables {
		score := float64(c.occurrences[v.Lit()]+c.occurrences[v.Lit().Not()]) + float64(activityWeight*c.activity[v])
		if c.shown[v] && ranks != nil {
			score = -float64(ranks[v])
		}
		if c.shown[v] == c.shown[best] && (score > bestScore || score == bestScore && v < best) || c.shown[v] && !c.shown[best] {
			best, bestScore = v, score
		}
	}
	if l := best.Lit(); c.occurrences[l] < c.occurrences[l.Not()] && !c.shown[best] {
		return l.Not()
	}
	return best.Lit()
}

const (
	// largestClique is the most variables of a constraint that all become
	// neighbours. Those of a longer one form a path.
	largestClique = 24
	// widestBag is the degree past which elimination stops: no cut that wide helps.
	widestBag = 100
)

// neighbours returns the graph in which variables that share a constraint are
// adjacent, without those that are fixed from the start.
func (c *counter) neighbours() [][]cnf.Var {
	graph := make([][]cnf.Var, len(c.shown))
	var members []cnf.Var
	connect := func() {
		members = slices.DeleteFunc(members, func(v cnf.Var) bool { return c.values[v.Lit()] != unassigned })
		for i, v := range members {
			if len(members) <= largestClique {
				graph[v] = append(graph[v], members...)
			} else {
				graph[v] = append(graph[v], members[max(i-1, 0):min(i+2, len(members))]...)
			}
		}
		members = members[:0]
	}
	for i := range c.clauses {
		if lits := c.clauses[i].lits; !c.satisfied(lits) {
			for _, l := range lits {
				members = append(members, l.Var())
			}
			connect()
		}
	}
	for i := range c.linears {
		for _, t := range c.linears[i].terms {
			members = append(members, t.Lit.Var())
		}
		connect()
	}
	for v := range graph {
		graph[v] = setWithout(graph[v], cnf.Var(v), cnf.Var(v))
	}
	return graph
}

func setWithout(variables []cnf.Var, a, b cnf.Var) []cnf.Var {
	slices.Sort(variables)
	return slices.DeleteFunc(slices.Compact(variables), func(v cnf.Var) bool { return v == a || v == b })
}

// dissect ranks the variables in the reverse of an elimination by least degree.
// Each round takes variables that are not adjacent, of up to twice the least
// degree, so that a chain is halved and the tree stays shallow.
func (c *counter) dissect() []int32 {
	graph := c.neighbours()
	ranks := make([]int32, len(graph))
	left := c.everything().variables
	next := int32(len(left))
	touched := make([]int, len(graph))
	byDegree := func(a, b cnf.Var) int { return len(graph[a]) - len(graph[b]) }
	for round := 1; len(left) > 0 && c.ctx.Err() == nil; round++ {
		slices.SortStableFunc(left, byDegree)
		least := len(graph[left[0]])
		if least > widestBag {
			break
		}
		most := min(2*least, least+2+len(left)/256)
		left = slices.DeleteFunc(left, func(v cnf.Var) bool {
			if touched[v] == round || len(graph[v]) > most {
				return false
			}
			for _, u := range graph[v] {
				touched[u] = round
				// A hub keeps its stale list, which is too long to matter.
				if len(graph[u]) <= 16*widestBag {
					graph[u] = setWithout(append(graph[u], graph[v]...), u, v)
				}
			}
			ranks[v], graph[v] = next, nil
			next--
			return true
		})
	}
	for _, v := range left {
		ranks[v] = next
		next--
	}
	return ranks
}

// rankByBreadth searches each connected part twice, the second time from where the
// first ended, which is near an end of it.
func rankByBreadth(graph [][]cnf.Var) []int32 {
	ranks, visits := make([]int32, len(graph)), make([]int, len(graph))
	search := func(start cnf.Var, visit int) (last cnf.Var) {
		queue := []cnf.Var{start}
		visits[start] = visit
		for rank := 0; rank < len(queue); rank++ {
			last = queue[rank]
			ranks[last] = int32(rank)
			for _, u := range graph[last] {
				if visits[u] < visit {
					visits[u], queue = visit, append(queue, u)
				}
			}
		}
		return last
	}
	for v := range graph {
		if visits[v] == 0 {
			search(search(cnf.Var(v), 1), 2)
		}
	}
	return ranks
}
