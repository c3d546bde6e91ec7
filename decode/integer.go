// Package decode turns a SAT solver's assignment back into the values of a
// model's variables, and reads and writes the map files that make this
// possible after the compiler has exited.
package decode

import (
	"sort"

	"github.com/waggle-solver/waggle/cnf"
)

// Integer says which literals encode a variable. A variable may have several
// encodings, which agree in every solution. Any literal may be constant, and
// may serve other variables too.
type Integer struct {
	// Values lists in ascending order what the order and direct bits range
	// over. A single value needs no bits.
	Values []int64
	// AtLeast[i] holds when the variable is Values[i] or more, so AtLeast[0]
	// is cnf.True. It is nil without order bits.
	AtLeast []cnf.Lit
	// Equals[i] holds when the variable is Values[i]. It is nil without
	// direct bits.
	Equals []cnf.Lit
	// Bits encode the variable minus Base, least significant first. They are
	// nil without binary bits.
	Bits []cnf.Lit
	Base int64
}

// Spelled reports whether literals, or a single value, determine x.
func (x Integer) Spelled() bool { return len(x.Values) > 0 || len(x.Bits) > 0 }

// Value reads x from a solution. It reports false if the literals encode no
// value, as when a does not satisfy the formula.
func (x Integer) Value(a cnf.Assignment) (int64, bool) {
	switch {
	case len(x.AtLeast) > 0:
		return x.orderValue(a)
	case len(x.Equals) > 0:
		return x.directValue(a)
	case len(x.Values) == 1:
		return x.Values[0], true
	}
	value := x.Base
	for i, bit := range x.Bits {
		if a.Holds(bit) {
			value += 1 << i
		}
	}
	return value, len(x.Bits) > 0
}

func (x Integer) orderValue(a cnf.Assignment) (int64, bool) {
	ones := sort.Search(len(x.AtLeast), func(i int) bool { return !a.Holds(x.AtLeast[i]) })
	for i, bit := range x.AtLeast {
		if a.Holds(bit) != (i < ones) {
			return 0, false
		}
	}
	if ones == 0 {
		return 0, false
	}
	return x.Values[ones-1], true
}

func (x Integer) directValue(a cnf.Assignment) (int64, bool) {
	value, ones := int64(0), 0
	for i, bit := range x.Equals {
		if a.Holds(bit) {
			value = x.Values[i]
			ones++
		}
	}
	return value, ones == 1
}
