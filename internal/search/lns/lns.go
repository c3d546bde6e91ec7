package search

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// Large neighbourhood search keeps most of a solution, and searches the rest
// briefly for a better one (Shaw, CP 1998). Here the kept part is a list of
// assumptions, so what is learnt in one neighbourhood serves the next. Each
// kind of neighbourhood grows while it is searched out and shrinks while it is
// not, and gets turns by its success (Ropke and Pisinger, 2006).

// localSearch has a solver of its own, if memory allows. That one knows no bound
// on the cost, so it can also move to a solution that is no better, and it
// leaves the activities and eliminated variables of the complete search alone.
type localSearch struct {
	owner          *optimiser
	engine         *engine
	selection      selection
	neighbourhoods rota[*neighbourhood]
	// styles are the orders in which to fill a neighbourhood in again. The
	// brancher of the first has no branchings, and so follows the centre.
	styles     rota[*brancher]
	branchings [][]model.Branching
	// patience is the ticks for one search, beside its conflicts.
	patience int64
	// The gains and ticks of recent neighbourhoods, fading.
	recentGain, recentTicks float64
	// centre is the solution to move from, and best the team's when last seen.
	centre, best *solution
	// failures counts the neighbourhoods since the centre last improved.
	failures int
	// hasResources says that keeping an order takes propagators.
	hasResources bool
}

func newLocalSearch(o *optimiser, costTerms []model.Term) *localSearch {
	variables := len(o.model.Variables)
	l := &localSearch{owner: o, patience: 1_000_000, selection: selection{
		structure: o.structure, random: o.random, inPool: make([]bool, variables), free: make([]bool, variables),
	}}
	decisions := o.decisions()
	choosers := []chooser{chooseAtRandom, chooseAdjacent, chooseConnected}
	if len(costTerms) > 0 {
		choosers = append(choosers, chooseCostly(costTerms))
	}
	booleans := 0
	for _, v := range decisions {
		if o.model.Variables[v].Bool {
			booleans++
		}
	}
	if 2*booleans > len(decisions) {
		l.add(decisions, keepChosen, chooseAtRandom, chooseConnected)
	} else {
		choosers = append(choosers, chooseByValue, chooseSameValue)
	}
	l.add(decisions, keepValues, choosers...)
	if circuits, successors := o.circuits(); len(circuits) > 0 {
		l.add(successors, keepValues, chooseAlongTour(circuits), chooseAtRandom)
	}
	schedule := o.schedule()
	l.add(schedule.times, schedule.keepOrder, chooseByValue, chooseAtRandom, chooseConnected)
	l.hasResources = len(schedule.resources) > 0

	l.branchings = [][]model.Branching{nil}
	if len(o.model.Goal.Branchings) > 0 {
		l.branchings = append(l.branchings, o.model.Goal.Branchings)
	}
	if len(costTerms) > 0 {
		l.branchings = append(l.branchings, []model.Branching{{Terms: o.widestFirst(costTerms), Split: model.TryLowerHalf}})
	}
	if len(schedule.times) > 0 {
		l.branchings = append(l.branchings, []model.Branching{{Terms: termsOf(schedule.times), Pick: model.SmallestMinimum}})
	}
	return l
}

func (l *localSearch) add(pool []model.Var, keep keeper, choosers ...chooser) {
	family := &dial{odds: 0.3}
	for _, choose := range choosers {
		if len(pool) > 0 {
			l.neighbourhoods.add(&neighbourhood{pool: pool, choose: choose, keep: keep, own: dial{odds: 1}, family: family}, share{1, 4, 16})
		}
	}
}

// A formula with more clauses than this is not loaded twice.
const copiedClauses = 3_000_000

func (l *localSearch) load(ctx context.Context) (err error) {
	o := l.owner
	l.engine = o.engine
	if o.encoding != o.team.encoding || o.layout.Clauses <= copiedClauses {
		options := sat.Options{Seed: o.random.Uint64(), Mode: sat.Focused, Disable: sat.Inprocessing | sat.LocalSearch | sat.Shrinking}
		if l.engine, err = newEngine(ctx, o.team, o.team.encoding, options, nil); err == nil && l.hasResources {
			err = l.engine.attachStore(ctx)
		}
		if err != nil {
			return err
		}
	}
	l.styles = rota[*brancher]{}
	for _, branchings := range l.branchings {
		l.styles.add(newBrancher(l.engine, branchings, o.random), share{1, 4, 16})
	}
	return nil
}

// cluttered reports whether past neighbourhoods have left so many literals for
// their bounds and orders that a fresh solver would be quicker.
func (l *localSearch) cluttered() bool {
	const spare = 50_000
	e := l.engine
	return e != l.owner.engine && e.solver.NumVars() > 2*e.layout.Variables+50*len(e.reduced.Variables)+spare
}

func (l *localSearch) turn(ctx context.Context, ticks int64) (used int64, improved bool) {
	if len(l.neighbourhoods.rivals) == 0 {
		return retired, false
	}
	if l.engine == nil || l.cluttered() {
		if err := l.load(ctx); err != nil {
			return retired, false // the context has ended
		}
	}
	for used < ticks && ctx.Err() == nil {
		if best := l.owner.team.incumbent(); best != l.best {
			l.centre, l.best, l.failures = best, best, 0
		}
		due, style, before, from := l.neighbourhoods.next(), l.styles.next(), l.engine.ticks(), l.centre.cost
		l.explore(ctx, due.method, style.method)
		spent := l.engine.ticks() - before
		succeeded := l.keepsPace(float64(from)-float64(l.centre.cost), float64(spent))
		due.charge(spent, succeeded)
		style.charge(spent, succeeded)
		used += spent
		improved = improved || l.centre.cost < l.best.cost
	}
	return used, improved
}

// keepsPace reports whether a gain was worth its ticks, next to recent ones.
// Early on nearly every neighbourhood gains something, and only this tells the
// good from the bad.
func (l *localSearch) keepsPace(gain, ticks float64) bool {
	const fading = 0.9
	l.recentGain, l.recentTicks = fading*l.recentGain+gain, fading*l.recentTicks+ticks
	return gain > 0 && 2*gain*l.recentTicks >= l.recentGain*ticks
}

// The effort for one neighbourhood.
const (
	neighbourhoodConflicts = 100
	searchesAtLength       = 3
	mostRepairs            = 5
)

// explore searches one neighbourhood of the centre, again and again while it
// gives better solutions.
func (l *localSearch) explore(ctx context.Context, n *neighbourhood, style *brancher) {
	e, s := l.engine, &l.selection
	s.reset(n.pool, l.centre.values, n.size())
	n.choose(s)
	chooseAtRandom(s) // makes up the number
	kept := n.keep(e, s)
	e.solver.Charge(10 * len(n.pool))

	l.failures++
	stride, repairs, from := stride{streak: 1}, 0, l.centre
	for began := e.ticks(); ctx.Err() == nil && e.ticks()-began < searchesAtLength*l.patience; {
		target, before := stride.target(l.centre.cost, l.owner.team.lowerBound()), e.conflicts()
		e.guide(l.centre)
		switch status := l.ask(ctx, target, kept, style); {
		case status == sat.Sat:
			found := e.solution()
			l.owner.checkProgress(target, found)
			stride.hit(l.centre.cost, found.cost)
			l.centre, l.failures = found, 0
			l.owner.team.improve(found)
		case target < l.centre.cost-1:
			stride.miss(l.centre.cost, target)
		case status == sat.Unsat && l.centre == from && repairs < mostRepairs && e.conflicts()-before < neighbourhoodConflicts/10:
			kept = l.loosen(kept)
			repairs++
		default:
			n.adapt(status == sat.Unsat)
			if l.centre == from && status == sat.Unsat {
				l.drift(ctx, n, kept, style)
			}
			return
		}
	}
}

// ask searches for a solution of at most the target's cost.
func (l *localSearch) ask(ctx context.Context, target int64, kept []cnf.Lit, style *brancher) sat.Status {
	e := l.engine
	bound, before := e.atMost(l.owner.cost, target), e.conflicts()
	style.forget()
	e.solver.SetBrancher(style.next)
	status := e.solveWithin(ctx, append([]cnf.Lit{bound}, kept...), sat.Budget{Conflicts: neighbourhoodConflicts, Ticks: l.patience})
	e.solver.SetBrancher(nil)
	if status == sat.Unknown && e.conflicts()-before < neighbourhoodConflicts/10 {
		l.patience += l.patience / 2 // the model is so large that it hardly got started
	}
	if status == sat.Unsat && !slices.ContainsFunc(e.solver.Core(), func(l cnf.Lit) bool { return l != bound }) {
		l.owner.team.raise(target + 1)
	}
	return status
}

// loosen frees some of what the last search blamed for its failure.
func (l *localSearch) loosen(kept []cnf.Lit) []cnf.Lit {
	core := shuffled(l.owner.random, l.engine.solver.Core())
	return without(kept, core[:min(len(core), 2+len(core)/10)])
}

// drift moves to another solution of the neighbourhood that is no worse, since
// the way down may start from anywhere on a plateau.
func (l *localSearch) drift(ctx context.Context, n *neighbourhood, kept []cnf.Lit, style *brancher) {
	e, s := l.engine, &l.selection
	if l.failures < len(l.neighbourhoods.rivals) || e == l.owner.engine {
		return
	}
	v := s.anyOf(n.pool)
	for !s.free[v] {
		v = s.anyOf(n.pool)
	}
	pins := e.appendPins(nil, v, l.centre.values[v])
	change := pins[s.random.IntN(len(pins))].Not()
	if l.ask(ctx, l.centre.cost, append(kept, change), style) == sat.Sat {
		l.centre = e.solution()
		l.owner.team.improve(l.centre)
	}
}
