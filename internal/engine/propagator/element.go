package lazy

import (
	"math"

	"github.com/waggle-solver/waggle/cnf"
)

// element is xs[index] = z, where the index cannot be out of range. It drops
// the positions whose bounds miss those of z, keeps z within the bounds of the
// others, and equates the bounds of z and the last one left.
type element struct {
	index view
	picks []cnf.Lit // index = i
	// The first of each pair is the plain view and the second its negation,
	// so that one rule serves both bounds.
	xs [2][]view
	z  [2]view
}

// The rules of element. A hint is elementRules·(2·position + sign) + rule.
const (
	itemAboveZ hint = iota
	zAboveAll
	pickedAboveZ
	elementRules
)

func (s *Store) postElement(index view, xs []view, z view) {
	s.list(index)
	picks, constants := make([]cnf.Lit, len(xs)), true
	for i, x := range xs {
		picks[i] = s.equals(index, int64(i))
		constants = constants && (s.fixed(x) || s.isFalse(picks[i]))
	}
	if constants && s.listIfAtMost(z, len(xs)) {
		s.postLookUp(picks, xs, z)
		return
	}
	s.relateElement(picks, xs, z)
	id := s.addJob(&element{index, picks, [2][]view{xs, negated(xs)}, [2]view{z, z.neg()}}, cnf.True, moderate)
	s.watchBounds(id, z)
	s.watchBounds(id, xs...)
	for _, pick := range picks {
		s.watchLit(pick.Not(), id)
	}
}

// postLookUp handles a list of constants with clauses, which are domain
// consistent and no larger than the list.
func (s *Store) postLookUp(picks []cnf.Lit, xs []view, z view) {
	supports := map[int64][]cnf.Lit{}
	for i, x := range xs {
		if !s.isFalse(picks[i]) {
			s.clause(picks[i].Not(), s.equals(z, s.min(x)))
			supports[s.min(x)] = append(supports[s.min(x)], picks[i])
		}
	}
	for _, o := range s.options(z) {
		s.clause(append(supports[o.value], o.lit.Not())...)
	}
}

func (p *element) propagate(s *Store) bool {
	first, last := int(max(s.min(p.index), 0)), int(min(s.max(p.index), int64(len(p.picks)-1)))
	s.ticks += int64(2 * (last - first + 1))
	for sign, z := range p.z {
		least, zMax := int64(math.MaxInt64), s.max(z)
		for i := first; i <= last; i++ {
			if s.isFalse(p.picks[i]) {
				continue
			}
			x, position := p.xs[sign][i], elementRules*hint(2*i+sign)
			if lo := s.min(x); lo <= zMax {
				least = min(least, lo)
			} else if !s.setLit(p.picks[i].Not(), position+itemAboveZ) {
				return false
			}
			if s.isTrue(p.picks[i]) && !s.setMin(x, s.min(z), position+pickedAboveZ) {
				return false
			}
		}
		if !s.setMin(z, least, elementRules*hint(sign)+zAboveAll) {
			return false
		}
	}
	return true
}

func (p *element) explain(s *Store, h hint, bound int64) {
	i, sign := h/elementRules/2, h/elementRules%2
	xs, z := p.xs[sign], p.z[sign]
	switch h % elementRules {
	case itemAboveZ:
		top := s.maxThen(z)
		if root := s.rootMin(xs[i]); root > top {
			top = root - 1
		}
		s.needMax(z, top)
		s.needMin(xs[i], top+1)
	case pickedAboveZ:
		s.needLit(p.picks[i])
		s.needMin(z, bound)
	default:
		p.explainHull(s, xs, bound)
	}
}

// explainHull says why no item that could be picked was below bound.
func (p *element) explainHull(s *Store, xs []view, bound int64) {
	first, last := s.minThen(p.index), s.maxThen(p.index)
	if first == last && s.minThen(xs[first]) >= bound {
		s.needValue(p.index, first)
		s.needMin(xs[first], bound)
		return
	}
	s.ticks += int64(len(xs))
	before, after := int64(-1), int64(len(xs))
	for i, x := range xs {
		switch at := int64(i); {
		case s.rootMin(x) >= bound:
		case at < first:
			before = at
		case at > last:
			after = min(after, at)
		case s.minThen(x) >= bound:
			s.needMin(x, bound)
		default:
			s.needLit(p.picks[i].Not())
		}
	}
	s.needMin(p.index, before+1)
	s.needMax(p.index, after-1)
}
