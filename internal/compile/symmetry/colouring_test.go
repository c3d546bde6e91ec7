package symmetry

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

func declare(m *model.Model, lo, hi int64) model.Term {
	return m.Declare(model.Variable{Domain: model.Interval(lo, hi), Shown: true}).Term()
}

func compare(x model.Term, rel model.Rel, y model.Term) model.Constraint {
	return model.Constraint{Op: model.Compare, Rel: rel, Args: []model.Arg{model.Scalar(x), model.Scalar(y)}}
}

// drawColouring draws a model that has the symmetry, or only just lacks it.
func drawColouring(t *rapid.T) *model.Model {
	number := func(lo, hi int64) int64 { return rapid.Int64Range(lo, hi).Draw(t, "n") }
	rarely := func() int64 { return number(0, 15) / 15 }
	m, first, colours, nested := &model.Model{}, number(-1, 1), number(1, 4), number(0, 1) == 1
	xs := make([]model.Term, number(3, 4))
	for i := range xs {
		size := colours
		if nested {
			size = min(size, int64(i+1))
		}
		xs[i] = declare(m, first-rarely(), max(first, first+size-1-rarely()))
	}
	flag, count := declare(m, 0, 1), declare(m, first+rarely(), first+3)
	for range number(1, 6) {
		some := rapid.Permutation(xs).Draw(t, "terms")
		x, y := some[0].Plus(rarely()), some[1]
		if rarely() == 1 {
			y = count
		}
		rel := rapid.SampledFrom([]model.Rel{model.Neq, model.Neq, model.Neq, model.Neq, model.Eq, model.Neq, model.Lt}).Draw(t, "rel")
		c := []model.Constraint{
			compare(x, rel, y),
			{Op: model.Sum, Rel: rel, Args: []model.Arg{model.List(x.Times(-1), y), model.Scalar(model.Const(0))}},
			{Op: model.Linear, Rel: rel, Args: []model.Arg{model.List(model.Const(1), model.Const(-1)), model.List(x, y), model.Scalar(model.Const(0))}},
			{Op: model.AllDiff, Args: []model.Arg{model.List(x, y, some[2])}},
		}[number(0, 3)]
		if number(0, 3) == 3 {
			c.Mode, c.Control = rapid.SampledFrom([]model.Mode{model.Reified, model.Implied}).Draw(t, "mode"), flag
		}
		m.Constraints = append(m.Constraints, c)
	}
	switch counted := xs[rarely():]; number(0, 2) {
	case 1:
		m.Constraints = append(m.Constraints, model.Constraint{Op: model.Max, Args: []model.Arg{model.List(counted...), model.Scalar(count)}})
	case 2:
		for _, x := range counted {
			m.Constraints = append(m.Constraints, []model.Constraint{compare(x, model.Lt, count), compare(count, model.Gt, x), compare(count, model.Geq, x)}[number(0, 1)+rarely()])
		}
	}
	if rarely() == 1 {
		m.Constraints = append(m.Constraints, compare(count, model.Neq, declare(m, first, first)))
	}
	m.Goal.Sense = rapid.SampledFrom([]model.Sense{model.Minimize, model.Maximize}).Draw(t, "sense")
	m.Goal.Objective = rapid.SampledFrom([]model.Term{count, count.Times(-1), flag, count, xs[0]}).Draw(t, "objective")
	return m
}

func TestColouringsKeepTheirOptimum(t *testing.T) {
	broke := 0
	modeltest.Check(t, 1000, func(t *rapid.T) {
		m := drawColouring(t)
		t.Log(modeltest.Format(m))
		b := find(t, m, Options{Rename: true})
		broken := b.Model()
		if len(b.colourings) > 0 && len(b.Leaders) > 0 {
			broke++
		}
		want, solvable := modeltest.Optimum(m)
		if got, found := modeltest.Optimum(broken); found != solvable || got != want {
			t.Fatalf("the optimum is %d (%v), not %d (%v)", got, found, want, solvable)
		}
		for values := range modeltest.Solutions(broken) {
			renamed := b.Restore(slices.Clone(values))
			change := m.Goal.Objective.Value(renamed) - m.Goal.Objective.Value(values)
			if !modeltest.Satisfies(m, renamed) || change != 0 && (change > 0) == (m.Goal.Sense == model.Minimize) {
				t.Fatalf("%v becomes %v, which is worse or no solution", values, renamed)
			}
		}
	})
	if broke < 50 {
		t.Errorf("only %d models had the symmetry", broke)
	}
}

// The shown Boolean comes before the hidden colours in the order, so it is the one
// that a leader would fix.
func TestOneColourStaysTheOptimum(t *testing.T) {
	for colours := int64(2); colours <= 3; colours++ {
		for _, rel := range []model.Rel{model.Eq, model.Neq} {
			m := &model.Model{}
			xs := make([]model.Term, 3)
			for i := range xs {
				xs[i] = m.Declare(model.Variable{Domain: model.Interval(1, colours)}).Term()
			}
			flag, answer, count := declare(m, 0, 1), declare(m, 0, 1), declare(m, 1, colours)
			test := compare(xs[0], rel, xs[1])
			test.Mode, test.Control = model.Reified, flag
			m.Constraints = []model.Constraint{
				test, compare(flag, model.Eq, answer),
				{Op: model.Max, Args: []model.Arg{model.List(xs...), model.Scalar(count)}},
			}
			m.Goal = model.Goal{Sense: model.Minimize, Objective: count}
			if got, found := modeltest.Optimum(find(t, m, Options{Rename: true}).Model()); !found || got != 1 {
				t.Errorf("with %d colours and %v, the optimum is %d (%v), not 1", colours, rel, got, found)
			}
		}
	}
}

func TestLargestCliqueIsFixed(t *testing.T) {
	m := &model.Model{}
	var xs []model.Term
	for i := range int64(6) {
		xs = append(xs, declare(m, 1, min(i+1, 5)))
	}
	for _, edge := range [][2]int{{0, 1}, {0, 2}, {1, 2}, {2, 3}, {2, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}} {
		m.Constraints = append(m.Constraints, compare(xs[edge[0]], model.Neq, xs[edge[1]]))
	}
	solutions := 0
	for values := range modeltest.Solutions(find(t, m, Options{Rename: true}).Model()) {
		if solutions++; !slices.Equal(slices.Sorted(slices.Values(values[2:6])), []int64{1, 2, 3, 4}) {
			t.Errorf("the clique does not come first in %v", values[:6])
		}
	}
	if solutions == 0 {
		t.Error("no solution is left")
	}

	m.Goal.Branchings = []model.Branching{{Terms: xs[:1]}}
	if b := find(t, m, Options{Rename: true}); len(b.colourings) > 0 {
		t.Error("variables that are branched on were widened")
	}
}
