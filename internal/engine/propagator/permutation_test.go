package propagator

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

func TestCircuitWithoutValueLiteralsKeepsItsSolutions(t *testing.T) {
	t.Setenv("WAGGLE_TUNE_ENGINE", `{"CircuitArcs": -1}`)
	modeltest.Check(t, 300, func(t *rapid.T) {
		g := &generator{T: t}
		g.constraint(model.Circuit.Signature(model.Eq, model.Hold))
		u := g.setup()
		auditSetup(g, u)
		if got, want := solutionsOf(u.build(sat.Options{Stress: true})), modeltest.ShownSolutions(u.model); !modeltest.Equal(got, want) {
			t.Fatalf("got %d solutions, want %d", len(got), len(want))
		}
	})
}
