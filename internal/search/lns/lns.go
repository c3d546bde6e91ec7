// Package lns is large neighbourhood search (LNS).
//
// It keeps most of a solution, and searches the rest
// briefly for a better one (Shaw, CP 1998). Here the kept part is a list of
// assumptions, so what is learnt in one neighbourhood serves the next. Each
// kind of neighbourhood grows while it is exhausted and shrinks while it is
// not, and gets turns by its success (Ropke and Pisinger, 2006).
package lns

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/bandit"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/model"
)

// Search is the arm.
type Search struct {
	owner *native.Optimiser
	// engines take turns, and solver is the one whose turn it is.
	engines bandit.Bandit[*engine]
	solver  *engine
	// lazy, until it is used, compiles the model for propagators.
	lazy           Compiler
	selection      selection
	neighbourhoods bandit.Bandit[*neighbourhood]
	// branchings are the orders in which to fill a neighbourhood in again. The
	// first is empty, and so follows the base.
	branchings [][]model.Branching
	// patience is the ticks for one search, beside its conflicts.
	patience int64
	yield    bandit.Yield
	walk
	// best is the pool's incumbent when last seen, and home the solution, as good, that new walks start near.
	best, home *pool.Solution
	// improved says that this turn has beaten the record.
	improved bool
}

// New chooses the kinds of neighbourhood that suit the model.
func New(o *native.Optimiser, costTerms []model.Term, lazy Compiler) *Search {
	l := &Search{owner: o, lazy: lazy, patience: o.Pool.Tuning.LNSTicks, selection: newSelection(o), yield: bandit.Yield{Fading: 0.9}}
	l.engines.Add(&engine{encoding: o.Pool.Encoding}, o.Pool.Tuning.LNSEngine)
	decisions := withoutCosts(o.Decisions(), costTerms)
	choosers := []chooser{chooseAtRandom, chooseAdjacent, chooseConnected}
	if order := branchingOrder(o.Model.Goal.Branchings); !slices.IsSorted(order) {
		choosers = append(choosers, func(s *selection) { s.releaseRuns(order) })
	}
	if len(costTerms) > 0 {
		choosers = append(choosers, chooseCostly(costTerms))
	}
	booleans := 0
	for _, v := range decisions {
		if o.Model.Variables[v].Bool {
			booleans++
		}
	}
	if 2*booleans > len(decisions) {
		l.add(decisions, keepChosen, chooseAtRandom, chooseConnected)
	} else {
		choosers = append(choosers, chooseByValue, chooseSameValue)
	}
	l.add(decisions, keepValues, choosers...)
	if circuits, successors := circuitsOf(o.Structure); len(circuits) > 0 {
		l.add(successors, keepValues, chooseAlongTour(circuits), chooseAtRandom)
	}
	schedule := scheduleOf(o.Structure)
	l.add(schedule.times, schedule.keepOrder, chooseByValue, chooseAtRandom, chooseConnected)

	l.branchings = [][]model.Branching{nil}
	if len(o.Model.Goal.Branchings) > 0 {
		l.branchings = append(l.branchings, o.Model.Goal.Branchings)
	}
	if len(costTerms) > 0 {
		l.branchings = append(l.branchings, []model.Branching{{Terms: o.WidestFirst(costTerms), Split: model.TryLowerHalf}})
	}
	if len(schedule.times) > 0 {
		l.branchings = append(l.branchings, []model.Branching{{Terms: lists.Map(schedule.times, model.Var.Term), Pick: model.SmallestMinimum}})
	}
	return l
}

// withoutCosts leaves out the decisions that are terms of the objective, if they are
// few. Such a term only measures the others, and could not improve while it was kept.
func withoutCosts(decisions []model.Var, costTerms []model.Term) []model.Var {
	costly := map[model.Var]bool{}
	for _, t := range costTerms {
		costly[t.Var] = true
	}
	if others := slices.DeleteFunc(slices.Clone(decisions), func(v model.Var) bool { return costly[v] }); 4*len(others) > 3*len(decisions) {
		return others
	}
	return decisions
}

func branchingOrder(branchings []model.Branching) (vars []model.Var) {
	for _, b := range branchings {
		for _, t := range b.Terms {
			if !t.IsConst() {
				vars = append(vars, t.Var)
			}
		}
	}
	return vars
}

func (l *Search) add(pool []model.Var, keep keeper, choosers ...chooser) {
	family := &adaptiveSize{odds: 0.3}
	for _, choose := range choosers {
		if len(pool) > 0 {
			l.neighbourhoods.Add(&neighbourhood{pool: pool, choose: choose, keep: keep, own: adaptiveSize{odds: 1}, family: family}, l.owner.Pool.Tuning.Neighbourhood)
		}
	}
}

// Turn explores neighbourhoods for about the given ticks. It returns -1 ticks if there are none.
func (l *Search) Turn(ctx context.Context, ticks int64) (used int64, improved bool) {
	if len(l.neighbourhoods.Arms) == 0 {
		return -1, false
	}
	if l.owner.Pool.Incumbent() == nil {
		return ticks, false // only a subsolver has a solution
	}
	turn, err := l.nextEngine(ctx)
	if err != nil {
		if ctx.Err() == nil {
			l.owner.Pool.Fail(err)
		}
		return -1, false
	}
	l.solver, l.improved = turn.Method, false
	for began := l.solver.Ticks(); used < ticks && ctx.Err() == nil; used = l.solver.Ticks() - began {
		l.step(ctx)
	}
	l.chargeEngine(turn, used)
	return used, l.improved
}

// step explores the neighbourhood that is due.
func (l *Search) step(ctx context.Context) {
	if best := l.owner.Pool.Incumbent(); best != l.best {
		l.walk, l.best, l.home = walk{base: best, steps: l.steps}, best, best
	}
	if l.stalled() {
		l.perturb(ctx)
	}
	due, order, before, from := l.neighbourhoods.Next(), l.solver.orders.Next(), l.solver.Ticks(), l.base.Cost
	l.explore(ctx, due.Method, order.Method)
	spent := l.solver.Ticks() - before
	succeeded := l.yield.KeptUp(float64(from)-float64(l.base.Cost), spent)
	due.Charge(spent, succeeded)
	order.Charge(spent, succeeded)
}

// explore searches one neighbourhood of the base, again and again while it
// gives better solutions.
func (l *Search) explore(ctx context.Context, n *neighbourhood, order *native.Brancher) {
	e, s := l.solver, &l.selection
	s.reset(n.pool, l.base.Values, n.size())
	kept := n.pins(e.Solver, s)

	const searchesAtLength = 3
	l.steps++
	l.failures++
	stride, repairs, from := native.Stride{Streak: 1}, 0, l.base
	for began := e.Ticks(); ctx.Err() == nil && e.Ticks()-began < searchesAtLength*l.patience; {
		target, before := stride.Target(l.base.Cost, l.owner.Pool.LowerBound()), e.Conflicts()
		e.Guide(l.base)
		switch status := l.ask(ctx, target, kept, order); {
		case status == sat.Sat:
			found := e.Solution()
			native.CheckProgress(target, found)
			stride.Hit(l.base.Cost, found.Cost)
			l.base, l.failures = found, 0
			l.offer()
		case target < l.base.Cost-1:
			stride.Miss(l.base.Cost, target)
		case status == sat.Unsat && l.base == from && repairs < e.Pool.Tuning.LNSRepairs && e.Conflicts()-before < e.Pool.Tuning.LNSConflicts/10:
			kept = l.loosen(kept)
			repairs++
		default:
			if n.adapt(status == sat.Unsat); status == sat.Unsat {
				e.exhausted++
			}
			if l.base == from && status == sat.Unsat {
				l.movePlateau(ctx, n, kept, order)
			}
			return
		}
	}
}

// ask searches for a solution of at most the target's cost.
func (l *Search) ask(ctx context.Context, target int64, kept []cnf.Lit, order *native.Brancher) sat.Status {
	e := l.solver
	bound, before := e.Kernel.AtMost(l.owner.Cost, target), e.Conflicts()
	e.Follow(order)
	status := e.SolvePinned(ctx, append([]cnf.Lit{bound}, kept...), sat.Budget{Conflicts: e.Pool.Tuning.LNSConflicts, Ticks: l.patience})
	e.Follow(nil)
	if status == sat.Unknown && e.Conflicts()-before < e.Pool.Tuning.LNSConflicts/10 {
		l.patience += l.patience / 2 // the model is so large that it hardly got started
	}
	if status == sat.Unsat && !slices.ContainsFunc(e.SAT.Core(), func(l cnf.Lit) bool { return l != bound }) {
		l.owner.Pool.Raise(target + 1)
	}
	return status
}

// loosen frees some of what the last search blamed for its failure.
func (l *Search) loosen(kept []cnf.Lit) []cnf.Lit {
	core := shuffled(l.owner.Random, l.solver.SAT.Core())
	return native.Without(kept, core[:min(len(core), 2+len(core)/10)])
}

// movePlateau moves to another solution of the neighbourhood that is no worse, since
// the way down may start from anywhere on a plateau.
func (l *Search) movePlateau(ctx context.Context, n *neighbourhood, kept []cnf.Lit, order *native.Brancher) {
	e, s := l.solver, &l.selection
	if l.failures < len(l.neighbourhoods.Arms) || e.Solver == l.owner.Solver {
		return
	}
	v := s.anyOf(n.pool)
	for !s.free[v] {
		v = s.anyOf(n.pool)
	}
	pins := e.Kernel.AppendEqual(nil, v, l.base.Values[v])
	if len(pins) == 0 {
		return // the compiler has fixed v
	}
	change := pins[s.random.IntN(len(pins))].Not()
	if l.ask(ctx, l.base.Cost, append(kept, change), order) == sat.Sat {
		l.base = e.Solution()
		l.offer()
	}
}
