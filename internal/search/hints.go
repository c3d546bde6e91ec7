package search

import (
	"context"
	"math"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/model"
)

// tryHints sets the first phases from the goal's hints. Thread 0 then looks for a
// solution that agrees with them, and calls found while that is in the solver. The
// other threads wait, so that it comes first.
func (w *worker) tryHints(ctx context.Context, found func()) {
	var pins []cnf.Lit
	hinted := map[model.Var]bool{}
	for _, hint := range w.Reduced.Goal.Hints {
		if w.Reduced.Variables[hint.Var].Domain.Contains(hint.Value) {
			w.Kernel.Prefer(hint.Var, hint.Value)
			pins, hinted[hint.Var] = w.Kernel.AppendEqual(pins, hint.Var, hint.Value), true
		}
	}
	switch {
	case len(hinted) == 0:
		if !w.fixedSearch() && w.job.Proof == nil && !w.Pool.Subsolver && !w.tryTours(ctx, found) && w.trySchedule(ctx) {
			found()
		}
	case w.Thread > 0:
		select {
		case <-w.job.hintsTried:
		case <-ctx.Done():
		}
	default:
		defer close(w.job.hintsTried)
		if w.extend(ctx, pins, !slices.ContainsFunc(w.Pool.Shown, func(v model.Var) bool { return !hinted[v] }), math.MaxInt64) {
			found()
		}
	}
}

// extend looks for a solution under pins, dropping those that turn out to clash.
// Pins that are complete get no budget the first time, since they may be a solution.
func (w *worker) extend(ctx context.Context, pins []cnf.Lit, complete bool, ticks int64) bool {
	limit, began := w.Conflicts()+w.Pool.Tuning.HintConflicts, w.Ticks()
	for repairs := 0; len(pins) > 0 && repairs < w.Pool.Tuning.HintRepairs; repairs++ {
		budget := sat.Budget{Conflicts: limit - w.Conflicts(), Ticks: ticks - (w.Ticks() - began)}
		switch {
		case complete && repairs == 0:
			budget = sat.Budget{}
		case min(budget.Conflicts, budget.Ticks) <= 0:
			return false
		}
		if status := w.SolveWithin(ctx, pins, budget); status != sat.Unsat || len(w.SAT.Core()) == 0 {
			return status == sat.Sat
		}
		pins = native.Without(pins, w.SAT.Core())
	}
	return false
}
