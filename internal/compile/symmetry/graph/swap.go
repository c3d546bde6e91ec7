package graph

// The structure of a group is read from its swaps, so the search tries first to
// find each generator as one. It refines two partitions side by side: it
// exchanges two vertices, fixes every vertex that still can be fixed, and
// exchanges what is left. It never backtracks; if it fails, the search by the
// first path takes over.

import "slices"

// trySwap looks for an automorphism that exchanges u and v, and moves little
// else. It leaves the cells as they were.
func (s *automorphismSearch) trySwap(u, v Vertex, from place) (found bool) {
	splits := len(s.splits)
	for ok := s.exchange(u, v); ok && !s.budget.Exhausted(); {
		if found = s.match(); found {
			break
		}
		if _, from, ok = s.target(from); !ok {
			break
		}
		if fixable, exists := s.fixable(from); exists {
			ok = s.pair(fixable, fixable)
		} else {
			first := slices.Min(s.left.members(from))
			ok = s.exchange(first, s.closing(first, from))
		}
	}
	s.forgetMoves(0)
	s.undo(splits)
	s.left.undo(splits)
	return found
}

// pair maps u to v, and reports whether the two refinements agree.
func (s *automorphismSearch) pair(u, v Vertex) bool {
	splits := len(s.splits)
	if s.left.individualise(u) != s.individualise(v) || !slices.Equal(s.left.splits[splits:], s.splits[splits:]) {
		return false
	}
	s.noteMoves(splits, s.left.vertices)
	return true
}

// exchange maps u to v, and v to u if that is still open.
func (s *automorphismSearch) exchange(u, v Vertex) bool {
	if !s.pair(u, v) {
		return false
	}
	cell := s.cellOf[u]
	return s.size[cell] == 1 || s.left.cellOf[v] != cell || s.pair(v, u)
}

// fixable returns a vertex that has company in one cell of both partitions, and
// is of the same tier as the first of those cells, which is at from.
func (s *automorphismSearch) fixable(from place) (Vertex, bool) {
	tier := s.g.colours[s.vertices[from]].Tier
	for i, v := range s.vertices[from:] {
		if cell := s.cellOf[v]; s.size[cell] > 1 && s.left.cellOf[v] == cell || s.g.colours[v].Tier != tier {
			s.budget.Spend(i)
			return v, s.g.colours[v].Tier == tier
		}
	}
	s.budget.Spend(len(s.vertices[from:]))
	return 0, false
}
