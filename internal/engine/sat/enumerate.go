package sat

import (
	"context"

	"github.com/waggle-solver/waggle/cnf"
)

// Enumerate is Solve for many solutions. At each one it calls visit, which may
// read Model and returns a clause that the solution falsifies. That clause is
// added for good, and the search goes on from close to where it was.
//
// The result is Unsat when no solution is left, and Sat when visit returns
// false for more; its clause is then ignored. visit must not change the solver,
// except as a Theory may. Freezing the clauses' variables first saves work.
func (s *Solver) Enumerate(ctx context.Context, assumptions []cnf.Lit, budget Budget, visit func() (block []cnf.Lit, more bool)) Status {
	s.begin(ctx, assumptions)
	defer s.finish()
	limit := s.limitsOf(budget)
	for {
		if status := s.search(limit); status != Sat {
			return status
		}
		block, more := visit()
		if !more {
			return Sat
		}
		s.model = nil
		s.block(block)
	}
}

// block adds a clause, and backtracks no further than it must.
func (s *Solver) block(lits []cnf.Lit) {
	if !s.falseOnTrail(lits) {
		s.conflict.raised = false
		s.backtrack(0)
		s.searching = false
		s.AddClause(lits)
		s.watchPending()
		s.searching = true
		return
	}
	lits = s.withoutImplied(lits)
	if len(lits) < 2 {
		s.backtrack(0)
	} else {
		s.moveBestWatchesFirst(lits)
		highest, second := s.info(lits[0]).level, s.info(lits[1]).level
		s.backtrack(min(second, highest-1))
	}
	s.proveClause(lits)
	s.addDuringSearch(lits)
}

func (s *Solver) falseOnTrail(lits []cnf.Lit) bool {
	for _, l := range lits {
		if l >= s.endLit() || s.values[l] != False {
			return false
		}
	}
	return !s.conflict.raised
}

// withoutImplied returns the false clause lits without the literals that the
// others force. That often leaves little more than the decisions.
func (s *Solver) withoutImplied(lits []cnf.Lit) []cnf.Lit {
	a := &s.analysis
	a.learnt = a.learnt[:0]
	for _, l := range lits {
		if info := s.info(l); info.mark == 0 && info.level > 0 {
			info.mark = seen
			a.seen = append(a.seen, l)
			s.addToLearnt(l, info)
		}
	}
	a.learnt = s.appendNeeded(a.learnt[:0], a.learnt)
	s.clearAnalysis()
	return a.learnt
}
