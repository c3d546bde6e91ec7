package lazy

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

// task runs from start to just before end, and takes use of a resource.
type task struct{ start, duration, end, use view }

// newTasks leaves out the tasks that can take nothing. Without uses, each takes 1.
func (s *Store) newTasks(starts, durations, uses []view) []task {
	var tasks []task
	for i, start := range starts {
		t := task{start: start, duration: durations[i], use: constant(1)}
		if uses != nil {
			t.use = uses[i]
		}
		if s.max(t.duration) > 0 && s.max(t.use) > 0 {
			t.end = s.endOf(start, t.duration)
			tasks = append(tasks, t)
		}
	}
	return tasks
}

// endOf returns start + duration, which is a new integer if both may vary.
func (s *Store) endOf(start, duration view) view {
	switch {
	case s.fixed(duration):
		return start.plus(s.min(duration))
	case s.fixed(start):
		return duration.plus(s.min(start))
	}
	end, known := s.ends[[2]view{start, duration}]
	if !known {
		end = s.newInteger(model.Interval(s.min(start)+s.min(duration), s.max(start)+s.max(duration))).view()
		s.ends[[2]view{start, duration}] = end
		s.postEqual([]view{start, duration, end.neg()}, 0, cnf.True)
	}
	return end
}

// backward returns the tasks with time reversed, so that a rule for starts
// serves for ends too.
func backward(tasks []task) []task {
	reversed := make([]task, len(tasks))
	for i, t := range tasks {
		reversed[i] = task{t.end.neg(), t.duration, t.start.neg(), t.use}
	}
	return reversed
}

func (s *Store) watchTasks(id jobID, tasks []task) {
	for _, t := range tasks {
		s.watchBounds(id, t.start)
		if t.end.side != t.start.side {
			s.watchBounds(id, t.end)
		}
		s.watchMin(t.duration, id)
		s.watchMin(t.use, id)
	}
}

// postApart posts that, under guard, two tasks do not overlap. The literals for
// their order let the search decide and learn about it whatever the times are.
func (s *Store) postApart(a, b task, guard cnf.Lit) {
	if s.max(a.end) <= s.min(b.start) || s.max(b.end) <= s.min(a.start) {
		return
	}
	_, known := s.precedences[precedence{a.end, b.start}]
	aIdle, bIdle := s.literalAbove(a.duration, 0).Not(), s.literalAbove(b.duration, 0).Not()
	if !known && guard == cnf.True && aIdle == cnf.False && bIdle == cnf.False {
		aFirst := s.newLit()
		s.postPrecedes(a.end, b.start, aFirst)
		s.postPrecedes(b.end, a.start, aFirst.Not())
		return
	}
	s.clause(guard.Not(), aIdle, bIdle, s.precedes(a.end, b.start), s.precedes(b.end, a.start))
}

// sortByStart keys order by the tasks' earliest starts, and sorts it.
func (s *Store) sortByStart(order []keyed, tasks []task) {
	for i := range order {
		order[i].key = s.min(tasks[order[i].i].start)
	}
	resort(order)
}
