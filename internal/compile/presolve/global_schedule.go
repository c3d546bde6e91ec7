package presolve

import "github.com/waggle-solver/waggle/model"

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

// overload says that the capacity is passed when some task starts. Without
// uses, each task uses 1.
func (p *presolver) overload(g guard, starts, durations, uses []model.Term, capacity model.Term) {
	time, loads := p.witnessAmong(starts), make([]model.Term, len(starts))
	for i, start := range starts {
		unfinished := p.newBool()
		p.sum(exactlyWhen(unfinished), []model.Term{start, durations[i]}, model.Gt, time)
		loads[i] = p.allOf(p.test(start, model.Leq, time), unfinished)
		if uses != nil {
			loads[i] = p.product(loads[i], uses[i])
		}
	}
	p.sum(g, loads, model.Gt, capacity)
}
