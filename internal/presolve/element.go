package presolve

import (
	"github.com/waggle-solver/waggle/internal/arith"
	"github.com/waggle-solver/waggle/model"
)

// indices returns the values of an index into n entries. Unlike values, it is
// always exact.
func (p *presolver) indices(index model.Term, n int) []int64 {
	lo, hi := p.bounds(index)
	var all []int64
	for i := max(lo, 0); i <= min(hi, int64(n)-1); i++ {
		if p.contains(index, i) {
			all = append(all, i)
		}
	}
	p.work += int64(len(all))
	return all
}

func (p *presolver) elementImage(index model.Term, entries []model.Term) model.Domain {
	var ranges []model.Range
	for _, i := range p.indices(index, len(entries)) {
		lo, hi := p.bounds(entries[i])
		if last := len(ranges) - 1; last < 0 || lo < ranges[last].Lo || hi > ranges[last].Hi {
			ranges = append(ranges, model.Range{Lo: lo, Hi: hi})
		}
	}
	return model.Union(ranges...)
}

func (p *presolver) simplifyElement(c *model.Constraint) verdict {
	index, entries, z := c.Args[0].Term(), c.Args[1].Terms, c.Args[2].Term()
	p.cause = elementDomains
	if p.tightens(c) {
		var useless []int64
		for _, i := range p.indices(index, len(entries)) {
			if !p.mayEqual(entries[i], z) {
				useless = append(useless, i)
			}
		}
		p.exclude(index, model.DomainOf(useless...))
		p.restrict(z, p.elementImage(index, entries))
	}
	if value, ok := p.elementAsTerm(index, entries); ok {
		p.fire(elementToLinear)
		p.equate(z, value)
		return dropped
	}
	lo, hi := p.bounds(index)
	c.Args[0].Terms[0], c.Args[1].Terms = index.Plus(-lo), entries[lo:hi+1]
	if hi-lo == 1 && p.isLiteral(entries[lo]) && p.isLiteral(entries[hi]) && p.isLiteral(z) {
		p.ite(exactlyWhen(z), index.Plus(-lo), entries[hi], entries[lo])
		return dropped
	}
	return kept
}

// elementAsTerm finds the look-ups whose entries are all the same, or are
// constants on a straight line.
func (p *presolver) elementAsTerm(index model.Term, entries []model.Term) (model.Term, bool) {
	index = p.resolve(index)
	lo, hi := p.bounds(index)
	first, last := entries[lo], entries[hi]
	if index.IsConst() {
		return first, true
	}
	line := first
	if first != last {
		if !first.IsConst() || !last.IsConst() {
			return no, false
		}
		v := &p.vars[index.Var]
		if index.Scale < 0 {
			first, last = last, first
		}
		rise, fits := arith.Sub(last.Offset, first.Offset)
		slope := rise / (v.hi - v.lo)
		if !fits || slope*(v.hi-v.lo) != rise || arith.SatMul(arith.Abs(slope), max(-v.lo, v.hi)) >= limit {
			return no, false
		}
		line = model.Term{Var: index.Var, Scale: slope, Offset: first.Offset - slope*v.lo}
	}
	for x := range p.vars[index.Var].domain.Values() {
		want := line
		if first != last {
			want = model.Const(line.Scale*x + line.Offset)
		}
		if entries[index.Scale*x+index.Offset] != want {
			return no, false
		}
	}
	return line, true
}
