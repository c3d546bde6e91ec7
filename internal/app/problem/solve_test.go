package problem

import (
	"slices"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

// solveFlatZinc returns the status, and the outputs of each solution.
func solveFlatZinc(t *testing.T, text string, count int64) (waggle.Status, [][]int64) {
	t.Helper()
	p, _, err := Parse(t.Context(), Input{Text: model.Source{Name: "m.fzn", Text: text}})
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	var solutions [][]int64
	outcome, err := p.Solve(t.Context(), waggle.Options{Count: count}, func(values []int64) {
		var row []int64
		for _, out := range p.Outputs() {
			row = append(row, out.Terms[0].Value(values))
		}
		solutions = append(solutions, row)
	})
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return outcome.Status, solutions
}

// flatZinc declares an output x, integers y and z and Booleans a and b.
func flatZinc(constraints, goal string) string {
	return "var int: x :: output_var; var int: y; var int: z; var bool: a; var bool: b;\nconstraint " +
		strings.ReplaceAll(constraints, "; ", ";\nconstraint ") + ";\nsolve " + goal + ";"
}

func TestAnswersOnUnboundedIntegersAreProvedOrNotClaimed(t *testing.T) {
	const farApart = "int_eq_reif(y,0,a); int_lin_eq([1,-5000000000000],[x,y],3); set_in_reif(y,0..1,b); bool_eq(b,true)"
	for _, c := range []struct {
		constraints, goal string
		status            waggle.Status
		// want is every solution or, under an objective, the last.
		want []int64
	}{
		{"int_lin_eq([2,4],[x,y],7)", "satisfy", waggle.Unsatisfiable, nil},
		{"int_lt(x,y); int_lt(y,z); int_lt(z,x)", "satisfy", waggle.Unsatisfiable, nil},
		{"int_lin_eq([1,-2],[x,y],0); int_lin_eq([1,-2],[x,z],1)", "minimize x", waggle.Unsatisfiable, nil},
		{"int_lin_eq([3000017,5,-7],[x,y,z],1); int_lin_eq([3000017,12,-14],[x,y,z],3)", "satisfy", waggle.Unsatisfiable, nil},
		{"int_mod(x,6,2); int_mod(x,4,1)", "satisfy", waggle.Unsatisfiable, nil},
		{"int_times(x,y,z); bool_xor(a,b); bool_eq(a,b)", "satisfy", waggle.Unsatisfiable, nil},
		{farApart, "satisfy", waggle.Exhausted, []int64{3, 5000000000003}},
		{"int_le_reif(x,-5000000000,a); int_le_reif(7000000000000,x,b); bool_or(a,b,true); int_abs(x,y)", "minimize y", waggle.Optimal, []int64{-5000000000}},
		{"int_mod(x,1000003,1); int_mod(x,999983,0); int_le(0,x)", "minimize x", waggle.Optimal, []int64{349995049983}},
		{"int_times(y,y,x); int_le(3000000000000000000,x)", "minimize x", waggle.Optimal, []int64{3000000001493452864}},
		{"int_times(y,y,z); int_lin_eq([1,-7],[z,x],2); int_le(3,x)", "minimize x", waggle.Optimal, []int64{14}},
		{"int_le(0,x)", "maximize x", waggle.Feasible, nil},
		// The least solution has y = 2⁶⁴.
		{"int_le(4294967296,x); int_times(x,x,y)", "satisfy", waggle.Unknown, nil},
	} {
		status, solutions := solveFlatZinc(t, flatZinc(c.constraints, c.goal), waggle.All)
		got := slices.Concat(solutions...)
		if c.goal == "satisfy" {
			slices.Sort(got)
		} else {
			got = got[max(len(got)-len(c.want), 0):]
		}
		if status != c.status || !slices.Equal(got, c.want) {
			t.Errorf("%s, %s: %v with %v, want %v with %v", c.constraints, c.goal, status, got, c.status, c.want)
		}
	}
}

func TestWideningRepeatsNoSolution(t *testing.T) {
	status, solutions := solveFlatZinc(t, flatZinc("int_lin_eq([1,-400000000],[x,y],0); int_le(0,y)", "satisfy"), 40)
	if distinct := len(modeltest.Distinct(slices.Clone(solutions))); status != waggle.Satisfied || len(solutions) != 40 || distinct != 40 {
		t.Errorf("%v with %d solutions, %d of them distinct; want 40", status, len(solutions), distinct)
	}
}
