package lazy

import (
	"math"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

const (
	// smallDomain is the most values for which every x ≥ v gets its literal up
	// front.
	smallDomain = 128
	// listableDomain is the most values for which every x = v gets its literal
	// when a propagator can use them.
	listableDomain = 2048
	// literalBudget is how many literals the store makes up front before it
	// does without those that are not essential.
	literalBudget = 2_000_000
)

// integer is what the two sides of a variable share.
type integer struct {
	// equals is nil, or runs parallel to the complete ladder of the plain side.
	equals []cnf.Lit
	onFix  []jobID

	hint   int64
	hinted bool
	// tried is the last lower bound that a decision tried to fix it at.
	tried   int64
	hasTry  bool
	bisects bool
}

// point is the statement that the plain side x has a value.
type point struct {
	x     side
	value int64
}

// newInteger returns the plain side of an integer that has no literals yet.
func (s *Store) newInteger(d model.Domain) side {
	x := side(len(s.bounds))
	s.integers = append(s.integers, integer{})
	s.lower = append(s.lower, d.Min(), ^d.Max())
	s.bounds = append(s.bounds, newBound(d), newBound(mirrorDomain(d)))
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
func (s *Store) domain(x side) model.Domain {
	d := model.Interval(s.lower[x], s.upper(x))
	if holes := s.bounds[x].domain; holes != nil {
		return d.Intersect(holes)
	}
	return d
}

// view returns t as a view, and tracks its variable from now on.
func (s *Store) view(t model.Term) view {
	if t.IsConst() {
		return constant(t.Offset)
	}
	if s.sideOf[t.Var] == constantSide {
		s.sideOf[t.Var] = s.adopt(s.model.Variables[t.Var].Domain, s.spellings[t.Var])
	}
	if t.Scale < 0 {
		return view{s.sideOf[t.Var], -t.Scale, -t.Offset}.neg()
	}
	return view{s.sideOf[t.Var], t.Scale, t.Offset}
}

func (s *Store) views(terms []model.Term) []view {
	xs := make([]view, len(terms))
	for i, t := range terms {
		xs[i] = s.view(t)
	}
	return xs
}

// adopt makes an integer around the literals that the compiler gave it.
func (s *Store) adopt(declared model.Domain, spelling decode.Integer) side {
	switch {
	case len(spelling.Values) > 0:
		x := s.newInteger(model.DomainOf(spelling.Values...))
		for _, lit := range spelling.Equals {
			s.freeze(lit)
		}
		if spelling.AtLeast != nil {
			s.setLadder(x, spelling.Values, spelling.AtLeast)
			s.integers[x.integer()].equals = spelling.Equals
		} else if spelling.Equals != nil {
			for i, v := range spelling.Values {
				s.points[point{x, v}] = spelling.Equals[i]
			}
			s.completeLadder(x)
			s.integers[x.integer()].equals = spelling.Equals
			s.channelAll(x)
		}
		return x
	case len(spelling.Bits) > 0:
		top := int64(math.MaxInt64)
		if span := uint64(1)<<len(spelling.Bits) - 1; span < distance(spelling.Base, top) {
			top = spelling.Base + int64(span)
		}
		x := s.newInteger(model.Interval(spelling.Base, top))
		s.restrict(x, declared)
		s.postBinary(x, spelling.Base, spelling.Bits)
		return x
	}
	return s.newInteger(declared)
}

// restrict narrows an integer that nothing uses yet to d.
func (s *Store) restrict(x side, d model.Domain) {
	if d = d.Intersect(s.domain(x)); len(d) == 0 {
		s.clause()
		return
	}
	s.lower[x], s.lower[x.mirror()] = d.Min(), ^d.Max()
	s.bounds[x], s.bounds[x.mirror()] = newBound(d), newBound(mirrorDomain(d))
}

func (s *Store) canSpend() bool { return s.made < literalBudget }

// settleNext gives a new integer its literals if it is small, or else leaves
// it to the store's own branching.
func (s *Store) settleNext() {
	x := side(2 * s.settled)
	s.settled++
	if s.fixed(x.view()) || s.size(x) <= s.small && s.canSpend() {
		s.completeLadder(x)
	}
	if !s.bounds[x].complete {
		s.addOpen(x)
	}
}

// settle makes the store ready for search.
func (s *Store) settle() {
	for s.settled < len(s.integers) {
		s.settleNext()
	}
	if !s.installed && (len(s.integers) > 1 || len(s.jobs) > int(differencesJob)+1) {
		s.installed = true
		s.sat.SetTheory(theory{s})
	}
}

// completeLadder gives every value of the plain side x a literal, and chains
// them with clauses. It is for the root only.
func (s *Store) completeLadder(x side) {
	b := &s.bounds[x]
	if b.complete {
		return
	}
	values := slices.Collect(s.domain(x).Values())
	lits := make([]cnf.Lit, len(values))
	// The engine starts with its newest variable, true, which this makes x ≤ min.
	for i := len(values) - 1; i > 0; i-- {
		if at := b.find(values[i]); b.has(at, values[i]) {
			lits[i] = b.ladder[at].lit
		} else {
			lits[i] = s.newLit().Not()
		}
	}
	for i := 2; i < len(values); i++ {
		s.clause(lits[i].Not(), lits[i-1])
	}
	s.setLadder(x, values, lits)
}

// setLadder installs the literals for x ≥ values[i], of which the first is true.
func (s *Store) setLadder(x side, values []int64, lits []cnf.Lit) {
	n := len(values)
	up, down := make([]rung, n), make([]rung, n)
	up[0], down[0] = rung{value: values[0]}, rung{value: ^values[n-1]}
	for i := 1; i < n; i++ {
		up[i], down[n-i] = rung{value: values[i], lit: lits[i]}, rung{value: ^values[i-1], lit: lits[i].Not()}
	}
	for y, ladder := range [...][]rung{up, down} {
		y := x + side(y)
		b := &s.bounds[y]
		known := *b
		b.ladder, b.complete, b.dense = ladder, true, distance(values[0], values[n-1]) == uint64(n-1)
		for _, r := range ladder[1:] {
			if !known.has(known.find(r.value), r.value) {
				s.hookBound(r.lit, y, r.value)
			}
		}
	}
}

// list gives x a literal for each value, if it has few enough, and reports
// whether it has them. It is for the root only.
func (s *Store) list(v view) bool {
	x := v.side &^ 1
	if s.integers[x.integer()].equals != nil {
		return true
	}
	if s.size(x) > listableDomain || !s.canSpend() {
		return false
	}
	s.completeLadder(x)
	ladder := s.bounds[x].ladder
	equals := make([]cnf.Lit, len(ladder))
	for i, r := range ladder {
		lit, known := s.points[point{x, r.value}]
		if !known {
			lit = s.conjunction(r.lit, s.bounds[x].above(i).Not())
		}
		equals[i] = lit
	}
	s.integers[x.integer()].equals = equals
	// Unit propagation would need the bounds to move to find the last value.
	s.clause(equals...)
	return true
}

// listIfAtMost lists x if it is small, or has at most size values.
func (s *Store) listIfAtMost(x view, size int) bool {
	return s.size(x.side) <= max(s.small, int64(size)) && s.list(x)
}

// option is a value and the literal that says a view has it.
type option struct {
	value int64
	lit   cnf.Lit
}

// options returns the values of a listed view in ascending order.
func (s *Store) options(x view) []option {
	equals := s.integers[x.side.integer()].equals
	options := make([]option, 0, len(equals))
	for i, r := range s.bounds[x.side].ladder {
		if x.side.mirrored() {
			i = len(equals) - 1 - i
		}
		if !s.isFalse(equals[i]) {
			options = append(options, option{x.at(r.value), equals[i]})
		}
	}
	return options
}

// channelAll ties the literals for the values of x to its ladder.
func (s *Store) channelAll(x side) {
	b := &s.bounds[x]
	for i, lit := range s.integers[x.integer()].equals {
		s.define(lit, b.ladder[i].lit, b.above(i).Not())
	}
}

// equals returns the literal for x = v, and makes it if need be.
func (s *Store) equals(x view, v int64) cnf.Lit {
	value, ok := s.preimage(x, v)
	if !ok {
		return cnf.False
	}
	plain := x.side &^ 1
	if equals := s.integers[plain.integer()].equals; equals != nil {
		return equals[s.bounds[plain].find(value)]
	}
	lit, known := s.points[point{plain, value}]
	if !known {
		lit = s.conjunction(s.fence(plain, value))
		s.points[point{plain, value}] = lit
	}
	return lit
}

// fence returns the literals for x ≥ value and x ≤ value.
func (s *Store) fence(x side, value int64) (atLeast, atMost cnf.Lit) {
	return s.literalAtLeast(x, value), s.literalAtLeast(x.mirror(), ^value)
}

// literalAbove returns the literal for x > v, and makes it if need be.
func (s *Store) literalAbove(x view, v int64) cnf.Lit {
	switch {
	case v < s.rootMin(x):
		return cnf.True
	case v >= s.rootMax(x):
		return cnf.False
	}
	return s.literalAtLeast(x.side, x.reaching(v+1, s.rootLower(x.side)))
}

// boolean returns the literal of a term whose values are 0 and 1.
func (s *Store) boolean(t model.Term) cnf.Lit {
	if !t.IsConst() {
		// A Boolean that is only a condition needs no integer.
		if b := s.spellings[t.Var]; len(b.AtLeast) == 2 {
			lit := b.AtLeast[1]
			s.freeze(lit)
			if t.Scale < 0 {
				return lit.Not()
			}
			return lit
		}
	}
	return s.literalAbove(s.view(t), 0)
}

// modest reports whether sums of a few values of each view cannot overflow.
func (s *Store) modest(xs ...view) bool {
	var total int64
	for _, x := range xs {
		total = arith.SatAdd(total, s.magnitude(x))
	}
	return total < 1<<60
}
