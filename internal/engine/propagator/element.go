package propagator

import (
	"math"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

// element is xs[index] = z, where the index cannot be out of range. It drops
// the positions whose bounds miss those of z, keeps z within the bounds of the
// others, and equates the bounds of z and the last one left.
type element struct {
	index integer.View
	// The lists hold only the positions that were possible at the root.
	positions []int64
	picks     []cnf.Lit // index = position
	// The first of each pair is the plain view and the second its negation,
	// so that one rule serves both bounds.
	xs [2][]integer.View
	z  [2]integer.View
	// lowest is the item that last kept z from rising. While it still does, no other is looked at.
	lowest [2]int
	// started is 1 once all items have been seen on this branch.
	started integer.Reversible
	rests   [2]rest
}

// rest counts the times that a bound of z is not lifted. When the items all follow z, as the
// times of a route's successors do, lifting only makes them creep, and each rest is longer.
type rest struct{ left, length int32 }

// shortList is the most items that are quicker looked over than told of.
const shortList = 12

const shortestRest, longestRest = 16, 1 << 14

// The rules of element. A tag is elementRules·(2·item + sign) + rule.
const (
	itemAboveZ integer.Tag = iota
	zAboveAll
	pickedAboveZ
	elementRules
)

func (s *Poster) postElement(index integer.View, list []integer.View, z integer.View) {
	s.EncodeValues(index)
	var positions []int64
	var picks []cnf.Lit
	var xs []integer.View
	constants := true
	for i, x := range list {
		if pick := s.Equals(index, int64(i)); !s.IsFalse(pick) {
			positions, picks, xs = append(positions, int64(i)), append(picks, pick), append(xs, x)
			constants = constants && s.Fixed(x)
		}
	}
	if constants && s.EncodeValuesUpTo(z, len(list)) {
		s.postLookUp(picks, xs, z)
		return
	}
	s.relateElement(picks, xs, z)
	p := &element{index: index, positions: positions, picks: picks, xs: [2][]integer.View{xs, integer.Negated(xs)}, z: [2]integer.View{z, z.Neg()}}
	w := s.Add(p, cnf.True, integer.Moderate)
	report := w.Reporting
	if len(xs) <= shortList {
		report = func(int) integer.Watcher { return w }
	}
	s.WatchBounds(report(len(xs)), z)
	for i, pick := range picks {
		s.WatchBounds(report(i), xs[i])
		s.WatchLit(pick.Not(), report(i))
	}
}

// postLookUp handles a list of constants with clauses, which are domain
// consistent and no larger than the list.
func (s *Poster) postLookUp(picks []cnf.Lit, xs []integer.View, z integer.View) {
	supports := map[int64][]cnf.Lit{}
	for i, x := range xs {
		if !s.IsFalse(picks[i]) {
			s.Clause(picks[i].Not(), s.Equals(z, s.Min(x)))
			supports[s.Min(x)] = append(supports[s.Min(x)], picks[i])
		}
	}
	for _, o := range s.ValueLits(z) {
		s.Clause(append(supports[o.Value], o.Lit.Not())...)
	}
}

// between returns the first and the last item whose positions are within some bounds.
func (p *element) between(lo, hi int64) (first, last int) {
	if n := int64(len(p.positions)); n > 0 && p.positions[n-1] == n-1 {
		return int(max(lo, 0)), int(min(hi, n-1))
	}
	first, _ = slices.BinarySearch(p.positions, lo)
	last, found := slices.BinarySearch(p.positions, hi)
	if !found {
		last--
	}
	return first, last
}

func (p *element) Propagate(s integer.State) bool {
	changes := s.Changes()
	first, last := p.between(s.Min(p.index), s.Max(p.index))
	if len(p.picks) <= shortList || len(changes) > last-first || p.started.Get() == 0 || slices.Contains(changes, int32(len(p.picks))) {
		s.Set(&p.started, 1)
		s.Charge(2 * (last - first + 1))
		for i := first; i <= last; i++ {
			if !s.IsFalse(p.picks[i]) && !p.compare(s, i) {
				return false
			}
		}
	} else {
		s.Charge(2 * len(changes))
		for _, i := range changes {
			if !s.IsFalse(p.picks[i]) && !p.compare(s, int(i)) {
				return false
			}
		}
	}
	return p.lift(s, 0, first, last) && p.lift(s, 1, first, last)
}

// compare drops an item that misses z, or if it is picked narrows it to z.
func (p *element) compare(s integer.State, i int) bool {
	for sign, z := range p.z {
		x, item := p.xs[sign][i], elementRules*integer.Tag(2*i+sign)
		if s.Min(x) > s.Max(z) {
			return s.SetLit(p.picks[i].Not(), item+itemAboveZ)
		}
		if s.IsTrue(p.picks[i]) && !s.SetMin(x, s.Min(z), item+pickedAboveZ) {
			return false
		}
	}
	return true
}

// lift raises one bound of z to the least of the items that are left.
func (p *element) lift(s integer.State, sign, first, last int) bool {
	xs, floor, least := p.xs[sign], s.Min(p.z[sign]), int64(math.MaxInt64)
	if i := p.lowest[sign]; first <= i && i <= last && !s.IsFalse(p.picks[i]) && s.Min(xs[i]) <= floor {
		return true
	}
	if r := &p.rests[sign]; first < last && (r.left > 0 || s.Creeps(p.z[sign].Side)) {
		if r.left == 0 {
			r.length = min(4*r.length+shortestRest, longestRest)
			r.left = r.length
		}
		r.left--
		return true
	}
	s.Charge(last - first + 1)
	for i := first; i <= last && least > floor; i++ {
		if !s.IsFalse(p.picks[i]) && s.Min(xs[i]) < least {
			least, p.lowest[sign] = s.Min(xs[i]), i
		}
	}
	return s.SetMin(p.z[sign], least, elementRules*integer.Tag(sign)+zAboveAll)
}

func (p *element) Explain(s integer.Explanation, tag integer.Tag, bound int64) {
	i, sign := tag/elementRules/2, tag/elementRules%2
	xs, z := p.xs[sign], p.z[sign]
	switch tag % elementRules {
	case itemAboveZ:
		top := s.MaxThen(z)
		if root := s.RootMin(xs[i]); root > top {
			top = root - 1
		}
		s.NeedMax(z, top)
		s.NeedMin(xs[i], top+1)
	case pickedAboveZ:
		s.NeedLit(p.picks[i])
		s.NeedMin(z, bound)
	default:
		p.explainHull(s, xs, bound)
	}
}

// explainHull says why no item that could be picked was below bound.
func (p *element) explainHull(s integer.Explanation, xs []integer.View, bound int64) {
	first, last := p.between(s.MinThen(p.index), s.MaxThen(p.index))
	if first == last && s.WasTrue(p.picks[first]) && s.MinThen(xs[first]) >= bound {
		s.NeedLit(p.picks[first])
		s.NeedMin(xs[first], bound)
		return
	}
	s.Charge(len(xs))
	lo, hi := s.RootMin(p.index), s.RootMax(p.index)
	for i, x := range xs {
		switch {
		case s.RootMin(x) >= bound:
		case i < first:
			lo = p.positions[i] + 1
		case i > last:
			hi = min(hi, p.positions[i]-1)
		case s.MinThen(x) >= bound:
			s.NeedMin(x, bound)
		default:
			s.NeedLit(p.picks[i].Not())
		}
	}
	s.NeedMin(p.index, lo)
	s.NeedMax(p.index, hi)
}

// Link reads the picked item's equation with z as a difference, so that a cycle of
// successors, each later than the last, fails at once.
func (p *element) Link(s integer.State, tag integer.Tag) (from integer.Side, gap int64, ok bool) {
	i, last := p.between(s.Min(p.index), s.Max(p.index))
	if i != last || !s.IsTrue(p.picks[i]) {
		return 0, 0, false
	}
	sign := tag / elementRules % 2
	source, target := p.xs[sign][i], p.z[sign]
	if tag%elementRules == pickedAboveZ {
		source, target = target, source
	}
	return link(s, source, target)
}

func (p *element) ExplainLink(s integer.Explanation, _ integer.Tag, _ integer.Side) {
	i, _ := p.between(s.Min(p.index), s.Max(p.index))
	s.NeedLit(p.picks[i])
}
