package pb

import (
	"math"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// Term counts Weight, which is positive, when Lit holds. Lit is not constant.
type Term struct {
	Weight int64
	Lit    cnf.Lit
	// Chained says that Lit implies the literal of the term before it, as an
	// order bit implies those below it.
	Chained bool
}

// Constraint says that the sum of Terms is at most Bound, or if Equal is set,
// exactly Bound. All weights together fit 63 bits. A variable may occur twice.
type Constraint struct {
	Terms []Term
	Bound int64
	Equal bool
}

// Reversed returns the constraint that the sum of c is at least c.Bound.
func (c Constraint) Reversed() Constraint {
	s := sum{terms: c.Terms}
	return Constraint{Terms: complements(c.Terms), Bound: s.total() - c.Bound}
}

// complements returns the terms that count when the given ones do not.
func complements(terms []Term) []Term {
	result := make([]Term, 0, len(terms))
	chained := false
	for _, t := range slices.Backward(terms) {
		result = append(result, Term{t.Weight, t.Lit.Not(), chained})
		chained = t.Chained
	}
	return result
}

// sum is terms and a constant. Its arithmetic notes an overflow and carries on.
type sum struct {
	terms     []Term
	constant  int64
	overflown bool
}

func (s *sum) check(value int64, fits bool) int64 {
	s.overflown = s.overflown || !fits || value == math.MinInt64
	return value
}

func (s *sum) shift(k int64) { s.constant = s.check(arith.Add(s.constant, k)) }

func (s *sum) total() (total int64) {
	for _, t := range s.terms {
		total = s.check(arith.Add(total, t.Weight))
	}
	return total
}

// addInteger adds k·x.
func (s *sum) addInteger(x decode.Integer, k int64) {
	var part sum
	add := func(weight int64, l cnf.Lit, chained bool) {
		weight = s.check(arith.Mul(weight, arith.Abs(k)))
		if l == cnf.True {
			part.shift(weight)
		} else if l != cnf.False {
			part.terms = append(part.terms, Term{weight, l, chained && len(part.terms) > 0})
		}
	}
	least := x.Base
	if len(x.Values) > 0 {
		least = x.Values[0]
	}
	for i := 1; i < len(x.Values); i++ {
		if x.AtLeast != nil {
			add(s.check(arith.Sub(x.Values[i], x.Values[i-1])), x.AtLeast[i], true)
		} else {
			add(s.check(arith.Sub(x.Values[i], least)), x.Equals[i], false)
		}
	}
	if len(x.Values) == 0 {
		for place, l := range x.Bits {
			add(s.check(1<<place, true), l, false)
		}
	}
	if k < 0 {
		part.constant, part.terms = -part.check(arith.Add(part.constant, part.total())), complements(part.terms)
	}
	s.shift(s.check(arith.Mul(least, k)))
	s.shift(part.constant)
	s.terms, s.overflown = append(s.terms, part.terms...), s.overflown || part.overflown
}

// merged returns s with one term for each variable, and none chained.
func (s sum) merged() sum {
	result := sum{constant: s.constant, overflown: s.overflown}
	places := make(map[cnf.Var]int, len(s.terms))
	for _, t := range s.terms {
		place, seen := places[t.Lit.Var()]
		if !seen {
			places[t.Lit.Var()], result.terms = len(result.terms), append(result.terms, Term{Weight: t.Weight, Lit: t.Lit})
			continue
		}
		first := &result.terms[place]
		if first.Lit == t.Lit {
			first.Weight = result.check(arith.Add(first.Weight, t.Weight))
			continue
		}
		// One of two opposite literals always counts.
		result.shift(min(first.Weight, t.Weight))
		if first.Weight -= t.Weight; first.Weight < 0 {
			first.Weight, first.Lit = -first.Weight, t.Lit
		}
	}
	result.terms = slices.DeleteFunc(result.terms, func(t Term) bool { return t.Weight == 0 })
	return result
}

// reader reads the variables of a compiled model as literals.
type reader struct {
	encoding *encode.Encoding
	layout   *encode.Layout
}

// integer returns v as a view of x. A constant has no x.
func (b reader) integer(v model.Var) (x decode.Integer, view model.Term) {
	if view = b.encoding.Term(v); !view.IsConst() {
		x = b.layout.Integers[view.Var]
	}
	return x, view
}

// sum returns sign·l, whose terms have no offsets.
func (b reader) sum(l linear, sign int64) sum {
	s := sum{overflown: l.Overflown}
	s.shift(s.check(arith.Mul(l.Constant, sign)))
	for _, t := range l.Terms {
		x, view := b.integer(t.Var)
		s.shift(s.check(arith.Mul(view.Offset, sign*t.Scale)))
		s.addInteger(x, s.check(arith.Mul(view.Scale, sign*t.Scale)))
	}
	return s
}

// literal returns the literal of a Boolean term.
func (b reader) literal(t model.Term) cnf.Lit {
	var l linear
	l.Add(t, 1)
	if s := b.sum(l, 1); len(s.terms) > 0 {
		return s.terms[0].Lit
	} else if s.constant == 1 {
		return cnf.True
	}
	return cnf.False
}

// constraints returns a sum in normal form, without a disequality, over literals.
func (b reader) constraints(c *model.Constraint) (result []Constraint, fits bool) {
	s := b.sum(linear{Terms: c.Args[0].Terms, Constant: -c.Args[1].Term().Offset}, 1)
	total := s.total()
	// Bounds beyond these say no more, and could overflow.
	body := Constraint{Terms: s.terms, Bound: min(max(-s.constant, -1), s.check(arith.Add(total, 1)))}
	if s.overflown {
		return nil, false
	}
	// Under a guard, a weight that fills the slack frees the sum when it is false.
	add := func(guard cnf.Lit, c Constraint) {
		if guard == cnf.False || c.Bound >= total {
			return
		}
		if guard != cnf.True {
			weight := s.check(arith.Sub(total, c.Bound))
			s.check(arith.Add(total, weight))
			c = Constraint{Terms: append(slices.Clip(c.Terms), Term{Weight: weight, Lit: guard}), Bound: total}
		}
		result = append(result, c)
	}
	guard := cnf.True
	if c.Mode != model.Hold {
		guard = b.literal(c.Control)
	}
	switch {
	case c.Rel == model.Eq && guard == cnf.True:
		body.Equal = true
		return []Constraint{body}, true
	case c.Rel == model.Eq:
		add(guard, body.Reversed())
	case c.Mode == model.Reified:
		opposite := body.Reversed()
		opposite.Bound--
		add(guard.Not(), opposite)
	}
	add(guard, body)
	return result, !s.overflown
}

// output says how to read l from a solution. Products may wrap around, which
// leaves the total right.
func (b reader) output(l linear) (_ decode.Output, fits bool) {
	o := decode.Output{Offset: l.Constant}
	for _, t := range l.Terms {
		x, view := b.integer(t.Var)
		if o.Offset += view.Offset * t.Scale; !view.IsConst() {
			o.Sum = append(o.Sum, decode.Addend{Scale: view.Scale * t.Scale, Integer: x})
		}
	}
	if len(o.Sum) == 1 {
		o.Scale, o.Integer, o.Sum = o.Sum[0].Scale, o.Sum[0].Integer, nil
	}
	return o, !l.Overflown
}
