package integer

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/lists"
)

// binary is x ≥ base + Σ 2^i·bits[i]. Two of them, one for each side, tie an
// integer to the bits that represent it. It is a linear constraint, bounds
// consistent like any other, in unsigned arithmetic so that 64 bits fit.
type binary struct {
	x    Side
	base int64
	bits []cnf.Lit
}

// fromBits is the tag of a raised bound; otherwise it is a cleared bit's index.
const fromBits Tag = -2

func (s Builder) postBinary(x Side, base int64, bits []cnf.Lit) {
	flipped := lists.Map(bits, cnf.Lit.Not)
	top := base + int64(uint64(1)<<len(bits)-1)
	for _, p := range []*binary{{x, base, bits}, {x.Mirror(), ^top, flipped}} {
		w := s.Add(p, cnf.True, Cheap)
		s.WatchMin(p.x.Mirror().View(), w)
		for _, bit := range p.bits {
			s.WatchLit(bit, w)
		}
	}
}

func (p *binary) Propagate(s State) bool {
	s.Charge(len(p.bits))
	var set uint64
	for i, bit := range p.bits {
		if s.IsTrue(bit) {
			set |= 1 << i
		}
	}
	room := Distance(p.base, s.Upper(p.x))
	why := inference{by: s.running, bound: int64(room + 1), also: [2]cnf.Lit{s.currentLit(p.x.Mirror())}}
	if set > room {
		why.tag = fromBits
		return s.refute(why)
	}
	for i, bit := range p.bits {
		if why.tag = Tag(i); set|1<<i > room && !s.assert(bit.Not(), why) {
			return false
		}
	}
	return set <= Distance(p.base, s.lower[p.x]) ||
		s.raise(p.x, p.base+int64(set), inference{by: s.running, tag: fromBits, bound: int64(set)})
}

// Explain names high bits until they, with bit h, are worth bound.
func (p *binary) Explain(s Explanation, tag Tag, bound int64) {
	var set uint64
	if tag != fromBits {
		set = 1 << tag
	}
	for i, bit := range slices.Backward(p.bits) {
		if set < uint64(bound) && i != int(tag) && s.WasTrue(bit) {
			set |= 1 << i
			s.NeedLit(bit)
		}
	}
}
