package search

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/sat"
)

// What a search under hints may cost before they become mere phases.
const (
	hintConflicts = 2000
	hintRepairs   = 50
)

// tryHints looks for a solution that agrees with the goal's hints, dropping
// those that turn out to clash. If it finds one, that is in the solver.
func (w *worker) tryHints(ctx context.Context) bool {
	var pins []cnf.Lit
	for _, hint := range w.reduced.Goal.Hints {
		if w.reduced.Variables[hint.Var].Domain.Contains(hint.Value) {
			w.prefer(hint.Var, hint.Value)
			pins = w.appendPins(pins, hint.Var, hint.Value)
		}
	}
	limit := w.conflicts() + hintConflicts
	for repairs := 0; w.thread == 0 && len(pins) > 0 && repairs < hintRepairs && w.conflicts() < limit; repairs++ {
		status := w.solve(ctx, pins, limit-w.conflicts())
		if status != sat.Unsat || len(w.solver.Core()) == 0 {
			return status == sat.Sat
		}
		pins = without(pins, w.solver.Core())
	}
	return false
}

// without removes from lits, in place, those that are in unwanted.
func without(lits, unwanted []cnf.Lit) []cnf.Lit {
	unwanted = slices.Sorted(slices.Values(unwanted))
	return slices.DeleteFunc(lits, func(l cnf.Lit) bool {
		_, found := slices.BinarySearch(unwanted, l)
		return found
	})
}
