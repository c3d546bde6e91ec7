package lazy

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
)

// postAllDiff posts three strengths of reasoning. The first alone decides the
// constraint; the others find the pigeonholes that clauses are blind to.
func (s *Store) postAllDiff(xs []view, guard cnf.Lit) {
	listed := s.postDistinctValues(xs, guard)
	s.relateAllDiff(xs, guard)
	if len(xs) > 2 {
		s.postHallIntervals(xs, guard)
		if listed {
			s.postMatching(xs, guard)
		}
	}
}

// distinct says that xs[i] differs from the others. It removes the value of a
// fixed variable from the rest, which is what the disequalities would do.
type distinct struct {
	xs     []view
	i      int
	listed bool
}

// postDistinctValues reports whether all of xs are listed.
func (s *Store) postDistinctValues(xs []view, guard cnf.Lit) bool {
	allListed := true
	for i, x := range xs {
		// In a domain much wider than the list, holes rarely matter.
		listed := s.listIfAtMost(x, 2*len(xs))
		allListed = allListed && listed
		id := s.addJob(&distinct{xs, i, listed}, guard, cheap)
		if listed {
			s.watchFix(x, id)
		} else {
			s.watchBounds(id, x)
		}
	}
	if allListed {
		s.postCover(xs, guard)
	}
	return allListed
}

// postCover says, if there are no values to spare, that each is taken.
func (s *Store) postCover(xs []view, guard cnf.Lit) {
	var all []option
	for _, x := range xs {
		all = append(all, s.options(x)...)
	}
	slices.SortStableFunc(all, func(a, b option) int { return cmp.Compare(a.value, b.value) })
	var clauses [][]cnf.Lit
	for i, o := range all {
		if i == 0 || o.value != all[i-1].value {
			if len(clauses) == len(xs) {
				return
			}
			clauses = append(clauses, []cnf.Lit{guard.Not()})
		}
		clauses[len(clauses)-1] = append(clauses[len(clauses)-1], o.lit)
	}
	for _, c := range clauses {
		s.clause(c...)
	}
}

func (p *distinct) propagate(s *Store) bool {
	x := p.xs[p.i]
	fixed := s.fixed(x)
	if !fixed && p.listed {
		return true
	}
	s.ticks += int64(len(p.xs))
	for j, y := range p.xs {
		switch {
		case j == p.i:
		case fixed:
			if !s.remove(y, s.min(x), hint(p.i)) {
				return false
			}
		case s.fixed(y) && !s.remove(x, s.min(y), hint(j)):
			return false
		}
	}
	return true
}

func (p *distinct) explain(s *Store, h hint, value int64) { s.needValue(p.xs[h], value) }
