package lazy

import (
	"math"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
)

// even is z = |x| or z = x², an increasing function of |x|. The bounds of x
// are consistent, and so are those of z once the sign of x is known.
type even struct {
	premises
	x, z    view
	squares bool
}

func (s *Store) postAbs(x, z view) {
	s.relateAbs(x, z)
	s.postEven(&even{x: x, z: z})
}

func (s *Store) postSquare(x, z view) { s.postEven(&even{x: x, z: z, squares: true}) }

func (s *Store) postEven(p *even) { s.watchBounds(s.addJob(p, cnf.True, cheap), p.x, p.z) }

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

func (p *even) propagate(s *Store) bool {
	z := p.z
	reach := max(s.max(p.x), -s.min(p.x))
	if !s.derive(atLeast(z, 0)) || !s.derive(atMost(z, p.of(reach)), atMost(p.x, reach), atLeast(p.x, -reach)) {
		return false
	}
	for _, x := range [...]view{p.x, p.x.neg()} {
		most := p.within(s.max(z))
		if !s.derive(atMost(x, most), atMost(z, p.of(most+1)-1)) {
			return false
		}
		if lo := s.min(x); lo > 0 && !s.derive(atLeast(z, p.of(lo)), atLeast(x, lo)) {
			return false
		}
		if s.min(z) > 0 {
			// Magnitudes up to small are ruled out.
			small := p.within(s.min(z) - 1)
			if s.min(x) >= -small && !s.derive(atLeast(x, small+1), atLeast(x, -small), atLeast(z, p.of(small)+1)) {
				return false
			}
		}
	}
	return true
}
