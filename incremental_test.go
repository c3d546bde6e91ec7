package waggle_test

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

// growingModel adds random constraints, and now and then a variable.
type growingModel struct {
	*waggle.Model
	ints  []waggle.Int
	bools []waggle.Bool
	// conditions holds what each of bools means.
	conditions map[waggle.Bool]func(values []int64) bool
}

func (g *growingModel) grow(t *rapid.T) {
	if len(g.ints) < 2 || len(g.ints) < 4 && rapid.Bool().Draw(t, "declare") {
		g.ints = append(g.ints, g.IntIn("", model.DomainOf(rapid.SliceOfN(rapid.Int64Range(-4, 6), 1, 5).Draw(t, "values")...)))
	}
	term := func() waggle.Int {
		x := g.ints[rapid.IntRange(0, len(g.ints)-1).Draw(t, "variable")]
		return x.Times(rapid.Int64Range(-2, 2).Draw(t, "scale")).Plus(rapid.Int64Range(-2, 2).Draw(t, "offset"))
	}
	rel := model.Rel(rapid.IntRange(0, int(model.Gt)).Draw(t, "relation"))
	var c waggle.Constraint
	switch rapid.IntRange(0, 3).Draw(t, "kind") {
	case 0:
		c = waggle.Compare(term(), rel, term())
	case 1:
		c = waggle.Sum([]waggle.Int{term(), term()}, rel, term())
	case 2:
		c = waggle.AllDifferent(term(), term(), term())
	default:
		c = waggle.Call("int_max", term(), term(), term())
	}
	if len(g.bools) >= 3 || rapid.IntRange(0, 2).Draw(t, "mode") == 0 {
		g.Add(c)
		return
	}
	b, index := g.Reify(c), len(g.Data().Variables)-1
	g.bools = append(g.bools, b)
	g.conditions[b] = func(values []int64) bool { return values[index] == 1 }
	g.conditions[b.Not()] = func(values []int64) bool { return values[index] == 0 }
}

func (g *growingModel) allows(assumptions []waggle.Bool) bool {
	for values := range modeltest.Solutions(g.Data()) {
		if !slices.ContainsFunc(assumptions, func(b waggle.Bool) bool { return !g.conditions[b](values) }) {
			return true
		}
	}
	return false
}

func TestIncrementalAgreesWithExhaustiveSearch(t *testing.T) {
	modeltest.Check(t, 400, func(t *rapid.T) {
		g := &growingModel{Model: waggle.NewModel(), conditions: map[waggle.Bool]func([]int64) bool{}}
		solver := g.Incremental(waggle.Options{Encoding: drawEncoding(t)})
		for range 6 {
			for range rapid.IntRange(0, 2).Draw(t, "constraints") {
				g.grow(t)
			}
			var assumptions []waggle.Bool
			for _, b := range g.bools {
				assumptions = append(assumptions, rapid.SampledFrom([][]waggle.Bool{nil, {b}, {b.Not()}}).Draw(t, "assume")...)
			}
			if rapid.IntRange(0, 4).Draw(t, "interrupt") == 0 {
				ended, cancel := context.WithCancel(t.Context())
				cancel()
				if _, err := solver.Solve(ended, assumptions...); err != nil {
					t.Fatal(err)
				}
			}
			result, err := solver.Solve(t.Context(), assumptions...)
			if want := g.allows(assumptions); err != nil || result.Status == waggle.Unknown || (result.Status == waggle.Satisfied) != want {
				t.Fatalf("got %v, %v; solvable: %t\n%s%s", result.Status, err, want, modeltest.Format(g.Data()), stackOf(err))
			}
			foreign := func(b waggle.Bool) bool { return !slices.Contains(assumptions, b) }
			if result.Status == waggle.Unsatisfiable && (g.allows(result.Core) || slices.ContainsFunc(result.Core, foreign)) {
				t.Fatalf("%v is no core of %v", result.Core, assumptions)
			}
		}
	})
}

func TestIncrementalTiesWideIntegers(t *testing.T) {
	m := waggle.NewModel()
	x, y := m.Int("x", -7, 1e12), m.Int("y", 3, 1e12)
	solver := m.Incremental(waggle.Options{})
	for _, c := range []waggle.Constraint{
		waggle.Sum([]waggle.Int{x, y}, waggle.Eq, waggle.Const(1_000_000_007)),
		waggle.Compare(x, waggle.Eq, y.Plus(1_000_001)),
	} {
		m.Add(c)
		if result, err := solver.Solve(t.Context()); err != nil || result.Status != waggle.Satisfied {
			t.Fatal(result.Status, err)
		}
	}
	if result, err := solver.Solve(t.Context(), m.Reify(waggle.Compare(y, waggle.Neq, waggle.Const(499_500_003)))); err != nil || len(result.Core) != 1 {
		t.Fatal(result, err)
	}
}

func TestIncrementalKeepsWhatItLearnt(t *testing.T) {
	m := waggle.NewModel()
	crowded := m.Bool("crowded")
	addPigeons(m, crowded, 7)
	solver := m.Incremental(waggle.Options{})
	first, err := solver.Solve(t.Context(), crowded)
	if err != nil || first.Status != waggle.Unsatisfiable || first.Statistics.Conflicts < 100 {
		t.Fatal(first, err)
	}
	m.Add(waggle.Or(m.Bool("other"), crowded))
	second, err := solver.Solve(t.Context(), crowded)
	if err != nil || second.Status != waggle.Unsatisfiable || second.Statistics.Conflicts > first.Statistics.Conflicts+10 {
		t.Fatal(first, second, err)
	}
}
