package lns

// Neighbourhoods lead down to a local optimum, and on a small model they get there in a
// fraction of the time. So a walk that has stalled gives way to a new one, from a copy of
// the best solution with a part of it filled in at random. This is iterated local search
// (Lourenço, Martin and Stützle, 2003). The part is of any size, up to a fresh start.

import (
	"context"
	"math"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/model"
)

// walk is a sequence of solutions, each from a neighbourhood of the last and no worse.
type walk struct {
	base *pool.Solution
	// steps counts its neighbourhoods, and failures those since the base last improved.
	steps, failures int
}

// stalled reports whether the walk has failed for longer than it took to get here.
func (l *Search) stalled() bool {
	return l.solver.Solver != l.owner.Solver && l.failures > l.owner.Pool.Tuning.LNSStall+l.steps-l.failures
}

// perturb starts a new walk, unless it finds no solution to start from.
func (l *Search) perturb(ctx context.Context) {
	e, s, random := l.solver.Solver, &l.selection, l.owner.Random
	if l.base.Cost <= l.home.Cost {
		l.home = l.base
	}
	n := l.neighbourhoods.Arms[random.IntN(len(l.neighbourhoods.Arms))].Method
	// The size is log-uniform, from half the usual one to all.
	least := float64(n.size()) / 2
	s.reset(n.pool, l.home.Values, int(least*math.Pow(2*float64(len(n.pool))/least, random.Float64())))
	kept := n.pins(e, s)
	split := [...]model.Split{model.TryRandom, model.TryMin}[random.IntN(2)]
	e.Guide(l.home)
	e.Follow(native.NewBrancher(e, []model.Branching{{Terms: lists.Map(shuffled(random, n.pool), model.Var.Term), Split: split}}))
	defer e.Follow(nil)
	if e.SolvePinned(ctx, kept, sat.Budget{Conflicts: e.Pool.Tuning.LNSConflicts, Ticks: l.patience}) == sat.Sat {
		l.walk = walk{base: e.Solution()}
		l.offer()
	} else {
		l.failures -= l.failures / 8
	}
}

// offer gives the base to the pool.
func (l *Search) offer() {
	if l.owner.Pool.Improve(l.base) {
		l.best, l.home, l.improved = l.base, l.base, true
	}
}
