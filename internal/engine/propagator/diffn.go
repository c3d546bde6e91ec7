package propagator

// Two rectangles do not overlap if one ends before the other starts, on one of the
// axes. That alone is blind to a lack of room, so each axis is also a cumulative
// resource: the rectangles that cross a line fit side by side in the extent that
// all of them have along it. Those that surely cross one line are a disjunctive
// resource too.
//
// Aggoun and Beldiceanu, "Extending CHIP in order to solve complex scheduling and
// placement problems" (1993); Simonis and O'Sullivan, "Search strategies for
// rectangle packing" (2008).

import (
	"cmp"
	"math"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/model"
)

// axes has the rectangles as tasks along x, and again along y. A task's use is the
// size on the other axis.
type axes [2][]task

func (s *Poster) postDiffn(xs, ys, widths, heights []integer.View, guard cnf.Lit) {
	r := axes{s.newTasks(xs, widths, heights), s.newTasks(ys, heights, widths)}
	n := len(r[0])
	if n < 2 {
		return
	}
	pairs, few := s.pairsThatMayOverlap(r)
	s.postRelaxation(r[0], r[1], guard)
	s.postRelaxation(r[1], r[0], guard)
	if few {
		for _, pair := range pairs {
			s.postSeparated(r, pair[0], pair[1], guard)
		}
		s.postStacks(r[0], r[1], guard)
		s.postStacks(r[1], r[0], guard)
		return
	}
	w := s.Add(&rectanglePairs{axes: r, moved: newWorklist(n), parts: make([][2]part, n)}, guard, integer.Moderate)
	for i := range n {
		s.watchTasks(w.Reporting(i), []task{r[0][i], r[1][i]})
	}
}

// pairsThatMayOverlap lists them, unless they are too many to get literals.
func (s *Poster) pairsThatMayOverlap(r axes) (pairs [][2]int, few bool) {
	most := s.Tuning().OrderedTasks * s.Tuning().OrderedTasks / 2
	for i := 0; i < len(r[0]) && len(pairs) <= most && s.ctx.Err() == nil; i++ {
		for j := range i {
			ways := r.separations(j, i)
			if !slices.ContainsFunc(ways[:], func(w separation) bool { return s.Max(w.end) <= s.Min(w.start) }) {
				pairs = append(pairs, [2]int{j, i})
			}
		}
	}
	return pairs, len(pairs) <= most && s.CanAffordLiterals()
}

// postStacks finds the maximal sets of rectangles that surely cross one line along an
// axis. Across it, each is a disjunctive resource, and gets edge finding.
func (s *Poster) postStacks(along, across []task, guard cnf.Lit) {
	var entering, crossing []int
	for i, t := range along {
		if s.Max(t.start) < s.Min(t.end) {
			entering = append(entering, i)
		}
	}
	slices.SortStableFunc(entering, func(i, j int) int { return cmp.Compare(s.Max(along[i].start), s.Max(along[j].start)) })
	for at, i := range entering {
		crossing = append(crossing, i)
		hasLeft := func(j int) bool {
			return at+1 == len(entering) || s.Min(along[j].end) <= s.Max(along[entering[at+1]].start)
		}
		if slices.ContainsFunc(crossing, hasLeft) {
			stack := make([]task, len(crossing))
			for k, j := range crossing {
				stack[k] = across[j]
			}
			s.postEdgeFinding(stack, guard)
			crossing = slices.DeleteFunc(crossing, hasLeft)
		}
	}
}

// postRelaxation posts the tasks along one axis as a cumulative. Its capacity
// follows the greatest end across, so that a bound on an objective lowers it.
func (s *Poster) postRelaxation(along, across []task, guard cnf.Lit) {
	var ends, all []integer.View
	bottom, lowestTop, highestTop := int64(math.MaxInt64), int64(math.MinInt64), int64(math.MinInt64)
	for _, t := range across {
		ends, all = append(ends, t.end), append(all, t.start, t.end)
		bottom, lowestTop, highestTop = min(bottom, s.Min(t.start)), max(lowestTop, s.Min(t.end)), max(highestTop, s.Max(t.end))
	}
	if !s.SumFits(all...) {
		return
	}
	top := integer.Constant(highestTop)
	if lowestTop < highestTop {
		top = s.NewInteger(model.Interval(lowestTop, highestTop)).View()
		s.postMax(ends, top)
	}
	s.postCumulative(along, top.Plus(-bottom), guard)
}

// separation is one of the four ways for two rectangles to be apart: end ≤ start.
type separation struct{ end, start integer.View }

func (r axes) separations(i, j int) [4]separation {
	return [4]separation{
		{r[0][i].end, r[0][j].start}, {r[0][j].end, r[0][i].start},
		{r[1][i].end, r[1][j].start}, {r[1][j].end, r[1][i].start},
	}
}

func (r axes) sizes(i, j int) [4]integer.View {
	return [4]integer.View{r[0][i].duration, r[0][i].use, r[0][j].duration, r[0][j].use}
}

// postSeparated gives each separation of a pair a literal, so that the search can
// decide and learn about it wherever the rectangles are.
func (s *Poster) postSeparated(r axes, i, j int, guard cnf.Lit) {
	ways := r.separations(i, j)
	impossible := func(w separation) bool { return s.Min(w.end) > s.Max(w.start) }
	for axis, tasks := range r {
		if impossible(ways[2-2*axis]) && impossible(ways[3-2*axis]) && s.Min(tasks[i].use) > 0 && s.Min(tasks[j].use) > 0 {
			s.postApart(tasks[i], tasks[j], guard)
			return
		}
	}
	clause := []cnf.Lit{cnf.False, cnf.False, cnf.False, cnf.False, guard.Not()}
	for k, w := range ways {
		if !impossible(w) {
			clause[k] = s.Precedes(w.end, w.start)
		}
	}
	for axis, tasks := range r {
		if s.Min(tasks[i].duration) > 0 || s.Min(tasks[j].duration) > 0 {
			s.Clause(clause[2*axis].Not(), clause[2*axis+1].Not())
		}
	}
	for _, size := range r.sizes(i, j) {
		clause = append(clause, s.Above(size, 0).Not())
	}
	s.Clause(clause...)
}

// rectanglePairs is for rectangles that are too many to give their pairs literals.
// When the bounds rule out three separations of a pair, it enforces the fourth.
type rectanglePairs struct {
	integer.Derived
	axes
	moved worklist
	parts [][2]part // by rectangle and axis, as at the start of the run
}

func (p *rectanglePairs) Propagate(s integer.State) bool {
	for axis, tasks := range p.axes {
		for i := range tasks {
			p.parts[i][axis] = part{from: s.Max(tasks[i].start), to: s.Min(tasks[i].end)}
		}
	}
	s.Charge(len(p.parts))
	inseparable := func(a, b *part) bool { return a.to > b.from && b.to > a.from }
	for p.moved.begin(s); p.moved.size > 0; {
		i := p.moved.pop()
		s.Charge(len(p.parts) / 8)
		for j := range p.parts {
			a, b := &p.parts[i], &p.parts[j]
			if (inseparable(&a[0], &b[0]) || inseparable(&a[1], &b[1])) && j != i && !p.separate(s, i, j) {
				return false
			}
		}
	}
	return true
}

func (p *rectanglePairs) separate(s integer.State, i, j int) bool {
	ways, only, possible := p.separations(i, j), 0, 0
	for k := 0; k < len(ways) && possible < 2; k++ {
		if s.Min(ways[k].end) <= s.Max(ways[k].start) {
			only, possible = k, possible+1
		}
	}
	if possible > 1 {
		return true
	}
	premises := make([]integer.Premise, 0, 11)
	for _, size := range p.sizes(i, j) {
		if s.Min(size) <= 0 {
			return true
		}
		premises = append(premises, integer.AtLeast(size, 1))
	}
	for k, w := range ways {
		if k != only {
			premises = append(premises, integer.AtLeast(w.end, s.Max(w.start)+1), integer.AtMost(w.start, s.Max(w.start)))
		}
	}
	w := ways[only]
	earliest, latest := s.Min(w.end), s.Max(w.start)
	return s.Derive(integer.AtLeast(w.start, earliest), append(premises, integer.AtLeast(w.end, earliest))...) &&
		s.Derive(integer.AtMost(w.end, latest), append(premises, integer.AtMost(w.start, latest))...)
}
