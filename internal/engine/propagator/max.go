package lazy

import "github.com/waggle-solver/waggle/cnf"

// maximum is z = max xs. It is bounds consistent.
type maximum struct {
	xs []view
	z  view
}

// The rules of maximum. A hint is a rule plus maximumRules times an index of xs.
const (
	zAboveItem hint = iota
	itemBelowZ
	zBelowAll
	onlyItemLeft
	maximumRules
)

func (s *Store) postMax(xs []view, z view) {
	if len(xs) == 0 {
		s.clause()
		return
	}
	s.relateMax(xs, z)
	id := s.addJob(&maximum{xs, z}, cnf.True, cheap)
	s.watchBounds(id, z)
	s.watchBounds(id, xs...)
}

func (p *maximum) propagate(s *Store) bool {
	s.ticks += int64(len(p.xs))
	highest, least, most := 0, s.min(p.xs[0]), s.max(p.xs[0])
	for i, x := range p.xs {
		if lo := s.min(x); lo > least {
			highest, least = i, lo
		}
		most = max(most, s.max(x))
	}
	if !s.setMin(p.z, least, zAboveItem+maximumRules*hint(highest)) || !s.setMax(p.z, most, zBelowAll) {
		return false
	}
	zMin, zMax, reaching := s.min(p.z), s.max(p.z), 0
	for i, x := range p.xs {
		if s.max(x) >= zMin {
			reaching, highest = reaching+1, i
		}
		if s.max(x) > zMax && !s.setMax(x, zMax, itemBelowZ+maximumRules*hint(i)) {
			return false
		}
	}
	return reaching != 1 || s.setMin(p.xs[highest], zMin, onlyItemLeft+maximumRules*hint(highest))
}

func (p *maximum) explain(s *Store, h hint, bound int64) {
	item := int(h / maximumRules)
	switch h % maximumRules {
	case zAboveItem:
		s.needMin(p.xs[item], bound)
	case itemBelowZ:
		s.needMax(p.z, -bound)
	case zBelowAll:
		for _, x := range p.xs {
			s.needMax(x, -bound)
		}
	default:
		for i, x := range p.xs {
			if i != item {
				bound = max(bound, s.maxThen(x)+1)
			}
		}
		s.needMin(p.z, bound)
		for i, x := range p.xs {
			if i != item {
				s.needMax(x, bound-1)
			}
		}
	}
}

// link reads z ≥ x as a difference, so that cycles through z are found.
func (p *maximum) link(s *Store, h hint) (from side, gap int64, ok bool) {
	x := p.xs[h/maximumRules]
	if h%maximumRules > itemBelowZ || x.scale != 1 || p.z.scale != 1 || !s.modest(x, p.z, x.side.view(), p.z.side.view()) {
		return 0, 0, false
	}
	if h%maximumRules == zAboveItem {
		return x.side, x.offset - p.z.offset, true
	}
	return p.z.side.mirror(), x.offset - p.z.offset, true
}

func (*maximum) explainLink(*Store, hint, side) {}
