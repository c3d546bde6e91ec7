package encode

import (
	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

// Solvers are fastest on the pairwise encoding, which has no inner variables,
// until its size tells. So the shortest lists get it, while the model can
// afford the clauses that it has beyond a compact one. Kissat gains nothing on
// average, so a model that is all clauses affords none.
const (
	longestPairwise = 24
	pairwiseBudget  = 100_000
)

func pairwiseCost(n int) int64 { return int64(n) * int64(n-1) / 2 }

func compactCost(n int) int64 { return 3 * int64(n) }

// chooseAtMostOnes picks the encodings that the emitter will use.
func (c *compiler) chooseAtMostOnes() {
	var (
		nodes []*ir.Node
		extra [longestPairwise + 1]int64 // by length
	)
	for id := range c.p.End() {
		if amo, ok := c.p.Node(id).Primitive.(*ir.AtMostOne); ok {
			nodes = append(nodes, c.p.Node(id))
			if n := len(amo.Lits); n <= longestPairwise {
				extra[n] += max(pairwiseCost(n)-compactCost(n), 0)
			}
		}
	}
	affordable, budget := 0, int64(pairwiseBudget)
	if c.options.Engine == Eager {
		budget = 0
	}
	for spent := int64(0); affordable < longestPairwise && spent+extra[affordable+1] <= budget; affordable++ {
		spent += extra[affordable+1]
	}
	for _, node := range nodes {
		c.p.Origin = node.Origin
		c.chooseAtMostOne(node.Primitive.(*ir.AtMostOne), affordable)
	}
}

func (c *compiler) chooseAtMostOne(amo *ir.AtMostOne, affordable int) {
	n := len(amo.Lits)
	amo.Encoding = c.options.AMO
	if amo.Encoding == cardinality.Pairwise && pairwiseCost(n) > forcedLimit {
		c.warn("--amo pairwise would be too large here, so the choice is automatic")
		amo.Encoding = cardinality.AutoAMO
	}
	switch {
	case amo.Encoding != cardinality.AutoAMO:
		c.chose("at most one, as flagged", "--amo asks for it")
	case n <= affordable:
		amo.Encoding = cardinality.Pairwise
		c.chose("at most one, pairwise", "the list is short")
	default:
		c.chose("at most one, compact", "pairwise would add too many clauses")
	}
	if amo.Encoding == cardinality.Pairwise {
		c.charge(pairwiseCost(n))
	} else {
		c.charge(compactCost(n))
	}
}
