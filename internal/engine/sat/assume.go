package sat

// Assumptions are the first decisions (Eén and Sörensson, 2003), so whatever is
// learnt under them holds without them.

import "github.com/waggle-solver/waggle/cnf"

// assumeNext opens the level of the next assumption. If that is false, it
// finds the core and returns false.
func (s *Solver) assumeNext() bool {
	switch l := s.assumptions[s.level()]; s.value(l) {
	case False:
		s.blame(l)
		s.core = append(s.core, l)
		return false
	case True:
		s.openLevel(noLit)
	default:
		s.openLevel(l)
	}
	return s.assignPins()
}

// blame makes the core of the decisions that led to the values of lits.
func (s *Solver) blame(lits ...cnf.Lit) {
	s.core = s.decisionsBehind(nil, lits...)
	s.clearAnalysis()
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
			decisions = append(decisions, s.trail[info.position])
		} else if info.cause == byClause {
			s.ticks++
			a.usedLearnt = a.usedLearnt || s.arena.header(clauseRef(info.reason)).is(learnt)
		}
		lits = s.reasonFor(l)
	}
}
