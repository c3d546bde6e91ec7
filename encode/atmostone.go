package encode

import (
	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/model"
)

// Solvers are fastest on the pairwise encoding, which has no inner variables,
// until its size tells. So the shortest lists get it, while the model can
// afford the clauses that it has beyond a compact one. In a model that is all
// clauses an integer's own list is compact, so that it costs less than order bits.
const (
	alwaysPairwise  = 6
	longestPairwise = 24
	pairwiseBudget  = 100_000
)

func pairwiseCost(n int) int64 { return int64(n) * int64(n-1) / 2 }

func compactCost(n int) int64 { return 3 * int64(n) }

// pairwiseOrigins returns a test for the lists that may be pairwise. Cliques that
// presolve found overlap, so pairwise they would outnumber the edges behind them.
func (c *compiler) pairwiseOrigins() func(ir.Origin) bool {
	stated := map[model.StatementID]bool{}
	for i := range c.source.Constraints {
		if k := &c.source.Constraints[i]; k.Op == model.AllDiff {
			stated[k.Statement] = true
		}
	}
	return func(origin ir.Origin) bool {
		if c.options.Engine != Eager {
			return true
		}
		return origin >= 0 && (c.m.Constraints[origin].Op != model.AllDiff || stated[c.statementOf(origin)])
	}
}

// chooseAtMostOnes picks the encodings that the emitter will use.
func (c *compiler) chooseAtMostOnes() {
	var (
		nodes []*ir.Node
		extra [longestPairwise + 1]int64 // by length
	)
	mayBePairwise := c.pairwiseOrigins()
	for id := range c.p.End() {
		if amo, ok := c.p.Node(id).Primitive.(*ir.AtMostOne); ok {
			nodes = append(nodes, c.p.Node(id))
			if n := len(amo.Lits); n <= longestPairwise && mayBePairwise(c.p.Node(id).Origin) {
				extra[n] += max(pairwiseCost(n)-compactCost(n), 0)
			}
		}
	}
	affordable := 0
	for spent := int64(0); affordable < longestPairwise && spent+extra[affordable+1] <= pairwiseBudget; affordable++ {
		spent += extra[affordable+1]
	}
	for _, node := range nodes {
		c.p.Origin = node.Origin
		amo := node.Primitive.(*ir.AtMostOne)
		c.chooseAtMostOne(amo, len(amo.Lits) <= affordable && mayBePairwise(node.Origin))
	}
}

func (c *compiler) chooseAtMostOne(amo *ir.AtMostOne, affordable bool) {
	n := len(amo.Lits)
	amo.Encoding = c.options.AMO
	if amo.Encoding == cardinality.Pairwise && pairwiseCost(n) > forcedLimit {
		c.warn("--amo pairwise would be too large here, so the choice is automatic")
		amo.Encoding = cardinality.AutoAMO
	}
	switch {
	case amo.Encoding != cardinality.AutoAMO:
		c.chose("at most one, as flagged", "--amo asks for it")
	case n <= alwaysPairwise || affordable:
		amo.Encoding = cardinality.Pairwise
		c.chose("at most one, pairwise", "the list is short")
	default:
		c.chose("at most one, compact", "pairwise would add too many clauses")
	}
	if amo.Encoding == cardinality.Pairwise {
		c.risk(pairwiseCost(n) - compactCost(n))
		c.charge(pairwiseCost(n))
	} else {
		c.charge(compactCost(n))
	}
}
