package propagator

// The tasks that must run within a window cannot be longer than it (overload).
// If they leave no room for another task that starts in the window, that task
// must end last, so it starts when they are done (edge finding).
//
// Carlier and Pinson, "Adjustment of heads and tails for the job-shop problem"
// (1994); Vilím, "Computing explanations for the unary resource constraint" (2005).

import (
	"math"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

// postDisjunctive takes tasks that each use 1 or nothing. Too many to order in pairs share a resource of capacity 1.
func (s *Poster) postDisjunctive(tasks []task, guard cnf.Lit) {
	if s.canOrder(tasks) {
		s.postOrders(tasks, guard)
	} else {
		s.postTimeTable(tasks, integer.Constant(1), guard)
	}
	s.postEdgeFinding(tasks, guard)
}

func (s *Poster) postOrders(tasks []task, guard cnf.Lit) {
	for i, a := range tasks {
		for _, b := range tasks[:i] {
			s.postApart(b, a, guard)
		}
	}
}

func (s *Poster) canOrder(tasks []task) bool {
	return len(tasks) <= s.Tuning().OrderedTasks && s.CanAffordLiterals()
}

// edgeFinding raises starts; a twin with time reversed lowers ends.
type edgeFinding struct {
	tasks   []task
	byStart []keyed
	spans   []span // of the tasks that are present, in the order of byStart
}

// span is a task's window and least duration at the start of a run.
type span struct {
	task               int32
	start, end, length int64
	// work is the length of the spans from this one on that meet the deadline.
	work int64
}

func (s *Poster) postEdgeFinding(tasks []task, guard cnf.Lit) {
	var times []integer.View
	for _, t := range tasks {
		times = append(times, t.start, t.end)
	}
	if len(tasks) < 3 || len(tasks) > s.Tuning().WindowTasks || !s.SumFits(times...) {
		return
	}
	for _, tasks := range [...][]task{tasks, backward(tasks)} {
		p := &edgeFinding{tasks, indices(len(tasks)), make([]span, len(tasks))}
		s.watchTasks(s.Add(p, guard, integer.Optional), tasks)
	}
}

func (p *edgeFinding) Propagate(s integer.State) bool {
	p.spans = presentSpans(s, p.spans[:0], p.byStart, p.tasks)
	s.Charge(2*len(p.tasks) + len(p.spans)*len(p.spans)/2)
	for _, sp := range p.spans {
		if !p.meet(s, sp.end) {
			return false
		}
	}
	return true
}

// meet applies both rules to the windows that end at deadline.
func (p *edgeFinding) meet(s integer.State, deadline int64) bool {
	// The tasks that meet the deadline cannot be done before finish, because of
	// those that start at crowded or later.
	work, finish, crowded := int64(0), int64(math.MinInt64), int64(0)
	for i := len(p.spans) - 1; i >= 0; i-- {
		sp := &p.spans[i]
		if sp.end <= deadline {
			if work += sp.length; sp.start+work > finish {
				finish, crowded = sp.start+work, sp.start
			}
			if finish > deadline {
				return s.Fail(s.Note(noTask, crowded, deadline, crowded))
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
		if sp.end > deadline && busyUntil+sp.length > deadline {
			start := p.tasks[sp.task].start
			if finish > s.Min(start) && !s.SetMin(start, finish, s.Note(int64(sp.task), min(opening, crowded), deadline, crowded)) {
				return false
			}
		}
	}
	return true
}

// noTask stands for the pushed task in the note of an overload.
const noTask = -1

func (p *edgeFinding) Explain(s integer.Explanation, tag integer.Tag, _ int64) {
	s.Charge(2 * len(p.tasks))
	note := s.Notes(tag)
	pushed, opening, deadline, crowded := int(note[0]), note[1], note[2], note[3]
	inside := func(i int) bool {
		t := &p.tasks[i]
		return i == pushed || s.MinThen(t.start) >= opening && s.MaxThen(t.end) <= deadline && s.MinThen(t.duration) > 0 && s.MinThen(t.use) > 0
	}
	// Any deadline before this would be missed as well.
	tooLate := opening
	for i, t := range p.tasks {
		if inside(i) {
			tooLate += s.MinThen(t.duration)
		}
	}
	for i, t := range p.tasks {
		if !inside(i) {
			continue
		}
		s.NeedMin(t.duration, s.MinThen(t.duration))
		s.NeedMin(t.use, 1)
		if i != pushed && s.MinThen(t.start) >= crowded {
			s.NeedMin(t.start, crowded)
		} else {
			s.NeedMin(t.start, opening)
		}
		if i != pushed {
			s.NeedMax(t.end, tooLate-1)
		}
	}
}
