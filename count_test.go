package waggle_test

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
)

func TestCountAgreesWithExhaustiveSearch(t *testing.T) {
	signatures := modeltest.Signatures()
	modeltest.Check(t, 300, func(r *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "choices"), 0))
		shape := modeltest.Shape{Extra: 2, Hidden: random.IntN(3) == 0, Objective: random.IntN(3) == 0}
		m := modeltest.Draw(r, signatures[random.IntN(len(signatures))], shape)
		got, err := waggle.Wrap(m).Count(t.Context(), waggle.Options{})
		if want := len(modeltest.ShownSolutions(m)); err != nil || !got.Exact || got.Solutions.Int64() != int64(want) {
			r.Fatalf("got %+v, %v; want %d", got, err, want)
		}
	})
}
