package propagator

// Different values for all variables are a matching. Let each variable point
// to the owners of its other values: a strongly connected component from which
// no free value can be reached is a Hall set, whose variables use up its
// values, and removing those from the others makes allDiff domain consistent.
//
// Régin, "A filtering algorithm for constraints of difference in CSPs" (1994);
// Downing, Feydy and Stuckey, "Explaining alldifferent" (2012).

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

type matching struct {
	xs     []integer.View
	values []int64 // ascending
	nodes  []matchNode
	owner  []int32 // by value; unmatched if it is free
	inSet  []bool  // by value, during an explanation
	stack  []int32
	clock  int32
}

// arc is a value, as an index of matching.values, that a variable may take.
type arc struct {
	value int32
	lit   cnf.Lit
}

type matchNode struct {
	arcs  []arc
	match int32 // an index of arcs, or unmatched

	order, low int32 // Tarjan's numbers; order is 0 before the visit
	onStack    bool
	escapes    bool        // it reaches a free value
	hallSet    integer.Tag // where its component is noted, if that is a Hall set
}

const unmatched = -1

func (s *Poster) postMatching(xs []integer.View, guard cnf.Lit) {
	s.postMatchingOf(xs, lists.Map(xs, s.ValueLits), guard)
}

// postMatchingOf takes the valueLits of each variable. Given their views too, it
// removes values; without, or if they are very many, it only fails when no matching is left.
func (s *Poster) postMatchingOf(xs []integer.View, valueLits [][]integer.ValueLit, guard cnf.Lit) {
	p := &matching{xs: xs, nodes: make([]matchNode, len(valueLits))}
	for _, own := range valueLits {
		for _, o := range own {
			p.values = append(p.values, o.Value)
		}
	}
	if len(p.values) > s.Tuning().MatchingArcs {
		p.xs = nil
	}
	slices.Sort(p.values)
	p.values = slices.Clone(slices.Compact(p.values))
	p.owner, p.inSet = slices.Repeat([]int32{unmatched}, len(p.values)), make([]bool, len(p.values))
	w := s.Add(p, guard, integer.Optional)
	for i, own := range valueLits {
		p.nodes[i].match = unmatched
		for _, o := range own {
			value, _ := slices.BinarySearch(p.values, o.Value)
			p.nodes[i].arcs = append(p.nodes[i].arcs, arc{int32(value), o.Lit})
			s.WatchLit(o.Lit.Not(), w)
		}
	}
}

func (p *matching) Propagate(s integer.State) bool {
	for i := range p.nodes {
		if n := &p.nodes[i]; n.match != unmatched && s.IsFalse(n.arcs[n.match].lit) {
			p.owner[n.arcs[n.match].value], n.match = unmatched, unmatched
		}
	}
	for i := range p.nodes {
		if p.nodes[i].match == unmatched {
			if p.reset(); !p.augment(s, int32(i)) {
				return s.Fail(p.noteSet(s, p.stack))
			}
		}
	}
	if s.Checking() || p.xs == nil {
		return true
	}
	p.reset()
	for i := range p.nodes {
		if p.nodes[i].order == 0 && !p.visit(s, int32(i)) {
			return false
		}
	}
	return true
}

func (p *matching) reset() {
	p.stack, p.clock = p.stack[:0], 0
	for i := range p.nodes {
		p.nodes[i].order = 0
	}
}

// augment finds variable i a value, moving others along. If it cannot, the
// stack holds variables that have too few values between them.
func (p *matching) augment(s integer.State, i int32) bool {
	n := &p.nodes[i]
	n.order = 1
	p.stack = append(p.stack, i)
	s.Charge(len(n.arcs))
	for _, displace := range [...]bool{false, true} {
		for j, a := range n.arcs {
			owner := p.owner[a.value]
			if !s.IsFalse(a.lit) && (owner == unmatched || displace && p.nodes[owner].order == 0 && p.augment(s, owner)) {
				p.owner[a.value], n.match = i, int32(j)
				return true
			}
		}
	}
	return false
}

// visit is Tarjan's search. Components finish after all that they reach, so an
// arc into a finished Hall set can go at once.
func (p *matching) visit(s integer.State, i int32) bool {
	n, base := &p.nodes[i], len(p.stack)
	p.clock++
	n.order, n.low, n.onStack, n.escapes = p.clock, p.clock, true, false
	p.stack = append(p.stack, i)
	s.Charge(len(n.arcs) / 2)
	for _, a := range n.arcs {
		if s.IsFalse(a.lit) {
			continue
		}
		owner := p.owner[a.value]
		if owner == unmatched {
			n.escapes = true
			continue
		}
		next := &p.nodes[owner]
		if next.order == 0 && !p.visit(s, owner) {
			return false
		}
		n.escapes = n.escapes || next.escapes
		if next.onStack {
			n.low = min(n.low, next.low)
		} else if !next.escapes && !s.SetLit(a.lit.Not(), next.hallSet) {
			return false
		}
	}
	if n.low == n.order {
		var hallSet integer.Tag
		if !n.escapes {
			hallSet = p.noteSet(s, p.stack[base:])
		}
		for _, j := range p.stack[base:] {
			p.nodes[j].onStack, p.nodes[j].escapes, p.nodes[j].hallSet = false, n.escapes, hallSet
		}
		p.stack = p.stack[:base]
	}
	return true
}

// noteSet notes the size of a set of variables, then each with its value.
func (p *matching) noteSet(s integer.State, set []int32) integer.Tag {
	tag := s.Note(int64(len(set)))
	for _, i := range set {
		value := int32(unmatched)
		if n := &p.nodes[i]; n.match != unmatched {
			value = n.arcs[n.match].value
		}
		s.Note(int64(i), int64(value))
	}
	return tag
}

// Explain says that the variables of a set had no values but the set's.
func (p *matching) Explain(s integer.Explanation, tag integer.Tag, _ int64) {
	pairs := s.Notes(tag)[1:][:2*s.Notes(tag)[0]]
	first, last := int32(len(p.values)), int32(unmatched)
	for i := 1; i < len(pairs); i += 2 {
		if value := int32(pairs[i]); value != unmatched {
			p.inSet[value], first, last = true, min(first, value), max(last, value)
		}
	}
	for i := 0; i < len(pairs); i += 2 {
		p.explainConfined(s, int(pairs[i]), first, last)
	}
	clear(p.inSet)
}

// explainConfined says that variable i had no value outside the marked ones,
// which run from first to last.
func (p *matching) explainConfined(s integer.Explanation, i int, first, last int32) {
	arcs := p.nodes[i].arcs
	s.Charge(len(arcs))
	for _, a := range arcs {
		if p.inSet[a.value] && s.WasTrue(a.lit) {
			s.NeedLit(a.lit)
			return
		}
	}
	bounded := p.xs != nil && first <= last
	above := bounded && s.MinThen(p.xs[i]) >= p.values[first]
	below := bounded && s.MaxThen(p.xs[i]) <= p.values[last]
	if above {
		s.NeedMin(p.xs[i], p.values[first])
	}
	if below {
		s.NeedMax(p.xs[i], p.values[last])
	}
	for _, a := range arcs {
		if !p.inSet[a.value] && (!above || a.value > first) && (!below || a.value < last) {
			s.NeedLit(a.lit.Not())
		}
	}
}
