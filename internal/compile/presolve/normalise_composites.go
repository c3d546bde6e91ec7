package presolve

// These globals lose nothing by being written in the normal form, whose rules,
// propagators and relaxation then serve them.

import (
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

func (p *presolver) normaliseComposite(c *model.Constraint) bool {
	all := p.conjunction(guardOf(c))
	switch c.Op {
	case model.Precede:
		p.precede(all, c.Args[0].Terms, c.Args[1].Terms)
	case model.BinPacking:
		p.binPacking(all, c.Args[0].Terms, c.Args[1].Terms, c.Args[2].Terms)
	case model.Alternative:
		present := c.Args[2].Terms
		p.sum(all.part(), present, model.Eq, c.Args[5].Term())
		for i, b := range present {
			p.or(all.part(), b.Not(), p.test(c.Args[0].Terms[i], model.Eq, c.Args[3].Term()))
			p.or(all.part(), b.Not(), p.test(c.Args[1].Terms[i], model.Eq, c.Args[4].Term()))
		}
	case model.DisjunctiveCond:
		// An absent task has no duration.
		durations := p.list(c.Args[1].Terms...)
		for i, b := range c.Args[2].Terms {
			durations.Terms[i] = p.product(b, durations.Terms[i])
		}
		p.normaliseGlobal(&model.Constraint{Op: model.Disjunctive, Mode: c.Mode, Control: c.Control, Args: []model.Arg{c.Args[0], durations}})
		return true
	default:
		return false
	}
	all.close()
	return true
}

// precede keeps, for each value, a Boolean for its having occurred so far (Law and Lee, CP 2004).
func (p *presolver) precede(all *conjunction, xs, values []model.Term) {
	for i := 1; i < len(values) && !p.stopped(); i++ {
		seen := no
		for _, x := range xs {
			p.or(all.part(), seen, p.equals(x, values[i].Offset).Not())
			seen = p.anyOf(seen, p.equals(x, values[i-1].Offset))
		}
	}
}

func (p *presolver) binPacking(all *conjunction, bins, weights, loads []model.Term) {
	for _, bin := range bins {
		p.member(all.part(), bin, model.Interval(0, int64(len(loads))-1))
	}
	for j := 0; j < len(loads) && !p.stopped(); j++ {
		contents := lists.Map(bins, func(bin model.Term) model.Term { return p.equals(bin, int64(j)) })
		for i, weight := range weights {
			contents[i] = p.product(weight, contents[i])
		}
		p.sum(all.part(), contents, model.Eq, loads[j])
	}
	// This follows, but only it lets the room in one bin bound the load of another.
	var total int64
	for _, weight := range weights {
		total += weight.Offset
	}
	p.sum(all.part(), loads, model.Eq, model.Const(total))
}
