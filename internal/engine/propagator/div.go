package propagator

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

// div is x ÷ y = z, rounded toward zero, where y cannot be 0. It is bounds
// consistent when y is fixed.
type div struct {
	integer.Derived
	x, y, z integer.View
}

func (s *Poster) postDiv(x, y, z integer.View) {
	s.relateMultiple(z, y, x)
	s.WatchBounds(s.Add(&div{x: x, y: y, z: z}, cnf.True, integer.Cheap), x, y, z)
}

func (p *div) Propagate(s integer.State) bool {
	x, y, z := p.x, p.y, p.z
	if s.Max(y) < 0 {
		y, z = y.Neg(), z.Neg()
	}
	if s.Min(y) > 0 {
		return capQuotient(s, x, y, z) && capQuotient(s, x.Neg(), y, z.Neg())
	}
	reach := max(s.Max(x), -s.Min(x))
	return s.Derive(integer.AtMost(z, reach), integer.AtMost(x, reach), integer.AtLeast(x, -reach)) &&
		s.Derive(integer.AtLeast(z, -reach), integer.AtMost(x, reach), integer.AtLeast(x, -reach))
}

// capQuotient lowers the upper bounds of x and z, and narrows y, for y ≥ 1.
func capQuotient(s integer.State, x, y, z integer.View) bool {
	xMax, yMin, yMax, positive := s.Max(x), s.Min(y), s.Max(y), integer.AtLeast(y, 1)
	if xMax >= 0 {
		if !s.Derive(integer.AtMost(z, xMax/yMin), integer.AtMost(x, xMax), integer.AtLeast(y, yMin)) {
			return false
		}
	} else if !s.Derive(integer.AtMost(z, xMax/yMax), integer.AtMost(x, xMax), positive, integer.AtMost(y, yMax)) {
		return false
	}
	xMin, zMax := s.Min(x), s.Max(z)
	if zMax < 0 {
		return s.Derive(integer.AtMost(x, arith.SatMul(zMax, yMin)), integer.AtMost(z, zMax), integer.AtLeast(y, yMin)) &&
			s.Derive(integer.AtMost(y, xMin/zMax), integer.AtLeast(x, xMin), integer.AtMost(z, zMax), positive)
	}
	return s.Derive(integer.AtMost(x, arith.SatMul(zMax+1, yMax)-1), integer.AtMost(z, zMax), positive, integer.AtMost(y, yMax)) &&
		s.Derive(integer.AtLeast(y, xMin/(zMax+1)+1), integer.AtLeast(x, xMin), integer.AtMost(z, zMax), positive)
}
