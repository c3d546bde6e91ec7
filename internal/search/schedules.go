package search

// A search that decides the order of pairs takes cubic time for one dive through a large
// schedule. Serial schedule generation needs none of them: it settles how long each task is
// and what it uses, and then starts the earliest task as early as it can (Kolisch, 1996).

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/model"
)

// trySchedule looks briefly for a solution of a model with many tasks, and reports
// whether the solver has one.
func (w *worker) trySchedule(ctx context.Context) bool {
	const manyTasks = 100 // on one resource
	var starts, amounts []model.Term
	var most int
	for i := range w.Reduced.Constraints {
		if c := &w.Reduced.Constraints[i]; c.Mode == model.Hold && (c.Op == model.Disjunctive || c.Op == model.Cumulative) {
			most, starts = max(most, len(c.Args[0].Terms)), append(starts, c.Args[0].Terms...)
			for _, arg := range c.Args[1:min(len(c.Args), 3)] {
				amounts = append(amounts, arg.Terms...)
			}
		}
	}
	if most < manyTasks {
		return false
	}
	seen := map[model.Var]bool{}
	needless := func(t model.Term) bool {
		again := t.IsConst() || seen[t.Var]
		seen[t.Var] = seen[t.Var] || !t.IsConst()
		return again
	}
	starts, amounts = slices.DeleteFunc(starts, needless), slices.DeleteFunc(amounts, needless)
	// In order, every task would be left with the last of its machines.
	w.Random.Shuffle(len(amounts), func(i, j int) { amounts[i], amounts[j] = amounts[j], amounts[i] })
	w.Follow(native.NewBrancher(w.Solver, []model.Branching{{Terms: amounts}, {Terms: starts, Pick: model.SmallestMinimum}}))
	defer w.Follow(nil)
	return w.SolveWithin(ctx, nil, sat.Budget{Conflicts: w.Pool.Tuning.ShortestTurn, Ticks: w.Pool.Tuning.ConstructionTicks}) == sat.Sat
}
