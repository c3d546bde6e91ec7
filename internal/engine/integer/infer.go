package lazy

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/sat"
)

// trail is the part of the store that backtracking undoes.
type trail struct {
	read    int       // how much of the engine's trail has been acted on
	overdue []cnf.Lit // root literals that gained a meaning after being read
	raised  []side    // one for each step in the histories
	levels  []levelMark
	// notes is what propagators have jotted down for their explanations.
	notes []int64
	// why holds the store's inferences, by position on the engine's trail.
	why []inference

	now    int32 // the position that is being explained
	needed []cnf.Lit
}

// levelMark is the state of the trail before a decision.
type levelMark struct{ raised, notes, unfixed int }

// step says that a side is value or more, because of lit, for the inferences
// from a position of the engine's trail on.
type step struct {
	value int64
	lit   cnf.Lit
	since int32
}

// hint is a propagator's own reminder of why it inferred something.
type hint int32

// inference is enough to explain a literal later.
type inference struct {
	by    jobID
	hint  hint
	bound int64
	// also holds further antecedents, or cnf.True.
	also [2]cnf.Lit
}

// note keeps values until backtracking, and returns where they start.
func (s *Store) note(values ...int64) hint {
	s.notes = append(s.notes, values...)
	return hint(len(s.notes) - len(values))
}

// The methods below are how a propagator acts. Each returns false if the
// propagator must stop. While its guard is open they change nothing, except
// that one that would fail sets the guard false.

// setMin infers x ≥ v. The propagator will be asked to explain x ≥ bound, for
// some bound up to v.
func (s *Store) setMin(x view, v int64, h hint) bool {
	return v <= s.min(x) || s.tighten(x, v, inference{by: s.running, hint: h, bound: v})
}

// setMax infers x ≤ v, as -x ≥ -v.
func (s *Store) setMax(x view, v int64, h hint) bool { return s.setMin(x.neg(), -v, h) }

func (s *Store) tighten(x view, v int64, why inference) bool {
	if top := s.max(x); v > top {
		why.bound, why.also[1] = top+1, s.currentLit(x.side.mirror())
		return s.refute(why)
	}
	return s.checking || s.raise(x.side, x.reaching(v, s.lower[x.side]), why)
}

// setLit infers lit.
func (s *Store) setLit(lit cnf.Lit, h hint) bool {
	return s.isTrue(lit) || s.assert(lit, inference{by: s.running, hint: h})
}

func (s *Store) assert(lit cnf.Lit, why inference) bool {
	if s.isFalse(lit) {
		why.also[1] = lit.Not()
		return s.refute(why)
	}
	if !s.checking && !s.isTrue(lit) {
		s.imply(lit, why)
	}
	return true
}

// remove infers x ≠ v, and will ask to explain it with v as the bound. Unless
// x is listed, it has an effect only when v is one of the bounds.
func (s *Store) remove(x view, v int64, h hint) bool {
	lo, hi := s.min(x), s.max(x)
	if v < lo || v > hi {
		return true
	}
	why := inference{by: s.running, hint: h, bound: v}
	switch {
	case s.integers[x.side.integer()].equals != nil:
		return s.assert(s.equals(x, v).Not(), why)
	case lo == hi:
		why.also = [2]cnf.Lit{s.currentLit(x.side), s.currentLit(x.side.mirror())}
		return s.refute(why)
	case s.checking || lo < v && v < hi:
		return true
	case v == hi:
		x = x.neg()
	}
	why.also[0] = s.currentLit(x.side)
	return s.raise(x.side, s.lower[x.side]+1, why)
}

// fail infers that the constraint cannot hold.
func (s *Store) fail(h hint) bool { return s.refute(inference{by: s.running, hint: h}) }

func (s *Store) refute(why inference) bool {
	if s.checking {
		s.imply(s.jobs[why.by].guard.Not(), why)
		return false
	}
	return s.conflict(why)
}

// conflict reports to the engine that the antecedents of why cannot all hold.
func (s *Store) conflict(why inference) bool {
	s.failed = true
	s.sat.Conflict(s.antecedents(why, int32(len(s.sat.Trail()))))
	return false
}

func (s *Store) imply(lit cnf.Lit, why inference) {
	position := len(s.sat.Trail())
	for position >= len(s.why) {
		s.why = append(s.why, make([]inference, len(s.why)+1)...)
	}
	s.why[position] = why
	s.sat.Imply(lit, sat.Token(position))
}

// currentLit returns the literal behind the lower bound of x.
func (s *Store) currentLit(x side) cnf.Lit {
	history := s.bounds[x].history
	return history[len(history)-1].lit
}

// raise infers x ≥ value, which lies above the lower bound and within the upper.
func (s *Store) raise(x side, value int64, why inference) bool {
	b, lit := &s.bounds[x], cnf.True
	if !b.complete {
		value = b.roundUp(value)
	}
	if i := b.find(value); b.complete || b.has(i, value) {
		value, lit = b.ladder[i].value, b.ladder[i].lit
	} else if len(s.levels) > 0 {
		lit = s.newPlaceholder(x)
	}
	if s.isFalse(lit) {
		why.also[1] = lit.Not()
		return s.conflict(why)
	}
	if !s.isTrue(lit) {
		s.imply(lit, why)
	}
	return s.record(x, value, lit) && s.watchForCreep(x, why)
}

// record notes that the true literal lit has lifted the lower bound of x to
// value, and wakes what depends on it.
func (s *Store) record(x side, value int64, lit cnf.Lit) bool {
	if value > s.upper(x) {
		return s.conflict(because(lit, s.currentLit(x.mirror())))
	}
	b, old := &s.bounds[x], s.lower[x]
	s.lower[x] = value
	if len(s.levels) == 0 {
		b.history[0].value = value
	} else {
		b.history = append(b.history, step{value, lit, int32(len(s.sat.Trail()))})
		s.raised = append(s.raised, x)
	}
	s.wakeOnRaise(x, value-old)
	return b.complete || s.chain(b, old, value, lit)
}

// chain sets the rungs that a bound has passed, each from the one above it.
func (s *Store) chain(b *bound, old, value int64, lit cnf.Lit) bool {
	for i := b.find(value) - 1; i >= 0 && b.ladder[i].value > old; i-- {
		below := b.ladder[i].lit
		if s.isFalse(below) {
			return s.conflict(because(lit, below.Not()))
		}
		if !s.isTrue(below) {
			s.imply(below, because(lit, cnf.True))
		}
		lit = below
	}
	return true
}

// because is an inference from two literals and nothing else.
func because(a, b cnf.Lit) inference {
	return inference{by: premisesJob, hint: noPremises, also: [2]cnf.Lit{a, b}}
}

// undo returns to the end of a decision level.
func (s *Store) undo(level int) {
	mark := s.levels[level]
	for i := len(s.raised) - 1; i >= mark.raised; i-- {
		x := s.raised[i]
		b := &s.bounds[x]
		last := len(b.history) - 1
		undone, value := b.history[last], b.history[last-1].value
		b.history, s.lower[x] = b.history[:last], value
		for _, in := range b.summands {
			s.sums[in.sum].total -= in.scale * (undone.value - value)
		}
		if !b.complete && s.isPlaceholder(undone.lit) {
			s.standsFor[undone.lit.Var()] = constantSide
			s.spares = append(s.spares, undone.lit)
		}
	}
	s.raised, s.notes, s.unfixed = s.raised[:mark.raised], s.notes[:mark.notes], mark.unfixed
	s.levels = s.levels[:level]
}
