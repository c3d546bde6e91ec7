package waggle_test

import (
	"bytes"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

func TestObjectivesInOrderAgreeWithExhaustiveSearch(t *testing.T) {
	shape := modeltest.Shape{Extra: 1, Hidden: true, Objective: true, Space: 400}
	modeltest.Check(t, 200, func(t *rapid.T) {
		m := modeltest.Draw(t, rapid.SampledFrom(modeltest.Signatures()).Draw(t, "first"), shape)
		for i := 0; i < 3 && len(m.Variables) > 0; i++ {
			v := model.Var(rapid.IntRange(0, len(m.Variables)-1).Draw(t, "variable"))
			m.Goal.TieBreaks = append(m.Goal.TieBreaks, v.Term().Times(rapid.Int64Range(-1, 1).Draw(t, "scale")))
		}
		costs := func(values []int64) (costs []int64) {
			for _, term := range m.Goal.Objectives() {
				if m.Goal.Sense == model.Maximize {
					term = term.Times(-1)
				}
				costs = append(costs, term.Value(values))
			}
			return costs
		}
		var want, got []int64
		for values := range modeltest.Solutions(m) {
			if want == nil || slices.Compare(costs(values), want) < 0 {
				want = costs(values)
			}
		}
		options := waggle.Options{Engine: rapid.SampledFrom([]waggle.Engine{waggle.Auto, waggle.Eager, waggle.Lazy}).Draw(t, "engine")}
		if rapid.Bool().Draw(t, "proof") {
			options.Proof = &waggle.Proof{DRAT: new(bytes.Buffer)}
		}
		search := waggle.Wrap(m).Solve(t.Context(), options)
		for solution := range search.Solutions() {
			if next := costs(solution.Values()); got == nil || slices.Compare(next, got) < 0 {
				got = next
			} else {
				t.Fatalf("%v comes after %v", next, got)
			}
		}
		status := waggle.Optimal
		if want == nil {
			status = waggle.Unsatisfiable
		}
		if result, err := search.Result(); err != nil || result.Status != status || !slices.Equal(got, want) {
			t.Fatalf("%s\nwith %v: got %v, %v, %v, want %v", modeltest.Format(m), m.Goal.TieBreaks, got, result.Status, err, want)
		}
	})
}

func TestObjectivesInOrderNeedNoCommonScale(t *testing.T) {
	const wide = 1 << 40
	m := waggle.NewModel()
	x, y, z := m.Int("x", 0, wide), m.Int("y", 0, wide), m.Int("z", 0, wide)
	m.Add(waggle.Call("int_leq", x, waggle.Const(7)), waggle.Call("int_plus", x, y, z))
	m.MaximizeInOrder(x, z, y)
	result, err := m.Solve(t.Context(), waggle.Options{}).Result()
	if err != nil || result.Status != waggle.Optimal || !slices.Equal(result.Solution.Objectives(), []int64{7, wide, wide - 7}) {
		t.Fatalf("got %+v, %v", result, err)
	}
	if s := result.Statistics; s.Objective != 7 || s.Bounded && s.Bound != 7 {
		t.Errorf("the statistics are not of the first objective: %+v", s)
	}
	if m.MinimizeInOrder(); m.Err() == nil {
		t.Error("no objective at all is accepted")
	}
}

// Breaking symmetry adds variables, which no solution may show.
func TestObjectivesInOrderWithSymmetryBroken(t *testing.T) {
	m := waggle.NewModel()
	var xs []waggle.Int
	for _, name := range []string{"a", "b", "c", "d"} {
		xs = append(xs, m.Int(name, 0, 2))
	}
	total, largest := m.Int("total", 0, 8), m.Int("largest", 0, 2)
	m.Add(waggle.Call("int_array_sum_eq", xs, total), waggle.Call("int_array_max", xs, largest), waggle.Call("int_geq", total, waggle.Const(3)))
	m.MinimizeInOrder(total, largest)
	result, err := m.Solve(t.Context(), waggle.Options{Symmetry: waggle.SymmetryOn}).Result()
	if err != nil || result.Status != waggle.Optimal || !slices.Equal(result.Solution.Objectives(), []int64{3, 1}) || len(result.Solution.Values()) != 6 {
		t.Fatalf("got %+v, %v", result, err)
	}
}
