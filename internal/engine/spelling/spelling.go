// Package spelling adds to a formula the bits of an integer that its encoding
// left out, so that "x ≥ v" and "x = v" can be asked of any variable.
package spelling

import (
	"slices"

	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/model"
)

// Truth returns the literal that holds when the Boolean x is 1.
func Truth(x decode.Integer) cnf.Lit {
	i := slices.Index(x.Values, 1)
	switch {
	case len(x.Values) == 0 && x.Base == 0:
		return x.Bits[0]
	case len(x.Values) == 0 || len(x.Values) == 1 && i == 0:
		return cnf.True
	case i < 0:
		return cnf.False
	case x.AtLeast != nil:
		return x.AtLeast[i]
	}
	return x.Equals[i]
}

// WithOrder returns x with order bits. If it has only binary bits, that takes
// gates for every value of the domain.
func WithOrder(b cardinality.Builder, x decode.Integer, domain model.Domain) decode.Integer {
	switch {
	case x.AtLeast != nil:
	case len(x.Values) == 0:
		for v := range domain.Values() {
			x.Values, x.AtLeast = append(x.Values, v), append(x.AtLeast, binaryAtLeast(b, x, v))
		}
		x.AtLeast[0] = cnf.True
	default:
		x.AtLeast = make([]cnf.Lit, len(x.Values))
		beyond := cnf.False
		for i := len(x.Values) - 1; i > 0; i-- {
			beyond = b.Or(x.Equals[i], beyond, cardinality.Both)
			x.AtLeast[i] = beyond
		}
	}
	return x
}

// WithDirect returns x, which must have order bits, with direct bits too.
func WithDirect(b cardinality.Builder, x decode.Integer) decode.Integer {
	if x.Equals == nil {
		for _, v := range x.Values {
			x.Equals = append(x.Equals, and(b, AtLeast(x, v), Above(x, v).Not()))
		}
	}
	return x
}

// AtLeast returns the literal x ≥ v, from the order bits.
func AtLeast(x decode.Integer, v int64) cnf.Lit {
	i, _ := slices.BinarySearch(x.Values, v)
	return bit(x.AtLeast, i)
}

// Above returns the literal x > v, from the order bits.
func Above(x decode.Integer, v int64) cnf.Lit {
	i, found := slices.BinarySearch(x.Values, v)
	if found {
		i++
	}
	return bit(x.AtLeast, i)
}

// Equals returns the literal x = v, from the direct bits.
func Equals(x decode.Integer, v int64) cnf.Lit {
	if i, found := slices.BinarySearch(x.Values, v); found {
		return x.Equals[i]
	}
	return cnf.False
}

func bit(bits []cnf.Lit, i int) cnf.Lit {
	if i == len(bits) {
		return cnf.False
	}
	return bits[i]
}

func and(b cardinality.Builder, x, y cnf.Lit) cnf.Lit {
	return b.Or(x.Not(), y.Not(), cardinality.Both).Not()
}

// binaryAtLeast compares from the least significant bit up.
func binaryAtLeast(b cardinality.Builder, x decode.Integer, v int64) cnf.Lit {
	if v <= x.Base {
		return cnf.True
	}
	bound, holds := uint64(v-x.Base), cnf.True
	if bound>>len(x.Bits) != 0 {
		return cnf.False
	}
	for i, l := range x.Bits {
		if bound>>i&1 == 1 {
			holds = and(b, l, holds)
		} else {
			holds = b.Or(l, holds, cardinality.Both)
		}
	}
	return holds
}
