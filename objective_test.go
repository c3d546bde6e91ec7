package waggle_test

import (
	"bytes"
	"context"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

func TestOmittedObjectiveAddsNoClause(t *testing.T) {
	const chain = "new_bool(b[i]) for i in 1..100\nb[i] or b[i+1] for i in 1..99\n"
	for _, goal := range []string{
		"solve minimize sum([(1 + i mod 7) * b[i] for i in 1..100])",
		"solve minimize max([i * b[i] for i in 1..100])",
		"new_int(cost,0,9999)\ncost = sum([i * b[i] for i in 1..100])\nsolve minimize cost",
		"new_int(part,0,99)\nnew_int(cost,0,999)\npart = sum([b[i] for i in 3..99])\ncost = 3*part + b[1] + b[2]\nsolve maximize cost",
	} {
		m, _, err := lang.Parse(context.Background(), model.Source{Text: chain + goal}, lang.Options{})
		if err != nil {
			t.Fatal(err)
		}
		formula, err := waggle.Wrap(m).Compile(context.Background(), waggle.Options{Encoding: encode.Options{OmitObjective: true}})
		if err != nil {
			t.Fatal(err)
		}
		if size, err := formula.Emit(context.Background(), nil); err != nil || size.Clauses != 99 {
			t.Errorf("%s: %d clauses, %v", strings.ReplaceAll(goal, "\n", "; "), size.Clauses, err)
		}
	}
}

func TestMapsDecodeAnOmittedObjective(t *testing.T) {
	sums := 0
	modeltest.Check(t, 300, func(t *rapid.T) {
		m := &model.Model{}
		declare := func(lo, hi int64) model.Term {
			return m.Declare(model.Variable{Name: "x", Domain: model.Interval(lo, hi), Shown: rapid.IntRange(0, 3).Draw(t, "shown") < 3}).Term()
		}
		weight := rapid.Int64Range(-2, 2)
		define := func(terms ...model.Term) model.Term {
			for i := range terms {
				terms[i] = terms[i].Times(weight.Draw(t, "weight"))
			}
			z := declare(rapid.Int64Range(-9, 0).Draw(t, "lo"), rapid.Int64Range(0, 9).Draw(t, "hi"))
			m.Constraints = append(m.Constraints, model.Constraint{Op: model.Sum, Args: []model.Arg{model.List(terms...), model.Scalar(z.Plus(weight.Draw(t, "shift")))}})
			return z
		}
		a, b, c := declare(0, 1), declare(-1, 1), declare(1, 3)
		m.Goal = model.Goal{Sense: model.Minimize, Objective: define(define(a, b), b, c)}

		ctx, solver := context.Background(), sat.New(sat.Options{})
		options := encode.Options{OmitObjective: true, NoSimplify: rapid.Bool().Draw(t, "plain")}
		formula, err := waggle.Wrap(m).Compile(ctx, waggle.Options{Encoding: options})
		if err != nil {
			t.Fatal(err)
		}
		written, err := formula.Emit(ctx, solver)
		if err != nil {
			t.Fatal(err)
		}
		var file bytes.Buffer
		if err := written.Write(&file); err != nil {
			t.Fatal(err)
		}
		decoder, err := decode.ReadMap(ctx, "m.map", &file)
		if err != nil {
			t.Fatal(err)
		}
		var bits []cnf.Lit
		for _, o := range decoder.Outputs {
			sums += len(o.Sum)
			for _, addend := range append(o.Sum, decode.Addend{Integer: o.Integer}) {
				bits = slices.Concat(bits, addend.Integer.AtLeast, addend.Integer.Equals, addend.Integer.Bits)
			}
		}
		var found [][]int64
		for solver.Solve(ctx, nil, sat.Budget{}) == sat.Sat {
			assignment := solver.Model()
			values, err := decoder.Values(assignment)
			if err != nil {
				t.Fatal(err)
			}
			for i, l := range bits {
				if assignment.Holds(l) {
					bits[i] = l.Not()
				}
			}
			found = append(found, values)
			solver.AddClause(slices.Clone(bits))
		}
		if got, want := modeltest.Distinct(found), modeltest.ShownSolutions(m); !modeltest.Equal(got, want) {
			t.Fatalf("%sthe map gives\n%v\nbut the model has\n%v", modeltest.Format(m), got, want)
		}
	})
	if sums == 0 {
		t.Error("no objective was left to the map")
	}
}
