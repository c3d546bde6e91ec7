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
	if s.exchange(u, v) {
		// Fixing many vertices at once saves refinements, but may fix too many.
		found = s.match() || s.completeSwap(from, len(s.vertices)) || s.completeSwap(from, 1)
	}
	s.retract(splits, 0)
	return found
}

// completeSwap fixes up to so many vertices at a time.
func (s *automorphismSearch) completeSwap(from place, atOnce int) bool {
	defer s.retract(len(s.splits), len(s.moves))
	for !s.budget.Exhausted() {
		var ok bool
		if _, from, ok = s.target(from); !ok {
			break
		}
		if fixable := s.fixable(from, atOnce); len(fixable) > 0 {
			ok = s.pair(fixable, fixable)
		} else {
			first := slices.Min(s.left.members(from))
			ok = s.exchange(first, s.closing(first, from))
		}
		if !ok || s.match() {
			return ok
		}
	}
	return false
}

func (s *automorphismSearch) retract(splits, moves int) {
	s.forgetMoves(moves)
	s.undo(splits)
	s.left.undo(splits)
}

// pair maps each of us to its like in vs, and reports whether the two refinements agree.
func (s *automorphismSearch) pair(us, vs []Vertex) bool {
	splits := len(s.splits)
	if s.left.individualise(us...) != s.individualise(vs...) || !slices.Equal(s.left.splits[splits:], s.splits[splits:]) {
		return false
	}
	s.noteMoves(splits, s.left.vertices)
	return true
}

// exchange maps u to v, and v to u if that is still open.
func (s *automorphismSearch) exchange(u, v Vertex) bool {
	if !s.pair([]Vertex{u}, []Vertex{v}) {
		return false
	}
	cell := s.at[u].cell
	return s.size[cell] == 1 || s.left.at[v].cell != cell || s.pair([]Vertex{v}, []Vertex{u})
}

// fixable returns vertices that have company in one cell of both partitions, and
// are of the same tier as the first of those cells, which is at from.
func (s *automorphismSearch) fixable(from place, most int) (found []Vertex) {
	tier := s.g.colours[s.vertices[from]].Tier
	for _, v := range s.vertices[from:] {
		if s.budget.Spend(1); s.g.colours[v].Tier != tier || len(found) == most {
			break
		}
		if cell := s.at[v].cell; s.size[cell] > 1 && s.left.at[v].cell == cell {
			found = append(found, v)
		}
	}
	return found
}
