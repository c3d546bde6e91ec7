package simplex

// The dual objective is piecewise linear along an edge, with a breakpoint where
// a reduced cost changes sign. While it still rises, that variable is flipped to
// its other bound and the step goes on. Breakpoints that tie within the
// tolerance are passed as a group, so that the largest pivot of them can be taken.
//
// Fourer, "Notes on the dual simplex method" (1994); Harris, "Pivot selection
// methods of the Devex LP code" (1973).

import "math"

// breakpoint is reached after a dual step of room/slope.
type breakpoint struct {
	variable    int32
	slope, room float64
}

// ratioTest returns the entering variable, which is -1 if the edge never stops
// rising, and the variables to flip.
func (s *Solver) ratioTest(excess float64) (entering breakpoint, flips []breakpoint) {
	sign, rise := math.Copysign(1, excess), math.Abs(excess)
	points, reach := s.breakpoints[:0], math.Inf(1)
	for _, e := range s.pivotRow {
		direction := float64(s.status[e.Index])
		if slope := e.Value * sign * direction; slope > pivotTolerance {
			room := s.reduced[e.Index] * direction
			points = append(points, breakpoint{e.Index, slope, room})
			if room+dualTolerance < reach*slope {
				reach = (room + dualTolerance) / slope
			}
		}
	}
	s.breakpoints = points

	// A coarse pass discards most breakpoints, so that the fine one is short.
	near, drop := 0, 0.0
	for step := max(reach, dualTolerance); near < len(points) && drop < rise; step *= 8 {
		var next float64
		near, drop, next = s.pass(points, near, drop, step)
		step = max(step, next/8)
	}
	if len(points) == 0 || drop < rise-primalTolerance {
		return breakpoint{variable: -1}, nil
	}
	points, s.groups = points[:near], append(s.groups[:0], 0)
	for near, drop = 0, 0; near < len(points) && drop < rise; {
		near, drop, reach = s.pass(points, near, drop, reach)
		s.groups = append(s.groups, near)
	}
	return s.choosePivot(points[:near])
}

// pass moves the breakpoints within a step to the front of points[from:], and
// adds what they take off the objective's slope to drop. It returns where they
// end, and the longest step that passes no other by more than the tolerance.
func (s *Solver) pass(points []breakpoint, from int, drop, step float64) (end int, _, reach float64) {
	const rounding = 1e-12
	end, reach = from, math.Inf(1)
	step += rounding * math.Abs(step)
	for k := from; k < len(points); k++ {
		if b := points[k]; !(b.room > step*b.slope) {
			drop += b.slope * (s.upper[b.variable] - s.lower[b.variable])
			points[k], points[end] = points[end], b
			end++
		} else if b.room+dualTolerance < reach*b.slope {
			reach = (b.room + dualTolerance) / b.slope
		}
	}
	s.work += int64(2 * (len(points) - from))
	return end, drop, reach
}

// choosePivot takes the largest pivot of the last group that has a fair one.
func (s *Solver) choosePivot(points []breakpoint) (entering breakpoint, flips []breakpoint) {
	const fair = 0.05
	largest := 0.0
	for _, b := range points {
		largest = max(largest, b.slope)
	}
	for g := len(s.groups) - 2; ; g-- {
		for _, b := range points[s.groups[g]:s.groups[g+1]] {
			if b.slope > entering.slope {
				entering = b
			}
		}
		if entering.slope >= fair*min(largest, 1) {
			return entering, points[:s.groups[g]]
		}
	}
}
