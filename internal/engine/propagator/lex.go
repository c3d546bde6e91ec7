package lazy

// Where no earlier item of xs can be below its partner, x ≤ y must hold, and
// x < y if the items after it would break a tie the wrong way. On distinct
// variables this is bounds consistent.
//
// Frisch, Hnich, Kiziltan, Miguel and Walsh, "Global constraints for
// lexicographic orderings" (2002).

import "github.com/waggle-solver/waggle/cnf"

// lex is xs ≤ ys in lexicographic order, or xs < ys if it is strict.
type lex struct {
	xs, ys []view
	strict bool
}

func (s *Store) postLex(xs, ys []view, strict bool, guard cnf.Lit) {
	if strict && len(xs) == 0 {
		s.clause(guard.Not())
		return
	}
	s.relateLex(xs, ys, strict, guard)
	id := s.addJob(&lex{xs, ys, strict}, guard, moderate)
	for i, x := range xs {
		s.watchMin(x, id)
		s.watchMin(ys[i].neg(), id)
	}
}

// tieLoses returns the position after i that rules out a tie at i, or i if
// there is none. The end of a strict order counts as a position.
func (p *lex) tieLoses(s *Store, i int) int {
	j := i + 1
	for j < len(p.xs) && s.min(p.xs[j]) == s.max(p.ys[j]) {
		j++
	}
	s.ticks += int64(j - i)
	if j == len(p.xs) && p.strict || j < len(p.xs) && s.min(p.xs[j]) > s.max(p.ys[j]) {
		return j
	}
	return i
}

func (p *lex) propagate(s *Store) bool {
	for i, x := range p.xs {
		s.ticks++
		y := p.ys[i]
		if s.min(x) == s.max(y) && s.fixed(x) && s.fixed(y) && i+1 < len(p.xs) {
			continue
		}
		last, gap := p.tieLoses(s, i), int64(0)
		if last > i {
			gap = 1
		}
		if v := s.min(x) + gap; v > s.min(y) && !s.setMin(y, v, s.note(int64(i), int64(last), 0)) {
			return false
		}
		if v := s.max(y) - gap; v < s.max(x) && !s.setMax(x, v, s.note(int64(i), int64(last), 1)) {
			return false
		}
		if s.min(x) < s.max(y) {
			break
		}
	}
	return true
}

func (p *lex) explain(s *Store, h hint, bound int64) {
	at, last, lowersX := int(s.notes[h]), int(s.notes[h+1]), s.notes[h+2] == 1
	for i := range min(last+1, len(p.xs)) {
		if i != at {
			top := s.maxThen(p.ys[i])
			s.needMax(p.ys[i], top)
			if i == last {
				top++
			}
			s.needMin(p.xs[i], top)
		}
	}
	if last > at {
		bound--
	}
	if lowersX {
		s.needMax(p.ys[at], -bound)
	} else {
		s.needMin(p.xs[at], bound)
	}
}
