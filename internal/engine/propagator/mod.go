package propagator

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

// mod is z = x rem y, with the sign of x, where y cannot be 0. When y is fixed
// and the sign of x is known, the bounds of x are consistent.
type mod struct {
	integer.Derived
	x, y, z integer.View
}

func (s *Poster) postMod(x, y, z integer.View) {
	s.relateRemainder(x, y, z)
	s.WatchBounds(s.Add(&mod{x: x, y: y, z: z}, cnf.True, integer.Cheap), x, y, z)
}

func (p *mod) Propagate(s integer.State) bool {
	y := p.y
	if s.Max(y) < 0 {
		y = y.Neg()
	}
	return capRemainder(s, p.x, y, p.z) && capRemainder(s, p.x.Neg(), y, p.z.Neg())
}

// capRemainder holds the rules for a positive remainder.
func capRemainder(s integer.State, x, y, z integer.View) bool {
	reach, xMax := max(s.Max(y), -s.Min(y)), max(s.Max(x), 0)
	if !s.Derive(integer.AtMost(z, reach-1), integer.AtMost(y, reach), integer.AtLeast(y, -reach)) || !s.Derive(integer.AtMost(z, xMax), integer.AtMost(x, xMax)) {
		return false
	}
	if zMin := s.Min(z); zMin > 0 {
		if !s.Derive(integer.AtLeast(x, zMin), integer.AtLeast(z, zMin)) ||
			s.Min(y) > 0 && !s.Derive(integer.AtLeast(y, zMin+1), integer.AtLeast(z, zMin), integer.AtLeast(y, 0)) {
			return false
		}
	}
	return s.Min(x) < 0 || s.Min(z) < 0 || s.Min(y) <= 0 || !s.Fixed(y) || alignRemainder(s, x, y, z)
}

// alignRemainder is for x ≥ 0, z ≥ 0 and a fixed y > 0. A period of x runs
// from one multiple of y to just before the next.
func alignRemainder(s integer.State, x, y, z integer.View) bool {
	m, xMin, xMax, zMin, zMax := s.Min(y), s.Min(x), s.Max(x), s.Min(z), s.Max(z)
	first, last := xMin-xMin%m, xMax-xMax%m
	yMin, yMax, natural := integer.AtLeast(y, m), integer.AtMost(y, m), integer.AtLeast(x, 0)
	switch {
	case zMax >= m:
		return true // the bounds have just moved, so there will be another run
	case xMin-first > zMax:
		return s.Derive(integer.AtLeast(x, first+m), integer.AtLeast(x, first+zMax+1), integer.AtMost(z, zMax), yMin, yMax)
	case xMax-last < zMin:
		return s.Derive(integer.AtMost(x, last-1), integer.AtMost(x, last+zMin-1), integer.AtLeast(z, zMin), natural, yMin, yMax)
	}
	inFirst, inLast := integer.AtLeast(x, first), integer.AtMost(x, last+(m-1))
	return s.Derive(integer.AtLeast(x, first+zMin), inFirst, integer.AtLeast(z, zMin), yMin, yMax) &&
		s.Derive(integer.AtMost(x, last+zMax), inLast, integer.AtMost(z, zMax), natural, yMin, yMax) &&
		(first != last || s.Derive(integer.AtLeast(z, xMin-first), integer.AtLeast(x, xMin), inLast, yMin, yMax) &&
			s.Derive(integer.AtMost(z, xMax-first), integer.AtMost(x, xMax), inFirst, yMin, yMax))
}
