package propagator

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

// times is x·y = z. Once the signs of the factors are known, each bound is
// consistent with real values of the other two variables.
type times struct {
	integer.Derived
	x, y, z integer.View
}

func (s *Poster) postTimes(x, y, z integer.View) {
	if x == y {
		s.postSquare(x, z)
		return
	}
	s.relateMultiple(x, y, z)
	s.relateMultiple(y, x, z)
	s.WatchBounds(s.Add(&times{x: x, y: y, z: z}, cnf.True, integer.Cheap), x, y, z)
}

func (p *times) Propagate(s integer.State) bool {
	signed := false
	for _, factors := range [...][2]integer.View{{p.x, p.y}, {p.y, p.x}} {
		x, y, z := factors[0], factors[1], p.z
		if s.Min(y) < 0 {
			y, z = y.Neg(), z.Neg()
		}
		if s.Min(y) >= 0 {
			signed = true
			if !capProduct(s, x, y, z) || !capProduct(s, x.Neg(), y, z.Neg()) {
				return false
			}
		}
	}
	return signed || capMixedProduct(s, p.x, p.y, p.z) && capMixedProduct(s, p.x.Neg(), p.y, p.z.Neg())
}

// capProduct lowers the upper bounds of x and z, for y ≥ 0.
func capProduct(s integer.State, x, y, z integer.View) bool {
	xMax, yMin, yMax := s.Max(x), s.Min(y), s.Max(y)
	if xMax > 0 {
		if !s.Derive(integer.AtMost(z, arith.SatMul(xMax, yMax)), integer.AtMost(x, xMax), integer.AtLeast(y, 0), integer.AtMost(y, yMax)) {
			return false
		}
	} else if !s.Derive(integer.AtMost(z, arith.SatMul(xMax, yMin)), integer.AtMost(x, xMax), integer.AtLeast(y, yMin)) {
		return false
	}
	switch zMax := s.Max(z); {
	case zMax < 0 && yMax > 0:
		return s.Derive(integer.AtLeast(y, 1), integer.AtMost(z, -1), integer.AtLeast(y, 0)) &&
			s.Derive(integer.AtMost(x, arith.FloorDiv(zMax, yMax)), integer.AtMost(z, zMax), integer.AtLeast(y, 0), integer.AtMost(y, yMax))
	case zMax >= 0 && yMin > 0:
		return s.Derive(integer.AtMost(x, zMax/yMin), integer.AtMost(z, zMax), integer.AtLeast(y, yMin))
	}
	return true
}

// capMixedProduct lowers the upper bound of z when both factors may have
// either sign.
func capMixedProduct(s integer.State, x, y, z integer.View) bool {
	xMin, xMax, yMin, yMax := s.Min(x), s.Max(x), s.Min(y), s.Max(y)
	most := max(arith.SatMul(xMin, yMin), arith.SatMul(xMin, yMax), arith.SatMul(xMax, yMin), arith.SatMul(xMax, yMax))
	return s.Derive(integer.AtMost(z, most), integer.AtLeast(x, xMin), integer.AtMost(x, xMax), integer.AtLeast(y, yMin), integer.AtMost(y, yMax))
}
