package propagator

// A task whose latest start is before its earliest end surely runs in between.
// These compulsory parts add up to a profile, which must fit the capacity, and
// which pushes a task off the times where it would not fit on top. Each push
// is explained by a single point in time where that is affordable.
//
// Schutt, Feydy, Stuckey and Wallace, "Explaining the cumulative propagator" (2011).

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

// pointwiseSteps is the most steps, each of its own duration, in which a task
// is pushed over one stretch of the profile. A longer stretch is taken at once.
const pointwiseSteps = 4

type timeTable struct {
	// tasks holds the tasks, and then the same with time reversed.
	tasks    [2][]task
	capacity integer.View

	parts        []part  // by task
	opens, shuts []keyed // the parts that use something
	profile      []stretch
	peak         stretch
	all          []int32 // the tasks' indices
	// The fields above are those of the latest run. If that has been undone or cut short,
	// finished differs from runs, and everything is looked at again.
	runs     int64
	finished integer.Reversible
}

// part is a task's compulsory part, which is empty unless from < to.
type part struct{ from, to, use int64 }

// stretch is a time during which the profile has one height above 0.
type stretch struct{ from, to, height int64 }

// The rules of timeTable. Its notes are a rule, a task, and a span of time.
const (
	pushesStart int64 = iota
	pushesEnd
	limitsUse
	needsCapacity
)

func (s *Poster) postTimeTable(tasks []task, capacity integer.View, guard cnf.Lit) {
	p := &timeTable{tasks: [2][]task{tasks, backward(tasks)}, capacity: capacity, parts: make([]part, len(tasks)), runs: 1}
	w := s.Add(p, guard, integer.Costly)
	for i := range tasks {
		p.all = append(p.all, int32(i))
		s.watchTasks(w.Reporting(i), tasks[i:i+1])
	}
	s.WatchMin(capacity.Neg(), w.Reporting(len(tasks)))
}

// update reads a task's part, and reports whether that changes the profile.
func (p *timeTable) update(s integer.State, i int32) bool {
	t, old := &p.tasks[0][i], p.parts[i]
	now := part{s.Max(t.start), s.Min(t.end), 0}
	if now.from < now.to {
		now.use = s.Min(t.use)
	}
	if p.parts[i] = now; old.use == 0 && now.use > 0 {
		p.opens, p.shuts = append(p.opens, keyed{i: i}), append(p.shuts, keyed{i: i})
	}
	return now != old && max(old.use, now.use) > 0
}

// build computes the profile and its peak.
func (p *timeTable) build() {
	unloaded := func(k keyed) bool { return p.parts[k.i].use == 0 }
	p.opens, p.shuts = slices.DeleteFunc(p.opens, unloaded), slices.DeleteFunc(p.shuts, unloaded)
	for i := range p.opens {
		p.opens[i].key, p.shuts[i].key = p.parts[p.opens[i].i].from, p.parts[p.shuts[i].i].to
	}
	resort(p.opens)
	resort(p.shuts)
	p.profile, p.peak = p.profile[:0], stretch{}
	var since, height int64
	for opens, shuts := p.opens, p.shuts; len(shuts) > 0; {
		var time, change int64
		if len(opens) > 0 && opens[0].key < shuts[0].key {
			time, change, opens = opens[0].key, p.parts[opens[0].i].use, opens[1:]
		} else {
			time, change, shuts = shuts[0].key, -p.parts[shuts[0].i].use, shuts[1:]
		}
		if height > 0 && time > since {
			p.profile = append(p.profile, stretch{since, time, height})
			if height > p.peak.height {
				p.peak = stretch{since, time, height}
			}
		}
		since, height = time, height+change
	}
}

// catchUp brings the profile up to date, and returns the tasks that may no longer fit it.
func (p *timeTable) catchUp(s integer.State) []int32 {
	moved, reshaped := s.Changes(), false
	if p.finished.Get() != p.runs || len(moved) > len(p.all) || slices.Contains(moved, int32(len(p.all))) {
		moved = p.all
	}
	p.runs++
	s.Charge(2 * len(moved))
	for _, i := range moved {
		reshaped = p.update(s, i) || reshaped
	}
	if !reshaped {
		return moved
	}
	s.Charge(4 * len(p.opens))
	p.build()
	return p.all
}

func (p *timeTable) Propagate(s integer.State) bool {
	suspects := p.catchUp(s)
	if peak := p.peak; peak.height > s.Min(p.capacity) {
		middle := peak.from + int64(integer.Distance(peak.from, peak.to)/2)
		if !s.SetMin(p.capacity, peak.height, s.Note(needsCapacity, noTask, middle, middle+1)) {
			return false
		}
	}
	if s.Checking() {
		return true
	}
	s.Charge(2 * len(suspects))
	capacity := s.Max(p.capacity)
	for _, suspect := range suspects {
		i, t := int(suspect), &p.tasks[0][suspect]
		if s.Max(t.use) <= capacity-p.peak.height {
			continue
		}
		movable := s.Min(t.use) > 0 && (!s.Fixed(t.start) || !s.Fixed(t.end))
		if movable && s.Min(t.duration) > 0 && (!p.pushStart(s, i, capacity) || !p.pushEnd(s, i, capacity)) {
			return false
		}
		if !s.Fixed(t.use) && !p.limitUse(s, i, capacity) {
			return false
		}
	}
	s.Set(&p.finished, p.runs)
	return true
}

// firstAfter returns the index of the first stretch that ends after time.
func (p *timeTable) firstAfter(time int64) int {
	lo, hi := 0, len(p.profile)
	for lo < hi {
		if mid := (lo + hi) >> 1; p.profile[mid].to <= time {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

func (pt part) covers(st stretch) bool { return pt.from <= st.from && st.to <= pt.to }

func (p *timeTable) pushStart(s integer.State, i int, capacity int64) bool {
	t := &p.tasks[0][i]
	room, start, end := capacity-s.Min(t.use), s.Min(t.start), s.Min(t.end)
	for _, st := range p.profile[p.firstAfter(start):] {
		if st.from >= end {
			break
		}
		if st.height > room && st.to > start && !p.parts[i].covers(st) {
			if !p.pushOver(s, pushesStart, i, st.from, st.to) {
				return false
			}
			start, end = s.Min(t.start), s.Min(t.end)
		}
	}
	return true
}

func (p *timeTable) pushEnd(s integer.State, i int, capacity int64) bool {
	t := &p.tasks[0][i]
	room, start, end := capacity-s.Min(t.use), s.Max(t.start), s.Max(t.end)
	for j := min(p.firstAfter(end), len(p.profile)-1); j >= 0 && p.profile[j].to > start; j-- {
		if st := p.profile[j]; st.height > room && st.from < end && !p.parts[i].covers(st) {
			if !p.pushOver(s, pushesEnd, i, -st.to, -st.from) {
				return false
			}
			start, end = s.Max(t.start), s.Max(t.end)
		}
	}
	return true
}

// pushOver moves task i past a stretch that it overlaps, in the direction of
// time that rule names.
func (p *timeTable) pushOver(s integer.State, rule int64, i int, from, to int64) bool {
	t := &p.tasks[rule][i]
	for s.Min(t.start) < to && s.Min(t.end) > max(from, s.Min(t.start)) {
		point := min(s.Min(t.end), to) - 1
		until := point + 1
		if integer.Distance(point, to)/pointwiseSteps >= uint64(s.Min(t.duration)) {
			until = to
		}
		if !s.SetMin(t.start, until, s.Note(rule, int64(i), point, until)) {
			return false
		}
	}
	return true
}

func (p *timeTable) limitUse(s integer.State, i int, capacity int64) bool {
	use, own := p.tasks[0][i].use, p.parts[i]
	if own.from >= own.to {
		return true
	}
	for _, st := range p.profile[p.firstAfter(own.from):] {
		if st.from >= own.to {
			break
		}
		// The last point in common moves a start that is tried from the left furthest.
		room, point := capacity-(st.height-own.use), min(st.to, own.to)-1
		if room < s.Max(use) && !s.SetMax(use, room, s.Note(limitsUse, int64(i), point, point+1)) {
			return false
		}
	}
	return true
}

func (p *timeTable) Explain(s integer.Explanation, tag integer.Tag, bound int64) {
	note := s.Notes(tag)
	rule, subject, from, to := note[0], int(note[1]), note[2], note[3]
	tasks := p.tasks[0]
	if rule == needsCapacity {
		needLoad(s, tasks, subject, from, to, bound)
		return
	}
	if rule == pushesEnd {
		tasks = p.tasks[1]
	}
	t, capacity := tasks[subject], s.MaxThen(p.capacity)
	s.NeedMax(p.capacity, capacity)
	s.NeedMin(t.end, from+1)
	use := 1 - bound // the least that was ruled out
	if rule == limitsUse {
		s.NeedMax(t.start, from)
	} else {
		use = s.MinThen(t.use)
		s.NeedMin(t.use, use)
		if to > from+1 {
			s.NeedMin(t.duration, 1)
		}
	}
	needLoad(s, tasks, subject, from, to, capacity-use+1)
}

// needLoad names tasks other than subject that ran throughout a span of time,
// and used at least load between them.
func needLoad(s integer.Explanation, tasks []task, subject int, from, to, load int64) {
	s.Charge(2 * len(tasks))
	useThroughout := func(i int) int64 {
		if t := &tasks[i]; i != subject && s.MaxThen(t.start) <= from && s.MinThen(t.end) >= to {
			return s.MinThen(t.use)
		}
		return 0
	}
	surplus := -load
	for i := range tasks {
		surplus += useThroughout(i)
	}
	for i := range tasks {
		use, t := useThroughout(i), &tasks[i]
		if use <= surplus {
			surplus -= use
			continue
		}
		s.NeedMax(t.start, from)
		s.NeedMin(t.end, to)
		s.NeedMin(t.use, use)
	}
}
