package integer

// The literals x = v. An integer whose values are encoded has them all; any other
// gets each on demand, as the conjunction of two bounds.

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

// EncodeValues gives x a literal for each value, if it has few enough, and reports
// whether it has them. It is for the root only.
func (s Builder) EncodeValues(v View) bool {
	x := v.Side.Plain()
	if s.integers[x.integer()].equals != nil {
		return true
	}
	if s.Size(x.View()) > s.tuning.DirectDomain || !s.CanAffordLiterals() {
		return false
	}
	s.completeOrder(x)
	order := s.bounds[x].order
	equals := make([]cnf.Lit, len(order))
	for i, r := range order {
		lit, known := s.equalities[equality{x, r.value}]
		if !known {
			lit = s.Conjunction(r.lit, s.bounds[x].above(i).Not())
		}
		equals[i] = lit
	}
	s.integers[x.integer()].equals = equals
	// Unit propagation would need the bounds to move to find the last value.
	s.Clause(equals...)
	return true
}

// EncodeValuesUpTo is EncodeValues for an x that is small, or has at most size values.
func (s Builder) EncodeValuesUpTo(x View, size int) bool {
	return s.Size(x) <= max(s.tuning.OrderDomain, int64(size)) && s.EncodeValues(x)
}

// ValueLit is a value and the literal that says a view has it.
type ValueLit struct {
	Value int64
	Lit   cnf.Lit
}

// ValueLits returns the values left to x in ascending order, or nil unless they are encoded.
func (s Builder) ValueLits(x View) []ValueLit {
	equals := s.integers[x.Side.integer()].equals
	if equals == nil {
		return nil
	}
	lits := make([]ValueLit, 0, len(equals))
	for i, r := range s.bounds[x.Side].order {
		if x.Side.Mirrored() {
			i = len(equals) - 1 - i
		}
		if !s.IsFalse(equals[i]) {
			lits = append(lits, ValueLit{x.at(r.value), equals[i]})
		}
	}
	return lits
}

// Equals returns the literal for x = v, and makes it if need be.
func (s Builder) Equals(x View, v int64) cnf.Lit {
	value, ok := s.preimage(x, v)
	if !ok {
		return cnf.False
	}
	plain := x.Side.Plain()
	if equals := s.integers[plain.integer()].equals; equals != nil {
		return equals[s.bounds[plain].find(value)]
	}
	lit, known := s.equalities[equality{plain, value}]
	if !known {
		lit = s.Conjunction(s.boundLits(plain, value))
		s.equalities[equality{plain, value}] = lit
	}
	return lit
}

// boundLits returns the literals for x ≥ value and x ≤ value.
func (s *store) boundLits(x Side, value int64) (atLeast, atMost cnf.Lit) {
	return s.literalAtLeast(x, value), s.literalAtLeast(x.Mirror(), ^value)
}

// equality is the statement that the plain side x has a value.
type equality struct {
	x     Side
	value int64
}

// AdoptEqual makes lit the literal for x = v, if there is none.
func (s Builder) AdoptEqual(x View, v int64, lit cnf.Lit) bool {
	value, ok := s.preimage(x, v)
	e := equality{x.Side.Plain(), value}
	if _, known := s.equalities[e]; !ok || known || s.integers[e.x.integer()].equals != nil {
		return false
	}
	s.equalities[e] = lit
	atLeast, atMost := s.boundLits(e.x, value)
	defineAnd(s.sat, lit, atLeast, atMost)
	return true
}

// CompiledValueLits returns the values of t with the compiler's direct bits, or nil
// if it made none, and whether it made order bits too. It tracks nothing.
func (s Builder) CompiledValueLits(t model.Term) (lits []ValueLit, ordered bool) {
	if t.IsConst() {
		return []ValueLit{{t.Offset, cnf.True}}, true
	}
	x := &s.bits[t.Var]
	equals := x.Equals
	if len(x.AtLeast) == 2 {
		equals = []cnf.Lit{x.AtLeast[1].Not(), x.AtLeast[1]}
	}
	for i, lit := range equals {
		lits = append(lits, ValueLit{t.Scale*x.Values[i] + t.Offset, lit})
	}
	return lits, x.AtLeast != nil
}
