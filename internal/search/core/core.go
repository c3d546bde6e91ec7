package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// Core-guided search assumes that every term of a sum is at its least. When
// some of those assumptions clash, one of them must give: the lower bound
// rises, and a counter over them pays for any second. This is OLL (Andres,
// Kaufmann, Matheis and Schaub, ICLP 2012; Morgado, Dodaro and Marques-Silva,
// CP 2014), with heavy terms first (Ansótegui, Bonet, Gabàs and Levy, CP 2012)
// and counters put off until no more cores are found (Berg and Järvisalo,
// CP 2017).

// coreSearch keeps this true of every solution that beats the best:
// divisor·cost ≥ paid + the weights of the penalties that hold.
type coreSearch struct {
	*optimiser
	divisor, paid int64
	penalties     []*penalty
	byLit         map[cnf.Lit]*penalty
	// Only penalties of this weight or more are assumed not to hold.
	threshold int64
	// pending adds the penalties that the latest cores gave rise to.
	pending  []func()
	patience int64
}

type penalty struct {
	lit    cnf.Lit
	weight int64
	// successors add the penalties that can hold only if this one does, and so
	// are not worth assuming before it has been in a core.
	successors []func()
}

func newCoreSearch(o *optimiser, sum costSum) *coreSearch {
	c := &coreSearch{optimiser: o, divisor: sum.divisor, paid: sum.constant, byLit: map[cnf.Lit]*penalty{}, patience: 5 * shortestTurn}
	for _, t := range sum.terms {
		least, _ := o.model.Bounds(t)
		c.paid += least
		c.pending = append(c.pending, func() { c.climb(t, least, 0) })
	}
	return c
}

func (c *coreSearch) add(lit cnf.Lit, weight int64, successor func()) {
	p := c.byLit[lit]
	if p == nil {
		p = &penalty{lit: lit}
		c.byLit[lit] = p
		c.penalties = append(c.penalties, p)
	}
	p.weight += weight
	p.successors = append(p.successors, successor)
}

// climb adds the penalty for t being above a value. The rungs of a long climb
// grow apart, which undercharges but gets there.
func (c *coreSearch) climb(t model.Term, value int64, rung int) {
	const rungsPerDoubling = 16
	stride := arith.SatMul(arith.Abs(t.Scale), 1<<min(rung/rungsPerDoubling, 62))
	if _, most := c.model.Bounds(t); value < most {
		next := c.leastFrom(t, min(arith.SatAdd(value, stride), most))
		c.add(c.atMost(t, next-1).Not(), next-value, func() { c.climb(t, next, rung+1) })
	}
}

// leastFrom returns the least value of t that is v or more, which must exist.
func (c *coreSearch) leastFrom(t model.Term, v int64) int64 {
	domain, b := c.model.Variables[t.Var].Domain, boundOf(t, v-1)
	if b.negated {
		return t.Scale * domain.Intersect(model.Interval(domain.Min(), b.limit)).Max()
	}
	return t.Scale * domain.Intersect(model.Interval(b.limit+1, domain.Max())).Min()
}

// count adds the penalty for more than some of lits holding. sorted is the
// count so far, which is rebuilt twice as long when it runs out.
func (c *coreSearch) count(lits, sorted []cnf.Lit, some int, weight int64) {
	if some >= len(lits) {
		return
	}
	if some >= len(sorted) {
		builder := cardinality.NewBuilder(c.solver, c.solver.NumVars())
		sorted = cardinality.Count(builder, lits, min(2*some+2, len(lits)), cardinality.Up, cardinality.Options{})
		c.solver.Reserve(builder.Variables())
	}
	c.add(sorted[some], weight, func() { c.count(lits, sorted, some+1, weight) })
}

func (c *coreSearch) turn(ctx context.Context, ticks int64) (used int64, succeeded bool) {
	before, gap := c.ticks(), c.gap()
	for ctx.Err() == nil && c.ticks()-before < ticks && c.step(ctx) {
	}
	// The turn has succeeded if at its pace the bounds meet soon: within a second
	// or two, or twice the work so far.
	const soon = 300_000_000
	used = c.ticks() - before
	return used, float64(used)*c.gap() < (gap-c.gap())*float64(soon+2*c.spent)
}

func (c *coreSearch) gap() float64 {
	return float64(c.team.incumbent().cost) - float64(c.team.lowerBound())
}

// step solves once, and reports whether that gave an answer.
func (c *coreSearch) step(ctx context.Context) bool {
	best := c.catchUp(false)
	if c.threshold == 0 {
		c.widen()
	}
	switch c.solve(ctx, c.assumptions(best), c.patience) {
	case sat.Sat:
		s := c.solution()
		c.checkProgress(best.cost-1, s)
		c.team.improve(s)
		c.widen()
	case sat.Unsat:
		c.pay(c.shrink(ctx, c.solver.Core()))
	default:
		// The more is assumed, the sooner something clashes.
		c.patience += c.patience / 4
		c.widen()
		return false
	}
	return true
}

// assumptions also rules out for good each penalty that the gap has no room for.
func (c *coreSearch) assumptions(best *solution) []cnf.Lit {
	room := arith.SatAdd(arith.SatMul(c.divisor, best.cost-1), -c.paid)
	var lits []cnf.Lit
	for _, p := range c.penalties {
		switch {
		case p.weight == 0 || c.solver.Fixed(p.lit) == sat.False:
		case p.weight > room:
			c.solver.AddClause([]cnf.Lit{p.lit.Not()})
		case p.weight >= c.threshold:
			lits = append(lits, p.lit.Not())
		}
	}
	c.solver.Charge(len(c.penalties))
	return lits
}

// widen brings in more penalties: those that are pending, or else lighter ones.
func (c *coreSearch) widen() {
	pending := c.pending
	c.pending = nil
	for _, add := range pending {
		add()
	}
	slices.SortStableFunc(c.penalties, func(a, b *penalty) int { return cmp.Compare(b.weight, a.weight) })
	if len(pending) > 0 && c.threshold > 0 {
		return
	}
	for _, p := range c.penalties {
		if c.threshold == 0 || p.weight < c.threshold {
			c.threshold = p.weight/2 + 1
			return
		}
	}
}

// shrink drops the assumptions that a core can quickly be shown not to need.
func (c *coreSearch) shrink(ctx context.Context, core []cnf.Lit) []cnf.Lit {
	const quick, mostConflicts, mostTries = 20, 1000, 100
	slices.SortStableFunc(core, func(a, b cnf.Lit) int { return cmp.Compare(c.byLit[b.Not()].weight, c.byLit[a.Not()].weight) })
	limit := c.conflicts() + mostConflicts
	var needed []cnf.Lit
	for tries := 0; len(core) > 0 && len(core)+len(needed) > 1 && tries < mostTries && c.conflicts() < limit; tries++ {
		lightest := core[len(core)-1]
		core = core[:len(core)-1]
		switch c.solve(ctx, slices.Concat(needed, core), quick) {
		case sat.Unsat:
			unused := without(slices.Concat(needed, core), c.solver.Core())
			needed, core = without(needed, unused), without(core, unused)
			continue
		case sat.Sat:
			c.team.improve(c.solution())
		default:
		}
		needed = append(needed, lightest)
	}
	return append(needed, core...)
}

// pay moves the weight that a core makes certain into the lower bound.
func (c *coreSearch) pay(core []cnf.Lit) {
	if len(core) == 0 {
		c.team.finish()
		return
	}
	lits := negations(core)
	weight := c.byLit[lits[0]].weight
	for _, l := range lits {
		weight = min(weight, c.byLit[l].weight)
	}
	for _, l := range lits {
		p := c.byLit[l]
		p.weight -= weight
		c.pending, p.successors = append(c.pending, p.successors...), nil
	}
	c.solver.AddClause(lits)
	c.pending = append(c.pending, func() { c.count(lits, nil, 1, weight) })
	c.paid += weight
	c.team.raise(arith.CeilDiv(c.paid, c.divisor))
}
