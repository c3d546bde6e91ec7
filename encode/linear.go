package encode

import (
	"math/big"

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
	sum.saturate(k, c.options.compact)
	k = arith.CeilDiv(k, sum.divideByGCD())
	switch n := int64(len(sum)); {
	case k == 1:
		c.p.Tie(control, c.p.Any(sum.firstLits()...), reified)
	case sum.isCount() && k == n-1 && !reified:
		c.p.PostAtMostOne(control, sum.complement().firstLits(), false)
	default:
		how := c.chooseLinear(sum, k)
		if how.method == UnaryTree && sum.isCount() && control == cnf.True {
			cardinality.Between(c.builder(), sum.firstLits(), int(k), len(sum), c.cardinalityOptions())
		} else {
			c.p.Tie(control, c.sumAtLeast(how, sum, k), reified)
		}
	}
}

// sumAtLeast returns the literal sum ≥ k.
func (c *compiler) sumAtLeast(how linearPlan, sum addends, k int64) cnf.Lit {
	switch shortfall := sum.most() - k; {
	case k <= 0 || shortfall < 0:
		return ir.Constant(k <= 0)
	case how.method == BDD:
		return c.diagramAtLeast(sum, k)
	case how.method == BinaryAdders:
		return c.inBinary(sum.complement(), shortfall).lit(model.Leq)
	case shortfall+1 < k:
		// Counting what is missing takes the shorter network.
		return c.sumAtLeast(how, sum.complement(), shortfall+1).Not()
	case how.method == Buckets:
		return c.bucketsAtLeast(sum, k)
	case how.method == Modulo:
		return c.moduloAtLeast(sum, k, how.radixes)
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
	switch {
	case k == 0:
		c.tieEquation(linearPlan{}, control, reified, sum, rel, k)
	case sum.isCount() && k == 1 && rel == model.Eq && !reified:
		c.p.PostAtMostOne(control, sum.firstLits(), true)
	default:
		c.tieEquation(c.chooseLinear(sum, k), control, reified, sum, rel, k)
	}
}

// tieEquation is postEquation once the encoding is chosen.
func (c *compiler) tieEquation(how linearPlan, control cnf.Lit, reified bool, sum addends, rel model.Rel, k int64) {
	tie := func(equal cnf.Lit) { c.p.Tie(control, signed(equal, rel == model.Eq), reified) }
	switch required := rel == model.Eq && control == cnf.True; {
	case k < 0 || k > sum.most():
		tie(cnf.False)
	case k == 0:
		tie(c.p.Any(sum.firstLits()...).Not())
	case how.method == BinaryAdders:
		c.inBinary(sum, k).post(control, reified, rel)
	case how.method == Modulo && required:
		c.postModuloEquation(sum, k, how.radixes)
	case how.method != UnaryTree:
		tie(c.p.And(c.sumAtLeast(how, sum, k), c.sumAtLeast(how, sum.complement(), sum.most()-k)))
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
