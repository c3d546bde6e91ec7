package cut

import (
	"iter"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
)

// points yields every integer point of a box. The slice is reused.
func points(box linear.Box) iter.Seq[[]int64] {
	return func(yield func([]int64) bool) {
		for p := slices.Clone(box.Lower); yield(p); {
			j := 0
			for ; j < len(p) && p[j] == box.Upper[j]; j++ {
				p[j] = box.Lower[j]
			}
			if j == len(p) {
				return
			}
			p[j]++
		}
	}
}

func binaries(n int) linear.Box {
	return linear.Box{Lower: make([]int64, n), Upper: slices.Repeat([]int64{1}, n)}
}

func anyPoint(r *rand.Rand, box linear.Box) (x []float64) {
	for j, lower := range box.Lower {
		x = append(x, float64(lower)+float64(box.Upper[j]-lower)*[]float64{0, 1, r.Float64(), r.Float64()}[r.IntN(4)])
	}
	return x
}

// check fails if a cut that was found excludes a solution, and returns their number.
func (s *Separator) check(t *testing.T, solutions [][]int64) int {
	t.Helper()
	for _, c := range s.found {
		for _, solution := range solutions {
			if !c.row.Holds(solution) {
				t.Fatalf("the cut %v excludes %v", c.row, solution)
			}
		}
	}
	return len(s.found)
}

func TestGeneralCutsKeepEverySolution(t *testing.T) {
	r, found := rand.New(rand.NewPCG(1, 1)), map[string]int{}
	var s Separator
	for range 1000 {
		box := binaries(7)
		for j := range r.IntN(4) {
			box.Lower[j] = []int64{0, -2, 1000}[r.IntN(3)]
			box.Upper[j] = box.Lower[j] + 1 + r.Int64N(3)
		}
		x, largest := anyPoint(r, box), []int64{2, 9, 1000, 1e12}[r.IntN(4)]
		var rows []linear.Row
		for range 1 + r.IntN(4) {
			row := linear.Row{Lower: linear.NoLower}
			for _, j := range r.Perm(7)[:2+r.IntN(6)] {
				row.Terms = append(row.Terms, linear.Term{Column: linear.Column(j), Coefficient: (1 + r.Int64N(largest)) * []int64{1, 1, -1}[r.IntN(3)]})
			}
			if row.Upper = int64(row.Activity(x)); r.IntN(5) == 0 {
				row.Lower = row.Upper - r.Int64N(2)*r.Int64N(largest)
			}
			if row, ok := box.Normalise(row); ok && len(row.Terms) > 0 {
				rows = append(rows, row)
			}
		}
		var solutions [][]int64
		for p := range points(box) {
			if !slices.ContainsFunc(rows, func(row linear.Row) bool { return !row.Holds(p) }) {
				solutions = append(solutions, slices.Clone(p))
			}
		}
		var active []*linear.Row
		var factors []Factor
		for i := range rows {
			active, factors = append(active, &rows[i]), append(factors, Factor{i, r.NormFloat64()})
		}
		run := func(name string, separate func()) {
			s.Begin(box, x, active)
			separate()
			found[name] += s.check(t, solutions)
		}
		run("rounding", func() { s.Round(factors) })
		run("aggregation", func() { s.Aggregations(func(int) bool { return false }, 1<<30) })
		run("clique", func() { s.Cliques(NewConflicts(box, rows), 1<<30) })
		run("cover", func() {
			for _, row := range active {
				s.Covers(row)
			}
		})
	}
	for name, count := range found {
		if count < 50 {
			t.Errorf("only %d %s cuts were tested", count, name)
		}
	}
}

func atMost(box linear.Box, limit int64, coefficients ...int64) linear.Row {
	sum := new(linear.Sum).Plus(-limit)
	for j, a := range coefficients {
		sum.Add(a, linear.Column(j).View())
	}
	row, _ := box.Normalise(sum.NotPositive())
	return row
}

func (s *Separator) expect(t *testing.T, want linear.Row) {
	t.Helper()
	if got := s.Best(1); len(got) != 1 || !slices.Equal(got[0].Terms, want.Terms) || got[0].Upper != want.Upper {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestKnownCuts(t *testing.T) {
	var s Separator
	t.Run("a cover is lifted", func(t *testing.T) {
		box := binaries(4)
		row := atMost(box, 14, 5, 5, 5, 10)
		s.Begin(box, []float64{0.95, 0.95, 0.9, 0}, nil)
		s.Covers(&row)
		s.expect(t, atMost(box, 2, 1, 1, 1, 2))
	})
	t.Run("pairs make a clique", func(t *testing.T) {
		box := binaries(3)
		s.Begin(box, []float64{0.5, 0.5, 0.5}, nil)
		s.Cliques(NewConflicts(box, []linear.Row{atMost(box, 1, 1, 1), atMost(box, 1, 0, 1, 1), atMost(box, 1, 1, 0, 1)}), 1000)
		s.expect(t, atMost(box, 1, 1, 1, 1))
	})
	t.Run("without a set-up, stock meets the demand", func(t *testing.T) {
		box := linear.Box{Lower: []int64{0, 0, 0}, Upper: []int64{100, 100, 1}} // stock, made, set up
		demand, setUp := atMost(box, -30, -1, -1), atMost(box, 0, 0, 1, -100)
		s.Begin(box, []float64{0, 30, 0.3}, []*linear.Row{&demand, &setUp})
		s.Aggregations(func(int) bool { return false }, 10_000)
		s.expect(t, atMost(box, -30, -1, 0, -30))
	})
}

func permutations(n int) (all [][]int) {
	if n == 0 {
		return [][]int{nil}
	}
	for _, p := range permutations(n - 1) {
		for at := range n {
			all = append(all, slices.Insert(slices.Clone(p), at, n-1))
		}
	}
	return all
}

func completeGraph(n int) *Circuit {
	c := &Circuit{Arcs: make([][]Arc, n)}
	for j := range n * n {
		if j/n != j%n {
			c.Arcs[j/n] = append(c.Arcs[j/n], Arc{j % n, linear.Column(j).View()})
		}
	}
	return c
}

// tours returns the circuits in which each stretch of customers is within the load's capacity.
func tours(n int, load Load) (solutions [][]int64) {
	for _, order := range permutations(n - 1) {
		arcs, at, carried, fits := make([]int64, n*n), n-1, int64(0), true
		for _, next := range append(order, n-1) {
			if i := slices.Index(load.Customers, next); i < 0 {
				carried = 0
			} else if carried += load.Demands[i]; carried > load.Capacity {
				fits = false
			}
			arcs[at*n+next], at = 1, next
		}
		if fits {
			solutions = append(solutions, arcs)
		}
	}
	return solutions
}

func TestTourCutsKeepEveryTour(t *testing.T) {
	const n = 7
	r, found := rand.New(rand.NewPCG(2, 2)), 0
	var s Separator
	for _, loads := range [][]Load{nil, {{Customers: []int{0, 1, 2, 3, 4}, Demands: []int64{5, 4, 3, 3, 2}, Capacity: 9}}} {
		c := completeGraph(n)
		c.Loads = loads
		solutions := tours(n, append(loads, Load{})[0])
		for range 200 {
			x := make([]float64, n*n)
			for parts, k := 1+r.IntN(4), 0; k < parts; k++ {
				for from, to := range r.Perm(n) {
					x[from*n+to] += 1 / float64(parts)
				}
			}
			s.Begin(binaries(n*n), x, nil)
			s.Tours(c)
			found += s.check(t, solutions)
		}
	}
	if found < 200 {
		t.Errorf("only %d cuts were tested", found)
	}
}

func TestCutsOfAnOpenCircuitKeepEverySetOfPaths(t *testing.T) {
	const n = 5
	r, found, c := rand.New(rand.NewPCG(4, 4)), 0, completeGraph(n)
	c.Open, c.Arcs = true, append(c.Arcs, nil)
	var solutions [][]int64
	for _, order := range permutations(n) {
		for joined := range int64(1) << (n - 1) {
			arcs := make([]int64, n*n)
			for k := range n - 1 {
				arcs[order[k]*n+order[k+1]] = joined >> k & 1
			}
			solutions = append(solutions, arcs)
		}
	}
	var s Separator
	for range 100 {
		x := make([]float64, n*n)
		for range 3 {
			for from, to := range r.Perm(n) {
				x[from*n+to] += float64(min(r.IntN(12), 1)) / 3
			}
		}
		s.Begin(binaries(n*n), x, nil)
		s.Tours(c)
		found += s.check(t, solutions)
	}
	if found < 10 {
		t.Errorf("only %d cuts were tested", found)
	}
}

// Two triangles of halves, joined by three whole edges, satisfy every subtour cut.
func TestABlossomSeparatesTwoTriangles(t *testing.T) {
	const n = 6
	x := make([]float64, n*n)
	for i := range 3 {
		for _, e := range []edge{{i, (i + 1) % 3, 0.5}, {3 + i, 3 + (i+1)%3, 0.5}, {i, 3 + i, 1}} {
			x[e.a*n+e.b], x[e.b*n+e.a] = e.weight/2, e.weight/2
		}
	}
	var s Separator
	s.Begin(binaries(n*n), x, nil)
	if s.Tours(completeGraph(n)); s.check(t, tours(n, Load{})) == 0 {
		t.Error("no cut was found")
	}
}

// Columns 0 to 2 are starts, 3 is the horizon, and 4 and 5 may be durations or uses.
func TestEnergyCutsKeepEverySchedule(t *testing.T) {
	r, found := rand.New(rand.NewPCG(3, 3)), 0
	var s Separator
	for range 200 {
		box := linear.Box{Lower: []int64{0, r.Int64N(3), -1, 0, 0, r.Int64N(2)}, Upper: []int64{4, 5, 4, 9, 1, 2}}
		amount := func() linear.View {
			k := 1 + r.Int64N(3)
			return []linear.View{{Offset: k}, {Offset: k}, {Column: 4, Scale: k}, {Column: 4, Scale: -k, Offset: k}, {Column: 5, Scale: 1}}[r.IntN(5)]
		}
		resource := Resource{Capacity: linear.Constant(2 + r.Int64N(2)), Horizon: linear.Column(3).View()}
		for j := range 3 {
			resource.Tasks = append(resource.Tasks, Task{
				Start: linear.Column(j).View(), Duration: amount(), Use: amount(),
				Head: []int64{Unknown, 1, 2}[r.IntN(3)], Tail: []int64{Unknown, 0, 0, 2}[r.IntN(4)],
			})
		}
		var solutions [][]int64
		for p := range points(box) {
			if isSchedule(&resource, p) {
				solutions = append(solutions, slices.Clone(p))
			}
		}
		for range 5 {
			s.Begin(box, anyPoint(r, box), nil)
			s.Energy(&resource, 0)
			found += s.check(t, solutions)
		}
	}
	if found < 500 {
		t.Errorf("only %d cuts were tested", found)
	}
}

func isSchedule(r *Resource, p []int64) bool {
	value := func(v linear.View) int64 { return v.Scale*p[v.Column] + v.Offset }
	var loads [12]int64
	for _, t := range r.Tasks {
		start, end := value(t.Start), value(t.Start)+value(t.Duration)
		if end > start && value(t.Use) > 0 && (start < t.Head || t.Tail != Unknown && end+t.Tail > value(r.Horizon)) {
			return false
		}
		for time := start; time < end; time++ {
			loads[time+1] += value(t.Use)
		}
	}
	return slices.Max(loads[:]) <= value(r.Capacity)
}
