// Package core is core-guided optimisation.
//
// It assumes that every term of a sum is at its least. When
// some of those assumptions clash, one of them must give: the lower bound
// rises, and a counter over them pays for any second. This is OLL (Andres,
// Kaufmann, Matheis and Schaub, ICLP 2012; Morgado, Dodaro and Marques-Silva,
// CP 2014), with heavy terms first (Ansótegui, Bonet, Gabàs and Levy, CP 2012)
// and counters put off until no more cores are found (Berg and Järvisalo,
// CP 2017).
package core

import (
	"cmp"
	"context"
	"slices"

	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/structure"
	"github.com/waggle-solver/waggle/model"
)

// Search keeps this true of every solution that beats the best:
// divisor·cost ≥ paid + the weights of the penalties that hold.
type Search struct {
	*native.Optimiser
	pace          native.Pace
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

// New starts from every term of the objective at its least.
func New(o *native.Optimiser, sum structure.CostSum) *Search {
	c := &Search{Optimiser: o, divisor: sum.Divisor, paid: sum.Constant, byLit: map[cnf.Lit]*penalty{}, patience: 5 * o.Pool.Tuning.ShortestTurn}
	for _, t := range sum.Terms {
		least, _ := o.Model.Bounds(t)
		c.paid += least
		c.pending = append(c.pending, func() { c.stepUp(t, least, 0) })
	}
	return c
}

func (c *Search) add(lit cnf.Lit, weight int64, successor func()) {
	p := c.byLit[lit]
	if p == nil {
		p = &penalty{lit: lit}
		c.byLit[lit] = p
		c.penalties = append(c.penalties, p)
	}
	p.weight += weight
	p.successors = append(p.successors, successor)
}

// stepUp adds the penalty for t being above a value. The steps double in length after
// every 16, so a wide term needs few. A step's weight is due only once t has passed all
// of it, so the bound stays valid.
func (c *Search) stepUp(t model.Term, value int64, step int) {
	const stepsPerDoubling = 16
	stride := arith.SatMul(arith.Abs(t.Scale), 1<<min(step/stepsPerDoubling, 62))
	if _, most := c.Model.Bounds(t); value < most {
		next := c.leastFrom(t, min(arith.SatAdd(value, stride), most))
		c.add(c.Kernel.AtMost(t, next-1).Not(), next-value, func() { c.stepUp(t, next, step+1) })
	}
}

// leastFrom returns the least value of t that is v or more, which must exist.
func (c *Search) leastFrom(t model.Term, v int64) int64 {
	domain := c.Model.Variables[t.Var].Domain
	if t.Scale < 0 {
		return t.Scale * domain.Intersect(model.Interval(domain.Min(), arith.FloorDiv(v, t.Scale))).Max()
	}
	return t.Scale * domain.Intersect(model.Interval(arith.CeilDiv(v, t.Scale), domain.Max())).Min()
}

// count adds the penalty for more than some of lits holding. sorted is the
// count so far, which is rebuilt twice as long when it runs out.
func (c *Search) count(lits, sorted []cnf.Lit, some int, weight int64) {
	if some >= len(lits) {
		return
	}
	if some >= len(sorted) {
		builder := cardinality.NewBuilder(c.SAT, c.SAT.NumVars())
		sorted = cardinality.Count(builder, lits, min(2*some+2, len(lits)), cardinality.Up, cardinality.Options{})
		c.SAT.Reserve(builder.Variables())
	}
	c.add(sorted[some], weight, func() { c.count(lits, sorted, some+1, weight) })
}

// Turn searches for about the given ticks.
func (c *Search) Turn(ctx context.Context, ticks int64) (used int64, succeeded bool) {
	return c.pace.Judge(c.Optimiser, func() {
		for began := c.Ticks(); ctx.Err() == nil && c.Ticks()-began < ticks && c.step(ctx); {
		}
	})
}

// step solves once, and reports whether that gave an answer.
func (c *Search) step(ctx context.Context) bool {
	ceiling := c.Ceiling()
	c.CatchUp(false)
	if c.threshold == 0 {
		c.stratify()
	}
	switch c.Solve(ctx, c.assumptions(ceiling), c.patience) {
	case sat.Sat:
		s := c.Solution()
		native.CheckProgress(ceiling, s)
		c.Pool.Improve(s)
		c.stratify()
	case sat.Unsat:
		c.relax(c.minimise(ctx, c.SAT.Core()))
	default:
		// The more is assumed, the sooner something clashes.
		c.patience += c.patience / 4
		c.stratify()
		return false
	}
	return true
}

// assumptions also rules out for good each penalty that the gap has no room for.
func (c *Search) assumptions(ceiling int64) []cnf.Lit {
	room := arith.SatAdd(arith.SatMul(c.divisor, ceiling), -c.paid)
	var lits []cnf.Lit
	for _, p := range c.penalties {
		switch {
		case p.weight == 0 || c.SAT.Fixed(p.lit) == sat.False:
		case p.weight > room:
			c.SAT.AddClause([]cnf.Lit{p.lit.Not()})
		case p.weight >= c.threshold:
			lits = append(lits, p.lit.Not())
		}
	}
	c.SAT.Charge(len(c.penalties))
	return lits
}

// stratify brings in more penalties: those that are pending, or else lighter ones.
func (c *Search) stratify() {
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

// minimise drops the assumptions that a core can quickly be shown not to need.
func (c *Search) minimise(ctx context.Context, core []cnf.Lit) []cnf.Lit {
	tuning := &c.Pool.Tuning
	slices.SortStableFunc(core, func(a, b cnf.Lit) int { return cmp.Compare(c.byLit[b.Not()].weight, c.byLit[a.Not()].weight) })
	conflicts, ticks := c.Conflicts()+tuning.CoreShrinkConflicts, c.Ticks()+tuning.CoreShrinkTicks
	var needed []cnf.Lit
	for tries := int64(0); len(core) > 0 && len(core)+len(needed) > 1 && tries < tuning.CoreShrinkTries && c.Conflicts() < conflicts && c.Ticks() < ticks; tries++ {
		lightest := core[len(core)-1]
		core = core[:len(core)-1]
		switch c.Solve(ctx, slices.Concat(needed, core), tuning.CoreProbeConflicts) {
		case sat.Unsat:
			unused := native.Without(slices.Concat(needed, core), c.SAT.Core())
			needed, core = native.Without(needed, unused), native.Without(core, unused)
			continue
		case sat.Sat:
			c.Pool.Improve(c.Solution())
		default:
		}
		needed = append(needed, lightest)
	}
	return append(needed, core...)
}

// relax moves the weight that a core makes certain into the lower bound.
func (c *Search) relax(core []cnf.Lit) {
	if len(core) == 0 {
		c.Pool.Finish()
		return
	}
	lits := native.Negations(core)
	weight := c.byLit[lits[0]].weight
	for _, l := range lits {
		weight = min(weight, c.byLit[l].weight)
	}
	for _, l := range lits {
		p := c.byLit[l]
		p.weight -= weight
		c.pending, p.successors = append(c.pending, p.successors...), nil
	}
	c.SAT.AddClause(lits)
	c.pending = append(c.pending, func() { c.count(lits, nil, 1, weight) })
	c.paid += weight
	c.Pool.Raise(arith.CeilDiv(c.paid, c.divisor))
}
