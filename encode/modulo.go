package encode

import (
	"math"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/model"
)

// A unary adder is quadratic in its operands, so it pays to write each addend as
// low + r·high, to add the lows, and to carry into the sum of the highs, which
// may be split in turn (after the modulo totalizer: Ogawa, Liu, Hasegawa,
// Koshimura and Fujita, ICTAI 2013). On weighted Booleans unit propagation
// detects every violation. On integers it passes on bounds to within a multiple
// of r, and exactly once the high parts are fixed.

// digits is an addend as low + radix·high.
type digits struct{ whole, low, high addend }

type digitsKey struct {
	first cnf.Lit
	radix int64
}

// splitDigits returns sum as low + radix·high. An integer is split only once,
// so that sums which share it learn about the same digits.
func (c *compiler) splitDigits(sum addends, radix int64) (low, high addends) {
	for _, a := range sum {
		key := digitsKey{a[0].lit, radix}
		split, known := c.digitsOf[key]
		if !known || !slices.Equal(split.whole, a) {
			split = c.splitAddend(a, radix)
			if len(a) > 1 {
				c.digitsOf[key] = split
			}
		}
		if len(split.low) > 0 {
			low = append(low, slices.Clone(split.low))
		}
		if len(split.high) > 0 {
			high = append(high, slices.Clone(split.high))
		}
	}
	return low, high
}

func (c *compiler) splitAddend(a addend, radix int64) digits {
	split := digits{whole: slices.Clone(a)}
	lows, value := make([]int64, len(a)+1), int64(0)
	for i, s := range a {
		if rise := (value+s.weight)/radix - value/radix; rise > 0 {
			split.high = append(split.high, step{s.lit, rise})
		}
		value += s.weight
		lows[i+1] = value % radix
	}
	if slices.IsSorted(lows) {
		for i, s := range a {
			if rise := lows[i+1] - lows[i]; rise > 0 {
				split.low = append(split.low, step{s.lit, rise})
			}
		}
		return split
	}

	// Within each run of values over which the low digit rises, its bounds follow
	// those of the addend.
	c.charge(2 * int64(len(a)))
	bit := func(i int) cnf.Lit {
		if i == 0 || i > len(a) {
			return ir.Constant(i == 0)
		}
		return a[i-1].lit
	}
	low := c.p.NewOrdered(slices.Clone(slices.Compact(slices.Sorted(slices.Values(lows))))).View()
	for start, end := 0, 1; start < len(lows); end++ {
		if end < len(lows) && lows[end] >= lows[end-1] {
			continue
		}
		for i := start; i < end; i++ {
			c.p.Clause(bit(i).Not(), bit(end), c.p.AtLeast(low, lows[i]))
			c.p.Clause(bit(start).Not(), bit(i+1), c.p.AtLeast(low, lows[i]+1).Not())
		}
		start = end
	}
	split.low = stepsOf(low)
	return split
}

func stepsOf(x ir.View) addend {
	a := make(addend, x.Len()-1)
	for i := range a {
		a[i] = step{x.Bit(i + 1), x.Value(i+1) - x.Value(i)}
	}
	return a
}

// total returns sum as one integer, cut off at the ceiling.
func (c *compiler) total(sum addends, ceiling int64) ir.View {
	if len(sum) == 0 {
		return c.p.Counter()
	}
	x, y := c.halves(sum, 0, ceiling)
	if y.Fixed() {
		return x.Plus(y.Min())
	}
	return c.addUnary(x, y, ir.NoFloor, ceiling, sum.networkHandicap())
}

// moduloAtLeast returns the literal sum ≥ k. A constant rounds k up to a
// multiple of the radix, so the lows matter only by their carry.
func (c *compiler) moduloAtLeast(sum addends, k int64, radixes []int64) cnf.Lit {
	if len(radixes) == 0 || k <= 0 || k > sum.most() {
		return c.sumAtLeast(linearPlan{method: UnaryTree}, sum, k)
	}
	radix := radixes[0]
	low, high := c.splitDigits(sum, radix)
	lows, tare := c.total(low, k), (radix-k%radix)%radix
	carried := func(i int) int64 { return (lows.Value(i) + tare) / radix }
	var carry addend
	for i := 1; i < lows.Len(); i++ {
		if rise := carried(i) - carried(i-1); rise > 0 {
			carry = append(carry, step{lows.Bit(i), rise})
		}
	}
	if len(carry) > 0 {
		high = append(high, carry)
	}
	return c.moduloAtLeast(high, (k+tare)/radix-carried(0), radixes[1:])
}

// postModuloEquation requires sum = k: the lows must add up to k modulo the radix.
func (c *compiler) postModuloEquation(sum addends, k int64, radixes []int64) {
	if len(radixes) == 0 || k <= 0 || k > sum.most() {
		c.tieEquation(linearPlan{method: UnaryTree}, cnf.True, false, sum, model.Eq, k)
		return
	}
	radix := radixes[0]
	low, high := c.splitDigits(sum, radix)
	lows := c.total(low, k+1)
	var allowed []int
	for i := range lows.Len() {
		if v := lows.Value(i); v <= k && (k-v)%radix == 0 {
			allowed = append(allowed, i)
		} else {
			c.p.Exclude(lows, i)
		}
	}
	if len(allowed) == 0 {
		c.p.Fail()
		return
	}
	var carry addend
	for j, i := range allowed[1:] {
		carry = append(carry, step{lows.Bit(i), (lows.Value(i) - lows.Value(allowed[j])) / radix})
	}
	if len(carry) > 0 {
		high = append(high, carry)
	}
	c.postModuloEquation(high, (k-lows.Value(allowed[0]))/radix, radixes[1:])
}

// chooseRadixes returns the digits that make the sum of leaves smallest. Each
// digit weakens propagation, so it must save a good part of what is left.
func (c *compiler) chooseRadixes(leaves []leaf, k, handicap int64) (radixes []int64, clauses int64) {
	gain := int64(3)
	if c.options.compact {
		gain = 8
	}
	clauses = math.MaxInt64
	for _, radix := range [...]int64{4, 6, 8, 12} {
		var tried []int64
		var spent, best int64
		for rest, bound := leaves, k; len(tried) == 0 || bound > radix; bound = bound/radix + 1 {
			var lows int64
			rest, lows = c.splitLeaves(rest, radix, bound, handicap)
			spent = arith.SatAdd(spent, lows)
			whole := arith.SatAdd(spent, c.leavesCost(rest, bound/radix+1, handicap))
			if len(tried) > 0 && whole > best-best/gain {
				break
			}
			tried, best = append(tried, radix), whole
		}
		if best < clauses {
			radixes, clauses = tried, best
		}
	}
	return radixes, clauses
}

// splitLeaves estimates the highs and the carry, and the clauses for the lows.
func (c *compiler) splitLeaves(leaves []leaf, radix, k, handicap int64) (high []leaf, clauses int64) {
	var low []leaf
	for _, l := range leaves {
		switch most := l.each.most; {
		case l.each.values == 2:
			low, high = withBooleans(low, l.count, most%radix), withBooleans(high, l.count, most/radix)
		case most < radix:
			low = append(low, l)
		case l.each.stride%radix == 0:
			high = append(high, leaf{shape{l.each.values, l.each.stride / radix, most / radix}, 1})
		default:
			low = append(low, leaf{shape{min(l.each.values, radix), 1, radix - 1}, 1})
			high = append(high, leaf{shape{min(l.each.values, most/radix+1), 1, most / radix}, 1})
			// In a large model an integer is in many sums, which share its digits.
			if !c.options.compact {
				clauses += l.each.values
			}
		}
	}
	var lows int64
	for _, l := range low {
		lows += l.count * l.each.most
	}
	if carry := (min(lows, k) + radix - 1) / radix; carry > 0 {
		high = append(high, leaf{shape{carry + 1, 1, carry}, 1})
		// Of the last adder, only the bits of the carry are read.
		clauses += min(carry*lows/2, mergeCost(lows))
	}
	return high, arith.SatAdd(clauses, c.leavesCost(low, k, handicap))
}

// withBooleans adds count Booleans of one weight, to a recent leaf if it has that weight.
func withBooleans(leaves []leaf, count, weight int64) []leaf {
	if weight == 0 {
		return leaves
	}
	const recent = 32
	each := shape{2, weight, weight}
	for i := max(len(leaves)-recent, 0); i < len(leaves); i++ {
		if leaves[i].each == each {
			leaves[i].count += count
			return leaves
		}
	}
	return append(leaves, leaf{each, count})
}
