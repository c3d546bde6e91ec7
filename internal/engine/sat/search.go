package sat

import (
	"context"
	"math"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/memory"
)

// Solve searches for a solution in which all assumptions hold. It returns with
// the solver back at the root, ready for more clauses. The variables of the
// assumptions are frozen.
func (s *Solver) Solve(ctx context.Context, assumptions []cnf.Lit, budget Budget) Status {
	s.begin(ctx, assumptions)
	defer s.finish()
	return s.search(s.limitsOf(budget))
}

func (s *Solver) begin(ctx context.Context, assumptions []cnf.Lit) {
	for _, l := range assumptions {
		s.Freeze(l.Var())
	}
	s.watchPending()
	s.assumptions, s.done, s.searching = assumptions, ctx.Done(), true
	s.model, s.core, s.memory = nil, nil, memory.From(ctx)
}

func (s *Solver) finish() {
	s.conflict.raised = false
	s.backtrack(0)
	s.assertLemmas()
	s.assumptions, s.done, s.searching = nil, nil, false
	s.proof.flush()
}

// limits are the counts at which a search gives up.
type limits struct{ conflicts, ticks int64 }

func (s *Solver) limitsOf(budget Budget) limits {
	limit := func(now, allowed int64) int64 {
		if allowed <= 0 || allowed > math.MaxInt64-now {
			return math.MaxInt64
		}
		return now + allowed
	}
	return limits{limit(s.stats.Conflicts, budget.Conflicts), limit(s.ticks, budget.Ticks)}
}

// search is the CDCL loop. On Sat it leaves the solution on the trail.
func (s *Solver) search(limit limits) Status {
	for !s.refuted {
		switch {
		case !s.propagate():
			if s.refutesPins() {
				return Unsat
			}
			s.resolveConflict()
			if s.theory != nil && !s.refuted && s.exhausted(limit) {
				return Unknown // a theory can go from conflict to conflict for long
			}
		case len(s.lemmas) > 0:
			s.assertLemmas()
		case s.theory != nil && s.propagateTheory():
			if !s.conflict.raised && (s.ticks >= limit.ticks || s.Interrupted()) {
				return Unknown
			}
		case s.exhausted(limit):
			return Unknown
		case int(s.level()) < len(s.assumptions):
			if !s.assumeNext() {
				return Unsat
			}
		case !s.allAssigned() && s.maintain():
		case !s.decide():
			s.saveModel()
			return Sat
		}
	}
	return Unsat
}

func (s *Solver) exhausted(limit limits) bool {
	return s.stats.Conflicts >= limit.conflicts || s.ticks >= limit.ticks || s.Interrupted()
}

// decide takes the search a step further. It returns false at a solution.
func (s *Solver) decide() bool {
	if s.brancher != nil && s.consult(s.brancher) {
		return true
	}
	if !s.allAssigned() {
		s.stats.Decisions++
		l := s.Phase(s.nextVariable())
		if s.chooser != nil {
			l = s.chooser.Decide(l)
		}
		s.openLevel(l)
		return true
	}
	return s.theory != nil && !s.theoryAccepts()
}

func (s *Solver) saveModel() {
	s.model = make(cnf.Assignment, len(s.vars))
	for v := range s.model {
		s.model[v] = s.value(cnf.Var(v).Lit()) == True
	}
	s.removed.extend(s.model)
	s.decisions = s.decisions[:0]
	for _, f := range s.frames {
		if f.decision != noLit {
			s.decisions = append(s.decisions, f.decision)
		}
	}
}

// importClause adds a clause that another solver learnt.
func (s *Solver) importClause(given []cnf.Lit, glue int) {
	for _, l := range given {
		if l >= s.endLit() || s.flags[l.Var()]&gone != 0 {
			return
		}
	}
	s.backtrack(0)
	switch lits, satisfied := s.normalize(given); {
	case satisfied:
	case len(lits) == 0:
		s.refute()
	case len(lits) == 1:
		s.assignUnit(lits[0])
	case len(lits) == 2:
		s.newBinary(lits[0], lits[1])
	default:
		s.newLearnt(lits, min(max(glue, 1), len(lits)-1))
	}
}
