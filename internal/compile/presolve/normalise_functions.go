package presolve

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// A function in normal form always holds. Under a guard it gets operands on
// which it is defined and a result of its own, and the guard goes to the
// conditions that these equal the real ones (Frisch and Stuckey, CP 2009).

func isFunction(op model.Op) bool {
	switch op {
	case model.Times, model.Div, model.Mod, model.Abs, model.Max, model.Element:
		return true
	default:
		return false
	}
}

func (p *presolver) normaliseFunction(c *model.Constraint) bool {
	all, list := p.conjunction(guardOf(c)), c.Args[0].Terms
	x, y, z := scalars(c)
	switch c.Op {
	case model.Times:
		p.function(all, model.Times, z, p.list(x), p.list(y))
	case model.Square:
		p.function(all, model.Times, y, p.list(x), p.list(x))
	case model.Product:
		product := yes
		for _, factor := range list {
			product = p.product(product, factor)
		}
		p.compare(all.part(), product, model.Eq, y)
	case model.Div, model.Mod:
		p.divide(all, c.Op, x, y, z)
	case model.BoolSumMod, model.SumMod:
		p.divide(all, model.Mod, p.total(list), y, z)
	case model.BoolSumDiv, model.SumDiv:
		p.divide(all, model.Div, p.total(list), y, z)
	case model.BoolSumDivMod, model.SumDivMod:
		total := p.total(list)
		p.divide(all, model.Div, total, y, z)
		p.divide(all, model.Mod, total, y, c.Args[3].Term())
	case model.Abs:
		p.function(all, model.Abs, y, p.list(x))
	case model.Max2:
		p.extremum(all, 1, z, x, y)
	case model.Min2:
		p.extremum(all, -1, z, x, y)
	case model.Max:
		p.extremum(all, 1, y, list...)
	case model.Min:
		p.extremum(all, -1, y, list...)
	case model.Element, model.BoolElement:
		entries := c.Args[1].Terms
		p.element(all, p.clamped(all, x, int64(len(entries))-1), entries, z)
	case model.RowElement:
		p.rowElement(all, x, c.Args[1], c.Args[2].Terms)
	default:
		return false
	}
	all.close()
	return true
}

// function adds the part z = op(operands).
func (p *presolver) function(all *conjunction, op model.Op, z model.Term, operands ...model.Arg) {
	if all.whole == always {
		p.post(op, model.Eq, always, append(operands, p.list(z))...)
	} else {
		p.compare(all.part(), p.apply(op, operands...), model.Eq, z)
	}
}

// apply returns a new integer that equals op(operands).
func (p *presolver) apply(op model.Op, operands ...model.Arg) model.Term {
	if p.err != nil {
		return no
	}
	z := p.newInt(p.image(op, operands))
	p.post(op, model.Eq, always, append(operands, p.list(z))...)
	return z
}

func (p *presolver) product(x, y model.Term) model.Term {
	switch x, y = p.resolve(x), p.resolve(y); {
	case x.IsConst():
		return p.scaled(y, x.Offset)
	case y.IsConst():
		return p.scaled(x, y.Offset)
	default:
		return p.apply(model.Times, p.list(x), p.list(y))
	}
}

func (p *presolver) total(terms []model.Term) model.Term {
	var lo, hi int64
	for _, t := range terms {
		lo, hi = arith.SatAdd(lo, p.min(t)), arith.SatAdd(hi, p.max(t))
	}
	total := p.newInt(model.Interval(lo, hi))
	p.sum(always, terms, model.Eq, total)
	return total
}

func (p *presolver) divide(all *conjunction, op model.Op, x, y, z model.Term) {
	if all.whole == always {
		p.remove(y, 0)
	} else if p.contains(y, 0) {
		isZero := p.equals(y, 0)
		p.or(all.part(), isZero.Not())
		lo, hi := p.bounds(y)
		safe := p.newInt(model.Interval(lo, max(hi, 1)).Without(model.DomainOf(0)))
		p.sum(always, []model.Term{y, isZero}, model.Eq, safe)
		y = safe
	}
	p.function(all, op, z, p.list(x), p.list(y))
}

// extremum adds the part z = max xs for the sign 1, or z = min xs for -1.
func (p *presolver) extremum(all *conjunction, sign int64, z model.Term, xs ...model.Term) {
	if len(xs) == 0 {
		p.or(all.part())
		return
	}
	signed := p.list(xs...)
	for i, x := range xs {
		signed.Terms[i] = p.scaled(x, sign)
	}
	p.function(all, model.Max, p.scaled(z, sign), signed)
}

// clamped adds the part 0 ≤ x ≤ hi, and returns a term that is always in that
// range, and equals x if x is.
func (p *presolver) clamped(all *conjunction, x model.Term, hi int64) model.Term {
	least, greatest := p.bounds(x)
	switch {
	case 0 <= least && greatest <= hi:
		return x
	case all.whole == always:
		p.within(x, 0, hi)
		return x
	}
	lo, hi := max(0, least), min(hi, greatest)
	if lo > hi {
		p.or(all.part())
		return no
	}
	inside, safe := p.isMember(x, model.Interval(lo, hi)), p.newInt(model.Interval(lo, hi))
	p.or(all.part(), inside)
	p.compare(when(inside), safe, model.Eq, x)
	p.compare(when(inside.Not()), safe, model.Leq, model.Const(lo))
	return safe
}

// element adds the part z = entries[index], for an index that is clamped.
func (p *presolver) element(all *conjunction, index model.Term, entries []model.Term, z model.Term) {
	if len(entries) == 0 {
		return
	}
	// Constants are never changed in place, and one array often serves many.
	array := model.List(entries...)
	if slices.ContainsFunc(entries, func(t model.Term) bool { return t != model.Const(t.Offset) }) {
		array = p.list(entries...)
	}
	p.function(all, model.Element, z, p.list(index), array)
}

func (p *presolver) rowElement(all *conjunction, index model.Term, rows model.Arg, result []model.Term) {
	index = p.clamped(all, index, int64(rows.Rows)-1)
	width := len(rows.Terms) / max(rows.Rows, 1)
	for j, z := range p.padded(result, max(width, len(result))).Terms {
		column := make([]model.Term, rows.Rows)
		for i := 0; i < rows.Rows && j < width; i++ {
			column[i] = rows.Row(i)[j]
		}
		p.element(all, index, column, z)
	}
}
