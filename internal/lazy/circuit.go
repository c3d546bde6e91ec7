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
	arcs := make([][]arc, n)
	for i, x := range next {
		s.postAtMost([]view{x}, int64(n-1), guard)
		s.postAtMost([]view{x.neg()}, 0, guard)
		s.list(x)
		for j := range n {
			if lit := s.equals(x, int64(j)); j == i && n > 1 {
				s.clause(guard.Not(), lit.Not())
			} else if !s.isFalse(lit) {
				arcs[i] = append(arcs[i], arc{int32(j), lit})
			}
		}
	}
	if s.postDistinctValues(next, guard) && n > 2 {
		s.postMatching(next, guard)
	}
	if n < 2 {
		return
	}
	paths := s.addJob(&subtours{next: next, entered: make([]bool, n)}, guard, moderate)
	for _, x := range next {
		s.watchFix(x, paths)
	}
	reversed := make([][]arc, n)
	for i := range arcs {
		for _, a := range arcs[i] {
			reversed[a.value] = append(reversed[a.value], arc{int32(i), a.lit})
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
	next    []view
	entered []bool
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
	for i := range n {
		if j, ok := p.successor(s, i); ok {
			p.entered[j] = true
		}
	}
	for start := range n {
		if p.entered[start] {
			continue
		}
		end, length := start, int64(1)
		for j, ok := p.successor(s, end); ok && length < n; j, ok = p.successor(s, end) {
			end, length = j, length+1
		}
		if length < n && s.contains(p.next[end], start) && !s.remove(p.next[end], start, hint(end)) {
			return false
		}
	}
	return true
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
