package search

import (
	"iter"
	"math"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// This file speaks about an integer through whichever bits spell it, with
// clauses alone, so that a model without propagators stays pure CNF.

// bound is x ≤ limit, or if negated x > limit, for a variable x.
type bound struct {
	limit   int64
	negated bool
}

// boundOf restates t ≤ v as a bound on the variable of t. A limit of
// math.MaxInt64 makes a bound that always, or never, holds.
func boundOf(t model.Term, v int64) bound {
	room, fits := arith.Sub(v, t.Offset)
	switch {
	case t.IsConst() || !fits || room == math.MinInt64:
		return bound{math.MaxInt64, v < t.Offset}
	case t.Scale > 0:
		return bound{arith.FloorDiv(room, t.Scale), false}
	}
	return bound{arith.CeilDiv(room, t.Scale) - 1, true}
}

// preimage returns the value of t's variable that makes t equal v.
func preimage(t model.Term, v int64) (int64, bool) {
	room, fits := arith.Sub(v, t.Offset)
	if !fits || t.IsConst() || room%t.Scale != 0 {
		return 0, false
	}
	return room / t.Scale, true
}

func negateIf(negated bool, l cnf.Lit) cnf.Lit {
	if negated {
		return l.Not()
	}
	return l
}

// unary reports whether x has order or direct bits, or needs no bits.
func unary(x decode.Integer) bool {
	return len(x.AtLeast) > 0 || len(x.Equals) > 0 || len(x.Values) == 1
}

// countUpTo returns how many values of a unary x are at most v.
func countUpTo(x decode.Integer, v int64) int {
	i, found := slices.BinarySearch(x.Values, v)
	if found {
		return i + 1
	}
	return i
}

// existingAtMost returns the literal x ≤ v, if one exists without new clauses.
func existingAtMost(x decode.Integer, v int64) (cnf.Lit, bool) {
	if !unary(x) {
		if v < x.Base {
			return cnf.False, true
		}
		return cnf.True, v == math.MaxInt64 || uint64(v-x.Base) >= 1<<len(x.Bits)-1
	}
	switch below := countUpTo(x, v); {
	case below == 0:
		return cnf.False, true
	case below == len(x.Values):
		return cnf.True, true
	case len(x.AtLeast) > 0:
		return x.AtLeast[below].Not(), true
	case below == 1:
		return x.Equals[0], true
	case below == len(x.Values)-1:
		return x.Equals[below].Not(), true
	}
	return cnf.False, false
}

// require writes clauses that hold exactly when x is within b, or else unless
// holds. They have no new variable, so a proof can list them as premises.
func require(sink cnf.Sink, x decode.Integer, b bound, unless cnf.Lit) {
	if l, ok := existingAtMost(x, b.limit); ok {
		sink.AddClause([]cnf.Lit{unless, negateIf(b.negated, l)})
		return
	}
	if unary(x) {
		for i, equals := range x.Equals {
			if (x.Values[i] <= b.limit) == b.negated {
				sink.AddClause([]cnf.Lit{unless, equals.Not()})
			}
		}
		return
	}
	// x exceeds a number when it has a 1 at one of the number's zeros, and at
	// all its higher ones. A lower bound is an upper bound on the complement.
	most := uint64(b.limit - x.Base)
	if b.negated {
		most = ^(most + 1)
	}
	higherOnes := []cnf.Lit{unless}
	for i, bit := range slices.Backward(x.Bits) {
		clause := append(higherOnes, negateIf(!b.negated, bit))
		if most>>i&1 == 1 {
			higherOnes = clause
		} else {
			sink.AddClause(clause)
		}
	}
}

// appendPins appends literals that all hold exactly when x = v.
func appendPins(pins []cnf.Lit, x decode.Integer, v int64) []cnf.Lit {
	if !unary(x) {
		number := uint64(v - x.Base)
		if v < x.Base || number>>len(x.Bits) != 0 {
			return append(pins, cnf.False)
		}
		for i, bit := range slices.Backward(x.Bits) {
			pins = append(pins, negateIf(number>>i&1 == 0, bit))
		}
		return pins
	}
	i, found := slices.BinarySearch(x.Values, v)
	switch {
	case !found:
		return append(pins, cnf.False)
	case len(x.Equals) > 0:
		return append(pins, x.Equals[i])
	}
	if i > 0 {
		pins = append(pins, x.AtLeast[i])
	}
	if i+1 < len(x.AtLeast) {
		pins = append(pins, x.AtLeast[i+1].Not())
	}
	return pins
}

// spell yields each bit of x as it is when x = v, leaving out the constants.
func spell(x decode.Integer, v int64) iter.Seq[cnf.Lit] {
	return func(yield func(cnf.Lit) bool) {
		each := func(lits []cnf.Lit, holds func(i int) bool) bool {
			for i, l := range lits {
				if !l.IsConst() && !yield(negateIf(!holds(i), l)) {
					return false
				}
			}
			return true
		}
		_ = each(x.AtLeast, func(i int) bool { return x.Values[i] <= v }) &&
			each(x.Equals, func(i int) bool { return x.Values[i] == v }) &&
			each(x.Bits, func(i int) bool { return uint64(v-x.Base)>>i&1 == 1 })
	}
}

// bitsOf returns every literal of x.
func bitsOf(x decode.Integer) []cnf.Lit { return slices.Concat(x.AtLeast, x.Equals, x.Bits) }

// extender is a formula that can take new variables.
type extender interface {
	cnf.Sink
	NewVar() cnf.Var
}

// defineAtMost returns a literal that holds exactly when x ≤ v.
func defineAtMost(f extender, x decode.Integer, v int64) cnf.Lit {
	if l, ok := existingAtMost(x, v); ok {
		return l
	}
	l := f.NewVar().Lit()
	require(f, x, bound{v, false}, l.Not())
	require(f, x, bound{v, true}, l)
	return l
}

func negations(lits []cnf.Lit) []cnf.Lit {
	negated := make([]cnf.Lit, len(lits))
	for i, l := range lits {
		negated[i] = l.Not()
	}
	return negated
}
