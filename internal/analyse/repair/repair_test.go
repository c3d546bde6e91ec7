package repair

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

func TestBrokenConstraintsAgreeWithTheEvaluator(t *testing.T) {
	modeltest.CheckEach(t, modeltest.Signatures(), 5, modeltest.Shape{}, func(t *rapid.T, m *model.Model) {
		draw := func(v int) int64 {
			return rapid.SampledFrom(slices.Collect(m.Variables[v].Domain.Values())).Draw(t, "value")
		}
		values := make([]int64, len(m.Variables))
		for v := range values {
			values[v] = draw(v)
		}
		first := slices.Clone(values)
		a := New(m, values)
		check := func() {
			outside, broken := m.Violations(values)
			if got := slices.Sorted(slices.Values(a.Broken())); len(outside) > 0 || !slices.Equal(got, broken) {
				t.Fatalf("at %v: broken %v, want %v; outside their domains %v", values, got, broken, outside)
			}
		}
		for v := range values {
			a.Move(model.Var(v), draw(v), func([]int) int { return Reached })
			check()
			if a.Move(model.Var(v), draw(v), Solution) && len(a.Broken()) > 0 {
				t.Fatalf("a move to a solution left %v broken", a.Broken())
			}
			check()
		}
		a.Undo(0)
		if check(); !slices.Equal(values, first) {
			t.Fatalf("undoing gave %v, want %v", values, first)
		}
	})
}
