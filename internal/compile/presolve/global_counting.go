package presolve

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

func countingGlobal(op model.Op) global {
	switch op {
	case model.AllDiff:
		return global{simplify: (*presolver).simplifyAllDiff, forbid: (*presolver).someValueTwice}
	case model.AllDiffCond:
		return global{simplify: (*presolver).simplifyAllDiffCond, forbid: (*presolver).someValueTwice}
	case model.GCC:
		return global{simplify: (*presolver).simplifyGCC, forbid: (*presolver).someCountWrong}
	case model.NValue:
		return global{simplify: (*presolver).simplifyNValue, forbid: (*presolver).otherValueCount}
	default:
		return global{}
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

func (p *presolver) someValueTwice(g guard, c *model.Constraint) {
	xs := c.Args[0].Terms
	value, takes := p.witnessAmong(xs), make([]model.Term, len(xs))
	for i, x := range xs {
		takes[i] = p.test(x, model.Eq, value)
		if c.Op == model.AllDiffCond {
			takes[i] = p.allOf(takes[i], c.Args[1].Terms[i])
		}
	}
	p.sum(g, takes, model.Geq, model.Const(2))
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

func (p *presolver) someCountWrong(g guard, c *model.Constraint) {
	xs, values, counts := c.Args[0].Terms, c.Args[1].Terms, c.Args[2].Terms
	wrong := make([]model.Term, len(values))
	for j := 0; j < len(values) && !p.stopped(); j++ {
		takes := lists.Map(xs, func(x model.Term) model.Term { return p.equals(x, values[j].Offset) })
		wrong[j] = p.newBool()
		p.sum(exactlyWhen(wrong[j]), takes, model.Neq, counts[j])
	}
	p.or(g, wrong...)
}

func (p *presolver) simplifyNValue(c *model.Constraint) verdict {
	seen := map[model.Term]bool{}
	p.keepItems(c, 1, func(i int) bool {
		x := c.Args[0].Terms[i]
		repeated := seen[x]
		seen[x] = true
		return !repeated
	})
	xs, n := c.Args[0].Terms, c.Args[1].Term()
	switch length := int64(len(xs)); {
	case allConstant(xs) || length == 1:
		p.compare(guardOf(c), n, model.Eq, model.Const(length))
	case n == model.Const(length):
		p.repost(model.AllDiff, model.Eq, guardOf(c), c.Args[:1])
	case n == model.Const(1):
		all := p.conjunction(guardOf(c))
		for _, x := range xs[1:] {
			p.compare(all.part(), x, model.Eq, xs[0])
		}
		all.close()
	default:
		if p.tightens(c) {
			p.within(n, max(constants(xs).Size(), 1), min(length, p.unionOf(xs).Size()))
		}
		return kept
	}
	p.fire(globalToSimpler)
	return dropped
}

func (p *presolver) otherValueCount(g guard, c *model.Constraint) {
	count := p.newInt(model.Interval(0, int64(len(c.Args[0].Terms))))
	p.repost(model.NValue, model.Eq, always, []model.Arg{c.Args[0], model.Scalar(count)})
	p.compare(g, count, model.Neq, c.Args[1].Term())
}
