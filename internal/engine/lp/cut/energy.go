package cut

// A task's energy is its duration times its use, and a resource supplies its
// capacity in each unit of time. So the tasks that lie in a window cannot have
// more energy than that, and a set of tasks cannot all be early.
//
// Hooker, "Integrated methods for optimization" (2012), on relaxations of
// cumulative; Queyranne, "Structure of a simple scheduling polyhedron" (1993).

import (
	"cmp"
	"math"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
)

// Unknown is a Head or Tail about which nothing is known.
const Unknown = math.MinInt64

// Task uses some of a resource for some time. Neither amount is negative.
type Task struct {
	Start, Duration, Use linear.View
	// If the task has any energy, it starts at Head or later, and ends at least
	// Tail before the resource's horizon.
	Head, Tail int64
}

// Resource is tasks that together never use more than the capacity.
type Resource struct {
	Tasks             []Task
	Capacity, Horizon linear.View
}

// mostThresholds is how many starts of a window are tried.
const mostThresholds = 48

// placed is a task under the present bounds.
type placed struct {
	Task
	duration, use int64 // the least
}

// Energy offers cuts for the windows that end at the horizon, for those that end
// at a deadline, and on the starts of the tasks. The horizon is never before earliestHorizon.
func (s *Separator) Energy(r *Resource, earliestHorizon int64) {
	_, capacity := s.box.Bounds(r.Capacity)
	if capacity <= 0 {
		return
	}
	var beforeHorizon, beforeDeadline []placed
	for _, t := range r.Tasks {
		earliest, latest := s.box.Bounds(t.Start)
		duration, longest := s.box.Bounds(t.Duration)
		use, _ := s.box.Bounds(t.Use)
		if max(-earliest, latest, longest) > 1<<60 {
			continue
		}
		if t.Head = max(t.Head, earliest); t.Tail != Unknown {
			beforeHorizon = append(beforeHorizon, placed{t, duration, use})
		}
		t.Tail = -latest - longest
		beforeDeadline = append(beforeDeadline, placed{t, duration, use})
	}
	s.windows(beforeHorizon, capacity, r.Horizon, earliestHorizon)
	s.windows(beforeDeadline, capacity, linear.Constant(0), 0)
	s.completions(beforeDeadline, capacity)
}

// thresholds returns some of the heads, with the least.
func thresholds(tasks []placed) []int64 {
	var heads, chosen []int64
	for _, t := range tasks {
		heads = append(heads, t.Head)
	}
	slices.Sort(heads)
	heads = slices.Compact(heads)
	for i := 0; i < len(heads); i += 1 + len(heads)/mostThresholds {
		chosen = append(chosen, heads[i])
	}
	return chosen
}

// energyAfter returns k·v, a lower bound on the energy that a task has after a time.
func (s *Separator) energyAfter(t *placed, time int64) (k int64, v linear.View) {
	early := max(0, arith.SatAdd(time, -t.Head))
	if t.duration > 0 && (t.Duration.Scale == 0 || float64(t.duration)*t.Use.At(s.x) > float64(t.use)*t.Duration.At(s.x)) {
		return max(0, t.duration-early), t.Use
	}
	_, longest := s.box.Bounds(t.Duration)
	switch {
	case early >= longest:
		return 0, linear.Constant(0)
	case t.duration == 0 && s.box.Binary(t.Duration.Column): // an optional task
		present := t.Duration.Column.View()
		if t.Duration.Scale < 0 {
			present = present.Not()
		}
		return arith.SatMul(t.use, longest-early), present
	}
	return t.use, linear.View{Column: t.Duration.Column, Scale: t.Duration.Scale, Offset: t.Duration.Offset - early}
}

// windows offers Σ energy ≤ capacity·(horizon - tail - head), with the best tail for each head.
func (s *Separator) windows(tasks []placed, capacity int64, horizon linear.View, earliestHorizon int64) {
	slices.SortStableFunc(tasks, func(a, b placed) int { return cmp.Compare(b.Tail, a.Tail) })
	heads := thresholds(tasks)
	if len(tasks) > 0 && arith.SatAdd(heads[0], tasks[0].Tail) > earliestHorizon {
		heads = append(heads, earliestHorizon-tasks[0].Tail)
	}
	for _, head := range heads {
		best, count, energy := epsilon, 0, 0.0
		sure := false // that some task lies in the window, whose length is then not negative
		for i := range tasks {
			t := &tasks[i]
			k, v := s.energyAfter(t, head)
			energy += float64(k) * v.At(s.x)
			sure = sure || t.duration > 0 && t.use > 0 && t.Head+t.duration >= head
			excess := energy - float64(capacity)*(horizon.At(s.x)-float64(t.Tail)-float64(head))
			if excess > best && (sure || arith.SatAdd(head, t.Tail) <= earliestHorizon) {
				best, count = excess, i+1
			}
		}
		if s.work += int64(8 * len(tasks)); count == 0 {
			continue
		}
		cut := new(linear.Sum).Add(-capacity, horizon)
		for i := range tasks[:count] {
			cut.Add(s.energyAfter(&tasks[i], head))
		}
		s.offer(cut.Plus(cut.Times(capacity, cut.Total(head, tasks[count-1].Tail))).NotPositive())
	}
}

// completions offers, for tasks that start after a head, that their energy's
// centre lies no earlier than if it filled the resource from then on.
func (s *Separator) completions(tasks []placed, capacity int64) {
	tasks = slices.DeleteFunc(tasks, func(t placed) bool { return t.duration == 0 || t.use == 0 })
	middle := func(t placed) float64 { return t.Start.At(s.x) + float64(t.duration)/2 }
	slices.SortStableFunc(tasks, func(a, b placed) int { return cmp.Compare(middle(a), middle(b)) })
	best, bestHead, count := leastEfficacy, int64(0), 0
	for _, head := range thresholds(tasks) {
		var energy, moment, squares float64
		for i, t := range tasks {
			if t.Head < head {
				continue
			}
			e := float64(t.duration) * float64(t.use)
			energy, moment, squares = energy+e, moment+e*(middle(t)-float64(head)), squares+e*e
			if efficacy := (energy*energy/float64(2*capacity) - moment) / math.Sqrt(squares); efficacy > best {
				best, bestHead, count = efficacy, head, i+1
			}
		}
		s.work += int64(6 * len(tasks))
	}
	cut, energy := new(linear.Sum), int64(0)
	for _, t := range tasks[:count] {
		if t.Head >= bestHead {
			e := cut.Times(t.duration, t.use)
			weight := cut.Times(e, capacity)
			cut.Add(cut.Times(-2, weight), t.Start).Plus(cut.Times(weight, cut.Total(cut.Times(2, bestHead), -t.duration)))
			energy = cut.Total(energy, e)
		}
	}
	s.offer(cut.Plus(cut.Times(energy, energy)).NotPositive())
}
