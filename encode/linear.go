package encode

import (
	"math/big"
	"math/bits"

	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/model"
)

func (c *compiler) decomposeLinear(l *ir.Linear) {
	sum, constant := c.normalize(l.Terms)
	control, rel, k := c.p.Find(l.Control), l.Rel, l.Bound-constant
	if control == cnf.False {
		if !l.Reified {
			return
		}
		control, rel = cnf.True, rel.Not()
	}
	reified := l.Reified && control != cnf.True
	switch rel {
	case model.Leq:
		c.postAtLeast(control, reified, sum.complement(), sum.most()-k)
	case model.Gt:
		c.postAtLeast(control, reified, sum, k+1)
	default:
		c.postEquation(control, reified, sum, rel, k)
	}
}

// postAtLeast says control ⇒ sum ≥ k, and the converse too if reified.
func (c *compiler) postAtLeast(control cnf.Lit, reified bool, sum addends, k int64) {
	if k <= 0 || k > sum.most() {
		c.p.Tie(control, ir.Constant(k <= 0), reified)
		return
	}
	sum.saturate(k)
	k = arith.CeilDiv(k, sum.divideByGCD())
	switch n := int64(len(sum)); {
	case k == 1:
		c.p.Tie(control, c.p.Any(sum.firstLits()...), reified)
	case sum.isCount() && k == n-1 && !reified:
		c.p.PostAtMostOne(control, sum.complement().firstLits(), false)
	default:
		method := c.chooseLinear(sum, k)
		if method == UnaryTree && sum.isCount() && control == cnf.True {
			cardinality.Between(c.builder(), sum.firstLits(), int(k), len(sum), c.cardinalityOptions())
		} else {
			c.p.Tie(control, c.sumAtLeast(method, sum, k), reified)
		}
	}
}

// sumAtLeast returns the literal sum ≥ k.
func (c *compiler) sumAtLeast(method Linear, sum addends, k int64) cnf.Lit {
	switch shortfall := sum.most() - k; {
	case k <= 0 || shortfall < 0:
		return ir.Constant(k <= 0)
	case method == BDD:
		return c.diagramAtLeast(sum, k)
	case method == BinaryAdders:
		return c.inBinary(sum.complement(), shortfall).lit(model.Leq)
	case shortfall+1 < k:
		// Counting what is missing takes the shorter network.
		return c.sumAtLeast(method, sum.complement(), shortfall+1).Not()
	case method == Buckets:
		return c.bucketsAtLeast(sum, k)
	}
	x, y := c.halves(sum, k, k)
	return c.p.LessEq(x.Negated().Plus(k), y)
}

// postEquation says control ⇒ sum rel k, for rel Eq or Neq, and the converse
// too if reified.
func (c *compiler) postEquation(control cnf.Lit, reified bool, sum addends, rel model.Rel, k int64) {
	most := sum.most()
	divisor := sum.divideByGCD()
	if k < 0 || k > most || k%divisor != 0 {
		c.p.Tie(control, ir.Constant(rel == model.Neq), reified)
		return
	}
	k, most = k/divisor, most/divisor
	if most-k < k {
		sum, k = sum.complement(), most-k
	}
	tie := func(equal cnf.Lit) { c.p.Tie(control, signed(equal, rel == model.Eq), reified) }
	required := rel == model.Eq && control == cnf.True
	if k == 0 {
		tie(c.p.Any(sum.firstLits()...).Not())
		return
	}
	if sum.isCount() && k == 1 && rel == model.Eq && !reified {
		c.p.PostAtMostOne(control, sum.firstLits(), true)
		return
	}
	switch method := c.chooseLinear(sum, k); {
	case method == BinaryAdders:
		c.inBinary(sum, k).post(control, reified, rel)
	case method != UnaryTree:
		tie(c.p.And(c.sumAtLeast(method, sum, k), c.sumAtLeast(method, sum.complement(), most-k)))
	case required && sum.isCount():
		cardinality.Between(c.builder(), sum.firstLits(), int(k), int(k), c.cardinalityOptions())
	case required:
		x, y := c.halves(sum, k, k+1)
		c.p.Identify(x.Negated().Plus(k), y)
	default:
		x, y := c.halves(sum, k, k+1)
		tie(c.p.Same(x.Negated().Plus(k), y))
	}
}

// inBinary returns sum - k for adding in base two.
func (c *compiler) inBinary(sum addends, k int64) *binarySum {
	total := c.newBinarySum(k)
	for _, a := range sum {
		if len(a) <= 2 {
			for _, s := range a {
				total.add(s.lit, big.NewInt(s.weight), 0)
			}
			continue
		}
		scaled := addends{append(addend(nil), a...)}
		scale := scaled.divideByGCD()
		total.addBits(c.toBinary(c.view(scaled[0])).bits, big.NewInt(scale))
	}
	return total
}

const (
	// forcedLimit is the most clauses that a flag may force on one constraint.
	forcedLimit = 20_000_000
	// An encoding is chosen over the tree only if it is this many times smaller.
	// The diagram has far more variables, and the others propagate less.
	diagramHandicap = 2
	bucketsHandicap = 6
	addersHandicap  = 100
)

// chooseLinear picks the encoding that compares sum with k, and charges for it.
func (c *compiler) chooseLinear(sum addends, k int64) Linear {
	k = min(k, sum.most()-k+1)
	costs := [...]int64{UnaryTree: c.treeCost(sum, k), Buckets: bucketsCost(sum), BDD: diagramCost(sum, k), BinaryAdders: addersCost(sum)}
	method, reason := c.options.Linear, "--linear asks for it"
	if method != AutoLinear && costs[method] > forcedLimit {
		c.warn("--linear " + method.String() + " would be too large here, so the choice is automatic")
		method = AutoLinear
	}
	if method == AutoLinear {
		method, reason = UnaryTree, "it is small enough, and propagates well"
		if !sum.isCount() && costs[BDD] < costs[method]/diagramHandicap {
			method, reason = BDD, "a tree of adders would be much larger"
		}
		strong := costs[method]
		if buckets := arith.SatMul(costs[Buckets], bucketsHandicap); buckets < strong && !sum.isCount() {
			method, reason, strong = Buckets, "a tree or a diagram would be much larger", buckets
		}
		if costs[BinaryAdders]*addersHandicap < strong {
			method, reason = BinaryAdders, "every other encoding would be much larger"
		}
	}
	c.chose(method.String(), reason)
	c.charge(costs[method])
	return method
}

func addersCost(sum addends) (clauses int64) {
	for _, a := range sum {
		clauses += int64(2*len(a) + 14*bits.OnesCount64(uint64(a[0].weight))*bits.Len(uint(len(a))))
	}
	return clauses
}
