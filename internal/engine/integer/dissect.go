package integer

// In a chain such as s[i] = s[i-1] + x[i], each decision moves the bounds of all
// that follows, so deciding from one end takes quadratic time. Fixing an integer
// in the middle cuts the chain in two, and no later decision reaches across the
// cut: n log n in all, as in nested dissection (George, 1973). The integers
// farthest from anything fixed are the widest, so those are fixed, at the middle
// of their ranges, which leaves room on both sides.
//
// It starts only once a descent has moved every bound many times over, and ends
// when a cut reaches few bounds. A conflict shows that the model is no such
// chain, and makes the next start wait twice as long.

import "github.com/waggle-solver/waggle/cnf"

const (
	dissectionSample = 32   // integers that are looked at for one cut
	dissectionFloor  = 5000 // bound changes that any descent may make
	shortReach       = 128  // a cut that moves fewer bounds is the last
)

type dissection struct {
	// level is where it began, or 0 if it has not in this descent.
	level     int
	ended     bool
	conflicts int64 // the solver's count when it began
	failures  int
	// cut is being fixed, in two decisions. raisedBefore is the trail's length before the first.
	cut          Side
	raisedBefore int
	cursor       uint32
}

// dissect returns the next decision of a dissection, if one is under way or due.
func (s *store) dissect() (cnf.Lit, bool) {
	d := &s.dissection
	if d.level == 0 {
		allowed := (s.tuning.DescentRaises*int64(len(s.integers)) + dissectionFloor) << d.failures
		if len(s.levels) == 0 || int64(len(s.raised)-s.levels[0].raised) <= allowed {
			return cnf.True, false
		}
		d.level, d.ended, d.conflicts, d.cut = len(s.levels), false, s.sat.Stats().Conflicts, constantSide
	}
	if !d.ended && d.cut != constantSide {
		if x := d.cut; !s.Fixed(x.View()) {
			return s.temporaryLiteral(x, s.Upper(x)), true
		}
		d.ended = len(s.raised)-d.raisedBefore < shortReach
	}
	if d.ended {
		return cnf.True, false
	}
	x, found := s.widestOfSample()
	if d.ended = !found; d.ended {
		return cnf.True, false
	}
	d.cut, d.raisedBefore = x, len(s.raised)
	lo, hi := s.lower[x], s.Upper(x)
	value := lo + int64(Distance(lo, hi)/2)
	if hint, ok := s.hintFor(x); ok {
		value = min(max(hint, lo), hi)
	}
	if value == hi {
		return s.temporaryLiteral(x, hi), true
	}
	return s.temporaryLiteral(x, s.bounds[x].roundUp(value+1)).Not(), true
}

// widestOfSample looks at integers that are spread evenly over the open ones.
func (s *store) widestOfSample() (widest Side, found bool) {
	const goldenRatio = 0x9e3779b9
	var width uint64
	for seen := 0; seen < dissectionSample && s.unfixed > 0; {
		s.Charge(1)
		s.dissection.cursor += goldenRatio
		i := int(uint64(s.dissection.cursor) * uint64(s.unfixed) >> 32)
		x := s.open[i]
		if s.Fixed(x.View()) {
			s.closeOpen(i)
			continue
		}
		if seen++; Distance(s.lower[x], s.Upper(x)) > width {
			widest, width = x, Distance(s.lower[x], s.Upper(x))
		}
	}
	return widest, width > 0
}

// undoDissection follows a return to the end of a level.
func (s *store) undoDissection(level int) {
	const mostFailures = 20
	d := &s.dissection
	if d.level == 0 {
		return
	}
	if !d.ended && s.sat.Stats().Conflicts > d.conflicts {
		d.failures = min(d.failures+1, mostFailures)
	}
	if d.ended = true; level < d.level {
		d.level = 0
	}
}
