package propagator

import (
	"math"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

// even is z = |x| or z = x², an increasing function of |x|. The bounds of x
// are consistent, and so are those of z once the sign of x is known.
type even struct {
	integer.Derived
	x, z    integer.View
	squares bool
}

func (s *Poster) postAbs(x, z integer.View) {
	s.relateAbs(x, z)
	s.postEven(&even{x: x, z: z})
}

func (s *Poster) postSquare(x, z integer.View) { s.postEven(&even{x: x, z: z, squares: true}) }

func (s *Poster) postEven(p *even) { s.WatchBounds(s.Add(p, cnf.True, integer.Cheap), p.x, p.z) }

func (p *even) of(magnitude int64) int64 {
	if p.squares {
		return arith.SatMul(magnitude, magnitude)
	}
	return magnitude
}

// within returns the greatest magnitude whose image is at most v, for v ≥ 0.
func (p *even) within(v int64) int64 {
	if !p.squares {
		return v
	}
	root := uint64(math.Sqrt(float64(v))) + 1
	for root*root > uint64(v) {
		root--
	}
	return int64(root)
}

func (p *even) Propagate(s integer.State) bool {
	z := p.z
	reach := max(s.Max(p.x), -s.Min(p.x))
	if !s.Derive(integer.AtLeast(z, 0)) || !s.Derive(integer.AtMost(z, p.of(reach)), integer.AtMost(p.x, reach), integer.AtLeast(p.x, -reach)) {
		return false
	}
	for _, x := range [...]integer.View{p.x, p.x.Neg()} {
		most := p.within(s.Max(z))
		if !s.Derive(integer.AtMost(x, most), integer.AtMost(z, p.of(most+1)-1)) {
			return false
		}
		if lo := s.Min(x); lo > 0 && !s.Derive(integer.AtLeast(z, p.of(lo)), integer.AtLeast(x, lo)) {
			return false
		}
		if s.Min(z) > 0 {
			// Magnitudes up to small are ruled out.
			small := p.within(s.Min(z) - 1)
			if s.Min(x) >= -small && !s.Derive(integer.AtLeast(x, small+1), integer.AtLeast(x, -small), integer.AtLeast(z, p.of(small)+1)) {
				return false
			}
		}
	}
	return true
}
