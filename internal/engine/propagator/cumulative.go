package lazy

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
)

// postCumulative posts the time table, which decides the constraint, and two
// additions: an energy check, and the reasoning of a machine for the tasks
// that are too large to run side by side.
func (s *Store) postCumulative(tasks []task, capacity view, guard cnf.Lit) {
	s.postAtMost([]view{capacity.neg()}, 0, guard)
	var large []task
	for _, t := range tasks {
		if s.modest(t.use, capacity) {
			s.postAtMost([]view{t.use, capacity.neg()}, 0, s.conjunction(guard, s.literalAbove(t.duration, 0)))
		}
		if s.min(t.use) > s.max(capacity)/2 {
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
			if s.min(a.use) > 0 && s.min(b.use) > 0 && s.min(a.use)+s.min(b.use) > s.max(capacity) {
				s.postApart(b, a, guard)
			}
		}
	}
}

// fixedUses reports whether the uses and the capacity are small constants.
func (s *Store) fixedUses(tasks []task, capacity view) bool {
	for _, t := range tasks {
		if !s.fixed(t.use) || !s.modest(t.use, capacity) {
			return false
		}
	}
	return s.fixed(capacity)
}

// overload fails if the tasks that must run within a window need more energy,
// that is duration times use, than the resource has there.
//
// Wolf and Schrader, "O(n log n) overload checking for the cumulative
// constraint and its application" (2005), here in its plain quadratic form.
type overload struct {
	tasks    []task
	capacity view
	byStart  []keyed
	spans    []span // in the order of byStart; the length is the energy
}

func (s *Store) postOverload(tasks []task, capacity view, guard cnf.Lit) {
	var horizon, energy int64
	for _, t := range tasks {
		horizon = max(horizon, s.magnitude(t.start), s.magnitude(t.end))
		energy = arith.SatAdd(energy, arith.SatMul(s.max(t.duration), s.max(t.use)))
	}
	if len(tasks) < 3 || len(tasks) > mostWindowTasks || s.max(capacity) <= 0 || max(energy, arith.SatMul(horizon, s.max(capacity))) >= 1<<60 {
		return
	}
	id := s.addJob(&overload{tasks, capacity, indices(len(tasks)), make([]span, len(tasks))}, guard, optional)
	s.watchTasks(id, tasks)
	s.watchMin(capacity.neg(), id)
}

func (p *overload) propagate(s *Store) bool {
	s.ticks += int64(len(p.tasks) * len(p.tasks) / 4)
	s.sortByStart(p.byStart, p.tasks)
	for i, item := range p.byStart {
		t := &p.tasks[item.i]
		p.spans[i] = span{start: item.key, end: s.max(t.end), length: s.min(t.duration) * s.min(t.use)}
	}
	capacity := s.max(p.capacity)
	for _, last := range p.spans {
		var energy int64
		for i := len(p.spans) - 1; i >= 0; i-- {
			if sp := &p.spans[i]; sp.end <= last.end && sp.length > 0 {
				if energy += sp.length; energy > capacity*(last.end-sp.start) {
					return s.fail(s.note(sp.start, last.end, energy, capacity))
				}
			}
		}
	}
	return true
}

func (p *overload) explain(s *Store, h hint, _ int64) {
	opening, deadline, energy, capacity := s.notes[h], s.notes[h+1], s.notes[h+2], s.notes[h+3]
	widened := deadline
	if capacity > 0 {
		widened = opening + (energy-1)/capacity
	}
	s.needMax(p.capacity, capacity)
	for _, t := range p.tasks {
		duration, use := s.minThen(t.duration), s.minThen(t.use)
		if duration > 0 && use > 0 && s.minThen(t.start) >= opening && s.maxThen(t.end) <= deadline {
			s.needMin(t.start, opening)
			s.needMax(t.end, widened)
			s.needMin(t.duration, duration)
			s.needMin(t.use, use)
		}
	}
}
