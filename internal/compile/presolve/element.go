package presolve

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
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
		useless := lists.Filter(p.indices(index, len(entries)), func(i int64) bool { return !p.mayEqual(entries[i], z) })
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

// tabulateIndices finds the equations such as k = n·i + j that number the cells
// of an array, for a look-up or to keep pairs different. Bounds say little about
// k; a table of (i, j, k) keeps all three domain consistent, in fewer clauses.
func (p *presolver) tabulateIndices() {
	const mostDimensions = 4
	isIndex := make([]bool, len(p.vars))
	for id := range p.constraints {
		c := &p.constraints[id]
		if p.states[id].dead || c.Op != model.Element && c.Op != model.AllDiff {
			continue
		}
		for _, t := range c.Args[0].Terms {
			if !t.IsConst() {
				isIndex[t.Var] = true
			}
		}
	}
	for id := range p.constraints {
		c := &p.constraints[id]
		if p.states[id].dead || !isEquation(c) || len(c.Args[0].Terms) < 3 || len(c.Args[0].Terms) > mostDimensions+1 || p.stopped() {
			continue
		}
		terms := c.Args[0].Terms
		for at, k := range terms {
			if isIndex[k.Var] && arith.Abs(k.Scale) == 1 && p.tabulate(c, slices.Concat(terms[at+1:], terms[:at]), k) {
				p.states[id].dead = true
				break
			}
		}
	}
}

func (p *presolver) tabulate(c *model.Constraint, coordinates []model.Term, k model.Term) bool {
	cells, units, ks := int64(1), 0, p.vars[k.Var].domain
	for _, t := range coordinates {
		if cells = arith.SatMul(cells, p.vars[t.Var].domain.Size()); arith.Abs(t.Scale) == 1 {
			units++
		}
	}
	// If many cells have the same sum, it is a real sum.
	if mostCells := int64(256) << (2 * min(len(coordinates)-1, 2)); cells > mostCells || ks.Size() < cells/2 || units > 1 {
		return false
	}
	var rows model.Arg
	var extend func(row []model.Term, rest int64)
	extend = func(row []model.Term, rest int64) {
		if len(row) < len(coordinates) {
			t := coordinates[len(row)]
			for value := range p.vars[t.Var].domain.Values() {
				extend(append(row, model.Const(value)), rest-t.Scale*value)
			}
		} else if ks.Contains(rest * k.Scale) {
			rows.Terms = append(append(rows.Terms, row...), model.Const(rest*k.Scale))
			rows.Rows++
		}
	}
	extend(nil, c.Args[1].Term().Offset)
	p.fire(tabulatedIndex)
	p.statement, p.budget = c.Statement, p.budget+budgetPerTerm*cells
	p.post(model.Table, model.Eq, always, p.list(lists.Map(append(coordinates, k), func(t model.Term) model.Term { return t.Var.Term() })...), rows)
	return true
}
