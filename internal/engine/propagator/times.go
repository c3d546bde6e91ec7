package lazy

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
)

// times is x·y = z. Once the signs of the factors are known, each bound is
// consistent with real values of the other two variables.
type times struct {
	premises
	x, y, z view
}

func (s *Store) postTimes(x, y, z view) {
	if x == y {
		s.postSquare(x, z)
		return
	}
	s.relateMultiple(x, y, z)
	s.relateMultiple(y, x, z)
	s.watchBounds(s.addJob(&times{x: x, y: y, z: z}, cnf.True, cheap), x, y, z)
}

func (p *times) propagate(s *Store) bool {
	signed := false
	for _, factors := range [...][2]view{{p.x, p.y}, {p.y, p.x}} {
		x, y, z := factors[0], factors[1], p.z
		if s.min(y) < 0 {
			y, z = y.neg(), z.neg()
		}
		if s.min(y) >= 0 {
			signed = true
			if !capProduct(s, x, y, z) || !capProduct(s, x.neg(), y, z.neg()) {
				return false
			}
		}
	}
	return signed || capMixedProduct(s, p.x, p.y, p.z) && capMixedProduct(s, p.x.neg(), p.y, p.z.neg())
}

// capProduct lowers the upper bounds of x and z, for y ≥ 0.
func capProduct(s *Store, x, y, z view) bool {
	xMax, yMin, yMax := s.max(x), s.min(y), s.max(y)
	if xMax > 0 {
		if !s.derive(atMost(z, arith.SatMul(xMax, yMax)), atMost(x, xMax), atLeast(y, 0), atMost(y, yMax)) {
			return false
		}
	} else if !s.derive(atMost(z, arith.SatMul(xMax, yMin)), atMost(x, xMax), atLeast(y, yMin)) {
		return false
	}
	switch zMax := s.max(z); {
	case zMax < 0 && yMax > 0:
		return s.derive(atLeast(y, 1), atMost(z, -1), atLeast(y, 0)) &&
			s.derive(atMost(x, arith.FloorDiv(zMax, yMax)), atMost(z, zMax), atLeast(y, 0), atMost(y, yMax))
	case zMax >= 0 && yMin > 0:
		return s.derive(atMost(x, zMax/yMin), atMost(z, zMax), atLeast(y, yMin))
	}
	return true
}

// capMixedProduct lowers the upper bound of z when both factors may have
// either sign.
func capMixedProduct(s *Store, x, y, z view) bool {
	xMin, xMax, yMin, yMax := s.min(x), s.max(x), s.min(y), s.max(y)
	most := max(arith.SatMul(xMin, yMin), arith.SatMul(xMin, yMax), arith.SatMul(xMax, yMin), arith.SatMul(xMax, yMax))
	return s.derive(atMost(z, most), atLeast(x, xMin), atMost(x, xMax), atLeast(y, yMin), atMost(y, yMax))
}
