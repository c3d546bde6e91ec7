package lazy

// Successors form one circuit when they all differ and close no shorter cycle.
// So the end of a path of chosen arcs may not return to its start, and every
// node must be able to reach node 0 and be reached from it. A failure is
// explained by the missing arcs across a cut, which rules out every subtour on
// the same nodes at once.
//
// Francis and Stuckey, "Explaining circuit propagation" (2014).

import "github.com/waggle-solver/waggle/cnf"

func (s *Store) postCircuit(next []view, guard cnf.Lit) {
	n := len(next)
	for _, x := range next {
		s.postAtMost([]view{x}, int64(n-1), guard)
		s.postAtMost([]view{x.neg()}, 0, guard)
	}
	if n < 2 {
		return
	}
	listed := s.postDistinctValues(next, guard)
	paths := s.addJob(&subtours{next, make([]bool, n), make([]bool, n)}, guard, moderate)
	for _, x := range next {
		s.watchFix(x, paths)
	}
	if listed {
		s.postMatching(next, guard)
		s.postReach(next, guard)
	}
}

func (s *Store) postReach(next []view, guard cnf.Lit) {
	n := len(next)
	arcs, reversed := make([][]arc, n), make([][]arc, n)
	for i, x := range next {
		for _, o := range s.options(x) {
			if j := o.value; 0 <= j && j < int64(n) {
				arcs[i], reversed[j] = append(arcs[i], arc{int32(j), o.lit}), append(reversed[j], arc{int32(i), o.lit})
			}
		}
	}
	for _, arcs := range [...][][]arc{arcs, reversed} {
		id := s.addJob(&reach{arcs: arcs, reached: make([]bool, n)}, guard, costly)
		for _, out := range arcs {
			for _, a := range out {
				s.watchLit(a.lit.Not(), id)
			}
		}
	}
}

// subtours keeps each path of chosen arcs from closing early.
type subtours struct {
	next            []view
	entered, walked []bool
}

// successor returns the node that follows i, if that is settled.
func (p *subtours) successor(s *Store, i int64) (int64, bool) {
	j := s.min(p.next[i])
	return j, s.fixed(p.next[i]) && 0 <= j && j < int64(len(p.next))
}

func (p *subtours) propagate(s *Store) bool {
	n := int64(len(p.next))
	s.ticks += 2 * n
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
func (p *subtours) walk(s *Store, start int64) bool {
	end, length := start, 1
	p.walked[start] = true
	for j, ok := p.successor(s, end); ok && !p.walked[j]; j, ok = p.successor(s, end) {
		end, length, p.walked[j] = j, length+1, true
	}
	return length == len(p.next) || s.remove(p.next[end], start, hint(end))
}

func (p *subtours) explain(s *Store, end hint, start int64) {
	for i := start; i != int64(end); i = s.minThen(p.next[i]) {
		s.needValue(p.next[i], s.minThen(p.next[i]))
	}
}

// reach fails unless the arcs lead from node 0 to every node.
type reach struct {
	arcs    [][]arc
	reached []bool
	found   []int32
}

// search finds the nodes that arcs not yet lost lead to, and reports whether
// those are all.
func (p *reach) search(s *Store, lost func(cnf.Lit) bool) bool {
	clear(p.reached)
	p.found, p.reached[0] = append(p.found[:0], 0), true
	for i := 0; i < len(p.found) && len(p.found) < len(p.arcs); i++ {
		s.ticks += int64(len(p.arcs[p.found[i]]) / 2)
		for _, a := range p.arcs[p.found[i]] {
			if !p.reached[a.value] && !lost(a.lit) {
				p.found, p.reached[a.value] = append(p.found, a.value), true
			}
		}
	}
	return len(p.found) == len(p.arcs)
}

func (p *reach) propagate(s *Store) bool { return p.search(s, s.isFalse) || s.fail(0) }

func (p *reach) explain(s *Store, _ hint, _ int64) {
	p.search(s, func(lit cnf.Lit) bool { return s.wasTrue(lit.Not()) })
	for _, i := range p.found {
		for _, a := range p.arcs[i] {
			if !p.reached[a.value] {
				s.needLit(a.lit.Not())
			}
		}
	}
}
