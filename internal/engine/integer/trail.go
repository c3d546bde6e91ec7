package integer

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/grow"
)

// trail is the part of the kernel that backtracking undoes.
type trail struct {
	read   int // how much of the solver's trail has been acted on
	unread []rootBound
	raised []Side // one for each step in the histories
	saved  []savedValue
	levels []levelMark
	// notes is what propagators have recorded for their explanations.
	notes []int64
	// why holds the kernel's inferences, by position on the solver's trail.
	why []inference

	now    int32 // the position that is being explained
	needed []cnf.Lit
}

// rootBound is x ≥ value, from a literal that was true before it had that meaning.
type rootBound struct {
	x     Side
	value int64
}

// levelMark is the state of the trail before a decision.
type levelMark struct{ raised, notes, saved, unfixed int }

// step says that a side is value or more, because of lit, for the inferences
// from a position of the solver's trail on.
type step struct {
	value int64
	lit   cnf.Lit
	since int32
}

// summary is the part of a side's history that most explanations need. It is kept apart,
// so that explaining a long sum stays in the cache.
type summary struct {
	root int64
	// first and last are the positions since which the first and the last step above the root hold.
	first, last int32
}

// Reversible is a number that backtracking restores. It must not move in memory
// once it is Set.
type Reversible struct {
	value int64
	level int // at which it was last saved
}

type savedValue struct {
	at  *Reversible
	was Reversible
}

// Get returns the number.
func (r *Reversible) Get() int64 { return r.value }

// Set changes r until the current level is undone.
func (s State) Set(r *Reversible, value int64) {
	if r.level != len(s.levels) {
		s.saved = grow.Append(s.saved, savedValue{r, *r})
	}
	*r = Reversible{value, len(s.levels)}
}

// undo returns to the end of a decision level.
func (s *store) undo(level int) {
	mark := s.levels[level]
	for i := len(s.raised) - 1; i >= mark.raised; i-- {
		x := s.raised[i]
		b := &s.bounds[x]
		last := len(b.history) - 1
		undone, value := b.history[last], b.history[last-1].value
		b.history, s.lower[x], s.summaries[x].last = b.history[:last], value, b.history[last-1].since
		for _, in := range b.summands {
			s.sums[in.sum].total -= in.scale * (undone.value - value)
		}
		if !b.complete && s.isPlaceholder(undone.lit) {
			s.standsFor[undone.lit.Var()] = constantSide
			s.spares = append(s.spares, undone.lit)
		}
	}
	for _, old := range slices.Backward(s.saved[mark.saved:]) {
		*old.at = old.was
	}
	s.raised, s.notes, s.unfixed = s.raised[:mark.raised], s.notes[:mark.notes], mark.unfixed
	s.saved, s.levels = s.saved[:mark.saved], s.levels[:level]
}
