package lazy

import "github.com/waggle-solver/waggle/cnf"

// mod is z = x rem y, with the sign of x, where y cannot be 0. When y is fixed
// and the sign of x is known, the bounds of x are consistent.
type mod struct {
	premises
	x, y, z view
}

func (s *Store) postMod(x, y, z view) {
	s.relateRemainder(x, y, z)
	s.watchBounds(s.addJob(&mod{x: x, y: y, z: z}, cnf.True, cheap), x, y, z)
}

func (p *mod) propagate(s *Store) bool {
	y := p.y
	if s.max(y) < 0 {
		y = y.neg()
	}
	return capRemainder(s, p.x, y, p.z) && capRemainder(s, p.x.neg(), y, p.z.neg())
}

// capRemainder holds the rules for a positive remainder.
func capRemainder(s *Store, x, y, z view) bool {
	reach, xMax := max(s.max(y), -s.min(y)), max(s.max(x), 0)
	if !s.derive(atMost(z, reach-1), atMost(y, reach), atLeast(y, -reach)) || !s.derive(atMost(z, xMax), atMost(x, xMax)) {
		return false
	}
	if zMin := s.min(z); zMin > 0 {
		if !s.derive(atLeast(x, zMin), atLeast(z, zMin)) ||
			s.min(y) > 0 && !s.derive(atLeast(y, zMin+1), atLeast(z, zMin), atLeast(y, 0)) {
			return false
		}
	}
	return s.min(x) < 0 || s.min(z) < 0 || s.min(y) <= 0 || !s.fixed(y) || alignRemainder(s, x, y, z)
}

// alignRemainder is for x ≥ 0, z ≥ 0 and a fixed y > 0. A period of x runs
// from one multiple of y to just before the next.
func alignRemainder(s *Store, x, y, z view) bool {
	m, xMin, xMax, zMin, zMax := s.min(y), s.min(x), s.max(x), s.min(z), s.max(z)
	first, last := xMin-xMin%m, xMax-xMax%m
	yMin, yMax, natural := atLeast(y, m), atMost(y, m), atLeast(x, 0)
	switch {
	case zMax >= m:
		return true // the bounds have just moved, so there will be another run
	case xMin-first > zMax:
		return s.derive(atLeast(x, first+m), atLeast(x, first+zMax+1), atMost(z, zMax), yMin, yMax)
	case xMax-last < zMin:
		return s.derive(atMost(x, last-1), atMost(x, last+zMin-1), atLeast(z, zMin), natural, yMin, yMax)
	}
	inFirst, inLast := atLeast(x, first), atMost(x, last+(m-1))
	return s.derive(atLeast(x, first+zMin), inFirst, atLeast(z, zMin), yMin, yMax) &&
		s.derive(atMost(x, last+zMax), inLast, atMost(z, zMax), natural, yMin, yMax) &&
		(first != last || s.derive(atLeast(z, xMin-first), atLeast(x, xMin), inLast, yMin, yMax) &&
			s.derive(atMost(z, xMax-first), atMost(x, xMax), inFirst, yMin, yMax))
}
