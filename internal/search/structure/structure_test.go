package structure

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/internal/compile/presolve"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

func TestCostSumNeverExceedsTheCost(t *testing.T) {
	sums, found := modeltest.Signatures(model.Linear, model.Sum, model.Plus), 0
	sums = slices.DeleteFunc(sums, func(s model.Signature) bool { return s.Mode != model.Hold })
	modeltest.Check(t, 3000, func(t *rapid.T) {
		m := modeltest.Draw(t, rapid.SampledFrom(sums).Draw(t, "first"), modeltest.Shape{Extra: 2, Pool: sums, Objective: true})
		reduced, err := presolve.Run(t.Context(), m, presolve.Options{})
		if err != nil {
			t.Fatal(err)
		}
		s := New(reduced.Model)
		sum, isSum := s.CostSum()
		if !isSum {
			return
		}
		found++
		for values := range modeltest.Solutions(reduced.Model) {
			total := sum.Constant
			for _, term := range sum.Terms {
				total += term.Value(values)
			}
			if total > sum.Divisor*s.Cost.Value(values) {
				t.Fatalf("%+v exceeds the cost at %v in\n%s", sum, values, modeltest.Format(reduced.Model))
			}
		}
	})
	if found < 50 {
		t.Fatalf("only %d costs were sums", found)
	}
}
