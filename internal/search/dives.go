package search

import (
	"context"

	"github.com/waggle-solver/waggle/model"
)

// Activity says where a search fails, but not which values would succeed, and
// some models that defeat it fall to a greedy pass in the order of declaration.
// So a search that has no solution for long spends a little on such dives.

// divesAfter is the conflicts without a solution after which dives join.
const divesAfter = 2000

// considerDives adds the dives to the worker's methods, once, when they are
// due. They leave as soon as there is a solution. Clauses alone have local
// search for the same purpose, and lose more by keeping their variables.
func (w *worker) considerDives(search completeSearch) {
	if w.diving || w.store == nil || !w.role.branchings || w.obedient() || w.conflicts() < divesAfter {
		return
	}
	w.diving = true
	terms := termsOf(newStructure(w.reduced).decisions())
	styles := []model.Branching{
		{Pick: model.InputOrder, Split: model.TryMax},
		{Pick: model.FewestValues, Split: model.TryMin},
		{Pick: model.InputOrder, Split: model.TryMin},
		{Pick: model.FewestValues, Split: model.TryMax},
		{Pick: model.SmallestMinimum, Split: model.TryMin},
		{Pick: model.FewestValues, Split: model.TryRandom},
	}
	var branchers []*brancher
	for _, style := range styles {
		style.Terms = terms
		branchers = append(branchers, newBrancher(w.engine, []model.Branching{style}, w.random))
	}
	turns := 0
	w.methods.add(func(ctx context.Context, _ int64) (int64, bool) {
		if w.team.incumbent() != nil {
			return retired, false
		}
		b, before := branchers[turns%len(branchers)], w.ticks()
		turns++
		w.solver.SetBrancher(b.next)
		defer w.solver.SetBrancher(nil)
		search(ctx, shortestTurn*int64(1+turns/len(branchers)))
		return w.ticks() - before, false
	}, share{0.05, 1, 1})
}
