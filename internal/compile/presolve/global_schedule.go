package presolve

import (
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

func scheduleGlobal(op model.Op) global {
	switch op {
	case model.Disjunctive:
		return global{simplify: (*presolver).simplifyDisjunctive, forbid: (*presolver).overload, amounts: 1, largest: (*presolver).largestEndOrLoad}
	case model.Cumulative:
		return global{simplify: (*presolver).simplifyCumulative, forbid: (*presolver).overload, amounts: 1, largest: (*presolver).largestEndOrLoad}
	default:
		return global{}
	}
}

func (p *presolver) largestEndOrLoad(c *model.Constraint) int64 {
	var end, load int64
	for i, start := range c.Args[0].Terms {
		end = max(end, arith.SatAdd(p.max(start), p.max(c.Args[1].Terms[i])))
		if c.Op == model.Cumulative {
			load = arith.SatAdd(load, p.max(c.Args[2].Terms[i]))
		}
	}
	return max(end, load)
}

func (p *presolver) simplifyDisjunctive(c *model.Constraint) verdict {
	p.keepItems(c, 2, func(i int) bool { return p.max(c.Args[1].Terms[i]) > 0 })
	if len(c.Args[0].Terms) <= 1 {
		return p.decide(c, true)
	}
	return kept
}

func (p *presolver) simplifyCumulative(c *model.Constraint) verdict {
	p.keepItems(c, 3, func(i int) bool { return p.max(c.Args[1].Terms[i]) > 0 && p.max(c.Args[2].Terms[i]) > 0 })
	durations, uses, capacity := c.Args[1].Terms, c.Args[2].Terms, c.Args[3].Term()
	for i, use := range uses {
		if p.tightens(c) && p.min(durations[i]) > 0 {
			p.atLeast(capacity, p.min(use))
			p.atMost(use, p.max(capacity))
		}
	}
	var total, greatest int64
	least, second := int64(limit), int64(limit)
	for i, use := range uses {
		lo, hi := p.bounds(use)
		if p.isOptional(use, durations[i]) {
			lo = hi
		}
		total, greatest = total+hi, max(greatest, hi)
		least, second = min(least, lo), min(second, max(least, lo))
	}
	switch lo, hi := p.bounds(capacity); {
	case total <= lo:
		return p.decide(c, true)
	case greatest <= lo && least > hi-second:
		// Each task fits alone, and no two fit together.
		p.fire(globalToSimpler)
		for i, use := range uses {
			if p.isOptional(use, durations[i]) {
				durations[i] = raising(p.resolve(use)).Times(durations[i].Offset)
			}
		}
		c.Op, c.Args = model.Disjunctive, c.Args[:2]
		return changed
	}
	return kept
}

// isOptional reports whether a task of fixed duration uses either nothing or one
// amount. Leaving it out is then the same as giving it no duration.
func (p *presolver) isOptional(use, duration model.Term) bool {
	use = p.resolve(use)
	return duration.IsConst() && !use.IsConst() && p.vars[use.Var].isBool() && p.min(use) == 0
}

// overload says that the capacity is passed when some task starts.
func (p *presolver) overload(g guard, c *model.Constraint) {
	starts, durations, capacity := c.Args[0].Terms, c.Args[1].Terms, yes
	if c.Op == model.Cumulative {
		capacity = c.Args[3].Term()
	}
	time, loads := p.witnessAmong(starts), make([]model.Term, len(starts))
	for i, start := range starts {
		unfinished := p.newBool()
		p.sum(exactlyWhen(unfinished), []model.Term{start, durations[i]}, model.Gt, time)
		loads[i] = p.allOf(p.test(start, model.Leq, time), unfinished)
		if c.Op == model.Cumulative {
			loads[i] = p.product(loads[i], c.Args[2].Terms[i])
		}
	}
	p.sum(g, loads, model.Gt, capacity)
}
