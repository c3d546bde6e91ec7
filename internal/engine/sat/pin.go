package sat

// A neighbourhood search assumes most of a solution. With a level for each assumption
// it would reach a fixpoint for each, and its learnt clauses would name hundreds of
// them. Pins are assumed together on level 1 (Hickey and Bacchus, SAT 2019), and in a
// learnt clause one selector literal stands for that whole level. The selector is
// false after the call, which retires the clauses that rested on the pins.

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
)

// SolvePinned is Solve for many assumptions that the next call will not share. After
// Unsat, Core has pins that cannot hold together. It voids a proof.
func (s *Solver) SolvePinned(ctx context.Context, pins []cnf.Lit, budget Budget) Status {
	for _, l := range pins {
		s.Freeze(l.Var())
	}
	selector := s.NewVar().Lit()
	s.pins, s.selector = pins, selector
	status := s.Solve(ctx, []cnf.Lit{selector}, budget)
	s.pins, s.selector = nil, noLit
	s.AddClause([]cnf.Lit{selector.Not()})
	if slices.Contains(s.core, selector) {
		s.core = slices.Clone(pins)
	}
	return status
}

// pinned reports whether level 1 is the selector's, and not that of a probe.
func (s *Solver) pinned() bool {
	return s.selector != noLit && s.level() > 0 && s.frames[1].decision == s.selector
}

// assignPins fills the selector's level. If a pin is false already, it finds the
// core and returns false.
func (s *Solver) assignPins() bool {
	for _, l := range s.pins {
		switch s.value(l) {
		case False:
			s.blame(l)
			s.core = append(s.core, l)
			return false
		case Unassigned:
			s.assign(l, 1, byDecision, 0)
		default:
		}
	}
	return true
}

// refutesPins reports whether the raised conflict rests on no decision but the pins,
// and then finds the core.
func (s *Solver) refutesPins() bool {
	if !s.pinned() {
		return false
	}
	level, _ := s.highestLevel(s.conflict.lits)
	if level == 1 {
		s.stats.Conflicts++
		s.blame(s.conflict.lits...)
	}
	return level == 1
}
