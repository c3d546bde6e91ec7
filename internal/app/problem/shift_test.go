package problem

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/compile/presolve"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

// drawPlan returns FlatZinc on three times, mostly about their differences.
func drawPlan(t *rapid.T) string {
	text := "var -9000..9000: gap; var -3000..3000: last; var 0..1: odd; var -2000..2000: half; var bool: a; var bool: b;\n"
	for i := range 3 {
		text += fmt.Sprintf("var %d..%d: t%d;\n", rapid.SampledFrom([]int{0, 0, 7, 300, -5}).Draw(t, "release"), 2500+i, i)
	}
	shapes := []string{
		"int_lin_le([1,-1],[X,Y],K)", "int_lin_le_reif([1,-1],[X,Y],K,a)", "int_lin_eq_reif([1,-1],[X,Y],K,b)", "bool_xor(a,b)",
		"int_lin_le([2,-1,-1],[t0,t1,t2],K)", "waggle_all_different([t0,t1,t2])", "waggle_disjunctive([t0,t1,t2],[5,900,40])",
		"array_int_maximum(last,[X,Y])", "int_mod(X,2,odd)", "int_div(X,2,half)", "int_lin_le([2,-1],[half,Y],K)", "int_le(odd,a)",
		"int_le_reif(2000,X,a)", "int_lin_le([-1,-1],[X,Y],-3000)", "int_lin_le([1,-1],[last,Y],K)",
	}
	for range rapid.IntRange(1, 5).Draw(t, "constraints") {
		times := rapid.Permutation([]string{"t0", "t1", "t2"}).Draw(t, "times")
		fill := strings.NewReplacer("X", times[0], "Y", times[1], "K", fmt.Sprint(rapid.IntRange(-9, 9).Draw(t, "constant")))
		text += "constraint " + fill.Replace(rapid.SampledFrom(shapes).Draw(t, "shape")) + ";\n"
	}
	return text + "constraint int_lin_eq([1,-1,-1],[t0,t1,gap],0);\nsolve " +
		rapid.SampledFrom([]string{"minimize gap", "maximize gap", "maximize t2"}).Draw(t, "goal") + ";"
}

func TestAnchoringAShiftKeepsTheOptimum(t *testing.T) {
	anchored, ctx := 0, context.Background()
	modeltest.Check(t, 80, func(t *rapid.T) {
		text := drawPlan(t)
		p, _, err := Parse(ctx, Input{Text: model.Source{Name: "m.fzn", Text: text}})
		if err != nil {
			t.Fatal(err)
		}
		reduced, err := presolve.Run(ctx, p.Model, presolve.Options{Simplify: true, Relax: true, Trace: true})
		if err != nil {
			t.Fatal(err)
		}
		if reduced.Firings["anchored shift"] == 0 {
			return
		}
		anchored++
		got, err := waggle.Wrap(p.Model).Solve(ctx, waggle.Options{}).Result()
		// With a hint, presolve keeps every solution.
		want, wantErr := waggle.Wrap(p.Model).Solve(ctx, waggle.Options{Hints: []model.Hint{{}}}).Result()
		if err != nil || wantErr != nil || got.Status != want.Status || got.Statistics.Objective != want.Statistics.Objective {
			t.Fatalf("%s\n%v at %d (%v), want %v at %d (%v)", text, got.Status, got.Statistics.Objective, err, want.Status, want.Statistics.Objective, wantErr)
		}
	})
	if anchored < 8 {
		t.Errorf("only %d plans were anchored", anchored)
	}
}
