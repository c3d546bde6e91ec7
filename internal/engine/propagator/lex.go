package propagator

// Where no earlier item of xs can be below its partner, x ≤ y must hold, and
// x < y if the items after it would break a tie the wrong way. On distinct
// variables this is bounds consistent.
//
// Frisch, Hnich, Kiziltan, Miguel and Walsh, "Global constraints for
// lexicographic orderings" (2002).

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

// lex is xs ≤ ys in lexicographic order, or xs < ys if it is strict.
type lex struct {
	xs, ys []integer.View
	strict bool
}

func (s *Poster) postLex(xs, ys []integer.View, strict bool, guard cnf.Lit) {
	if strict && len(xs) == 0 {
		s.Clause(guard.Not())
		return
	}
	s.relateLex(xs, ys, strict, guard)
	w := s.Add(&lex{xs, ys, strict}, guard, integer.Moderate)
	for i, x := range xs {
		s.WatchMin(x, w)
		s.WatchMin(ys[i].Neg(), w)
	}
}

// tieLoses returns the position after i that rules out a tie at i, or i if
// there is none. The end of a strict order counts as a position.
func (p *lex) tieLoses(s integer.State, i int) int {
	j := i + 1
	for j < len(p.xs) && s.Min(p.xs[j]) == s.Max(p.ys[j]) {
		j++
	}
	s.Charge(j - i)
	if j == len(p.xs) && p.strict || j < len(p.xs) && s.Min(p.xs[j]) > s.Max(p.ys[j]) {
		return j
	}
	return i
}

func (p *lex) Propagate(s integer.State) bool {
	for i, x := range p.xs {
		s.Charge(1)
		y := p.ys[i]
		if s.Min(x) == s.Max(y) && s.Fixed(x) && s.Fixed(y) && i+1 < len(p.xs) {
			continue
		}
		last, gap := p.tieLoses(s, i), int64(0)
		if last > i {
			gap = 1
		}
		if v := s.Min(x) + gap; v > s.Min(y) && !s.SetMin(y, v, s.Note(int64(i), int64(last), 0)) {
			return false
		}
		if v := s.Max(y) - gap; v < s.Max(x) && !s.SetMax(x, v, s.Note(int64(i), int64(last), 1)) {
			return false
		}
		if s.Min(x) < s.Max(y) {
			break
		}
	}
	return true
}

func (p *lex) Explain(s integer.Explanation, tag integer.Tag, bound int64) {
	note := s.Notes(tag)
	at, last, lowersX := int(note[0]), int(note[1]), note[2] == 1
	for i := range min(last+1, len(p.xs)) {
		if i != at {
			top := s.MaxThen(p.ys[i])
			s.NeedMax(p.ys[i], top)
			if i == last {
				top++
			}
			s.NeedMin(p.xs[i], top)
		}
	}
	if last > at {
		bound--
	}
	if lowersX {
		s.NeedMax(p.ys[at], -bound)
	} else {
		s.NeedMin(p.xs[at], bound)
	}
}
