package propagator

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

// unequal is Σ xs ≠ value. When all terms but one are fixed, it removes the
// value that the last may not take. That is domain consistent on integers
// whose values are encoded, and bounds consistent on others.
type unequal struct {
	xs    []integer.View
	value int64
}

// postUnequal posts guard ⇒ Σ xs ≠ value.
func (s *Poster) postUnequal(xs []integer.View, value int64, guard cnf.Lit) {
	terms, offset := s.collect(xs)
	if len(terms) <= 1 {
		x := integer.Constant(offset)
		if len(terms) == 1 {
			x = terms[0].Plus(offset)
		}
		s.EncodeValuesUpTo(x, 0)
		s.Clause(guard.Not(), s.Equals(x, value).Not())
		return
	}
	s.relateUnequal(xs, value, guard)
	p := &unequal{make([]integer.View, len(terms)), value}
	w := s.Add(p, guard, integer.Cheap)
	for i, t := range terms {
		x := t.View
		if i == 0 {
			x.Offset = offset
		}
		p.xs[i] = x
		if s.EncodeValuesUpTo(x, 0) {
			s.WatchFix(x, w)
		} else {
			s.WatchBounds(w, x)
		}
	}
}

func (p *unequal) Propagate(s integer.State) bool {
	last, total := -1, int64(0)
	for i, x := range p.xs {
		if !s.Fixed(x) {
			if last >= 0 {
				return true
			}
			last = i
		}
		total += s.Min(x)
	}
	last = max(last, 0)
	x := p.xs[last]
	if total > p.value || integer.Distance(total, p.value) > integer.Distance(s.Min(x), s.Max(x)) {
		return true
	}
	return s.Remove(x, s.Min(x)+(p.value-total), integer.Tag(last))
}

func (p *unequal) Explain(s integer.Explanation, tag integer.Tag, _ int64) {
	for i, x := range p.xs {
		if i != int(tag) {
			s.NeedValue(x, s.MinThen(x))
		}
	}
}
