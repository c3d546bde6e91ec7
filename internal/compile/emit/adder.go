package emit

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

// threshold says that a sum of from or more forces bit.
type threshold struct {
	from int64
	bit  cnf.Lit
}

type adderScratch struct {
	thresholds []threshold
	above      []int
}

// add writes the direct adder of the totalizer (Bailleux and Boufkhad, CP 2003):
// x ≥ a ∧ y ≥ b ⇒ z ≥ a+b, and the same downward. It has at most |x|·|y| clauses
// a direction, and unit propagation keeps all three bounds consistent.
func (e *Emitter) add(c *ir.Adder) {
	for _, bit := range c.Z.AtLeast[1:] {
		if root := e.root(bit); root != bit || c.Z.Punctured {
			e.useBothWays(root)
		}
	}
	e.raise(c.X, c.Y, c.Z.View(), c.Ceiling)
	e.raise(c.X.Negated(), c.Y.Negated(), c.Z.View().Negated(), -c.Floor)
}

// raise writes the clauses by which x and y force the used bits of z.
func (e *Emitter) raise(x, y, z ir.View, ceiling int64) {
	thresholds := e.adder.thresholds[:0]
	for i := 1; i <= z.Len(); i++ {
		bit := e.root(z.Bit(i))
		if z.Value(i-1) < ceiling && (bit == cnf.False || e.used[bit.Not()]) {
			thresholds = append(thresholds, threshold{z.Value(i-1) + 1, bit})
		}
	}
	e.adder.thresholds = thresholds
	if len(thresholds) == 0 {
		return
	}

	// A pair needs a clause only if it passes more thresholds than both of the
	// pairs just below it. above[j] counts those of the previous value of x.
	above := slices.Grow(e.adder.above[:0], y.Len())[:y.Len()]
	clear(above)
	e.adder.above = above
	skipped := false
	for i := range x.Len() {
		if i%64 == 63 && e.stopped() {
			return
		}
		a, lower, passed := x.Value(i), x.Bit(i).Not(), 0
		for j := y.Search(thresholds[0].from - a); j < y.Len() && above[j] < len(thresholds); j++ {
			known := max(passed, above[j])
			passed = known
			for sum := a + y.Value(j); passed < len(thresholds) && thresholds[passed].from <= sum; {
				passed++
			}
			above[j] = passed
			if passed > known {
				head := thresholds[passed-1].bit
				e.define(head, lower, y.Bit(j).Not())
				skipped = skipped || passed > known+1 && head != cnf.False
			}
		}
	}
	// A pair that passes several thresholds at once forces only the last.
	for i := 1; skipped && i < len(thresholds); i++ {
		e.define(thresholds[i-1].bit, thresholds[i].bit.Not())
	}
}

// cases writes x = a ∧ y = b ⇒ z = a + b for each pair of values.
func (e *Emitter) cases(c *ir.Cases) {
	for i := range c.X.Len() {
		a, otherX := c.X.Value(i), c.X.DirectBit(i).Not()
		for j, k := 0, c.Z.Search(a+c.Y.Min()); j < c.Y.Len(); j++ {
			sum, result := a+c.Y.Value(j), cnf.False
			for k < c.Z.Len() && c.Z.Value(k) < sum {
				k++
			}
			if k < c.Z.Len() && c.Z.Value(k) == sum {
				result = c.Z.DirectBit(k)
			}
			// Direct bits are exact whatever uses them, so one can stand as the head.
			e.define(result, otherX, c.Y.DirectBit(j).Not())
		}
	}
}
