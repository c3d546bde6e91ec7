package waggle_test

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

// An objective lets presolve relax the model, and the lazy engine leaves some of
// a group's variables without bits.
func TestCEPKeepsTheOptimumOnEveryEngine(t *testing.T) {
	shape := modeltest.Shape{Extra: 3, Hidden: true, Wishes: true, Objective: true, Space: 600}
	modeltest.Check(t, 600, func(t *rapid.T) {
		m := modeltest.Draw(t, rapid.SampledFrom(modeltest.Signatures()).Draw(t, "first"), shape)
		m.Groups = []string{""}
		for i := range m.Constraints {
			m.Constraints[i].Statement = m.AddStatement(model.Statement{Group: model.GroupID(min(1, rapid.IntRange(0, 3).Draw(t, "group")))})
		}
		t.Log(modeltest.Format(m))
		result, err := waggle.Wrap(m).Solve(context.Background(), waggle.Options{
			Engine:   rapid.SampledFrom([]waggle.Engine{waggle.Auto, waggle.Eager, waggle.Lazy}).Draw(t, "engine"),
			Encoding: encode.Options{CEP: encode.CEPDiscover, NoSimplify: rapid.Bool().Draw(t, "plain")},
		}).Result()
		best, found := modeltest.Optimum(m)
		if err != nil || found != (result.Status == waggle.Optimal) || found && result.Solution.Objective() != best {
			t.Fatalf("got %v with %d, %v; want %v with %d", result.Status, result.Statistics.Objective, err, found, best)
		}
	})
}
