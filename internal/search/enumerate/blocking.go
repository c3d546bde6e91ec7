package search

import (
	"context"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/sat"
)

// Blocking each solution with a clause leaves the solver all its freedom, which
// is what matters while solutions are hard to find. But every such clause slows
// all later propagation. So once solutions prove plentiful, the rest of the
// space is walked as a tree of decisions on the shown variables, which needs no
// memory of the solutions (as in Gebser, Kaufmann and Schaub, CPAIOR 2009).
const plentiful = 1000

// enumerate finds solutions until the team has as many as it wants.
func (w *worker) enumerate(ctx context.Context) {
	if w.team.options.Goal.Count != 1 {
		for _, v := range w.team.shown {
			w.hold(v)
		}
	}
	if w.tryHints(ctx) {
		s := w.solution()
		if !w.team.list(s, w.thread) {
			return
		}
		w.premises.AddClause(w.blocking(s))
	}
	w.addCompleteSearches(w.listSome, w.listSome)
	for blocked := 0; ctx.Err() == nil; w.takeTurn(ctx) {
		count, early := w.team.listed()
		for ; blocked < len(early); blocked++ {
			w.solver.AddClause(w.blocking(early[blocked]))
		}
		if w.leavesBlocking(count) {
			if w.thread == 0 {
				newSplitter(w).walk(ctx)
			}
			return
		}
	}
}

// leavesBlocking reports whether it is time for the tree. A proof needs the
// clauses to the end.
func (w *worker) leavesBlocking(solutions int64) bool {
	return solutions >= plentiful && w.team.options.Proof == nil
}

// listSome lists and blocks solutions for some conflicts.
func (w *worker) listSome(ctx context.Context, conflicts int64) (found bool) {
	if w.team.options.Goal.Count == 1 && len(w.methods.rivals) == 1 {
		conflicts = 0 // there is nothing to come back for
	}
	var last []cnf.Lit
	status := w.solver.Enumerate(ctx, nil, sat.Budget{Conflicts: conflicts}, func() ([]cnf.Lit, bool) {
		s := w.solution()
		if found = true; !w.team.list(s, w.thread) {
			return nil, false
		}
		block := w.blocking(s)
		if count, _ := w.team.listed(); w.leavesBlocking(count) {
			last = block
			return nil, false
		}
		if proof := w.team.options.ProofCNF; proof != nil {
			proof.AddClause(block)
		}
		return block, true
	})
	w.meter(w.solver.Stats())
	if last != nil {
		w.solver.AddClause(last)
	}
	if status == sat.Unsat {
		w.team.finish()
	}
	return found
}

func (w *worker) pinsOf(s *solution) []cnf.Lit {
	var pins []cnf.Lit
	for _, v := range w.team.shown {
		pins = w.appendPins(pins, v, s.values[v])
	}
	return pins
}

// blocking returns the clause that some shown variable differs from s.
func (w *worker) blocking(s *solution) []cnf.Lit { return negations(w.pinsOf(s)) }
