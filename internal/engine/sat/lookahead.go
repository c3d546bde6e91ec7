package sat

import (
	"context"

	"github.com/waggle-solver/waggle/cnf"
)

// Lookahead propagates the assumptions, without search or learning, and appends
// to implied the literals that they make true, themselves included, leaving out
// those fixed at the root. It reports false if it meets a conflict. If ctx ends,
// the list may be incomplete.
func (s *Solver) Lookahead(ctx context.Context, assumptions, implied []cnf.Lit) (_ []cnf.Lit, consistent bool) {
	defer s.beginLookahead(ctx, assumptions)()
	if !s.propagateAssumptions() {
		return implied, false
	}
	return append(implied, s.trail[s.rootSize():]...), true
}

// LookaheadEach propagates the assumptions once, and returns how many literals
// Lookahead would. If they are consistent it tries each probe on top of them,
// and tells visit how many more literals that makes true, or that it fails. The
// probes' variables are frozen. If ctx ends, probes are left out.
func (s *Solver) LookaheadEach(ctx context.Context, assumptions, probes []cnf.Lit, visit func(i, implied int, consistent bool)) (assigned int, consistent bool) {
	for _, l := range probes {
		s.Freeze(l.Var())
	}
	defer s.beginLookahead(ctx, assumptions)()
	if !s.propagateAssumptions() {
		return 0, false
	}
	assigned = len(s.trail) - s.rootSize()
	s.assumptions = append(assumptions[:len(assumptions):len(assumptions)], noLit)
	for i, probe := range probes {
		if s.Interrupted() {
			break
		}
		s.assumptions[len(assumptions)] = probe
		ok := s.propagateAssumptions()
		visit(i, max(0, len(s.trail)-s.rootSize()-assigned), ok)
		s.backtrack(int32(len(assumptions)))
	}
	return assigned, true
}

// beginLookahead starts a call that leaves the last search's results alone.
func (s *Solver) beginLookahead(ctx context.Context, assumptions []cnf.Lit) (finish func()) {
	model, core := s.model, s.core
	s.begin(ctx, assumptions)
	s.probing = s.theory == nil
	return func() {
		s.finish()
		s.probing, s.model, s.core = false, model, core
	}
}

// propagateAssumptions reports false if it meets a conflict, and drops that.
func (s *Solver) propagateAssumptions() bool {
	for !s.refuted {
		switch {
		case !s.propagate():
			s.conflict.raised = false
			if s.level() == 0 {
				s.refute()
			} else {
				s.backtrack(s.level() - 1)
			}
			return false
		case len(s.lemmas) > 0:
			s.assertLemmas()
		case s.theory != nil && !s.Interrupted() && s.propagateTheory():
		case int(s.level()) == len(s.assumptions) || s.Interrupted():
			return true
		case s.value(s.assumptions[s.level()]) == False:
			return false
		default:
			s.assumeNext()
		}
	}
	return false
}
