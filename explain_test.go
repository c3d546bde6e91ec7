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

// solvableWith reports whether m has a solution under just these constraints.
func solvableWith(m *model.Model, constraints []int) bool {
	part := &model.Model{Variables: m.Variables}
	for _, i := range constraints {
		part.Constraints = append(part.Constraints, m.Constraints[i])
	}
	_, found := modeltest.Optimum(part)
	return found
}

func TestExplanationsAreMinimalConflicts(t *testing.T) {
	shape := modeltest.Shape{Extra: 9, Hidden: true, Wishes: true, Space: 400}
	several := 0
	modeltest.Check(t, 600, func(t *rapid.T) {
		m := modeltest.Draw(t, rapid.SampledFrom(modeltest.Signatures()).Draw(t, "first"), shape)
		// A constraint that fails by itself would be the whole explanation.
		all := m.Constraints
		m.Constraints = nil
		for i, c := range all {
			if solvableWith(&model.Model{Variables: m.Variables, Constraints: all}, []int{i}) {
				m.Constraints = append(m.Constraints, c)
			}
		}
		t.Log(modeltest.Format(m))
		var options waggle.Options
		options.Encoding.NoSimplify = rapid.Bool().Draw(t, "plain")
		options.Engine = rapid.SampledFrom([]waggle.Engine{waggle.Auto, waggle.Eager, waggle.Lazy}).Draw(t, "engine")
		got, err := waggle.Wrap(m).Explain(context.Background(), options)
		if _, solvable := modeltest.Optimum(m); err != nil || solvable != (got.Status == waggle.Satisfied) {
			t.Fatalf("got %+v, %v", got, err)
		} else if solvable {
			return
		}
		if got.Status != waggle.Unsatisfiable || !got.Minimal || solvableWith(m, got.Constraints) {
			t.Fatalf("%+v is no minimal conflict", got)
		}
		for i := range got.Constraints {
			if !solvableWith(m, slices.Delete(slices.Clone(got.Constraints), i, i+1)) {
				t.Fatalf("%v conflict without %d", got.Constraints, got.Constraints[i])
			}
		}
		several++
	})
	if several < 50 {
		t.Errorf("only %d models had a conflict", several)
	}
}
