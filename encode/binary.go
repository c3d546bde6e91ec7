package encode

import (
	"math/bits"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/model"
)

// binaryInteger is base + Σ 2^i·bits[i]. The base takes care of negative values,
// so no bit is a sign.
type binaryInteger struct {
	base int64
	bits []cnf.Lit
	// atLeast and equals hold the literals made so far, by value.
	atLeast, equals map[int64]cnf.Lit
}

// freeBinary returns unconstrained bits that cover lo..hi.
func (c *compiler) freeBinary(lo, hi int64) *binaryInteger {
	width := bits.Len64(uint64(hi - lo))
	x := &binaryInteger{base: lo, bits: make([]cnf.Lit, width)}
	if lo > 0 && bits.Len64(uint64(hi)) == width {
		// A base of 0 spares sums and products a constant term.
		x.base = 0
	}
	for i := range x.bits {
		x.bits[i] = c.p.NewLit()
	}
	return x
}

func (c *compiler) newBinary(domain model.Domain) *binaryInteger {
	x := c.freeBinary(domain.Min(), domain.Max())
	c.charge(int64(len(domain)) * int64(len(x.bits)))
	c.p.Assert(c.bitsAtLeast(x.bits, uint64(domain.Min()-x.base)))
	c.p.Assert(c.bitsAtMost(x.bits, uint64(domain.Max()-x.base)))
	for i, r := range domain[1:] {
		c.p.Clause(c.bitsAtMost(x.bits, uint64(domain[i].Hi-x.base)), c.bitsAtLeast(x.bits, uint64(r.Lo-x.base)))
	}
	return x
}

// bitsAtLeast compares bits with a constant that fits them, in a gate a bit.
func (c *compiler) bitsAtLeast(bits []cnf.Lit, k uint64) cnf.Lit {
	result := cnf.True
	for i, bit := range bits {
		result = c.p.Majority(bit, ir.Constant(k>>i&1 == 0), result)
	}
	return result
}

func (c *compiler) bitsAtMost(bits []cnf.Lit, k uint64) cnf.Lit {
	return c.bitsAtLeast(lists.Map(bits, cnf.Lit.Not), ^k)
}

// binaryAtLeast returns x ≥ k, for k within the bounds of x.
func (c *compiler) binaryAtLeast(x *binaryInteger, k int64) cnf.Lit {
	return remembered(&x.atLeast, k, func() cnf.Lit {
		c.charge(2 * int64(len(x.bits)))
		return c.bitsAtLeast(x.bits, uint64(k-x.base))
	})
}

// binaryEquals returns x = k, for k within the bounds of x.
func (c *compiler) binaryEquals(x *binaryInteger, k int64) cnf.Lit {
	return remembered(&x.equals, k, func() cnf.Lit {
		c.charge(int64(len(x.bits)))
		pattern := make([]cnf.Lit, len(x.bits))
		for i, bit := range x.bits {
			pattern[i] = signed(bit, uint64(k-x.base)>>i&1 == 1)
		}
		return c.p.All(pattern...)
	})
}

// remembered builds what cache lacks, and makes the cache if need be.
func remembered[Key comparable, T any](cache *map[Key]T, key Key, build func() T) T {
	built, ok := (*cache)[key]
	if !ok {
		if *cache == nil {
			*cache = map[Key]T{}
		}
		built = build()
		(*cache)[key] = built
	}
	return built
}

// signed returns l if positive, and else its negation.
func signed(l cnf.Lit, positive bool) cnf.Lit {
	if positive {
		return l
	}
	return l.Not()
}

// binaryOf returns the binary bits of a variable, channelled if it is unary.
func (c *compiler) binaryOf(v model.Var) *binaryInteger {
	x := &c.variables[v]
	switch {
	case x.binary != nil:
	case x.form == plan.BooleanForm:
		x.binary = &binaryInteger{bits: []cnf.Lit{x.lit}}
	default:
		x.binary = c.toBinary(x.unary.View())
	}
	return x.binary
}

func (c *compiler) toBinary(x ir.View) *binaryInteger {
	binary := c.freeBinary(x.Min(), x.Max())
	c.channel(x, binary)
	return binary
}

// channel ties order bits to binary ones: each run of values that agree on a
// binary bit forces it. That takes 2n clauses on a domain without holes. Either
// representation, once complete, fixes the other by unit propagation.
func (c *compiler) channel(x ir.View, binary *binaryInteger) {
	c.p.NeedOrder(x.X)
	c.charge(2 * int64(x.Len()))
	for place, bit := range binary.bits {
		digit := func(i int) bool { return uint64(x.Value(i)-binary.base)>>place&1 == 1 }
		for start, end := 0, 1; start < x.Len(); end++ {
			if end == x.Len() || digit(end) != digit(start) {
				c.p.Clause(x.Bit(start).Not(), x.Bit(end), signed(bit, digit(start)))
				start = end
			}
		}
	}
}
