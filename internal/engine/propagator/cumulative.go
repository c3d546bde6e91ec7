package propagator

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

// postCumulative posts the time table, which decides the constraint, and two
// additions: an energy check, and the reasoning of a machine for the tasks
// that are too large to run side by side.
func (s *Poster) postCumulative(tasks []task, capacity integer.View, guard cnf.Lit) {
	s.postAtMost([]integer.View{capacity.Neg()}, 0, guard)
	var large []task
	for _, t := range tasks {
		if s.SumFits(t.use, capacity) {
			s.postAtMost([]integer.View{t.use, capacity.Neg()}, 0, s.Conjunction(guard, s.Above(t.duration, 0)))
		}
		if s.useIfPresent(t) > s.Max(capacity)/2 {
			large = append(large, t)
		}
	}
	if len(large) == len(tasks) && s.canOrder(tasks) && s.fixedUses(tasks, capacity) {
		s.postOrders(tasks, guard)
		s.postEdgeFinding(tasks, guard)
		return
	}
	s.postTimeTable(tasks, capacity, guard)
	s.postOverload(tasks, capacity, guard)
	s.postEdgeFinding(large, guard)
	if !s.canOrder(tasks) {
		return
	}
	for i, a := range tasks {
		for _, b := range tasks[:i] {
			if x, y := s.useIfPresent(a), s.useIfPresent(b); x > 0 && y > 0 && x+y > s.Max(capacity) {
				s.postApart(b, a, guard)
			}
		}
	}
}

// fixedUses reports whether the capacity and the uses of the tasks that are present are small constants.
func (s *Poster) fixedUses(tasks []task, capacity integer.View) bool {
	for _, t := range tasks {
		if s.useIfPresent(t) != s.Max(t.use) || !s.SumFits(t.use, capacity) {
			return false
		}
	}
	return s.Fixed(capacity)
}

// overload fails if the tasks that must run within a window need more energy,
// that is duration times use, than the resource has there.
//
// Wolf and Schrader, "O(n log n) overload checking for the cumulative
// constraint and its application" (2005), here in its plain quadratic form.
type overload struct {
	tasks    []task
	capacity integer.View
	byStart  []keyed
	spans    []span // of the tasks that are present, in the order of byStart; the length is the energy
}

func (s *Poster) postOverload(tasks []task, capacity integer.View, guard cnf.Lit) {
	var horizon, energy int64
	for _, t := range tasks {
		horizon = max(horizon, s.Magnitude(t.start), s.Magnitude(t.end))
		energy = arith.SatAdd(energy, arith.SatMul(s.Max(t.duration), s.Max(t.use)))
	}
	if len(tasks) < 3 || len(tasks) > s.Tuning().WindowTasks || s.Max(capacity) <= 0 || max(energy, arith.SatMul(horizon, s.Max(capacity))) >= 1<<60 {
		return
	}
	w := s.Add(&overload{tasks, capacity, indices(len(tasks)), make([]span, len(tasks))}, guard, integer.Optional)
	s.watchTasks(w, tasks)
	s.WatchMin(capacity.Neg(), w)
}

func (p *overload) Propagate(s integer.State) bool {
	p.spans = presentSpans(s, p.spans[:0], p.byStart, p.tasks)
	for i, sp := range p.spans {
		p.spans[i].length *= s.Min(p.tasks[sp.task].use)
	}
	s.Charge(2*len(p.tasks) + len(p.spans)*len(p.spans)/4)
	capacity := s.Max(p.capacity)
	for _, last := range p.spans {
		var energy int64
		for i := len(p.spans) - 1; i >= 0; i-- {
			if sp := &p.spans[i]; sp.end <= last.end {
				if energy += sp.length; energy > capacity*(last.end-sp.start) {
					return s.Fail(s.Note(sp.start, last.end, energy, capacity))
				}
			}
		}
	}
	return true
}

func (p *overload) Explain(s integer.Explanation, tag integer.Tag, _ int64) {
	note := s.Notes(tag)
	opening, deadline, energy, capacity := note[0], note[1], note[2], note[3]
	widened := deadline
	if capacity > 0 {
		widened = opening + (energy-1)/capacity
	}
	s.NeedMax(p.capacity, capacity)
	for _, t := range p.tasks {
		duration, use := s.MinThen(t.duration), s.MinThen(t.use)
		if duration > 0 && use > 0 && s.MinThen(t.start) >= opening && s.MaxThen(t.end) <= deadline {
			s.NeedMin(t.start, opening)
			s.NeedMax(t.end, widened)
			s.NeedMin(t.duration, duration)
			s.NeedMin(t.use, use)
		}
	}
}
