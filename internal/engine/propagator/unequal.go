package lazy

import (
	"github.com/waggle-solver/waggle/cnf"
)

// unequal is Σ xs ≠ value. When all terms but one are fixed, it removes the
// value that the last may not take. That is domain consistent on listed
// integers, and bounds consistent on others.
type unequal struct {
	xs    []view
	value int64
}

// postUnequal posts guard ⇒ Σ xs ≠ value.
func (s *Store) postUnequal(xs []view, value int64, guard cnf.Lit) {
	terms, offset := s.collect(xs)
	if len(terms) <= 1 {
		x := constant(offset)
		if len(terms) == 1 {
			x = view{terms[0].side, terms[0].scale, offset}
		}
		s.listIfAtMost(x, 0)
		s.clause(guard.Not(), s.equals(x, value).Not())
		return
	}
	s.relateUnequal(xs, value, guard)
	p := &unequal{make([]view, len(terms)), value}
	id := s.addJob(p, guard, cheap)
	for i, t := range terms {
		x := view{t.side, t.scale, 0}
		if i == 0 {
			x.offset = offset
		}
		p.xs[i] = x
		if s.listIfAtMost(x, 0) {
			s.watchFix(x, id)
		} else {
			s.watchBounds(id, x)
		}
	}
}

func (p *unequal) propagate(s *Store) bool {
	last, total := -1, int64(0)
	for i, x := range p.xs {
		if !s.fixed(x) {
			if last >= 0 {
				return true
			}
			last = i
		}
		total += s.min(x)
	}
	last = max(last, 0)
	x := p.xs[last]
	if total > p.value || distance(total, p.value) > distance(s.min(x), s.max(x)) {
		return true
	}
	return s.remove(x, s.min(x)+(p.value-total), hint(last))
}

func (p *unequal) explain(s *Store, h hint, _ int64) {
	for i, x := range p.xs {
		if i != int(h) {
			s.needValue(x, s.minThen(x))
		}
	}
}
