package lazy

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
)

// div is x ÷ y = z, rounded toward zero, where y cannot be 0. It is bounds
// consistent when y is fixed.
type div struct {
	premises
	x, y, z view
}

func (s *Store) postDiv(x, y, z view) {
	s.relateMultiple(z, y, x)
	s.watchBounds(s.addJob(&div{x: x, y: y, z: z}, cnf.True, cheap), x, y, z)
}

func (p *div) propagate(s *Store) bool {
	x, y, z := p.x, p.y, p.z
	if s.max(y) < 0 {
		y, z = y.neg(), z.neg()
	}
	if s.min(y) > 0 {
		return capQuotient(s, x, y, z) && capQuotient(s, x.neg(), y, z.neg())
	}
	reach := max(s.max(x), -s.min(x))
	return s.derive(atMost(z, reach), atMost(x, reach), atLeast(x, -reach)) &&
		s.derive(atLeast(z, -reach), atMost(x, reach), atLeast(x, -reach))
}

// capQuotient lowers the upper bounds of x and z, and narrows y, for y ≥ 1.
func capQuotient(s *Store, x, y, z view) bool {
	xMax, yMin, yMax, positive := s.max(x), s.min(y), s.max(y), atLeast(y, 1)
	if xMax >= 0 {
		if !s.derive(atMost(z, xMax/yMin), atMost(x, xMax), atLeast(y, yMin)) {
			return false
		}
	} else if !s.derive(atMost(z, xMax/yMax), atMost(x, xMax), positive, atMost(y, yMax)) {
		return false
	}
	xMin, zMax := s.min(x), s.max(z)
	if zMax < 0 {
		return s.derive(atMost(x, arith.SatMul(zMax, yMin)), atMost(z, zMax), atLeast(y, yMin)) &&
			s.derive(atMost(y, xMin/zMax), atLeast(x, xMin), atMost(z, zMax), positive)
	}
	return s.derive(atMost(x, arith.SatMul(zMax+1, yMax)-1), atMost(z, zMax), positive, atMost(y, yMax)) &&
		s.derive(atLeast(y, xMin/(zMax+1)+1), atLeast(x, xMin), atMost(z, zMax), positive)
}
