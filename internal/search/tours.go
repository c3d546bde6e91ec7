package search

import (
	"context"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/tour"
)

// tryTours looks for a solution around a constructed tour of each long circuit,
// and calls found while that is in the solver. It reports whether there was a tour.
func (w *worker) tryTours(ctx context.Context, found func()) bool {
	var pins []cnf.Lit
	for _, hint := range tour.Hints(ctx, w.Reduced, w.Random) {
		if w.Reduced.Variables[hint.Var].Domain.Contains(hint.Value) {
			pins = w.Kernel.AppendEqual(pins, hint.Var, hint.Value)
		}
	}
	if len(pins) == 0 {
		return false
	}
	// One assumption for all the pins spares a round of propagation for each.
	all := w.Kernel.NewLit()
	for _, pin := range pins {
		w.SAT.AddClause([]cnf.Lit{all.Not(), pin})
	}
	if w.Solve(ctx, []cnf.Lit{all}, w.Pool.Tuning.HintConflicts) == sat.Sat || w.extend(ctx, pins, false, w.Pool.Tuning.ConstructionTicks) {
		found()
	}
	w.SAT.AddClause([]cnf.Lit{all.Not()})
	return true
}
