package jump

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/internal/search/structure"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

// searchOf returns nil if compiling refutes the model.
func searchOf(t *rapid.T, m *model.Model) *Search {
	encoding, err := encode.CompileForSearch(t.Context(), m, encode.Options{}, encode.Search{Relax: true})
	if err != nil {
		t.Fatal(err)
	}
	if encoding.Unsatisfiable() {
		return nil
	}
	p := pool.New(encoding, m.Goal, 1, func(values []int64) error {
		if !modeltest.Satisfies(m, values) {
			t.Fatalf("%v is no solution", values)
		}
		return nil
	}, nil)
	return New(p, func() *structure.Structure { return structure.New(encoding.Reduced()) }, rand.New(rand.NewPCG(1, 2)), p.Improve)
}

func drawModel(t *rapid.T) *model.Model {
	first := rapid.SampledFrom(modeltest.Signatures()).Draw(t, "first")
	m := modeltest.Draw(t, first, modeltest.Shape{Extra: 3, Objective: true})
	t.Log(modeltest.Format(m))
	return m
}

func TestViolationsAndScoresStayExact(t *testing.T) {
	modeltest.Check(t, 1500, func(t *rapid.T) {
		s := searchOf(t, drawModel(t))
		if s == nil {
			return
		}
		s.start()
		for step := 0; step < 20 && len(s.values) > 0; step++ {
			outside, broken := s.Model.Violations(s.values)
			if len(outside) > 0 || !slices.EqualFunc(slices.Sorted(slices.Values(s.violated)), broken, func(a int32, b int) bool { return int(a) == b }) {
				t.Fatalf("at %v the violated constraints are %v, not %v; outside: %v", s.values, broken, s.violated, outside)
			}
			v := model.Var(s.random.IntN(len(s.values)))
			if x := s.variables[v]; x.scored {
				if delta := s.play(move{v: v, partner: nobody, value: 1 - s.values[v]}); math.Abs(delta-x.score) > 1e-9 && x.cost == 0 {
					t.Fatalf("flipping %d changes the violation by %g, not %g", v, delta, x.score)
				}
				s.keep()
			} else if len(s.violated) > 0 {
				s.makeMove()
			}
		}
	})
}

// checkSeldomMissesTheOptimum fails if more than one in thirty searches stops short.
func checkSeldomMissesTheOptimum(t *testing.T, search func(context.Context, *Search)) {
	t.Helper()
	feasible, missed := 0, 0
	modeltest.Check(t, 600, func(t *rapid.T) {
		m := drawModel(t)
		least := int64(math.MaxInt64)
		for values := range modeltest.Solutions(m) {
			least = min(least, structure.CostOf(m.Goal).Value(values))
		}
		if s := searchOf(t, m); s != nil && least < math.MaxInt64 {
			search(s.pool.Begin(t.Context()), s)
			if feasible++; s.pool.Incumbent() == nil || s.pool.Incumbent().Cost > least {
				missed++
			}
		}
	})
	if feasible < 100 || missed > feasible/30 {
		t.Fatalf("missed %d optima of %d", missed, feasible)
	}
}

func TestJumpingSeldomMissesTheOptimum(t *testing.T) {
	checkSeldomMissesTheOptimum(t, func(ctx context.Context, s *Search) { s.Turn(ctx, 100_000) })
}

func TestAnnealingSeldomMissesTheOptimum(t *testing.T) {
	checkSeldomMissesTheOptimum(t, func(ctx context.Context, s *Search) {
		for turn := 0; turn < 10_000 && s.pool.Incumbent() == nil; turn++ {
			s.Turn(ctx, 1)
		}
		Anneal(New(s.pool, s.shape, s.random, s.accept)).Turn(ctx, 100_000)
	})
}

func TestCountsGiveADirection(t *testing.T) {
	const items, values = 60, 12
	m := &model.Model{}
	var xs, labels, counts []model.Term
	for range items {
		xs = append(xs, m.Declare(model.Variable{Domain: model.Interval(0, values-1), Shown: true}).Term())
	}
	for v := range int64(values) {
		labels, counts = append(labels, model.Const(v)), append(counts, model.Const(items/values))
	}
	m.Constraints = []model.Constraint{{Op: model.GCC, Args: []model.Arg{model.List(xs...), model.List(labels...), model.List(counts...)}}}
	modeltest.Check(t, 1, func(t *rapid.T) {
		s := searchOf(t, m)
		if s.Turn(s.pool.Begin(t.Context()), 5_000_000); s.pool.Incumbent() == nil {
			t.Fatalf("%d constraints are still violated", len(s.violated))
		}
	})
}
