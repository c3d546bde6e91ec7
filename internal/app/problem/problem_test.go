package problem

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

func TestLanguageOf(t *testing.T) {
	for text, want := range map[string]Language{
		"":                                       Bee,
		"% p cnf 1 1\nnew_bool(b)":               Bee,
		"param n = 0\n":                          Bee,
		"channel_int2direct(x)\nsolve satisfy":   Bee,
		"c or d\nvar or b\n":                     Bee,
		"var or b\n":                             Bee,
		"c made by hand\nc\np cnf 1 1\n1 0\n":    DIMACS,
		"1 -2 0\n":                               DIMACS,
		"% made\nvar 1..3: x;\n":                 FlatZinc,
		"array [1..2] of int: a = [1,2];\n":      FlatZinc,
		"predicate p(var int: x);\n":             FlatZinc,
		"constraint bool_eq(false,true);\nsolve": FlatZinc,
	} {
		if got := LanguageOf(model.Source{Name: "<stdin>", Text: text}); got != want {
			t.Errorf("%q: got %d, want %d", text, got, want)
		}
	}
	if got := LanguageOf(model.Source{Name: "M.FZN.gz", Text: "solve satisfy;"}); got != FlatZinc {
		t.Errorf("the name gave %d", got)
	}
}

func TestVerifyAgreesWithExhaustiveSearch(t *testing.T) {
	modeltest.Check(t, 500, func(t *rapid.T) {
		first := rapid.SampledFrom(modeltest.Signatures()).Draw(t, "first")
		m := modeltest.Draw(t, first, modeltest.Shape{Extra: 2, Hidden: true, Space: 500})
		given, shown := map[model.Var]int64{}, []int64{}
		for i, v := range m.Variables {
			if v.Shown {
				value := rapid.SampledFrom(slices.Collect(v.Domain.Values())).Draw(t, v.Name)
				given[model.Var(i)], shown = value, append(shown, value)
			}
		}
		verdict, err := Verify(t.Context(), m, given)
		if err != nil {
			t.Fatal(err)
		}
		want := slices.ContainsFunc(modeltest.ShownSolutions(m), func(s []int64) bool { return slices.Equal(s, shown) })
		if want != (len(verdict.Broken) == 0) || want && !modeltest.Satisfies(m, verdict.Values) {
			t.Fatalf("got %+v, want a solution: %t", verdict, want)
		}
	})
}

func FuzzReadSolutions(f *testing.F) {
	const text = "var 1..3: x :: output_var;\narray [1..2] of var int: a :: output_array([1..2]) = [x, 7];\nsolve satisfy;\n"
	p, _, err := Parse(f.Context(), Input{Text: model.Source{Name: "m.fzn", Text: text}})
	if err != nil {
		f.Fatal(err)
	}
	f.Add("x = 2;\na = array1d(1..2, [2, 7]);\n----------\n")
	f.Add(`{"type":"solution","values":{"a":[1,7]}}`)
	f.Fuzz(func(t *testing.T, printed string) {
		solutions, faults := p.ReadSolutions(model.Source{Text: printed})
		for _, s := range solutions {
			if len(s.Values) > 1 {
				t.Errorf("a model of one variable got %v", s.Values)
			}
		}
		if slices.ContainsFunc(faults, func(d model.Diagnostic) bool { return d.Line == 0 }) {
			t.Errorf("a fault has no place: %v", faults)
		}
	})
}
