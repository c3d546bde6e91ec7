package presolve

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

func TestEveryConstraintKeepsItsSolutions(t *testing.T) {
	modeltest.CheckEach(t, modeltest.Signatures(), 20, modeltest.Shape{Extra: 2, Hidden: true, Wishes: true, Space: 400}, checkAllOptions)
}

func TestEveryConstraintKeepsItsOptimum(t *testing.T) {
	modeltest.CheckEach(t, modeltest.Signatures(), 10, modeltest.Shape{Extra: 2, Hidden: true, Objective: true, Space: 400}, checkAllOptions)
}

// Sharing, inlining and polarity need several constraints of related kinds.
func TestRulesTogether(t *testing.T) {
	for name, pool := range map[string][]model.Signature{
		"linear":    modeltest.Signatures(model.Plus, model.Total, model.Compare, model.Linear, model.BoolToInt),
		"equations": {model.Plus.Signature(model.Eq, model.Hold), model.Sum.Signature(model.Leq, model.Hold), model.Max2.Signature(model.Eq, model.Hold)},
		"Boolean":   modeltest.Signatures(model.BoolOr, model.BoolAnd, model.BoolXor, model.Ite, model.Compare, model.BoolSum),
		"functions": modeltest.Signatures(model.Times, model.Abs, model.Max2, model.Div, model.Mod, model.Element),
	} {
		t.Run(name, func(t *testing.T) {
			modeltest.Check(t, 400, func(t *rapid.T) {
				shape := modeltest.Shape{Extra: 6, Pool: pool, Hidden: true, Objective: rapid.Bool().Draw(t, "objective"), Space: 1000}
				checkAllOptions(t, modeltest.Draw(t, rapid.SampledFrom(pool).Draw(t, "first"), shape))
			})
		})
	}
}

func checkAllOptions(t *rapid.T, m *model.Model) { checkEquivalence(t, m) }

type failer interface {
	Fatalf(format string, args ...any)
}

// checkEquivalence holds the reduced models of m against exhaustive search.
func checkEquivalence(t failer, m *model.Model) {
	text := modeltest.Format(m)
	solutions := modeltest.ShownSolutions(m)
	optimum, _ := modeltest.Optimum(m)
	for _, o := range []Options{{}, {Simplify: true}, {Simplify: true, Relax: true}} {
		r, err := Run(context.Background(), m, o)
		if err != nil {
			t.Fatalf("%+v: %v", o, err)
		}
		fail := func(format string, args ...any) {
			t.Fatalf("%+v: "+format+"\nreduced:\n%s%v", slices.Concat([]any{o}, args, []any{modeltest.Format(r.Model), r.Firings})...)
		}
		if err := checkNormalForm(r.Model); err != nil {
			fail("%v", err)
		}
		if modeltest.Format(m) != text {
			fail("the source has changed")
		}
		var found [][]int64
		var objectives []int64
		sign := map[model.Sense]int64{model.Minimize: 1, model.Maximize: -1}[m.Goal.Sense]
		for reduced := range sampleSolutions(r.Model) {
			values := r.Restore(reduced)
			if !modeltest.Satisfies(m, values) {
				fail("%v is restored to %v, which is no solution", reduced, values)
			}
			for x, v := range m.Variables {
				if v.Shown && !o.Relax && r.Terms[x].Value(reduced) != values[x] {
					fail("the term of %d is wrong in %v", x, reduced)
				}
			}
			claimed, real := sign*r.Model.Goal.Objective.Value(reduced), sign*m.Goal.Objective.Value(values)
			if real > claimed || real < claimed && !o.Relax {
				fail("the objective of %v is %d, not %d", reduced, real, claimed)
			}
			found, objectives = append(found, modeltest.Shown(m, values)), append(objectives, claimed)
		}
		if found = modeltest.Distinct(found); (len(found) == 0) != (len(solutions) == 0) || !o.Relax && !modeltest.Equal(found, solutions) {
			fail("found %v, not %v", found, solutions)
		}
		if len(found) > 0 && slices.Min(objectives) != sign*optimum {
			fail("the optimum is %d, not %d", sign*slices.Min(objectives), optimum)
		}
	}
}
