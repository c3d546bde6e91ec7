package presolve

import (
	"math"
	"slices"
	"sort"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// The domains of terms. Each function here takes terms that are not resolved.

func (p *presolver) bounds(t model.Term) (lo, hi int64) {
	if t = p.resolve(t); t.IsConst() {
		return t.Offset, t.Offset
	}
	v := &p.vars[t.Var]
	lo, hi = t.Scale*v.lo+t.Offset, t.Scale*v.hi+t.Offset
	return min(lo, hi), max(lo, hi)
}

func (p *presolver) min(t model.Term) int64 {
	lo, _ := p.bounds(t)
	return lo
}

func (p *presolver) max(t model.Term) int64 {
	_, hi := p.bounds(t)
	return hi
}

func (p *presolver) magnitude(t model.Term) int64 {
	lo, hi := p.bounds(t)
	return max(-lo, hi)
}

// isLiteral reports whether t takes just the values 0 and 1.
func (p *presolver) isLiteral(t model.Term) bool {
	lo, hi := p.bounds(t)
	return lo == 0 && hi == 1
}

func (p *presolver) contains(t model.Term, value int64) bool {
	t = p.resolve(t)
	if lo, hi := p.bounds(t); value <= lo || value >= hi {
		return value == lo || value == hi
	}
	scaled := value - t.Offset
	return scaled%t.Scale == 0 && p.vars[t.Var].domain.Contains(scaled/t.Scale)
}

// mayEqual is false only if a and b have no value in common.
func (p *presolver) mayEqual(a, b model.Term) bool {
	aLo, aHi := p.bounds(a)
	bLo, bHi := p.bounds(b)
	switch {
	case aLo == aHi:
		return p.contains(b, aLo)
	case bLo == bHi:
		return p.contains(a, bLo)
	default:
		return aLo <= bHi && bLo <= aHi
	}
}

// values returns the values of t, and perhaps more, as [model.Term.Image] does.
func (p *presolver) values(t model.Term) model.Domain {
	if t = p.resolve(t); t.IsConst() {
		return model.Interval(t.Offset, t.Offset)
	}
	image := t.Image(p.vars[t.Var].domain)
	p.work += int64(len(image))
	return image
}

// preimage returns the values of t's variable for which the resolved term t
// lies in r. The result may be empty.
func (p *presolver) preimage(t model.Term, r model.Range) model.Range {
	lo, hi := p.bounds(t)
	if lo, hi = max(lo, r.Lo), min(hi, r.Hi); lo > hi {
		return model.Range{Lo: 1}
	}
	if t.Scale < 0 {
		lo, hi = hi, lo
	}
	return model.Range{Lo: arith.CeilDiv(lo-t.Offset, t.Scale), Hi: arith.FloorDiv(hi-t.Offset, t.Scale)}
}

func (p *presolver) preimages(t model.Term, d model.Domain) model.Domain {
	if t == t.Var.Term() {
		return d
	}
	p.work += int64(len(d))
	return model.Union(lists.Map(d, func(r model.Range) model.Range { return p.preimage(t, r) })...)
}

func (p *presolver) fix(t model.Term, value int64)     { p.within(t, value, value) }
func (p *presolver) atMost(t model.Term, value int64)  { p.within(t, math.MinInt64, value) }
func (p *presolver) atLeast(t model.Term, value int64) { p.within(t, value, math.MaxInt64) }

// within narrows t to lo..hi.
func (p *presolver) within(t model.Term, lo, hi int64) {
	t = p.resolve(t)
	switch least, greatest := p.bounds(t); {
	case lo <= least && greatest <= hi:
	case t.IsConst():
		p.fail()
	default:
		r := p.preimage(t, model.Range{Lo: lo, Hi: hi})
		p.narrow(t.Var, p.vars[t.Var].domain.Intersect(model.Interval(r.Lo, r.Hi)))
	}
}

// restrict narrows t to the values in d.
func (p *presolver) restrict(t model.Term, d model.Domain) {
	switch t = p.resolve(t); {
	case len(d) == 1:
		p.within(t, d.Min(), d.Max())
	case t.IsConst():
		if !d.Contains(t.Offset) {
			p.fail()
		}
	default:
		own, allowed := p.vars[t.Var].domain, p.preimages(t, d)
		p.work += int64(len(own) + len(allowed))
		if !subset(own, allowed) {
			p.narrow(t.Var, own.Intersect(allowed))
		}
	}
}

// exclude takes the values in d from t.
func (p *presolver) exclude(t model.Term, d model.Domain) {
	if t = p.resolve(t); t.IsConst() {
		if d.Contains(t.Offset) {
			p.fail()
		}
		return
	}
	own, banned := p.vars[t.Var].domain, p.preimages(t, d)
	p.work += int64(len(own) + len(banned))
	if overlap(own, banned) {
		p.narrow(t.Var, own.Without(banned))
	}
}

func (p *presolver) remove(t model.Term, value int64) {
	if p.contains(t, value) {
		p.exclude(t, model.Interval(value, value))
	}
}

// narrow gives x a strict subset of its domain.
func (p *presolver) narrow(x model.Var, d model.Domain) {
	if p.err != nil {
		return
	}
	p.work += int64(len(d))
	p.fire(p.cause)
	p.traceNarrowing(x, d)
	p.assignDomain(x, d)
	p.markChanged(x)
}

func subset(d, of model.Domain) bool {
	for _, r := range d {
		for len(of) > 0 && of[0].Hi < r.Hi {
			of = of[1:]
		}
		if len(of) == 0 || of[0].Lo > r.Lo {
			return false
		}
	}
	return true
}

func overlap(a, b model.Domain) bool {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0].Hi < b[0].Lo:
			a = a[1:]
		case b[0].Hi < a[0].Lo:
			b = b[1:]
		default:
			return true
		}
	}
	return false
}

// floorIn returns the greatest value of d that is at most k, which must exist.
func floorIn(d model.Domain, k int64) int64 {
	i := sort.Search(len(d), func(i int) bool { return d[i].Lo > k })
	return min(k, d[i-1].Hi)
}

// constants returns the set of the terms that are constant.
func constants(terms []model.Term) model.Domain {
	var values []int64
	for _, t := range terms {
		if t.IsConst() {
			values = append(values, t.Offset)
		}
	}
	return model.DomainOf(values...)
}

func allConstant(terms []model.Term) bool {
	return !slices.ContainsFunc(terms, func(t model.Term) bool { return !t.IsConst() })
}
