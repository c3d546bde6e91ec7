package propagator

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

// maximum is z = max xs. It is bounds consistent.
type maximum struct {
	xs []integer.View
	z  integer.View
}

// The rules of maximum. A tag is a rule plus maximumRules times an index of xs.
const (
	zAboveItem integer.Tag = iota
	itemBelowZ
	zBelowAll
	onlyItemLeft
	maximumRules
)

func (s *Poster) postMax(xs []integer.View, z integer.View) {
	if len(xs) == 0 {
		s.Clause()
		return
	}
	s.relateMax(xs, z)
	w := s.Add(&maximum{xs, z}, cnf.True, integer.Cheap)
	s.WatchBounds(w, z)
	s.WatchBounds(w, xs...)
}

func (p *maximum) Propagate(s integer.State) bool {
	s.Charge(len(p.xs))
	highest, least, most := 0, s.Min(p.xs[0]), s.Max(p.xs[0])
	for i, x := range p.xs {
		if lo := s.Min(x); lo > least {
			highest, least = i, lo
		}
		most = max(most, s.Max(x))
	}
	if !s.SetMin(p.z, least, zAboveItem+maximumRules*integer.Tag(highest)) || !s.SetMax(p.z, most, zBelowAll) {
		return false
	}
	zMin, zMax, reaching := s.Min(p.z), s.Max(p.z), 0
	for i, x := range p.xs {
		if s.Max(x) >= zMin {
			reaching, highest = reaching+1, i
		}
		if s.Max(x) > zMax && !s.SetMax(x, zMax, itemBelowZ+maximumRules*integer.Tag(i)) {
			return false
		}
	}
	return reaching != 1 || s.SetMin(p.xs[highest], zMin, onlyItemLeft+maximumRules*integer.Tag(highest))
}

func (p *maximum) Explain(s integer.Explanation, tag integer.Tag, bound int64) {
	item := int(tag / maximumRules)
	switch tag % maximumRules {
	case zAboveItem:
		s.NeedMin(p.xs[item], bound)
	case itemBelowZ:
		s.NeedMax(p.z, -bound)
	case zBelowAll:
		for _, x := range p.xs {
			s.NeedMax(x, -bound)
		}
	default:
		for i, x := range p.xs {
			if i != item {
				bound = max(bound, s.MaxThen(x)+1)
			}
		}
		s.NeedMin(p.z, bound)
		for i, x := range p.xs {
			if i != item {
				s.NeedMax(x, bound-1)
			}
		}
	}
}

// Link reads z ≥ x as a difference, so that cycles through z are found.
func (p *maximum) Link(s integer.State, tag integer.Tag) (from integer.Side, gap int64, ok bool) {
	switch x := p.xs[tag/maximumRules]; tag % maximumRules {
	case zAboveItem:
		return link(s, x, p.z)
	case itemBelowZ:
		return link(s, p.z.Neg(), x.Neg())
	default:
		return 0, 0, false
	}
}

// link states target ≥ source as a difference between their sides, if it is one.
func link(s integer.State, source, target integer.View) (from integer.Side, gap int64, ok bool) {
	ok = source.Scale == 1 && target.Scale == 1 && s.SumFits(source, target, source.Side.View(), target.Side.View())
	return source.Side, source.Offset - target.Offset, ok
}

func (*maximum) ExplainLink(integer.Explanation, integer.Tag, integer.Side) {}
