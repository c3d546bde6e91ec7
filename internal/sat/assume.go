package sat

// Assumptions are the first decisions (Eén and Sörensson, 2003), so whatever is
// learnt under them holds without them.

import (
	"context"

	"github.com/waggle-solver/waggle/cnf"
)

// assumeNext opens the level of the next assumption. If that is false, it
// finds the core and returns false.
func (s *Solver) assumeNext() bool {
	switch l := s.assumptions[s.level()]; s.value(l) {
	case False:
		s.core = append(s.decisionsBehind(nil, l), l)
		s.clearAnalysis()
		return false
	case True:
		s.openLevel(noLit)
	default:
		s.openLevel(l)
	}
	return true
}

func (s *Solver) backtrackToAssumptions() { s.backtrack(int32(len(s.assumptions))) }

// decisionsBehind appends the decisions that led to the values of lits. It
// leaves all it met in analysis.seen, and sets analysis.usedLearnt.
func (s *Solver) decisionsBehind(decisions []cnf.Lit, lits ...cnf.Lit) []cnf.Lit {
	a := &s.analysis
	a.usedLearnt = false
	for next := 0; ; next++ {
		for _, l := range lits {
			if info := s.info(l); info.mark == 0 && info.level > 0 {
				info.mark = seen
				a.seen = append(a.seen, l)
			}
		}
		if next == len(a.seen) {
			return decisions
		}
		l := a.seen[next]
		if info := s.info(l); info.cause == byDecision {
			decisions = append(decisions, s.frames[info.level].decision)
		} else if info.cause == byClause {
			s.ticks++
			a.usedLearnt = a.usedLearnt || s.arena.header(clauseRef(info.reason)).is(learnt)
		}
		lits = s.reasonFor(l)
	}
}

// Lookahead propagates the assumptions, without search or learning, and appends
// to implied the literals that they make true, themselves included, leaving out
// those fixed at the root. It reports false if it meets a conflict. If ctx ends,
// the list may be incomplete.
func (s *Solver) Lookahead(ctx context.Context, assumptions, implied []cnf.Lit) (_ []cnf.Lit, consistent bool) {
	model, core := s.model, s.core
	s.begin(ctx, assumptions)
	s.probing = s.theory == nil
	defer func() {
		s.finish()
		s.probing, s.model, s.core = false, model, core
	}()
	for !s.refuted {
		switch {
		case !s.propagate():
			if s.level() == 0 {
				s.refute()
			}
			return implied, false
		case len(s.lemmas) > 0:
			s.assertLemmas()
		case s.theory != nil && !s.Interrupted() && s.propagateTheory():
		case int(s.level()) == len(assumptions) || s.Interrupted():
			return append(implied, s.trail[s.rootSize():]...), true
		case !s.assumeNext():
			return implied, false
		}
	}
	return implied, false
}
