package integer

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/grow"
	"github.com/waggle-solver/waggle/internal/engine/sat"
)

// Tag is what a propagator records with an inference, to explain it by later.
type Tag int32

// inference is enough to explain a literal later.
type inference struct {
	by    propagatorID
	tag   Tag
	bound int64
	// also holds further antecedents, or cnf.True.
	also [2]cnf.Lit
}

// Note keeps values until backtracking, and returns where they start.
func (s State) Note(values ...int64) Tag {
	s.notes = append(s.notes, values...)
	return Tag(len(s.notes) - len(values))
}

// Notes returns the noted values from the start of one note on.
func (s *store) Notes(start Tag) []int64 { return s.notes[start:] }

// Checking reports whether the running propagator's guard is still open.
func (s State) Checking() bool { return s.checking }

// The methods below are how a propagator acts. Each returns false if the
// propagator must stop. While its guard is open they change nothing, except
// that one that would fail sets the guard false.

// SetMin infers x ≥ v. The propagator will be asked to explain x ≥ bound, for
// some bound up to v.
func (s State) SetMin(x View, v int64, tag Tag) bool {
	return v <= s.Min(x) || s.tighten(x, v, inference{by: s.running, tag: tag, bound: v})
}

// SetMax infers x ≤ v, as -x ≥ -v.
func (s State) SetMax(x View, v int64, tag Tag) bool { return s.SetMin(x.Neg(), -v, tag) }

// Raise is SetMin for a side and a value above its lower bound and within its upper,
// when not Checking.
func (s State) Raise(x Side, value int64, tag Tag) bool {
	return s.raise(x, value, inference{by: s.running, tag: tag, bound: value})
}

func (s *store) tighten(x View, v int64, why inference) bool {
	if top := s.Max(x); v > top {
		why.bound, why.also[1] = top+1, s.currentLit(x.Side.Mirror())
		return s.refute(why)
	}
	return s.checking || s.raise(x.Side, x.reaching(v, s.lower[x.Side]), why)
}

// SetLit infers lit.
func (s State) SetLit(lit cnf.Lit, tag Tag) bool {
	return s.IsTrue(lit) || s.assert(lit, inference{by: s.running, tag: tag})
}

func (s *store) assert(lit cnf.Lit, why inference) bool {
	if s.IsFalse(lit) {
		why.also[1] = lit.Not()
		return s.refute(why)
	}
	if !s.checking && !s.IsTrue(lit) {
		s.imply(lit, why)
	}
	return true
}

// Remove infers x ≠ v, and will ask to explain it with v as the bound. Unless
// the values of x are encoded, it has an effect only when v is one of the bounds.
func (s State) Remove(x View, v int64, tag Tag) bool {
	lo, hi := s.Min(x), s.Max(x)
	if v < lo || v > hi {
		return true
	}
	why := inference{by: s.running, tag: tag, bound: v}
	switch {
	case s.integers[x.Side.integer()].equals != nil:
		return s.assert(Builder(s).Equals(x, v).Not(), why)
	case lo == hi:
		why.also = [2]cnf.Lit{s.currentLit(x.Side), s.currentLit(x.Side.Mirror())}
		return s.refute(why)
	case s.checking || lo < v && v < hi:
		return true
	case v == hi:
		x = x.Neg()
	}
	why.also[0] = s.currentLit(x.Side)
	return s.raise(x.Side, s.lower[x.Side]+1, why)
}

// Fail infers that the constraint cannot hold.
func (s State) Fail(tag Tag) bool { return s.refute(inference{by: s.running, tag: tag}) }

func (s *store) refute(why inference) bool {
	if s.checking {
		s.imply(s.propagators[why.by].guard.Not(), why)
		return false
	}
	return s.conflict(why)
}

// conflict reports to the solver that the antecedents of why cannot all hold.
func (s *store) conflict(why inference) bool {
	s.failed = true
	s.sat.Conflict(Explanation{s}.antecedents(why, int32(len(s.sat.Trail()))))
	return false
}

func (s *store) imply(lit cnf.Lit, why inference) {
	position := len(s.sat.Trail())
	for position >= len(s.why) {
		s.why = append(s.why, make([]inference, len(s.why)+1)...)
	}
	s.why[position] = why
	s.sat.Imply(lit, sat.Token(position))
}

// currentLit returns the literal behind the lower bound of x.
func (s *store) currentLit(x Side) cnf.Lit {
	history := s.bounds[x].history
	return history[len(history)-1].lit
}

// raise infers x ≥ value, which lies above the lower bound and within the upper.
func (s *store) raise(x Side, value int64, why inference) bool {
	b, lit := &s.bounds[x], cnf.True
	if !b.complete {
		value = b.roundUp(value)
	}
	if i := b.find(value); b.complete || b.has(i, value) {
		value, lit = b.order[i].value, b.order[i].lit
	} else if len(s.levels) > 0 {
		lit = s.newPlaceholder(x)
	}
	if s.IsFalse(lit) {
		why.also[1] = lit.Not()
		return s.conflict(why)
	}
	if !s.IsTrue(lit) {
		s.imply(lit, why)
	}
	return s.record(x, value, lit) && s.watchForCreep(x, why)
}

// record notes that the true literal lit has lifted the lower bound of x to
// value, and wakes what depends on it.
func (s *store) record(x Side, value int64, lit cnf.Lit) bool {
	if value > s.Upper(x) {
		return s.conflict(because(lit, s.currentLit(x.Mirror())))
	}
	b, old := &s.bounds[x], s.lower[x]
	s.lower[x] = value
	if brief := &s.summaries[x]; len(s.levels) == 0 {
		b.history[0].value, brief.root = value, value
	} else {
		if brief.last = int32(len(s.sat.Trail())); old == brief.root {
			brief.first = brief.last
		}
		b.history = append(b.history, step{value, lit, brief.last})
		s.raised = grow.Append(s.raised, x)
	}
	s.notifyRaise(x, value-old)
	return b.complete || s.chain(b, old, value, lit)
}

// chain sets the order literals that a bound has passed, each from the one above it.
func (s *store) chain(b *bound, old, value int64, lit cnf.Lit) bool {
	for i := b.find(value) - 1; i >= 0 && b.order[i].value > old; i-- {
		below := b.order[i].lit
		if s.IsFalse(below) {
			return s.conflict(because(lit, below.Not()))
		}
		if !s.IsTrue(below) {
			s.imply(below, because(lit, cnf.True))
		}
		lit = below
	}
	return true
}

// because is an inference from two literals and nothing else.
func because(a, b cnf.Lit) inference {
	return inference{by: premisesID, tag: noPremises, also: [2]cnf.Lit{a, b}}
}
