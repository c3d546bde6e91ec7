package encode

import (
	"math/bits"

	"github.com/waggle-solver/waggle/internal/base/arith"
)

// linearPlan is the encoding of one sum.
type linearPlan struct {
	method Linear
	// radixes are those of Modulo, from the lowest digit up.
	radixes []int64
}

const (
	// forcedLimit is the most clauses that a flag may force on one constraint.
	forcedLimit = 20_000_000
	// A tree of so few clauses is taken without a look at the others.
	smallTree      = 200
	moduloHandicap = 3
)

// byLinear has a number for each encoding of a sum.
type byLinear [Modulo + 1]int64

// An encoding is chosen over the tree only if it is this many times smaller. The
// diagram has far more variables, and the others propagate less.
func handicaps(compact bool) byLinear {
	if compact {
		return byLinear{UnaryTree: 1, BDD: 2, Modulo: 1, Buckets: 2, BinaryAdders: 4}
	}
	return byLinear{UnaryTree: 1, BDD: 2, Modulo: moduloHandicap, Buckets: 6, BinaryAdders: 100}
}

// cheapest returns the encoding of least cost times handicap.
func cheapest(costs, handicaps byLinear, isCount bool) Linear {
	best := UnaryTree
	for _, method := range [...]Linear{BDD, Modulo, Buckets, BinaryAdders} {
		if costs[UnaryTree] > smallTree && (!isCount || method == BinaryAdders) &&
			arith.SatMul(costs[method], handicaps[method]) < arith.SatMul(costs[best], handicaps[best]) {
			best = method
		}
	}
	return best
}

// chooseLinear picks the encoding that compares sum with k, and charges for it.
func (c *compiler) chooseLinear(sum addends, k int64) linearPlan {
	k = min(k, sum.most()-k+1)
	leaves := sum.leafShapes()
	how, reason := linearPlan{method: c.options.Linear}, "--linear asks for it"
	costs := byLinear{UnaryTree: c.leavesCost(leaves, k, sum.networkHandicap())}
	if how.method != AutoLinear || costs[UnaryTree] > smallTree {
		costs[Buckets], costs[BDD], costs[BinaryAdders] = bucketsCost(sum), diagramCost(sum, k), addersCost(sum)
		how.radixes, costs[Modulo] = c.chooseRadixes(leaves, k, sum.networkHandicap())
	}
	if how.method != AutoLinear && costs[how.method] > forcedLimit {
		c.warn("--linear " + how.method.String() + " would be too large here, so the choice is automatic")
		how.method = AutoLinear
	}
	if how.method == AutoLinear {
		how.method = cheapest(costs, handicaps(c.options.compact), sum.isCount())
		extra := costs[how.method] - costs[cheapest(costs, handicaps(true), sum.isCount())]
		c.spend(extra)
		c.risk(extra)
		reason = [...]string{
			UnaryTree:    "it is small enough, and propagates well",
			BDD:          "a tree of adders would be much larger",
			Modulo:       "a tree or a diagram would be much larger",
			Buckets:      "a tree or a diagram would be much larger",
			BinaryAdders: "every other encoding would be much larger",
		}[how.method]
	}
	c.chose(how.method.String(), reason)
	c.charge(costs[how.method])
	return how
}

func addersCost(sum addends) (clauses int64) {
	for _, a := range sum {
		clauses += int64(2*len(a) + 14*bits.OnesCount64(uint64(a[0].weight))*bits.Len(uint(len(a))))
	}
	return clauses
}
