package propagator

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/model"
)

// postAllDiff posts three strengths of reasoning. The first alone decides the
// constraint; the others find the pigeonholes that clauses are blind to.
func (s *Poster) postAllDiff(xs []integer.View, guard cnf.Lit) {
	encoded := s.postDistinctValues(xs, guard)
	s.relateAllDiff(xs, guard)
	if len(xs) > 2 {
		s.postHallIntervals(xs, guard)
		if encoded {
			s.postMatching(xs, guard)
		}
	}
}

// reinforceAllDiff adds to the clauses of an allDiff what they are blind to,
// which is pigeonholes. A matching over the direct bits only has to notice one,
// and costs next to nothing while the bits that it uses stay open. Hall
// intervals are worth their time where other constraints read the bounds.
func (s *Poster) reinforceAllDiff(c model.Constraint) {
	terms := c.Args[0].Terms
	valueLits, allOrdered := make([][]integer.ValueLit, len(terms)), true
	for i, t := range terms {
		lits, ordered := s.CompiledValueLits(t)
		if lits == nil {
			s.post(c)
			return
		}
		valueLits[i], allOrdered = lits, allOrdered && ordered
	}
	guard := s.guardOf(c)
	s.postMatchingOf(nil, valueLits, guard)
	if allOrdered {
		s.postHallIntervals(s.Views(terms), guard)
	}
}

// distinct says that xs[i] differs from the others. It removes the value of a
// fixed variable from the rest, which is what the disequalities would do.
type distinct struct {
	xs      []integer.View
	i       int
	encoded bool
}

// postDistinctValues reports whether the values of all xs are encoded.
func (s *Poster) postDistinctValues(xs []integer.View, guard cnf.Lit) bool {
	allEncoded := true
	for i, x := range xs {
		// In a domain much wider than the list, holes rarely matter.
		encoded := s.EncodeValuesUpTo(x, 2*len(xs))
		allEncoded = allEncoded && encoded
		w := s.Add(&distinct{xs, i, encoded}, guard, integer.Cheap)
		if encoded {
			s.WatchFix(x, w)
		} else {
			s.WatchBounds(w, x)
		}
	}
	if allEncoded {
		s.postCover(xs, guard)
	}
	return allEncoded
}

// postCover says, if there are no values to spare, that each is taken.
func (s *Poster) postCover(xs []integer.View, guard cnf.Lit) {
	if byValue := s.takersByValue(xs); len(byValue) <= len(xs) {
		for _, takers := range byValue {
			s.Clause(slices.Insert(takers, 0, guard.Not())...)
		}
	}
}

// takersByValue lists for each value, in ascending order, the literals by which xs take it.
func (s *Poster) takersByValue(xs []integer.View) (byValue [][]cnf.Lit) {
	var all []integer.ValueLit
	for _, x := range xs {
		all = append(all, s.ValueLits(x)...)
	}
	slices.SortStableFunc(all, func(a, b integer.ValueLit) int { return cmp.Compare(a.Value, b.Value) })
	for i, v := range all {
		if i == 0 || v.Value != all[i-1].Value {
			byValue = append(byValue, nil)
		}
		byValue[len(byValue)-1] = append(byValue[len(byValue)-1], v.Lit)
	}
	return byValue
}

func (p *distinct) Propagate(s integer.State) bool {
	x := p.xs[p.i]
	fixed := s.Fixed(x)
	if !fixed && p.encoded {
		return true
	}
	s.Charge(len(p.xs))
	for j, y := range p.xs {
		switch {
		case j == p.i:
		case fixed:
			if !s.Remove(y, s.Min(x), integer.Tag(p.i)) {
				return false
			}
		case s.Fixed(y) && !s.Remove(x, s.Min(y), integer.Tag(j)):
			return false
		}
	}
	return true
}

func (p *distinct) Explain(s integer.Explanation, tag integer.Tag, value int64) {
	s.NeedValue(p.xs[tag], value)
}
