package search

import (
	"context"

	"github.com/waggle-solver/waggle/internal/search/bandit"
	"github.com/waggle-solver/waggle/internal/search/branchcut"
)

// LP says when the linear relaxation runs.
type LP uint8

// The choices.
const (
	AutoLP LP = iota // in an arm of its own, with as much time as it earns
	LPOn             // in that arm, and in every thread's complete search
	LPOff
)

// addBranchAndCut adds the arm of the linear relaxation, if this thread has one, and returns it.
func (w *worker) addBranchAndCut(ctx context.Context) *branchcut.Search {
	mode := w.job.LP
	if mode == LPOff || w.job.Proof != nil || mode == AutoLP && !w.leadsRelaxation() {
		return nil
	}
	silent := w.fixedSearch() || !w.Pool.Optimising() && w.Pool.Goal.Count != 1
	search := branchcut.New(w.Solver, silent)
	if mode == AutoLP && !search.Applies() {
		return nil
	}
	if mode == LPOn {
		if err := search.Force(ctx); err != nil {
			if ctx.Err() == nil {
				w.Pool.Fail(err)
			}
			return nil
		}
	}
	for used := int64(0); used >= 0 && ctx.Err() == nil && search.Opens(); {
		used, _ = search.Turn(ctx, w.Pool.Tuning.TurnTicks)
		w.Spent += max(used, 0)
	}
	var arm *bandit.Arm[method]
	arm = w.methods.Add(func(ctx context.Context, ticks int64) (int64, bool) {
		used, succeeded := search.Turn(ctx, ticks)
		arm.Share = search.Share()
		return used, succeeded
	}, search.Share())
	return search
}

// leadsRelaxation reports whether this thread runs branch and cut by default: the
// first, the second if the first is bound to the annotation, and every sixth from the fourth.
func (w *worker) leadsRelaxation() bool {
	bound := !w.job.Free && len(w.Reduced.Goal.Branchings) > 0
	return w.Thread == 0 || w.Thread == 1 && bound || w.Thread%6 == 3
}
