package integer

// A wide integer cannot have a literal for every bound. When a bound moves to a
// value that has none, a spare variable stands in for it on the trail. If this
// placeholder ends up in a learnt clause it becomes a temporary order literal, and
// otherwise backtracking frees it. Temporary literals that have left all clauses are
// collected, so those in use depend on what has been learnt, not on the domain's width.

import (
	"slices"
	"sort"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

// orderLit is the literal for side ≥ value, where value is in the domain.
type orderLit struct {
	value int64
	lit   cnf.Lit
	// A temporary one is known to learnt clauses only.
	temporary bool
}

// bound is all that the kernel knows about one side.
type bound struct {
	// history holds the root bound and then each improvement on the trail.
	history []step
	// order is sorted by value. A complete one has an order literal for each value,
	// and clauses chain it; otherwise the kernel does.
	order           []orderLit
	complete, dense bool
	dirty           bool // its edges are waiting to be pushed
	// domain is nil if there are no holes.
	domain model.Domain

	watchers []Watcher
	summands []summand
	edges    []edge
	lastRaise
}

func newBound(d model.Domain) bound {
	b := bound{history: []step{{value: d.Min()}}}
	if len(d) > 1 {
		b.domain = d
	}
	return b
}

// find returns the index of the first order literal at value or above.
func (b *bound) find(value int64) int {
	if b.dense {
		return int(value - b.order[0].value)
	}
	lo, hi := 0, len(b.order)
	for lo < hi {
		if mid := (lo + hi) >> 1; b.order[mid].value < value {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

func (b *bound) has(i int, value int64) bool { return i < len(b.order) && b.order[i].value == value }

// above returns the literal after order literal i of a complete order encoding.
func (b *bound) above(i int) cnf.Lit {
	if i+1 == len(b.order) {
		return cnf.False
	}
	return b.order[i+1].lit
}

// roundUp returns the first value of the domain from value on. There must be one.
func (b *bound) roundUp(value int64) int64 {
	if b.domain == nil {
		return value
	}
	i := sort.Search(len(b.domain), func(i int) bool { return b.domain[i].Hi >= value })
	return max(value, b.domain[i].Lo)
}

// opposite returns the bound of the mirror that holds when x ≥ value does not.
func (s *store) opposite(x Side, value int64) int64 {
	return s.bounds[x.Mirror()].roundUp(^(value - 1))
}

// literalAtLeast returns a lasting literal for x ≥ value, where value is at
// most the upper bound at the root.
func (s *store) literalAtLeast(x Side, value int64) cnf.Lit {
	if value <= s.RootLower(x) {
		return cnf.True
	}
	b := &s.bounds[x]
	if b.complete {
		return b.order[b.find(value)].lit
	}
	value = b.roundUp(value)
	lit := s.temporaryLiteral(x, value)
	mirror := &s.bounds[x.Mirror()]
	b.order[b.find(value)].temporary = false
	mirror.order[mirror.find(s.opposite(x, value))].temporary = false
	return lit
}

// temporaryLiteral returns the order literal of an incomplete order encoding for x ≥ value, and
// makes it if need be.
func (s *store) temporaryLiteral(x Side, value int64) cnf.Lit {
	b := &s.bounds[x]
	if i := b.find(value); b.has(i, value) {
		return b.order[i].lit
	}
	if lit, ok := s.placeholderFor(x, value); ok {
		s.keepPlaceholder(lit)
		return lit
	}
	if lit, ok := s.placeholderFor(x.Mirror(), s.opposite(x, value)); ok {
		s.keepPlaceholder(lit)
		return lit.Not()
	}
	lit := s.spare()
	s.sat.SetDecidable(lit.Var(), true)
	s.insertOrderLit(x, orderLit{value, lit, true})
	return lit
}

func (s *store) insertOrderLit(x Side, r orderLit) {
	opposite := orderLit{s.opposite(x, r.value), r.lit.Not(), r.temporary}
	for i, r := range [...]orderLit{r, opposite} {
		y := x ^ Side(i)
		b := &s.bounds[y]
		b.order = slices.Insert(b.order, b.find(r.value), r)
		s.hookBound(r.lit, y, r.value)
	}
	if r.temporary {
		s.temporaries++
	}
}

// AdoptAbove makes lit the literal for x > v, if there is none.
func (s Builder) AdoptAbove(x View, v int64, lit cnf.Lit) bool {
	b := &s.bounds[x.Side]
	if b.complete || v < s.Min(x) || v >= s.Max(x) || s.Assigned(lit) {
		return false
	}
	value := b.roundUp(x.reaching(v+1, s.lower[x.Side]))
	if b.has(b.find(value), value) {
		return false
	}
	s.insertOrderLit(x.Side, orderLit{value: value, lit: lit})
	return true
}

// spare returns an unassigned literal that means nothing and is never decided.
func (s *store) spare() cnf.Lit {
	if n := len(s.spares) - 1; n >= 0 {
		lit := s.spares[n]
		s.spares = s.spares[:n]
		return lit
	}
	lit := Builder{s}.NewLit()
	s.sat.SetDecidable(lit.Var(), false)
	return lit
}

// newPlaceholder returns a literal to stand for the next step of x.
func (s *store) newPlaceholder(x Side) cnf.Lit {
	lit := s.spare()
	s.standsFor[lit.Var()] = x
	return lit
}

func (s *store) isPlaceholder(lit cnf.Lit) bool {
	return int(lit.Var()) < len(s.standsFor) && s.standsFor[lit.Var()] != constantSide
}

func (s *store) placeholderFor(x Side, value int64) (cnf.Lit, bool) {
	b := &s.bounds[x]
	if value > s.lower[x] {
		return cnf.False, false
	}
	st := b.history[b.firstStep(value)]
	return st.lit, st.value == value && s.isPlaceholder(st.lit)
}

// keepPlaceholder turns a placeholder that is on the trail into an order literal.
func (s *store) keepPlaceholder(lit cnf.Lit) {
	x := s.standsFor[lit.Var()]
	s.standsFor[lit.Var()] = constantSide
	for _, st := range slices.Backward(s.bounds[x].history) {
		if st.lit.Var() == lit.Var() {
			s.sat.SetDecidable(lit.Var(), true)
			s.insertOrderLit(x, orderLit{st.value, st.lit, true})
			return
		}
	}
}

// collectLiterals frees the temporary order literals that no clause holds. It is for the root only.
func (s *store) collectLiterals() {
	occurs := s.sat.Occurring()
	s.temporaries = 0
	for _, x := range s.open {
		if s.bounds[x].complete {
			continue
		}
		unused := func(r orderLit) bool { return r.temporary && (!occurs[r.lit.Var()] || s.Assigned(r.lit)) }
		for _, r := range s.bounds[x].order {
			switch {
			case !unused(r):
				s.temporaries++
			case !s.Assigned(r.lit):
				s.unhook(r.lit)
				s.unhook(r.lit.Not())
				s.sat.SetDecidable(r.lit.Var(), false)
				s.spares = append(s.spares, r.lit.Var().Lit())
			}
		}
		for _, b := range [...]*bound{&s.bounds[x], &s.bounds[x.Mirror()]} {
			b.order = slices.DeleteFunc(b.order, unused)
		}
	}
	s.nextCollection = s.temporaries + max(s.tuning.TemporaryLiterals, s.temporaries/4)
}
