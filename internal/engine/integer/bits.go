package integer

import (
	"iter"
	"math"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// Bits speaks about a variable through the bits that the compiler gave it, with
// clauses alone. The terms that its methods take are views of that variable.
type Bits struct {
	decode.Integer
	// What AtMost has defined: order bits for direct ones, or comparisons of binary ones.
	order    []cnf.Lit
	compared map[int64]cnf.Lit
}

// Formula takes clauses and new variables.
type Formula interface {
	cnf.Sink
	NewVar() cnf.Var
}

// comparison is x ≤ limit, or if negated x > limit, for a variable x.
type comparison struct {
	limit   int64
	negated bool
}

// compare restates t ≤ v as a comparison of the variable of t. A limit of
// math.MaxInt64 makes a comparison that always, or never, holds.
func compare(t model.Term, v int64) comparison {
	room, fits := arith.Sub(v, t.Offset)
	switch {
	case t.IsConst() || !fits || room == math.MinInt64:
		return comparison{math.MaxInt64, v < t.Offset}
	case t.Scale > 0:
		return comparison{arith.FloorDiv(room, t.Scale), false}
	}
	return comparison{arith.CeilDiv(room, t.Scale) - 1, true}
}

func negateIf(negated bool, l cnf.Lit) cnf.Lit {
	if negated {
		return l.Not()
	}
	return l
}

// Unary reports whether x has order or direct bits, or needs no bits.
func (x *Bits) Unary() bool {
	return len(x.AtLeast) > 0 || len(x.Equals) > 0 || len(x.Values) == 1
}

// countUpTo returns how many values of a unary x are at most v.
func (x *Bits) countUpTo(v int64) int {
	i, found := slices.BinarySearch(x.Values, v)
	if found {
		return i + 1
	}
	return i
}

// existingAtMost returns the literal x ≤ v, if one exists without new clauses.
func (x *Bits) existingAtMost(v int64) (cnf.Lit, bool) {
	if !x.Unary() {
		if v < x.Base {
			return cnf.False, true
		}
		return cnf.True, v == math.MaxInt64 || uint64(v-x.Base) >= 1<<len(x.Bits)-1
	}
	switch below := x.countUpTo(v); {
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

// AtMost returns a literal that holds exactly when t ≤ v. It needs f only if x has no order bits.
func (x *Bits) AtMost(f Formula, t model.Term, v int64) cnf.Lit {
	c := compare(t, v)
	l, exists := x.existingAtMost(c.limit)
	if !exists && x.Unary() {
		l = x.orderBits(f)[x.countUpTo(c.limit)].Not()
	} else if !exists {
		if l, exists = x.compared[c.limit]; !exists {
			l = f.NewVar().Lit()
			x.require(f, comparison{c.limit, false}, l.Not())
			x.require(f, comparison{c.limit, true}, l)
			if x.compared == nil {
				x.compared = map[int64]cnf.Lit{}
			}
			x.compared[c.limit] = l
		}
	}
	return negateIf(c.negated, l)
}

// orderBits returns the literals for x ≥ each value of a unary x.
func (x *Bits) orderBits(f Formula) []cnf.Lit {
	if x.AtLeast != nil {
		return x.AtLeast
	}
	if x.order == nil {
		x.order = make([]cnf.Lit, len(x.Values)) // the first is cnf.True
		above := cnf.False
		for i := len(x.Equals) - 1; i >= 0; i-- {
			if i > 0 {
				// The solver first decides its newest variable true, which is then x ≤ min.
				x.order[i] = f.NewVar().Lit().Not()
				f.AddClause([]cnf.Lit{above.Not(), x.order[i]})
			}
			defineAnd(f, x.Equals[i], x.order[i], above.Not())
			above = x.order[i]
		}
	}
	return x.order
}

// WithUnary returns x with order and direct bits for every value of a domain.
func (x *Bits) WithUnary(f Formula, domain model.Domain) decode.Integer {
	full := decode.Integer{Values: x.Values, Equals: x.Equals}
	if !x.Unary() {
		full.Values = slices.Collect(domain.Values())
	}
	atLeast := cnf.True
	for _, v := range full.Values {
		atMost := x.AtMost(f, model.Var(0).Term(), v)
		if x.Equals == nil {
			full.Equals = append(full.Equals, conjunction(f, atLeast, atMost))
		}
		full.AtLeast, atLeast = append(full.AtLeast, atLeast), atMost.Not()
	}
	return full
}

// RequireAtMost writes clauses for t ≤ v, with no new variable.
func (x *Bits) RequireAtMost(sink cnf.Sink, t model.Term, v int64) {
	x.require(sink, compare(t, v), cnf.False)
}

// require writes clauses that hold exactly when x is within b, or else unless
// holds.
func (x *Bits) require(sink cnf.Sink, b comparison, unless cnf.Lit) {
	if l, ok := x.existingAtMost(b.limit); ok {
		sink.AddClause([]cnf.Lit{unless, negateIf(b.negated, l)})
		return
	}
	if x.Unary() {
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

// AppendEqual appends literals that all hold exactly when t = value, where t is not constant.
func (x *Bits) AppendEqual(lits []cnf.Lit, t model.Term, value int64) []cnf.Lit {
	v, fits := arith.Sub(value, t.Offset)
	if !fits || v%t.Scale != 0 {
		return append(lits, cnf.False)
	}
	v /= t.Scale
	if !x.Unary() {
		number := uint64(v - x.Base)
		if v < x.Base || number>>len(x.Bits) != 0 {
			return append(lits, cnf.False)
		}
		for i, bit := range slices.Backward(x.Bits) {
			lits = append(lits, negateIf(number>>i&1 == 0, bit))
		}
		return lits
	}
	i, found := slices.BinarySearch(x.Values, v)
	switch {
	case !found:
		return append(lits, cnf.False)
	case len(x.Equals) > 0:
		return append(lits, x.Equals[i])
	}
	if i > 0 {
		lits = append(lits, x.AtLeast[i])
	}
	if i+1 < len(x.AtLeast) {
		lits = append(lits, x.AtLeast[i+1].Not())
	}
	return lits
}

// phases yields each bit of x as it is when x = v, leaving out the constants.
func (x *Bits) phases(v int64) iter.Seq[cnf.Lit] {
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

// All returns every bit of x.
func (x *Bits) All() []cnf.Lit { return slices.Concat(x.AtLeast, x.Equals, x.Bits) }
