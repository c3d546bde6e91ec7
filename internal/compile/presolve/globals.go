package presolve

import (
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// A global may be in any mode here. Rewriting keeps the meaning of its body;
// only one that holds narrows domains.

func (p *presolver) simplifyGlobal(c *model.Constraint) verdict {
	p.cause = globalDomains
	switch c.Op {
	case model.AllDiff:
		return p.simplifyAllDiff(c)
	case model.AllDiffCond:
		return p.simplifyAllDiffCond(c)
	case model.Arrays:
		return p.simplifyLex(c)
	case model.Table:
		return p.simplifyTable(c)
	case model.Regular:
		return p.simplifyRegular(c)
	case model.GCC:
		return p.simplifyGCC(c)
	case model.Circuit:
		return p.simplifyCircuit(c)
	case model.Inverse:
		return p.simplifyInverse(c)
	case model.Disjunctive:
		return p.simplifyDisjunctive(c)
	case model.Cumulative:
		return p.simplifyCumulative(c)
	default:
		return kept
	}
}

// keepItems drops the same positions from the first lists of c.
func (p *presolver) keepItems(c *model.Constraint, lists int, keep func(i int) bool) {
	n, all := 0, len(c.Args[0].Terms)
	for i := range all {
		if keep(i) {
			for _, list := range c.Args[:lists] {
				list.Terms[n] = list.Terms[i]
			}
			n++
		}
	}
	for a := range lists {
		c.Args[a].Terms = c.Args[a].Terms[:n]
	}
	if n < all {
		p.fire(globalArguments)
	}
}

func (p *presolver) simplifyAllDiff(c *model.Constraint) verdict {
	xs := c.Args[0].Terms
	if len(xs) <= 1 {
		return p.decide(c, true)
	}
	if len(xs) == 2 {
		p.fire(globalToSimpler)
		p.compare(guardOf(c), xs[0], model.Neq, xs[1])
		return dropped
	}
	p.scratch = append(p.scratch[:0], xs...)
	sortTerms(p.scratch)
	lo, hi := p.bounds(xs[0])
	for _, x := range xs {
		lo, hi = min(lo, p.min(x)), max(hi, p.max(x))
	}
	if len(slices.Compact(p.scratch)) < len(xs) || uint64(hi-lo) < uint64(len(xs)-1) {
		return p.decide(c, false)
	}
	if c.Mode != model.Hold || !p.removeTaken(xs) {
		return kept
	}
	p.keepItems(c, 1, func(i int) bool { return !xs[i].IsConst() })
	return changed
}

// removeTaken takes the constants among xs from the others, and reports whether
// there were any.
func (p *presolver) removeTaken(xs []model.Term) bool {
	p.cause = allDiffValues
	taken := constants(xs)
	for i := 0; i < len(xs) && len(taken) > 0; i++ {
		if !xs[i].IsConst() {
			p.exclude(xs[i], taken)
		}
	}
	return len(taken) > 0
}

func (p *presolver) simplifyAllDiffCond(c *model.Constraint) verdict {
	p.keepItems(c, 2, func(i int) bool { return c.Args[1].Terms[i] != no })
	xs, present := c.Args[0].Terms, c.Args[1].Terms
	switch {
	case len(xs) <= 1:
		return p.decide(c, true)
	case allConstant(present):
		p.fire(globalToSimpler)
		c.Op, c.Args = model.AllDiff, c.Args[:1]
		return changed
	case p.tightens(c):
		var certain []model.Term
		for i, x := range xs {
			if present[i] == yes {
				certain = append(certain, x)
			}
		}
		p.removeTaken(certain)
	}
	return kept
}

func (p *presolver) simplifyLex(c *model.Constraint) verdict {
	xs, ys := c.Args[0].Terms, c.Args[1].Terms
	// The first position that cannot be a tie ends the comparison.
	ended := false
	p.keepItems(c, 2, func(i int) bool {
		switch {
		case ended || xs[i] == ys[i]:
			return false
		case p.max(xs[i]) < p.min(ys[i]):
			ended, c.Rel = true, model.Leq
		case p.min(xs[i]) > p.max(ys[i]):
			ended, c.Rel = true, model.Lt
		}
		return !ended
	})
	switch n := len(c.Args[0].Terms); {
	case n == 0:
		return p.decide(c, c.Rel == model.Leq)
	case n == 1:
		p.fire(globalToSimpler)
		p.compare(guardOf(c), xs[0], c.Rel, ys[0])
		return dropped
	case p.tightens(c):
		p.atMost(xs[0], p.max(ys[0]))
		p.atLeast(ys[0], p.min(xs[0]))
	}
	return kept
}

func (p *presolver) simplifyTable(c *model.Constraint) verdict {
	xs, rows := c.Args[0].Terms, c.Args[1]
	var possible []int
	p.work += int64(len(rows.Terms))
	for r := range rows.Rows {
		if slices.EqualFunc(xs, rows.Row(r), func(x, value model.Term) bool { return p.contains(x, value.Offset) }) {
			possible = append(possible, r)
		}
	}
	if len(possible) == 0 {
		return p.decide(c, false)
	}
	if len(possible) < rows.Rows || slices.ContainsFunc(xs, model.Term.IsConst) {
		p.fire(tableRows)
		cells := make([]model.Term, 0, len(possible)*len(xs))
		for _, r := range possible {
			for i, value := range rows.Row(r) {
				if !xs[i].IsConst() {
					cells = append(cells, value)
				}
			}
		}
		xs, rows = slices.DeleteFunc(xs, model.Term.IsConst), model.Arg{Terms: cells, Rows: len(possible)}
		c.Args[0].Terms, c.Args[1] = xs, rows
	}
	if len(xs) == 1 {
		p.fire(globalToSimpler)
		p.member(guardOf(c), xs[0], constants(rows.Terms))
		return dropped
	}
	for i := 0; i < len(xs) && p.tightens(c); i++ {
		supported := valueSet{}
		for r := range rows.Rows {
			supported.add(rows.Terms[r*len(xs)+i].Offset)
		}
		p.restrict(xs[i], supported.domain())
	}
	return kept
}

// valueSet collects values that often repeat.
type valueSet struct {
	// small has a bit for each value from 0 to 63.
	small  uint64
	others []int64
}

func (s *valueSet) add(value int64) {
	if 0 <= value && value < 64 {
		s.small |= 1 << value
	} else {
		s.others = append(s.others, value)
	}
}

func (s *valueSet) domain() model.Domain {
	for value := range int64(64) {
		if s.small>>value&1 == 1 {
			s.others = append(s.others, value)
		}
	}
	slices.Sort(s.others)
	return model.DomainOf(slices.Compact(s.others)...)
}

func (p *presolver) simplifyRegular(c *model.Constraint) verdict {
	if !p.tightens(c) {
		return kept
	}
	graph := p.unroll(c)
	if graph.Empty {
		return p.decide(c, false)
	}
	for i, layer := range graph.Layers {
		supported := valueSet{}
		for _, move := range layer {
			supported.add(move.Symbol)
		}
		p.restrict(c.Args[0].Terms[i], supported.domain())
	}
	return kept
}

func (p *presolver) simplifyGCC(c *model.Constraint) verdict {
	xs, counts := c.Args[0].Terms, c.Args[2].Terms
	if len(counts) == 0 {
		return p.decide(c, true)
	}
	for j := 0; j < len(counts) && p.tightens(c) && !p.stopped(); j++ {
		value := c.Args[1].Terms[j].Offset
		var certain, possible int64
		for _, x := range xs {
			if p.contains(x, value) {
				possible++
				if x.IsConst() {
					certain++
				}
			}
		}
		p.work += int64(len(xs))
		p.within(counts[j], certain, possible)
		lo, hi := p.bounds(counts[j])
		for _, x := range xs {
			switch {
			case x.IsConst():
			case hi == certain:
				p.remove(x, value)
			case lo == possible && p.contains(x, value):
				p.fix(x, value)
			}
		}
	}
	return kept
}

func (p *presolver) simplifyCircuit(c *model.Constraint) verdict {
	if !p.tightens(c) {
		return kept
	}
	successors := c.Args[0].Terms
	for i, next := range successors {
		p.within(next, 0, int64(len(successors))-1)
		if len(successors) > 1 {
			p.remove(next, int64(i))
		}
	}
	p.removeTaken(successors)
	return kept
}

func (p *presolver) simplifyInverse(c *model.Constraint) verdict {
	xs, ys := c.Args[0].Terms, c.Args[1].Terms
	if len(xs) != len(ys) {
		return p.decide(c, false)
	}
	for range 2 {
		for i := 0; i < len(xs) && p.tightens(c) && !p.stopped(); i++ {
			mirrored := slices.DeleteFunc(p.indices(xs[i], len(ys)), func(j int64) bool { return !p.contains(ys[j], int64(i)) })
			p.restrict(xs[i], model.DomainOf(mirrored...))
			if len(mirrored) == 1 {
				p.fix(ys[mirrored[0]], int64(i))
			}
		}
		xs, ys = ys, xs
	}
	return kept
}
