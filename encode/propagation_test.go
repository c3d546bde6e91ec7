package encode_test

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

// The test raises some lower bounds of Σ wᵢ·xᵢ ≤ k. Unit propagation must then
// fail if the sum is too large, and else lower every upper bound that it can.
func TestInequalitiesPropagateAsDocumented(t *testing.T) {
	modeltest.Check(t, 2000, func(t *rapid.T) {
		m := &model.Model{}
		var terms []model.Term
		var most int64
		heaviest := rapid.SampledFrom([]int64{7, 7, 1}).Draw(t, "heaviest")
		for range rapid.IntRange(3, 9).Draw(t, "terms") {
			hi, weight := rapid.SampledFrom([]int64{1, 1, 1, 3, 6}).Draw(t, "hi"), rapid.Int64Range(1, heaviest).Draw(t, "weight")
			v := m.Declare(model.Variable{Domain: model.Interval(0, hi), Shown: true})
			terms, most = append(terms, v.Term().Times(weight)), most+weight*hi
		}
		slack := rapid.Int64Range(1, most-1).Draw(t, "k")
		m.Constraints = []model.Constraint{{Op: model.Sum, Rel: model.Leq, Args: []model.Arg{model.List(terms...), model.Scalar(model.Const(slack))}}}
		options := encode.Options{
			NoSimplify: true,
			Linear:     rapid.SampledFrom([]encode.Linear{encode.UnaryTree, encode.BDD, encode.Buckets}).Draw(t, "linear"),
			Adder:      drawChoice[cardinality.Adder](t, "adder"),
			SumBits:    drawChoice[cardinality.Counter](t, "sum-bits"),
		}
		solver := sat.New(sat.Options{})
		_, layout := compile(t, m, options, solver)

		var raised []cnf.Lit
		least := make([]int64, len(terms))
		for v, x := range layout.Integers {
			least[v] = rapid.Int64Range(0, int64(len(x.Values)-1)).Draw(t, "least")
			raised, slack = append(raised, x.AtLeast[least[v]]), slack-terms[v].Scale*least[v]
		}
		implied, consistent := solver.Lookahead(context.Background(), raised, nil)
		if consistent != (slack >= 0) {
			t.Fatalf("consistent is %t with a slack of %d", consistent, slack)
		}
		isCount := most == int64(len(terms))
		weak := options.Linear == encode.Buckets || options.Linear == encode.UnaryTree && !isCount && options.Adder != cardinality.Totalizer
		if !consistent || weak {
			return
		}
		for v, x := range layout.Integers {
			if beyond := least[v] + slack/terms[v].Scale + 1; beyond < int64(len(x.Values)) {
				if gone := x.AtLeast[beyond].Not(); gone != cnf.True && !slices.Contains(implied, gone) && solver.Fixed(gone) != sat.True {
					t.Fatalf("variable %d can still be %d in\n%s", v, beyond, modeltest.Format(m))
				}
			}
		}
	})
}
