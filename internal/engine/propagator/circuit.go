package propagator

// Successors form one circuit when they all differ and close no shorter cycle.
// So the end of a path of chosen arcs may not return to its start, and every
// node must be able to reach node 0 and be reached from it. A failure is
// explained by the missing arcs across a cut, which rules out every subtour on
// the same nodes at once.
//
// Francis and Stuckey, "Explaining circuit propagation" (2014).

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

func (s *Poster) postCircuit(next []integer.View, guard cnf.Lit) {
	n := len(next)
	for _, x := range next {
		s.postAtMost([]integer.View{x}, int64(n-1), guard)
		s.postAtMost([]integer.View{x.Neg()}, 0, guard)
	}
	if n < 2 {
		return
	}
	encoded := false
	if guard == cnf.True && s.missingValueLits(next) > s.Tuning().CircuitArcs {
		s.postPermutation(next)
	} else {
		encoded = s.postDistinctValues(next, guard)
	}
	paths := s.Add(&subtours{next, make([]bool, n), make([]bool, n)}, guard, integer.Moderate)
	for _, x := range next {
		s.WatchFix(x, paths)
	}
	if encoded {
		s.postMatching(next, guard)
		s.postReach(next, guard)
	}
}

// missingValueLits counts the values of xs that have no literal yet.
func (s *Poster) missingValueLits(xs []integer.View) (count int64) {
	for _, x := range xs {
		if s.ValueLits(x) == nil {
			count += min(s.Size(x), int64(len(xs)))
		}
	}
	return count
}

func (s *Poster) postReach(next []integer.View, guard cnf.Lit) {
	n := len(next)
	arcs, reversed := make([][]arc, n), make([][]arc, n)
	for i, x := range next {
		for _, o := range s.ValueLits(x) {
			if j := o.Value; 0 <= j && j < int64(n) {
				arcs[i], reversed[j] = append(arcs[i], arc{int32(j), o.Lit}), append(reversed[j], arc{int32(i), o.Lit})
			}
		}
	}
	for _, way := range [...][2][][]arc{{arcs, reversed}, {reversed, arcs}} {
		p := &reach{arcs: way[0], into: way[1], reached: make([]bool, n), entry: make([]cnf.Lit, n), rank: make([]int, n)}
		w := s.Add(p, guard, integer.Costly)
		for _, out := range p.arcs {
			for _, a := range out {
				s.WatchLit(a.lit.Not(), w)
			}
		}
	}
}

// subtours keeps each path of chosen arcs from closing early.
type subtours struct {
	next            []integer.View
	entered, walked []bool
}

// successor returns the node that follows i, if that is settled.
func (p *subtours) successor(s integer.State, i int64) (int64, bool) {
	j := s.Min(p.next[i])
	return j, s.Fixed(p.next[i]) && 0 <= j && j < int64(len(p.next))
}

func (p *subtours) Propagate(s integer.State) bool {
	n := int64(len(p.next))
	s.Charge(2 * len(p.next))
	clear(p.entered)
	clear(p.walked)
	for i := range n {
		if j, ok := p.successor(s, i); ok {
			p.entered[j] = true
		}
	}
	// The paths come first; the nodes left after them are on cycles.
	for _, cycles := range [...]bool{false, true} {
		for start := range n {
			if !p.walked[start] && p.entered[start] == cycles && !p.walk(s, start) {
				return false
			}
		}
	}
	return true
}

// walk follows the chosen arcs from start, and forbids the arc back to it.
func (p *subtours) walk(s integer.State, start int64) bool {
	end, length := start, 1
	p.walked[start] = true
	for j, ok := p.successor(s, end); ok && !p.walked[j]; j, ok = p.successor(s, end) {
		end, length, p.walked[j] = j, length+1, true
	}
	return length == len(p.next) || s.Remove(p.next[end], start, integer.Tag(end))
}

func (p *subtours) Explain(s integer.Explanation, end integer.Tag, start int64) {
	for i := start; i != int64(end); i = s.MinThen(p.next[i]) {
		s.NeedValue(p.next[i], s.MinThen(p.next[i]))
	}
}

// reach fails unless the arcs lead from node 0 to every node.
type reach struct {
	arcs, into [][]arc
	reached    []bool
	found      []int32
	// The last search left a tree: the arc that enters each node, from one of lower rank.
	entry []cnf.Lit
	rank  []int
}

// search finds the nodes that arcs not yet lost lead to, and reports whether
// those are all.
func (p *reach) search(charge func(int), lost func(cnf.Lit) bool) bool {
	clear(p.reached)
	p.found, p.reached[0] = append(p.found[:0], 0), true
	for i := 0; i < len(p.found) && len(p.found) < len(p.arcs); i++ {
		charge(len(p.arcs[p.found[i]]) / 2)
		for _, a := range p.arcs[p.found[i]] {
			if !p.reached[a.value] && !lost(a.lit) {
				p.entry[a.value], p.rank[a.value] = a.lit, len(p.found)
				p.found, p.reached[a.value] = append(p.found, a.value), true
			}
		}
	}
	return len(p.found) == len(p.arcs)
}

// repair replaces the lost arcs of the tree, and reports whether it still spans all nodes.
func (p *reach) repair(s integer.State) bool {
	s.Charge(len(p.entry) / 2)
	for node, entry := range p.entry {
		if s.IsFalse(entry) {
			s.Charge(len(p.into[node]) / 4)
			i := slices.IndexFunc(p.into[node], func(a arc) bool { return p.rank[a.value] < p.rank[node] && !s.IsFalse(a.lit) })
			if i < 0 {
				return false
			}
			p.entry[node] = p.into[node][i].lit
		}
	}
	return true
}

func (p *reach) Propagate(s integer.State) bool {
	return len(p.found) == len(p.arcs) && p.repair(s) || p.search(s.Charge, s.IsFalse) || s.Fail(0)
}

func (p *reach) Explain(s integer.Explanation, _ integer.Tag, _ int64) {
	p.search(s.Charge, func(lit cnf.Lit) bool { return s.WasTrue(lit.Not()) })
	for _, i := range p.found {
		for _, a := range p.arcs[i] {
			if !p.reached[a.value] {
				s.NeedLit(a.lit.Not())
			}
		}
	}
}
