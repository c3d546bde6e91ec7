package lazy

// A wide integer cannot have a literal for every bound. When a bound moves to
// a value that has none, a spare variable stands in for it on the trail. If
// that placeholder ends up in a learnt clause it becomes a rung for good, and
// otherwise backtracking frees it. Rungs that have left all clauses are swept
// away in turn, so the literals in use depend on what has been learnt, not on
// the width of the domain.

import (
	"slices"
	"sort"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

// firstSweep is how many loose rungs there may be before the first sweep.
const firstSweep = 2000

// rung is the literal for side ≥ value, where value is in the domain.
type rung struct {
	value int64
	lit   cnf.Lit
	// loose rungs are known to learnt clauses only.
	loose bool
}

// bound is all that the store knows about one side.
type bound struct {
	// history holds the root bound and then each improvement on the trail.
	history []step
	// ladder is sorted by value. A complete one has a rung for each value,
	// and clauses chain it; otherwise the store does.
	ladder          []rung
	complete, dense bool
	dirty           bool // its edges are waiting to be pushed
	// domain is nil if there are no holes.
	domain model.Domain

	watchers []jobID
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

// find returns the index of the first rung at value or above.
func (b *bound) find(value int64) int {
	if b.dense {
		return int(value - b.ladder[0].value)
	}
	lo, hi := 0, len(b.ladder)
	for lo < hi {
		if mid := (lo + hi) >> 1; b.ladder[mid].value < value {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

func (b *bound) has(i int, value int64) bool { return i < len(b.ladder) && b.ladder[i].value == value }

// above returns the literal after rung i of a complete ladder.
func (b *bound) above(i int) cnf.Lit {
	if i+1 == len(b.ladder) {
		return cnf.False
	}
	return b.ladder[i+1].lit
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
func (s *Store) opposite(x side, value int64) int64 {
	return s.bounds[x.mirror()].roundUp(^(value - 1))
}

// literalAtLeast returns a lasting literal for x ≥ value, where value is at
// most the upper bound at the root.
func (s *Store) literalAtLeast(x side, value int64) cnf.Lit {
	if value <= s.rootLower(x) {
		return cnf.True
	}
	b := &s.bounds[x]
	if b.complete {
		return b.ladder[b.find(value)].lit
	}
	value = b.roundUp(value)
	lit := s.looseLiteral(x, value)
	mirror := &s.bounds[x.mirror()]
	b.ladder[b.find(value)].loose = false
	mirror.ladder[mirror.find(s.opposite(x, value))].loose = false
	return lit
}

// looseLiteral returns the rung of an incomplete ladder for x ≥ value, and
// makes it if need be.
func (s *Store) looseLiteral(x side, value int64) cnf.Lit {
	b := &s.bounds[x]
	if i := b.find(value); b.has(i, value) {
		return b.ladder[i].lit
	}
	if lit, ok := s.placeholderFor(x, value); ok {
		s.keepPlaceholder(lit)
		return lit
	}
	if lit, ok := s.placeholderFor(x.mirror(), s.opposite(x, value)); ok {
		s.keepPlaceholder(lit)
		return lit.Not()
	}
	lit := s.spare()
	s.sat.SetDecidable(lit.Var(), true)
	s.insertRung(x, rung{value, lit, true})
	return lit
}

func (s *Store) insertRung(x side, r rung) {
	opposite := rung{s.opposite(x, r.value), r.lit.Not(), r.loose}
	for i, r := range [...]rung{r, opposite} {
		y := x ^ side(i)
		b := &s.bounds[y]
		b.ladder = slices.Insert(b.ladder, b.find(r.value), r)
		s.hookBound(r.lit, y, r.value)
	}
	if r.loose {
		s.looseRungs++
	}
}

// spare returns an unassigned literal that means nothing and is never decided.
func (s *Store) spare() cnf.Lit {
	if n := len(s.spares) - 1; n >= 0 {
		lit := s.spares[n]
		s.spares = s.spares[:n]
		return lit
	}
	lit := s.newLit()
	s.sat.SetDecidable(lit.Var(), false)
	return lit
}

// newPlaceholder returns a literal to stand for the next step of x.
func (s *Store) newPlaceholder(x side) cnf.Lit {
	lit := s.spare()
	s.standsFor[lit.Var()] = x
	return lit
}

func (s *Store) isPlaceholder(lit cnf.Lit) bool {
	return int(lit.Var()) < len(s.standsFor) && s.standsFor[lit.Var()] != constantSide
}

func (s *Store) placeholderFor(x side, value int64) (cnf.Lit, bool) {
	b := &s.bounds[x]
	if value > s.lower[x] {
		return cnf.False, false
	}
	st := b.history[b.firstStep(value)]
	return st.lit, st.value == value && s.isPlaceholder(st.lit)
}

// keepPlaceholder turns a placeholder that is on the trail into a rung.
func (s *Store) keepPlaceholder(lit cnf.Lit) {
	x := s.standsFor[lit.Var()]
	s.standsFor[lit.Var()] = constantSide
	for _, st := range slices.Backward(s.bounds[x].history) {
		if st.lit.Var() == lit.Var() {
			s.sat.SetDecidable(lit.Var(), true)
			s.insertRung(x, rung{st.value, st.lit, true})
			return
		}
	}
}

// sweep frees the loose rungs that no clause holds. It is for the root only.
func (s *Store) sweep() {
	occurs := s.sat.Occurring()
	s.looseRungs = 0
	for _, x := range s.open {
		if s.bounds[x].complete {
			continue
		}
		unused := func(r rung) bool { return r.loose && (!occurs[r.lit.Var()] || s.assigned(r.lit)) }
		for _, r := range s.bounds[x].ladder {
			switch {
			case !unused(r):
				s.looseRungs++
			case !s.assigned(r.lit):
				s.unhook(r.lit)
				s.unhook(r.lit.Not())
				s.sat.SetDecidable(r.lit.Var(), false)
				s.spares = append(s.spares, r.lit.Var().Lit())
			}
		}
		for _, b := range [...]*bound{&s.bounds[x], &s.bounds[x.mirror()]} {
			b.ladder = slices.DeleteFunc(b.ladder, unused)
		}
	}
	s.nextSweep = s.looseRungs + max(s.sweepAfter, s.looseRungs/4)
}
