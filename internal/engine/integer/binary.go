package lazy

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
)

// binary is x ≥ base + Σ 2^i·bits[i]. Two of them, one for each side, tie an
// integer to the bits that spell it. It is a linear constraint, bounds
// consistent like any other, in unsigned arithmetic so that 64 bits fit.
type binary struct {
	x    side
	base int64
	bits []cnf.Lit
}

// fromBits is the hint of a raised bound; otherwise it is a cleared bit's index.
const fromBits hint = -2

func (s *Store) postBinary(x side, base int64, bits []cnf.Lit) {
	flipped := make([]cnf.Lit, len(bits))
	for i, bit := range bits {
		flipped[i] = bit.Not()
	}
	top := base + int64(uint64(1)<<len(bits)-1)
	for _, p := range []*binary{{x, base, bits}, {x.mirror(), ^top, flipped}} {
		id := s.addJob(p, cnf.True, cheap)
		s.watchMin(p.x.mirror().view(), id)
		for _, bit := range p.bits {
			s.watchLit(bit, id)
		}
	}
}

func (p *binary) propagate(s *Store) bool {
	s.ticks += int64(len(p.bits))
	var set uint64
	for i, bit := range p.bits {
		if s.isTrue(bit) {
			set |= 1 << i
		}
	}
	room := distance(p.base, s.upper(p.x))
	why := inference{by: s.running, bound: int64(room + 1), also: [2]cnf.Lit{s.currentLit(p.x.mirror())}}
	if set > room {
		why.hint = fromBits
		return s.refute(why)
	}
	for i, bit := range p.bits {
		if why.hint = hint(i); set|1<<i > room && !s.assert(bit.Not(), why) {
			return false
		}
	}
	return set <= distance(p.base, s.lower[p.x]) ||
		s.raise(p.x, p.base+int64(set), inference{by: s.running, hint: fromBits, bound: int64(set)})
}

// explain names high bits until they, with bit h, are worth bound.
func (p *binary) explain(s *Store, h hint, bound int64) {
	var set uint64
	if h != fromBits {
		set = 1 << h
	}
	for i, bit := range slices.Backward(p.bits) {
		if set < uint64(bound) && i != int(h) && s.wasTrue(bit) {
			set |= 1 << i
			s.needLit(bit)
		}
	}
}
