package flatzinc

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

// drawFile returns a file in which TYPE is the type of three integers.
func drawFile(t *rapid.T) string {
	// I is an integer, K a constant and B a Boolean.
	shapes := []string{
		"int_le(I,I)", "int_lt(I,I)", "int_ne(I,I)", "int_eq_reif(I,I,B)", "int_le_reif(I,I,B)", "int_ne_imp(I,I,B)",
		"int_lin_eq([K,K],[I,I],K)", "int_lin_le([K,K,K],[I,I,I],K)", "int_lin_eq_reif([K,K],[I,I],K,B)", "int_plus(I,I,I)",
		"int_times(I,I,I)", "int_div(I,I,I)", "int_mod(I,I,I)", "int_abs(I,I)", "int_max(I,I,I)", "int_min(I,I,I)",
		"array_int_minimum(I,[I,I])", "int_pow(I,2,I)", "array_var_int_element(I,[I,I],I)", "set_in_reif(I,K..9,B)",
		"set_in(I,K..infinity)", "waggle_all_different([I,I,I])", "waggle_disjunctive([I,I],[3,I])",
		"waggle_int_array_nvalue([I,I,I],I)", "waggle_int_arrays_diffn([I,I],[I,I],[2,5],[I,3])",
		"bool_clause([B],[B])", "bool_clause([B,B],[])", "array_bool_and([B,B],B)",
	}
	text := "var TYPE: x :: output_var; var TYPE: y :: output_var; var TYPE: z; var bool: a :: output_var; var bool: b;\n"
	for range rapid.IntRange(2, 6).Draw(t, "constraints") {
		text += "constraint "
		for _, r := range rapid.SampledFrom(shapes).Draw(t, "shape") {
			switch r {
			case 'I':
				text += rapid.SampledFrom([]string{"x", "y", "z", "x", "y", "z", "1", "-2", "7"}).Draw(t, "integer")
			case 'K':
				text += strconv.Itoa(rapid.IntRange(-4, 6).Draw(t, "constant"))
			case 'B':
				text += rapid.SampledFrom([]string{"a", "b", "true"}).Draw(t, "Boolean")
			default:
				text += string(r)
			}
		}
		text += ";\n"
	}
	return text + "solve " + rapid.SampledFrom([]string{"satisfy", "minimize x", "maximize y"}).Draw(t, "goal") + ";"
}

// fewSolutions returns m's solutions, or its better ones, unless there are many.
func fewSolutions(t *rapid.T, m *model.Model, most int64) (solutions [][]int64, complete bool) {
	search := waggle.Wrap(m).Solve(context.Background(), waggle.Options{Count: most})
	for solution := range search.Solutions() {
		solutions = append(solutions, solution.Values())
	}
	result, err := search.Result()
	if err != nil {
		t.Fatal(err)
	}
	return solutions, result.Status != waggle.Satisfied
}

func TestNothingIsProvedThatWiderBoundsRefute(t *testing.T) {
	var claims int
	modeltest.Check(t, 800, func(t *rapid.T) {
		text := drawFile(t)
		source := model.Source{Text: strings.ReplaceAll(text, "TYPE", "int")}
		program, _, err := read(context.Background(), source, rapid.Int64Range(1, 12).Draw(t, "reach"), Findings{})
		if err != nil {
			t.Fatalf("%s\n%v", text, err)
		}
		if program.reach > 12 && !program.refuted {
			return
		}
		solutions, complete := fewSolutions(t, program.Model, 40)
		if !complete {
			return
		}
		var found Findings
		for _, values := range solutions {
			found = Findings{true, program.Model.Goal.Objective.Value(values), max(found.Magnitude, arith.Abs(values[0]), arith.Abs(values[1]))}
		}
		if beyond := program.Beyond(found); beyond != nil {
			if hidden, _ := fewSolutions(t, beyond, 1); len(hidden) > 0 {
				return
			}
		}
		claims += min(len(program.Assumed), 1)
		wide, _, err := parse(strings.ReplaceAll(text, "TYPE", "-60..60"))
		if err != nil {
			t.Fatal(err)
		}
		others, _ := fewSolutions(t, wide.Model, 41)
		for _, values := range others {
			isSame := func(s []int64) bool { return s[0] == values[0] && s[1] == values[1] && s[3] == values[3] }
			if goal := wide.Model.Goal; goal.Sense == model.Satisfy && !slices.ContainsFunc(solutions, isSame) ||
				goal.Sense != model.Satisfy && point(goal.Objective.Value(values)).within(found.better(goal)) {
				t.Fatalf("%s\n%v is claimed to be final, but %v is a solution", text, solutions, values[:5])
			}
		}
	})
	if claims < 30 {
		t.Errorf("only %d files needed a proof and got one", claims)
	}
}
