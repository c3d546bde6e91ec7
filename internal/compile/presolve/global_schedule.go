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
	case model.Diffn:
		return global{simplify: (*presolver).simplifyDiffn, forbid: (*presolver).pointCoveredTwice, amounts: 2, largest: (*presolver).farthestCorner}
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
		loads[i] = p.covers(start, durations[i], time)
		if c.Op == model.Cumulative {
			loads[i] = p.product(loads[i], c.Args[2].Terms[i])
		}
	}
	p.sum(g, loads, model.Gt, capacity)
}

// covers returns a Boolean for start ≤ point < start + length.
func (p *presolver) covers(start, length, point model.Term) model.Term {
	unfinished := p.newBool()
	p.sum(exactlyWhen(unfinished), []model.Term{start, length}, model.Gt, point)
	return p.allOf(p.test(start, model.Leq, point), unfinished)
}

func (p *presolver) simplifyDiffn(c *model.Constraint) verdict {
	p.keepItems(c, 4, func(i int) bool { return p.max(c.Args[2].Terms[i]) > 0 && p.max(c.Args[3].Terms[i]) > 0 })
	if len(c.Args[0].Terms) <= 1 {
		return p.decide(c, true)
	}
	for axis := range 2 {
		// Rectangles that all cross one line need only be apart along it.
		starts, sizes := c.Args[axis].Terms, c.Args[axis+2].Terms
		latestStart, earliestEnd := int64(-limit), int64(limit)
		for i, start := range starts {
			latestStart, earliestEnd = max(latestStart, p.max(start)), min(earliestEnd, p.min(start)+p.min(sizes[i]))
		}
		if latestStart < earliestEnd {
			p.fire(globalToSimpler)
			c.Op, c.Args = model.Disjunctive, []model.Arg{c.Args[1-axis], c.Args[3-axis]}
			return changed
		}
	}
	return kept
}

// pointCoveredTwice uses that the overlap of two rectangles has a corner at the x of
// one of them and the y of one of them.
func (p *presolver) pointCoveredTwice(g guard, c *model.Constraint) {
	xs, ys, widths, heights := c.Args[0].Terms, c.Args[1].Terms, c.Args[2].Terms, c.Args[3].Terms
	x, y, covering := p.witnessAmong(xs), p.witnessAmong(ys), make([]model.Term, len(xs))
	for i := range covering {
		covering[i] = p.allOf(p.covers(xs[i], widths[i], x), p.covers(ys[i], heights[i], y))
	}
	p.sum(g, covering, model.Geq, model.Const(2))
}

func (p *presolver) farthestCorner(c *model.Constraint) int64 {
	along := func(axis int) int64 {
		return p.largestEndOrLoad(&model.Constraint{Op: model.Disjunctive, Args: []model.Arg{c.Args[axis], c.Args[axis+2]}})
	}
	return max(along(0), along(1))
}
