package lazy

// The tasks that must run within a window cannot be longer than it (overload).
// If they leave no room for another task that starts in the window, that task
// must end last, so it starts when they are done (edge finding).
//
// Carlier and Pinson, "Adjustment of heads and tails for the job-shop problem"
// (1994); Vilím, "Computing explanations for the unary resource constraint" (2005).

import (
	"math"

	"github.com/waggle-solver/waggle/cnf"
)

const (
	// mostOrderedTasks is the most tasks whose pairs all get a literal for their
	// order. A larger machine is a resource of capacity 1.
	mostOrderedTasks = 300
	// mostWindowTasks is the most on which the quadratic rules about windows run.
	mostWindowTasks = 1000
)

// postDisjunctive takes tasks that each use 1.
func (s *Store) postDisjunctive(tasks []task, guard cnf.Lit) {
	if s.canOrder(tasks) {
		s.postOrders(tasks, guard)
	} else {
		s.postTimeTable(tasks, constant(1), guard)
	}
	s.postEdgeFinding(tasks, guard)
}

func (s *Store) postOrders(tasks []task, guard cnf.Lit) {
	for i, a := range tasks {
		for _, b := range tasks[:i] {
			s.postApart(b, a, guard)
		}
	}
}

func (s *Store) canOrder(tasks []task) bool { return len(tasks) <= mostOrderedTasks && s.canSpend() }

// edgeFinding raises starts; a twin with time reversed lowers ends.
type edgeFinding struct {
	tasks   []task
	byStart []keyed
	spans   []span // in the order of byStart
}

// span is a task's window and least duration at the start of a run.
type span struct {
	start, end, length int64
	// work is the length of the spans from this one on that meet the deadline.
	work int64
}

func (s *Store) postEdgeFinding(tasks []task, guard cnf.Lit) {
	var times []view
	for _, t := range tasks {
		times = append(times, t.start, t.end)
	}
	if len(tasks) < 3 || len(tasks) > mostWindowTasks || !s.modest(times...) {
		return
	}
	for _, tasks := range [...][]task{tasks, backward(tasks)} {
		p := &edgeFinding{tasks, indices(len(tasks)), make([]span, len(tasks))}
		s.watchTasks(s.addJob(p, guard, optional), tasks)
	}
}

func (p *edgeFinding) propagate(s *Store) bool {
	s.ticks += int64(len(p.tasks) * len(p.tasks) / 2)
	s.sortByStart(p.byStart, p.tasks)
	for i, item := range p.byStart {
		t := &p.tasks[item.i]
		p.spans[i] = span{start: item.key, end: s.max(t.end), length: s.min(t.duration)}
	}
	for _, sp := range p.spans {
		if sp.length > 0 && !p.meet(s, sp.end) {
			return false
		}
	}
	return true
}

// meet applies both rules to the windows that end at deadline.
func (p *edgeFinding) meet(s *Store, deadline int64) bool {
	// The tasks that meet the deadline cannot be done before finish, because of
	// those that start at crowded or later.
	work, finish, crowded := int64(0), int64(math.MinInt64), int64(0)
	for i := len(p.spans) - 1; i >= 0; i-- {
		sp := &p.spans[i]
		if sp.end <= deadline && sp.length > 0 {
			if work += sp.length; sp.start+work > finish {
				finish, crowded = sp.start+work, sp.start
			}
			if finish > deadline {
				return s.fail(s.note(noTask, crowded, deadline, crowded))
			}
		}
		sp.work = work
	}
	// The window from opening has the least room, of those that hold span i.
	opening, busyUntil := int64(0), int64(math.MinInt64)
	for i := range p.spans {
		sp := &p.spans[i]
		if sp.start >= finish {
			break
		}
		if sp.start+sp.work >= busyUntil {
			opening, busyUntil = sp.start, sp.start+sp.work
		}
		if sp.end > deadline && sp.length > 0 && busyUntil+sp.length > deadline {
			pushed := p.byStart[i].i
			start := p.tasks[pushed].start
			if finish > s.min(start) && !s.setMin(start, finish, s.note(int64(pushed), min(opening, crowded), deadline, crowded)) {
				return false
			}
		}
	}
	return true
}

// noTask stands for the pushed task in the note of an overload.
const noTask = -1

func (p *edgeFinding) explain(s *Store, h hint, _ int64) {
	s.ticks += int64(2 * len(p.tasks))
	pushed, opening, deadline, crowded := int(s.notes[h]), s.notes[h+1], s.notes[h+2], s.notes[h+3]
	inside := func(i int) bool {
		t := &p.tasks[i]
		return i == pushed || s.minThen(t.start) >= opening && s.maxThen(t.end) <= deadline && s.minThen(t.duration) > 0
	}
	// Any deadline before this would be missed as well.
	tooLate := opening
	for i, t := range p.tasks {
		if inside(i) {
			tooLate += s.minThen(t.duration)
		}
	}
	for i, t := range p.tasks {
		if !inside(i) {
			continue
		}
		s.needMin(t.duration, s.minThen(t.duration))
		if i != pushed && s.minThen(t.start) >= crowded {
			s.needMin(t.start, crowded)
		} else {
			s.needMin(t.start, opening)
		}
		if i != pushed {
			s.needMax(t.end, tooLate-1)
		}
	}
}
