package jump

import (
	"math"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/automaton"
	"github.com/waggle-solver/waggle/internal/search/structure"
	"github.com/waggle-solver/waggle/model"
)

// violation is 0 if constraint i holds, and otherwise about how many moves it is from that.
func (s *state) violation(i int32) float64 {
	if c := &s.constraints[i]; c.atMost {
		return float64(max(c.total, 0)) * c.unit
	}
	c := &s.Model.Constraints[i]
	switch {
	case c.Mode == model.Hold || c.Control.Value(s.values) == 1:
		return s.excess(i)
	case c.Mode == model.Reified && s.excess(i) == 0:
		return 1
	}
	return 0
}

// excess is the violation of a constraint without its control.
func (s *state) excess(i int32) float64 {
	c, total := &s.Model.Constraints[i], s.constraints[i].total
	switch {
	case c.Op == model.Or || c.Op == model.Sum && c.Rel == model.Leq:
		return float64(max(total, 0)) * s.constraints[i].unit
	case c.Op == model.Sum && c.Rel == model.Eq:
		return math.Abs(float64(total)) * s.constraints[i].unit
	case c.Op == model.Sum:
		return count(total == 0)
	case c.Mode == model.Hold && structure.IsFunction(c.Op):
		return count(s.function(c) != c.Args[len(c.Args)-1].Term().Value(s.values))
	case c.Op == model.Arrays:
		return count(!s.ordered(c.Args[0].Terms, c.Args[1].Terms, c.Rel))
	case c.Op == model.Regular:
		return s.distanceToWords(c.Args[0].Terms, s.constraints[i].automaton)
	}
	for _, arg := range c.Args {
		s.ticks += int64(2 * len(arg.Terms))
	}
	switch c.Op {
	case model.AllDiff:
		s.scratch = s.scratch[:0]
		for _, t := range c.Args[0].Terms {
			s.scratch = append(s.scratch, t.Value(s.values))
		}
		slices.Sort(s.scratch)
		s.ticks += int64(4 * len(s.scratch))
		return float64(len(s.scratch) - len(slices.Compact(s.scratch)))
	case model.Table:
		return s.distanceToRows(c.Args[0].Terms, c.Args[1])
	case model.Disjunctive:
		return s.overloads(c.Args[0].Terms, c.Args[1].Terms, nil, 1)
	case model.Cumulative:
		return s.overloads(c.Args[0].Terms, c.Args[1].Terms, c.Args[2].Terms, c.Args[3].Term().Value(s.values))
	default:
		return count(!c.BodyHolds(s.values))
	}
}

func count(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// distanceToRows is the Hamming distance to the nearest row.
func (s *state) distanceToRows(xs []model.Term, rows model.Arg) float64 {
	least := float64(len(xs) + 1)
	for r := 0; r < rows.Rows && least > 0; r++ {
		distance := 0.0
		for j, cell := range rows.Row(r) {
			distance += count(cell.Offset != xs[j].Value(s.values))
		}
		least = min(least, distance)
	}
	return least
}

// ordered compares two lists up to their first difference.
func (s *state) ordered(xs, ys []model.Term, rel model.Rel) bool {
	for i, x := range xs {
		s.ticks++
		if a, b := x.Value(s.values), ys[i].Value(s.values); a != b {
			return a < b
		}
	}
	return rel == model.Leq
}

// distanceToWords is the Hamming distance to the nearest word that is accepted.
func (s *state) distanceToWords(xs []model.Term, a *automaton.Automaton) float64 {
	far, states := int64(len(xs)+1), len(a.Out)
	s.scratch = slices.Grow(s.scratch[:0], 2*states)
	before, after := s.scratch[:states], s.scratch[states:2*states]
	for state := range before {
		before[state] = far
	}
	before[0] = 0
	work := 0
	for _, x := range xs {
		symbol := x.Value(s.values)
		for state := range after {
			after[state] = far
		}
		for state, distance := range before {
			if work++; distance == far {
				continue
			}
			for _, arc := range a.Out[state] {
				if a.Symbols[arc.Letter] == symbol {
					after[arc.To] = min(after[arc.To], distance)
				} else {
					after[arc.To] = min(after[arc.To], distance+1)
				}
			}
			work += len(a.Out[state])
		}
		before, after = after, before
	}
	s.ticks += int64(work / 4)
	for state, distance := range before {
		if a.Accepting[state] {
			far = min(far, distance)
		}
	}
	return float64(far)
}

// overloads counts the tasks that start at a time when the resource is over its capacity.
func (s *state) overloads(starts, durations, uses []model.Term, capacity int64) float64 {
	s.ticks += int64(len(starts) * len(starts))
	total := count(capacity < 0)
	for _, start := range starts {
		time, load := start.Value(s.values), int64(0)
		for j, other := range starts {
			if from := other.Value(s.values); from <= time && time < from+durations[j].Value(s.values) {
				if load++; uses != nil {
					load += uses[j].Value(s.values) - 1
				}
			}
		}
		total += count(load > capacity)
	}
	return total
}
