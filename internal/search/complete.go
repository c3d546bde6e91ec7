package search

// The arms that search completely share one solver, and differ in what they decide first.

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/internal/search/bandit"
	"github.com/waggle-solver/waggle/internal/search/native"
)

// completeSearch searches for some conflicts with the brancher that is in
// force, and reports whether it found a solution.
type completeSearch func(ctx context.Context, conflicts int64) bool

// fixedSearch reports whether this thread has to follow the model's branchings
// and do nothing else.
func (w *worker) fixedSearch() bool {
	return w.Thread == 0 && !w.job.Free && len(w.Reduced.Goal.Branchings) > 0
}

// addCompleteSearches adds, as far as this thread has a use for them, a fixed search
// by the model's annotation, a free search, and one that favours the annotation's
// variables but not their order. It returns the last, or nil.
func (w *worker) addCompleteSearches(fixed, free completeSearch) *bandit.Arm[method] {
	annotated := w.role.annotation && len(w.Reduced.Goal.Branchings) > 0
	if annotated {
		if w.fixedSearch() {
			fixed = w.restarting(fixed, w.Reduced.Goal.Restarts)
		}
		brancher := native.NewBrancher(w.Solver, w.Reduced.Goal.Branchings)
		turn := w.inTurns(fixed, brancher)
		if w.mayCreep = w.fixedSearch() && brancher.MayCreep(); w.mayCreep {
			turn = w.untilCreep(turn, brancher, free)
		}
		w.methods.Add(turn, w.Pool.Tuning.Annotated)
	}
	if w.fixedSearch() {
		return nil
	}
	w.methods.Add(w.inTurns(free, nil), w.Pool.Tuning.Free)
	// The solver has one set of favoured variables, so one arm serves both kinds.
	related := w.addRelationalSearch(free)
	if !annotated || !w.favourBranched() || related {
		return nil
	}
	return w.methods.Add(w.favouring(free), w.Pool.Tuning.Free)
}

// untilCreep returns a fixed search that free ones join once it goes through the
// values of a wide integer. One that is listing solutions has to do that, and is left alone.
func (w *worker) untilCreep(fixed method, brancher *native.Brancher, free completeSearch) method {
	return func(ctx context.Context, ticks int64) (int64, bool) {
		used, succeeded := fixed(ctx, ticks)
		if succeeded && !w.Pool.Optimising() {
			brancher.ForgetValues()
		} else if w.mayCreep && brancher.Creeps() {
			w.mayCreep = false
			w.methods.Add(w.inTurns(free, nil), w.Pool.Tuning.Free)
			w.addRelationalSearch(free)
		}
		return used, succeeded
	}
}

// addRelationalSearch adds a search that first decides the order of wide integers,
// and reports whether the model has a use for one.
func (w *worker) addRelationalSearch(free completeSearch) bool {
	some := w.Kernel.FavourRelations()
	if some {
		w.methods.Add(w.favouring(free), w.Pool.Tuning.Free)
	}
	return some
}

// favouring makes a method of a search that decides the favoured variables first.
func (w *worker) favouring(free completeSearch) method {
	turn := w.inTurns(free, nil)
	return func(ctx context.Context, ticks int64) (int64, bool) {
		w.SAT.FavourFirst(true)
		defer w.SAT.FavourFirst(false)
		return turn(ctx, ticks)
	}
}

// favourBranched favours the variables that the model branches on, the first one
// last, and reports whether any of them has bits.
func (w *worker) favourBranched() (some bool) {
	for _, branching := range slices.Backward(w.Reduced.Goal.Branchings) {
		for _, t := range slices.Backward(branching.Terms) {
			some = !t.IsConst() && w.Kernel.Favour(t.Var) || some
		}
	}
	return some
}

// inTurns makes a method of a search. Its turns end after conflicts, not ticks,
// so that the dives of a large model are not cut short.
func (w *worker) inTurns(search completeSearch, brancher *native.Brancher) method {
	var conflicts int64
	return func(ctx context.Context, _ int64) (int64, bool) {
		w.Follow(brancher)
		defer w.Follow(nil)
		ticksBefore, conflictsBefore := w.Ticks(), w.Conflicts()
		succeeded := search(ctx, w.Pool.Tuning.TurnAfter(conflicts))
		conflicts += w.Conflicts() - conflictsBefore
		return w.Ticks() - ticksBefore, succeeded
	}
}
