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
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/bandit"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/internal/search/structure"
	"github.com/waggle-solver/waggle/model"
)

// Search has a solver of its own, if memory allows. That one knows no bound
// on the cost, so it can also move to a solution that is no better, and it
// leaves the activities and eliminated variables of the complete search alone.
type Search struct {
	owner          *native.Optimiser
	solver         *native.Solver
	selection      selection
	neighbourhoods bandit.Bandit[*neighbourhood]
	// orders are the orders in which to fill a neighbourhood in again. The
	// brancher of the first has no branchings, and so follows the base.
	orders     bandit.Bandit[*native.Brancher]
	branchings [][]model.Branching
	// patience is the ticks for one search, beside its conflicts.
	patience int64
	// The gains and ticks of recent neighbourhoods, fading.
	recentGain, recentTicks float64
	// base is the solution to move from, and best the pool's when last seen.
	base, best *pool.Solution
	// failures counts the neighbourhoods since the base last improved.
	failures int
}

// New chooses the kinds of neighbourhood that suit the model.
func New(o *native.Optimiser, costTerms []model.Term) *Search {
	l := &Search{owner: o, patience: o.Pool.Tuning.LNSTicks, selection: newSelection(o)}
	decisions := o.Decisions()
	choosers := []chooser{chooseAtRandom, chooseAdjacent, chooseConnected}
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
		l.branchings = append(l.branchings, []model.Branching{{Terms: structure.TermsOf(schedule.times), Pick: model.SmallestMinimum}})
	}
	return l
}

func (l *Search) add(pool []model.Var, keep keeper, choosers ...chooser) {
	family := &adaptiveSize{odds: 0.3}
	for _, choose := range choosers {
		if len(pool) > 0 {
			l.neighbourhoods.Add(&neighbourhood{pool: pool, choose: choose, keep: keep, own: adaptiveSize{odds: 1}, family: family}, l.owner.Pool.Tuning.Neighbourhood)
		}
	}
}

func (l *Search) load(ctx context.Context) (err error) {
	o := l.owner
	l.solver = o.Solver
	if o.Encoding != o.Pool.Encoding || o.Layout.Clauses <= o.Pool.Tuning.LNSCopiedClauses {
		options := sat.Options{Seed: o.Random.Uint64(), Mode: sat.Focused, Disable: sat.Inprocessing | sat.LocalSearch | sat.Shrinking}
		if l.solver, err = native.New(ctx, native.Setup{Pool: o.Pool, Encoding: o.Pool.Encoding, Random: o.Random, Pause: o.Pause}, options); err != nil {
			return err
		}
	}
	l.orders = bandit.Bandit[*native.Brancher]{}
	for _, branchings := range l.branchings {
		l.orders.Add(native.NewBrancher(l.solver, branchings), l.owner.Pool.Tuning.Neighbourhood)
	}
	return nil
}

// bloated reports whether past neighbourhoods have left so many literals for
// their bounds and orders that a fresh solver would be quicker.
func (l *Search) bloated() bool {
	const spare = 50_000
	e := l.solver
	return e != l.owner.Solver && e.SAT.NumVars() > 2*e.Layout.Variables+50*len(e.Reduced.Variables)+spare
}

// Turn explores neighbourhoods for about the given ticks. It returns -1 ticks if there are none.
func (l *Search) Turn(ctx context.Context, ticks int64) (used int64, improved bool) {
	if len(l.neighbourhoods.Arms) == 0 {
		return -1, false
	}
	if l.solver == nil || l.bloated() {
		if err := l.load(ctx); err != nil {
			return -1, false // the context has ended
		}
	}
	for used < ticks && ctx.Err() == nil {
		if best := l.owner.Pool.Incumbent(); best != l.best {
			l.base, l.best, l.failures = best, best, 0
		}
		due, order, before, from := l.neighbourhoods.Next(), l.orders.Next(), l.solver.Ticks(), l.base.Cost
		l.explore(ctx, due.Method, order.Method)
		spent := l.solver.Ticks() - before
		succeeded := l.keepsPace(float64(from)-float64(l.base.Cost), float64(spent))
		due.Charge(spent, succeeded)
		order.Charge(spent, succeeded)
		used += spent
		improved = improved || l.base.Cost < l.best.Cost
	}
	return used, improved
}

// keepsPace reports whether a gain was worth its ticks, next to recent ones.
// Early on nearly every neighbourhood gains something, and only this tells the
// good from the bad.
func (l *Search) keepsPace(gain, ticks float64) bool {
	const fading = 0.9
	l.recentGain, l.recentTicks = fading*l.recentGain+gain, fading*l.recentTicks+ticks
	return gain > 0 && 2*gain*l.recentTicks >= l.recentGain*ticks
}

// explore searches one neighbourhood of the base, again and again while it
// gives better solutions.
func (l *Search) explore(ctx context.Context, n *neighbourhood, order *native.Brancher) {
	e, s := l.solver, &l.selection
	s.reset(n.pool, l.base.Values, n.size())
	n.choose(s)
	chooseAtRandom(s) // makes up the number
	kept := n.keep(e, s)
	e.SAT.Charge(10 * len(n.pool))

	const searchesAtLength = 3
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
			l.owner.Pool.Improve(found)
		case target < l.base.Cost-1:
			stride.Miss(l.base.Cost, target)
		case status == sat.Unsat && l.base == from && repairs < e.Pool.Tuning.LNSRepairs && e.Conflicts()-before < e.Pool.Tuning.LNSConflicts/10:
			kept = l.loosen(kept)
			repairs++
		default:
			n.adapt(status == sat.Unsat)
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
	status := e.SolveWithin(ctx, append([]cnf.Lit{bound}, kept...), sat.Budget{Conflicts: e.Pool.Tuning.LNSConflicts, Ticks: l.patience})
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
	if l.failures < len(l.neighbourhoods.Arms) || e == l.owner.Solver {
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
		l.owner.Pool.Improve(l.base)
	}
}
