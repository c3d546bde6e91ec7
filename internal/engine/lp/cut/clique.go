package cut

// Of literals that exclude each other in pairs, at most one holds. The pairs
// may come from different rows, so this can say more than any of them.
//
// Atamtürk, Nemhauser and Savelsbergh, "Conflict graphs in solving integer
// programming problems" (2000).

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
)

// Conflicts is a graph of the literals that exclude each other, held as cliques.
type Conflicts struct {
	cliques [][]literal
	of      [][]int32 // by literal
	// marks says, by literal, which step of a search last found it to be a neighbour.
	marks []int64
	step  int64
}

// NewConflicts reads the pairs off some rows.
func NewConflicts(box linear.Box, rows []linear.Row) *Conflicts {
	g := &Conflicts{of: make([][]int32, 2*len(box.Lower)), marks: make([]int64, 2*len(box.Lower))}
	var items []item
	for i := range rows {
		for _, sign := range []int64{1, -1} {
			var capacity int64
			items, capacity = knapsack(items[:0], box, &rows[i], sign)
			slices.SortStableFunc(items, func(a, b item) int { return cmp.Compare(b.weight, a.weight) })
			size := 1
			for size < len(items) && items[size-1].weight+items[size].weight > capacity {
				size++
			}
			if size > 1 {
				g.add(items[:size])
			}
		}
	}
	return g
}

func (g *Conflicts) add(items []item) {
	clique := make([]literal, len(items))
	for i, it := range items {
		clique[i], g.of[it.literal] = it.literal, append(g.of[it.literal], int32(len(g.cliques)))
	}
	g.cliques = append(g.cliques, clique)
}

// Cliques grows a clique greedily from each fractional literal, within some work.
func (s *Separator) Cliques(g *Conflicts, work int64) {
	end := s.work + work
	var starts []literal
	for c, x := range s.x[:s.columns] {
		for l := literal(2 * c); x > epsilon && x < 1-epsilon && l <= literal(2*c+1); l++ {
			if len(g.of[l]) > 1 {
				starts = append(starts, l)
			}
		}
	}
	slices.SortStableFunc(starts, s.byValue)
	for _, l := range starts {
		if s.work < end {
			s.clique(g, l)
		}
	}
}

// byValue orders literals from the greatest value at the point.
func (s *Separator) byValue(a, b literal) int { return cmp.Compare(b.view().At(s.x), a.view().At(s.x)) }

func (s *Separator) clique(g *Conflicts, member literal) {
	var cut linear.Sum
	candidates, total := s.neighbours(g, member, true), 0.0
	for {
		cut.Add(1, member.view())
		if total += member.view().At(s.x); len(candidates) == 0 {
			break
		}
		s.work += int64(4 * len(candidates))
		member = slices.MinFunc(candidates, s.byValue)
		if member.view().At(s.x) < epsilon && total < 1+leastFraction {
			return
		}
		s.neighbours(g, member, false)
		candidates = slices.DeleteFunc(candidates, func(l literal) bool { return l == member || g.marks[l] != g.step })
	}
	if total >= 1+leastFraction {
		s.offer(cut.Plus(-1).NotPositive())
	}
}

// neighbours marks the literals that one excludes, and lists them if asked.
func (s *Separator) neighbours(g *Conflicts, of literal, list bool) (found []literal) {
	g.step++
	g.marks[of] = g.step
	for _, k := range g.of[of] {
		for _, l := range g.cliques[k] {
			if list && g.marks[l] != g.step && !s.box.Fixed(linear.Column(l>>1)) {
				found = append(found, l)
			}
			g.marks[l] = g.step
		}
		s.work += int64(len(g.cliques[k]))
	}
	return found
}
