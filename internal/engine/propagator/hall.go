package propagator

// If k different variables lie within an interval of k values, no other can
// enter it. Giving each variable, in order of upper bound, the lowest free
// value finds these Hall intervals: they are the runs of taken values that end
// at an upper bound. This makes allDiff bounds consistent.
//
// López-Ortiz, Quimper, Tromp and van Beek, "A fast and simple algorithm for
// bounds consistency of the alldifferent constraint" (2003).

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/model"
)

// hallIntervals raises lower bounds; a twin on the negated views does the rest.
type hallIntervals struct {
	xs          []integer.View
	byMax       []keyed
	runs, halls []model.Range
	mins        []int64
}

func (s *Poster) postHallIntervals(xs []integer.View, guard cnf.Lit) {
	for _, xs := range [...][]integer.View{xs, integer.Negated(xs)} {
		s.WatchBounds(s.Add(&hallIntervals{xs: xs, byMax: indices(len(xs))}, guard, integer.Optional), xs...)
	}
}

// firstReaching returns the index of the first range that ends at v or later.
func firstReaching(ranges []model.Range, v int64) int {
	lo, hi := 0, len(ranges)
	for lo < hi {
		if mid := (lo + hi) >> 1; ranges[mid].Hi < v {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

func (p *hallIntervals) Propagate(s integer.State) bool {
	s.Charge(4 * len(p.xs))
	for i := range p.byMax {
		p.byMax[i].key = s.Max(p.xs[p.byMax[i].i])
	}
	resort(p.byMax)
	p.runs, p.halls = p.runs[:0], p.halls[:0]
	for _, item := range p.byMax {
		x := p.xs[item.i]
		lo := s.Min(x)
		if i := firstReaching(p.halls, lo); i < len(p.halls) && p.halls[i].Lo <= lo {
			end := p.halls[i].Hi
			if !s.SetMin(x, end+1, s.Note(int64(item.i), end)) {
				return false
			}
		}
		if run := p.take(lo); run.Hi == item.key {
			p.halls = append(p.halls[:firstReaching(p.halls, run.Lo)], run)
		}
	}
	return true
}

// take takes the first free value from lo on, and returns the run it is part of.
func (p *hallIntervals) take(lo int64) model.Range {
	i := firstReaching(p.runs, lo-1)
	if i < len(p.runs) && p.runs[i].Lo <= lo {
		p.runs[i].Hi++
	} else {
		p.runs = slices.Insert(p.runs, i, model.Range{Lo: lo, Hi: lo})
	}
	if i+1 < len(p.runs) && p.runs[i+1].Lo == p.runs[i].Hi+1 {
		p.runs[i].Hi = p.runs[i+1].Hi
		p.runs = slices.Delete(p.runs, i+1, i+2)
	}
	return p.runs[i]
}

// Explain names the narrowest Hall interval that covered the old lower bound.
func (p *hallIntervals) Explain(s integer.Explanation, tag integer.Tag, _ int64) {
	s.Charge(4 * len(p.xs))
	note := s.Notes(tag)
	pushed, end := int(note[0]), note[1]
	p.mins = p.mins[:0]
	for i, x := range p.xs {
		if i != pushed && s.MaxThen(x) <= end {
			p.mins = append(p.mins, s.MinThen(x))
		}
	}
	slices.Sort(p.mins)
	start, count := end, 1
	for start > s.MinThen(p.xs[pushed]) || p.mins[len(p.mins)-count] < start {
		start, count = start-1, count+1
	}
	s.NeedMin(p.xs[pushed], start)
	for i, x := range p.xs {
		if count > 0 && i != pushed && s.MaxThen(x) <= end && s.MinThen(x) >= start {
			s.NeedMin(x, start)
			s.NeedMax(x, end)
			count--
		}
	}
}
