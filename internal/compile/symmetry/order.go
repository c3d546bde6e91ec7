package symmetry

// The order decides how strong the constraints are. A matrix is read row by row,
// and a graph by the rows of its upper triangle, since then a swap of two rows,
// columns or vertices compares just what a specialist would (Flener and others,
// CP 2002; Codish, Miller, Prosser and Stuckey, IJCAI 2013). The places come
// from the factors of the group: one variable is taken as the corner, and swaps
// of neighbouring items carry its coordinates, and the order of its values, to
// all the others.

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/base/unionfind"
	"github.com/waggle-solver/waggle/internal/compile/symmetry/perm"
	"github.com/waggle-solver/waggle/model"
)

// axis is a factor whose items are in order.
type axis struct {
	*perm.Factor
	items []int
	// arity is the most items that a variable belongs to: 0 for values, 1 for
	// rows, and 2 for the vertices of a graph.
	arity int
	// block is the first that it moves the variables of, or nil.
	block *block
}

// swap exchanges the items in two places.
func (a *axis) swap(i, j int) perm.Perm { return a.Swap(a.items[i], a.items[j]) }

// block is an orbit of variables under some axes, in order.
type block struct {
	variables []model.Var
	axes      []*axis
	rank      rank
}

// layout is the order of the points, and the structure that it comes from.
type layout struct {
	*Group
	// generators is the group on the variables that are ordered.
	generators []perm.Perm
	// ranks has the worst rank in each variable's orbit, or auxiliary if it is
	// not ordered.
	ranks []rank
	axes  []*axis
	first *block
	// pointsOf has each ordered variable's points, the preferred one first.
	pointsOf [][]perm.Point
	leanings []int64

	// order lists the points, and place inverts it, with -1 for the others.
	order, place []perm.Point
}

func (g *Group) layOut(budget *perm.Budget) *layout {
	l := &layout{Group: g, pointsOf: make([][]perm.Point, len(g.variables)), leanings: leanings(g.m)}
	l.chooseVariables()
	// Later factors move more, and are the outer ones.
	for _, f := range slices.Backward(perm.Factors(len(g.owner), l.generators, budget)) {
		a := &axis{Factor: f, items: make([]int, f.Items())}
		for i := range a.items {
			a.items[i] = i
		}
		a.arrange(func(p perm.Point) perm.Point { return p })
		l.axes = append(l.axes, a)
	}
	var variables []model.Var
	for _, b := range l.blocks() {
		l.first = cmp.Or(l.first, b)
		variables = append(variables, b.variables...)
	}
	l.place = slices.Repeat([]perm.Point{-1}, len(g.owner))
	for _, x := range l.cliquesFirst(variables) {
		if l.variables[x].capped != 0 {
			l.pointsOf[x] = l.preferredPoints(x)
		}
		for _, p := range l.pointsOf[x] {
			l.place[p], l.order = perm.Point(len(l.order)), append(l.order, p)
		}
	}
	for _, a := range l.axes {
		a.arrange(func(p perm.Point) perm.Point { return l.place[p] })
	}
	return l
}

// chooseVariables takes the decisions that the group moves, and the shown
// results too if some symmetry moves nothing else.
func (l *layout) chooseVariables() {
	orbits, moved := unionfind.New[model.Var](len(l.variables)), make([]bool, len(l.variables))
	for _, g := range l.Group.generators {
		for _, m := range g {
			orbits.Join(l.owner[m.From], l.owner[m.To])
			moved[l.owner[m.From]] = true
		}
	}
	worst := make([]rank, len(l.variables))
	for x, v := range l.variables {
		root := orbits.Root(model.Var(x))
		if worst[root] = max(worst[root], v.rank); !moved[x] {
			worst[root] = auxiliary
		}
	}
	rankAt := func(m perm.Move) rank { return worst[orbits.Root(l.owner[m.From])] }
	admitted := hiddenDecision
	for _, g := range l.Group.generators {
		if rankAt(slices.MinFunc(g, func(a, b perm.Move) int { return cmp.Compare(rankAt(a), rankAt(b)) })) == shownResult {
			admitted = shownResult
		}
	}
	l.ranks = make([]rank, len(l.variables))
	for x := range l.ranks {
		if l.ranks[x] = worst[orbits.Root(model.Var(x))]; l.ranks[x] > admitted {
			l.ranks[x] = auxiliary
		}
	}
	for _, g := range l.Group.generators {
		if g = lists.Filter(g, func(m perm.Move) bool { return rankAt(m) <= admitted }); len(g) > 0 {
			l.generators = append(l.generators, g)
		}
	}
}

// arrange sorts the items, if the earliest point that the axis moves belongs to
// one item, by the places of its counterparts.
func (a *axis) arrange(place func(perm.Point) perm.Point) {
	earliest, item := a.Swap(0, 1)[0], 1
	for i := 1; i < a.Items(); i++ {
		for _, m := range a.Swap(0, i) {
			if place(m.From) < place(earliest.From) {
				earliest, item = m, i
			}
		}
	}
	points := make([]perm.Point, a.Items())
	if points[0] = earliest.To; a.Items() > 2 && a.Swap(0, 1+item%(a.Items()-1)).Image(earliest.From) != earliest.From {
		points[0] = earliest.From
	}
	for i := 1; i < a.Items(); i++ {
		points[i] = a.Swap(0, i).Image(points[0])
		if points[i] == points[0] || i > 1 && a.Swap(0, i).Image(points[i-1]) != points[i-1] {
			return
		}
	}
	slices.SortFunc(a.items, func(i, j int) int { return cmp.Compare(place(points[i]), place(points[j])) })
}

// step is a swap of the items at-1 and at of an axis, which takes a variable to
// another.
type step struct {
	axis *axis
	at   int
	swap perm.Perm
	to   model.Var
}

// stepsByVariable lists the steps from each variable, by axis and then by place.
func (l *layout) stepsByVariable() [][]step {
	steps := make([][]step, len(l.variables))
	for _, a := range l.axes {
		for at := 1; at < a.Items(); at++ {
			swap := a.swap(at-1, at)
			for _, m := range swap {
				if from, to := l.owner[m.From], l.owner[m.To]; from != to && m.From == l.variables[from].first {
					steps[from] = append(steps[from], step{a, at, swap, to})
				}
			}
		}
	}
	return steps
}

// lastSteps keeps the last of each axis. From the corner, its place is the
// number of items that the variable belongs to.
func lastSteps(steps []step) (last []step, total int) {
	for i, s := range steps {
		if i+1 == len(steps) || steps[i+1].axis != s.axis {
			last, total = append(last, s), total+s.at
		}
	}
	return last, total
}

// blocks divides the ordered variables into blocks, and orders those.
func (l *layout) blocks() []*block {
	steps, distance := l.stepsByVariable(), make([]int, len(l.variables))
	var corners []model.Var
	for x, r := range l.ranks {
		if r != auxiliary {
			_, distance[x] = lastSteps(steps[x])
			corners = append(corners, model.Var(x))
		}
	}
	slices.SortStableFunc(corners, func(x, y model.Var) int { return cmp.Compare(distance[x], distance[y]) })
	var blocks []*block
	for _, x := range corners {
		if l.pointsOf[x] == nil {
			blocks = append(blocks, l.blockFrom(x, steps))
		}
	}
	slices.SortStableFunc(blocks, func(a, b *block) int {
		return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(b.dimensions(), a.dimensions()),
			cmp.Compare(len(a.variables), len(b.variables)), cmp.Compare(a.variables[0], b.variables[0]))
	})
	for _, b := range blocks {
		last, _ := lastSteps(steps[b.variables[0]])
		for _, s := range last {
			if s.axis.block == nil {
				s.axis.block, s.axis.arity = b, s.at
			}
		}
	}
	return blocks
}

// dimensions counts the axes, up to those of a matrix.
func (b *block) dimensions() int { return min(len(b.axes), 2) }

func (l *layout) blockFrom(corner model.Var, steps [][]step) *block {
	b := &block{rank: l.ranks[corner]}
	// coordinate is the place of an item that a variable belongs to.
	type coordinate struct {
		axis *axis
		at   int
	}
	type cell struct {
		variable    model.Var
		coordinates []coordinate
	}
	cells := []cell{{variable: corner}}
	last, _ := lastSteps(steps[corner])
	for _, s := range last {
		b.axes = append(b.axes, s.axis)
		for at := range s.at {
			cells[0].coordinates = append(cells[0].coordinates, coordinate{s.axis, at})
		}
	}
	l.pointsOf[corner] = l.preferredPoints(corner)
	for i := 0; i < len(cells); i++ {
		from := cells[i]
		for _, s := range steps[from.variable] {
			if l.pointsOf[s.to] != nil || !slices.Contains(b.axes, s.axis) {
				continue
			}
			for _, p := range l.pointsOf[from.variable] {
				l.pointsOf[s.to] = append(l.pointsOf[s.to], s.swap.Image(p))
			}
			to := cell{s.to, slices.Clone(from.coordinates)}
			for j, c := range to.coordinates {
				if c.axis == s.axis && (c.at == s.at || c.at == s.at-1) {
					to.coordinates[j].at = 2*s.at - 1 - c.at
				}
			}
			cells = append(cells, to)
		}
	}
	slices.SortStableFunc(cells, func(a, b cell) int {
		return slices.CompareFunc(a.coordinates, b.coordinates, func(a, b coordinate) int { return cmp.Compare(a.at, b.at) })
	})
	b.variables = lists.Map(cells, func(c cell) model.Var { return c.variable })
	return b
}

// preferredPoints orders the points of x. An integer prefers the low values of
// its source, and a Boolean its rarer value, or else true.
func (l *layout) preferredPoints(x model.Var) []perm.Point {
	v := &l.variables[x]
	points := make([]perm.Point, v.points())
	for i := range points {
		points[i] = v.first + perm.Point(i)
	}
	descending := v.view.Scale < 0
	if v.isBool() && v.capped == 0 {
		descending = l.leanings[x] < 0 || l.leanings[x] == 0 && !descending
	}
	if descending {
		slices.Reverse(points)
	}
	return points
}
