package integer

import (
	"math"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/grow"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// integer is what the two sides of a variable share.
type integer struct {
	// equals is nil, or runs parallel to the complete order encoding of the plain side.
	equals []cnf.Lit
	onFix  []Watcher

	hint   int64
	hinted bool
	// tried is the last lower bound that a decision tried to fix it at.
	tried   int64
	hasTry  bool
	bisects bool
}

// NewInteger returns the plain side of an integer that has no literals yet.
func (s Builder) NewInteger(d model.Domain) Side {
	x := Side(len(s.bounds))
	s.integers = grow.Append(s.integers, integer{})
	s.lower = append(grow.Room(s.lower), d.Min(), ^d.Max())
	s.summaries = append(grow.Room(s.summaries), summary{root: d.Min()}, summary{root: ^d.Max()})
	s.bounds = append(grow.Room(s.bounds), newBound(d), newBound(mirrorDomain(d)))
	return x
}

func mirrorDomain(d model.Domain) model.Domain {
	mirror := make(model.Domain, len(d))
	for i, r := range d {
		mirror[len(d)-1-i] = model.Range{Lo: ^r.Hi, Hi: ^r.Lo}
	}
	return mirror
}

// domain returns the declared values of x that are within its bounds.
func (s *store) domain(x Side) model.Domain {
	d := model.Interval(s.lower[x], s.Upper(x))
	if holes := s.bounds[x].domain; holes != nil {
		return d.Intersect(holes)
	}
	return d
}

// View returns t as a view, and tracks its variable from now on.
func (s Builder) View(t model.Term) View {
	if t.IsConst() {
		return Constant(t.Offset)
	}
	if s.sideOf[t.Var] == constantSide {
		s.sideOf[t.Var] = s.adopt(s.model.Variables[t.Var].Domain, &s.bits[t.Var])
	}
	if t.Scale < 0 {
		return View{s.sideOf[t.Var], -t.Scale, -t.Offset}.Neg()
	}
	return View{s.sideOf[t.Var], t.Scale, t.Offset}
}

// Views returns the view of each term.
func (s Builder) Views(terms []model.Term) []View {
	return lists.Map(terms, s.View)
}

// adopt makes an integer around the literals that the compiler gave it.
func (s Builder) adopt(declared model.Domain, bits *Bits) Side {
	switch {
	case len(bits.Values) > 0:
		x := s.NewInteger(model.DomainOf(bits.Values...))
		for _, lit := range bits.Equals {
			s.freeze(lit)
		}
		s.setOrder(x, bits.Values, bits.orderBits(s.sat))
		s.integers[x.integer()].equals = bits.Equals
		return x
	case len(bits.Bits) > 0:
		top := int64(math.MaxInt64)
		if span := uint64(1)<<len(bits.Bits) - 1; span < Distance(bits.Base, top) {
			top = bits.Base + int64(span)
		}
		x := s.NewInteger(model.Interval(bits.Base, top))
		s.restrict(x, declared)
		s.postBinary(x, bits.Base, bits.Bits)
		return x
	}
	return s.NewInteger(declared)
}

// restrict narrows an integer that nothing uses yet to d.
func (s Builder) restrict(x Side, d model.Domain) {
	if d = d.Intersect(s.domain(x)); len(d) == 0 {
		s.Clause()
		return
	}
	s.lower[x], s.lower[x.Mirror()] = d.Min(), ^d.Max()
	s.summaries[x].root, s.summaries[x.Mirror()].root = d.Min(), ^d.Max()
	s.bounds[x], s.bounds[x.Mirror()] = newBound(d), newBound(mirrorDomain(d))
}

// CanAffordLiterals reports whether literals that are not essential may still be made.
func (s Builder) CanAffordLiterals() bool { return s.made < s.tuning.LiteralBudget }

// commitNext gives a new integer its literals if it is small, or else leaves
// it to the kernel's own branching.
func (s Builder) commitNext() {
	x := Side(2 * s.committed)
	s.committed++
	if s.Fixed(x.View()) || s.Size(x.View()) <= s.tuning.OrderDomain && s.CanAffordLiterals() {
		s.completeOrder(x)
	}
	if !s.bounds[x].complete {
		s.addOpen(x)
	}
}

// completeOrder gives every value of the plain side x a literal, and chains
// them with clauses. It is for the root only.
func (s Builder) completeOrder(x Side) {
	b := &s.bounds[x]
	if b.complete {
		return
	}
	values := slices.Collect(s.domain(x).Values())
	lits := make([]cnf.Lit, len(values))
	// The solver first decides its newest variable true, which is then x ≤ min.
	for i := len(values) - 1; i > 0; i-- {
		if at := b.find(values[i]); b.has(at, values[i]) {
			lits[i] = b.order[at].lit
		} else {
			lits[i] = s.NewLit().Not()
		}
	}
	for i := 2; i < len(values); i++ {
		s.Clause(lits[i].Not(), lits[i-1])
	}
	s.setOrder(x, values, lits)
}

// setOrder installs the literals for x ≥ values[i], of which the first is true.
func (s *store) setOrder(x Side, values []int64, lits []cnf.Lit) {
	n := len(values)
	up, down := make([]orderLit, n), make([]orderLit, n)
	up[0], down[0] = orderLit{value: values[0]}, orderLit{value: ^values[n-1]}
	for i := 1; i < n; i++ {
		up[i], down[n-i] = orderLit{value: values[i], lit: lits[i]}, orderLit{value: ^values[i-1], lit: lits[i].Not()}
	}
	for y, order := range [...][]orderLit{up, down} {
		y := x + Side(y)
		b := &s.bounds[y]
		known := *b
		b.order, b.complete, b.dense = order, true, Distance(values[0], values[n-1]) == uint64(n-1)
		for _, r := range order[1:] {
			if !known.has(known.find(r.value), r.value) {
				s.hookBound(r.lit, y, r.value)
			}
		}
	}
}

// Above returns the literal for x > v, and makes it if need be.
func (s Builder) Above(x View, v int64) cnf.Lit {
	switch {
	case v < s.RootMin(x):
		return cnf.True
	case v >= s.RootMax(x):
		return cnf.False
	}
	return s.literalAtLeast(x.Side, x.reaching(v+1, s.RootLower(x.Side)))
}

// Boolean returns the literal of a term whose values are 0 and 1.
func (s Builder) Boolean(t model.Term) cnf.Lit {
	if !t.IsConst() {
		// A Boolean that is only a condition needs no integer.
		if b := &s.bits[t.Var]; len(b.AtLeast) == 2 {
			lit := b.AtLeast[1]
			s.freeze(lit)
			if t.Scale < 0 {
				return lit.Not()
			}
			return lit
		}
	}
	return s.Above(s.View(t), 0)
}
