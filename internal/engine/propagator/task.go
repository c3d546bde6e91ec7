package propagator

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/model"
)

// task runs from start to just before end, and takes use of a resource.
type task struct{ start, duration, end, use integer.View }

// newTasks leaves out the tasks that can take nothing.
func (s *Poster) newTasks(starts, durations, uses []integer.View) []task {
	var tasks []task
	for i, start := range starts {
		if duration, use := durations[i], uses[i]; s.Max(duration) > 0 && s.Max(use) > 0 {
			tasks = append(tasks, task{start, duration, s.endOf(start, duration), use})
		}
	}
	return tasks
}

// newOptionalTasks is newTasks, but a task that lasts d or nothing becomes one that lasts d and may
// use nothing. Its end is then no integer of its own, and it is ruled out where it cannot fit.
func (s *Poster) newOptionalTasks(starts, durations, uses []integer.View) []task {
	for i, duration := range durations {
		if use := s.Min(uses[i]); s.isOnOff(duration) && s.Fixed(uses[i]) && use > 0 {
			durations[i] = integer.Constant(s.Max(duration))
			uses[i] = integer.View{Side: duration.Side, Scale: use, Offset: -use * s.Lower(duration.Side)}
		}
	}
	return s.newTasks(starts, durations, uses)
}

// isOnOff reports whether x is a multiple of a Boolean.
func (s *Poster) isOnOff(x integer.View) bool { return s.Min(x) == 0 && s.Max(x) == x.Scale }

// useIfPresent returns the least that a task uses, if it uses anything.
func (s *Poster) useIfPresent(t task) int64 {
	if s.isOnOff(t.use) {
		return s.Max(t.use)
	}
	return s.Min(t.use)
}

// endOf returns start + duration, which is a new integer if both may vary.
func (s *Poster) endOf(start, duration integer.View) integer.View {
	switch {
	case s.Fixed(duration):
		return start.Plus(s.Min(duration))
	case s.Fixed(start):
		return duration.Plus(s.Min(start))
	}
	end, known := s.ends[[2]integer.View{start, duration}]
	if !known {
		end = s.NewInteger(model.Interval(s.Min(start)+s.Min(duration), s.Max(start)+s.Max(duration))).View()
		s.ends[[2]integer.View{start, duration}] = end
		s.postEqual([]integer.View{start, duration, end.Neg()}, 0, cnf.True)
	}
	return end
}

// backward returns the tasks with time reversed, so that a rule for starts
// serves for ends too.
func backward(tasks []task) []task {
	return lists.Map(tasks, func(t task) task { return task{t.end.Neg(), t.duration, t.start.Neg(), t.use} })
}

func (s *Poster) watchTasks(w integer.Watcher, tasks []task) {
	for _, t := range tasks {
		s.WatchBounds(w, t.start)
		if t.end.Side != t.start.Side {
			s.WatchBounds(w, t.end)
		}
		s.WatchMin(t.duration, w)
		s.WatchMin(t.use, w)
	}
}

// precedence is the statement first ≤ second.
type precedence struct{ first, second integer.View }

// Precedes returns a literal that implies first ≤ second.
func (s *Poster) Precedes(first, second integer.View) cnf.Lit {
	lit, known := s.precedences[precedence{first, second}]
	if !known {
		lit = s.NewLit()
		s.postPrecedes(first, second, lit)
	}
	return lit
}

func (s *Poster) postPrecedes(first, second integer.View, lit cnf.Lit) {
	s.precedences[precedence{first, second}] = lit
	s.postNotAbove(first, second, lit)
}

// postApart posts that, under guard, two tasks do not overlap. The literals for
// their order let the search decide and learn about it whatever the times are.
func (s *Poster) postApart(a, b task, guard cnf.Lit) {
	if s.Max(a.end) <= s.Min(b.start) || s.Max(b.end) <= s.Min(a.start) {
		return
	}
	_, known := s.precedences[precedence{a.end, b.start}]
	zero := func(amount integer.View) cnf.Lit { return s.Above(amount, 0).Not() }
	excuses := []cnf.Lit{guard.Not(), zero(a.duration), zero(a.use), zero(b.duration), zero(b.use)}
	if !known && !slices.ContainsFunc(excuses, func(l cnf.Lit) bool { return l != cnf.False }) {
		aFirst := s.NewLit()
		s.postPrecedes(a.end, b.start, aFirst)
		s.postPrecedes(b.end, a.start, aFirst.Not())
		return
	}
	s.Clause(append(excuses, s.Precedes(a.end, b.start), s.Precedes(b.end, a.start))...)
}

// presentSpans sorts order by the tasks' earliest starts, and appends in that order the
// spans of those that surely take something.
func presentSpans(s integer.State, spans []span, order []keyed, tasks []task) []span {
	for i := range order {
		order[i].key = s.Min(tasks[order[i].i].start)
	}
	resort(order)
	for _, item := range order {
		if t := &tasks[item.i]; s.Min(t.use) > 0 && s.Min(t.duration) > 0 {
			spans = append(spans, span{task: item.i, start: item.key, end: s.Max(t.end), length: s.Min(t.duration)})
		}
	}
	return spans
}
