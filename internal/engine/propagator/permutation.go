package propagator

// A permutation of n values has n² literals x = v, too many to make for a long
// one. Without them only bounds can move. A table says who has taken each value,
// so that a bound passes a whole run of taken values in one step.

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

// permutation says that xs, which lie in 0..len(xs)-1, all differ.
type permutation struct {
	xs []integer.View
	// owners has, for each value, one more than the index of the item that took it.
	owners  []integer.Reversible
	started integer.Reversible
}

// valueTaken is the tag of a removed value. Any other is a note of a run.
const valueTaken integer.Tag = -2

func (s *Poster) postPermutation(xs []integer.View) {
	w := s.Add(&permutation{xs: xs, owners: make([]integer.Reversible, len(xs))}, cnf.True, integer.Cheap)
	for i, x := range xs {
		s.WatchBounds(w.Reporting(i), x)
	}
}

// owner returns the item that has taken a value, or -1.
func (p *permutation) owner(value int64) int {
	if value < 0 || value >= int64(len(p.owners)) {
		return -1
	}
	return int(p.owners[value].Get()) - 1
}

func (p *permutation) Propagate(s integer.State) bool {
	for _, i := range s.Changes() {
		if !p.update(s, int(i)) {
			return false
		}
	}
	if p.started.Get() == 0 {
		s.Set(&p.started, 1)
		for i := range p.xs {
			if !p.update(s, i) {
				return false
			}
		}
	}
	return true
}

func (p *permutation) update(s integer.State, i int) bool {
	x := p.xs[i]
	value := s.Min(x)
	if s.Fixed(x) && p.owner(value) == i {
		return true
	}
	if !s.Fixed(x) || p.owner(value) >= 0 || value < 0 || value >= int64(len(p.xs)) {
		return p.skipTaken(s, i, 1) && p.skipTaken(s, i, -1)
	}
	s.Charge(len(p.xs))
	s.Set(&p.owners[value], int64(i+1))
	for j, y := range p.xs {
		if j != i && !s.Remove(y, value, valueTaken) {
			return false
		}
	}
	return true
}

// facing returns item i, negated if the sign is.
func (p *permutation) facing(i int, sign int64) integer.View {
	if sign < 0 {
		return p.xs[i].Neg()
	}
	return p.xs[i]
}

func (p *permutation) skipTaken(s integer.State, i int, sign int64) bool {
	x := p.facing(i, sign)
	from := s.Min(x)
	to := from
	for to <= s.Max(x) && p.owner(sign*to) >= 0 {
		to++
	}
	s.Charge(1 + int(to-from))
	return to == from || s.SetMin(x, to, s.Note(int64(i), sign, from))
}

func (p *permutation) Explain(s integer.Explanation, tag integer.Tag, bound int64) {
	if tag == valueTaken {
		s.NeedValue(p.xs[p.owner(bound)], bound)
		return
	}
	note := s.Notes(tag)
	i, sign, from := int(note[0]), note[1], note[2]
	s.NeedMin(p.facing(i, sign), from)
	for v := from; v < bound; v++ {
		s.NeedValue(p.xs[p.owner(sign*v)], sign*v)
	}
}
