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
	// An encoding is chosen over the tree only if it is this many times smaller.
	// The diagram has far more variables, and the others propagate less.
	diagramHandicap = 2
	moduloHandicap  = 3
	bucketsHandicap = 6
	addersHandicap  = 100
	// A tree of so few clauses is taken without a look at the others.
	smallTree = 200
)

// chooseLinear picks the encoding that compares sum with k, and charges for it.
func (c *compiler) chooseLinear(sum addends, k int64) linearPlan {
	k = min(k, sum.most()-k+1)
	leaves := sum.leafShapes()
	how, reason := linearPlan{method: c.options.Linear}, "--linear asks for it"
	costs := [Modulo + 1]int64{UnaryTree: c.leavesCost(leaves, k, sum.networkHandicap())}
	if how.method != AutoLinear || costs[UnaryTree] > smallTree {
		costs[Buckets], costs[BDD], costs[BinaryAdders] = bucketsCost(sum), diagramCost(sum, k), addersCost(sum)
		how.radixes, costs[Modulo] = c.chooseRadixes(leaves, k, sum.networkHandicap())
	}
	if how.method != AutoLinear && costs[how.method] > forcedLimit {
		c.warn("--linear " + how.method.String() + " would be too large here, so the choice is automatic")
		how.method = AutoLinear
	}
	if how.method == AutoLinear {
		how.method, reason = UnaryTree, "it is small enough, and propagates well"
		price := costs[UnaryTree]
		consider := func(method Linear, handicap int64, why string) {
			if offer := arith.SatMul(costs[method], handicap); offer < price && costs[UnaryTree] > smallTree {
				how.method, reason, price = method, why, offer
			}
		}
		if !sum.isCount() {
			consider(BDD, diagramHandicap, "a tree of adders would be much larger")
			consider(Modulo, moduloHandicap, "a tree or a diagram would be much larger")
			consider(Buckets, bucketsHandicap, "a tree or a diagram would be much larger")
		}
		consider(BinaryAdders, addersHandicap, "every other encoding would be much larger")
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
