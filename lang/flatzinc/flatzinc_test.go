package flatzinc

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

func parse(text string) (*Program, model.Diagnostics, error) {
	return Parse(context.Background(), model.Source{Name: "m.fzn", Text: text})
}

func mustParse(t *testing.T, text string) (*Program, model.Diagnostics) {
	t.Helper()
	program, warnings, err := parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return program, warnings
}

const everyItem = `% a comment
predicate waggle_among(array [int] of var int: xs,set of int: values,var int: n);
int: k = 0x2;
float: f = -1.5e3;
set of int: odd = {1,3};
array [1..2] of set of int: sets = [1..2,{}];
array [1..2] of int: weights = [0o1,-1];
var 1..3: x :: mzn_path("a \"b\" );") :: output_var;
var {1,2,4}: y :: var_is_introduced;
var bool: b;
var 2..9: alias :: output_var = y;
var 0..9: fixed = k;
array [1..4] of var int: grid :: output_array([1..2,0..1]) = [x,7,alias,fixed];
array [1..1] of var bool: flags :: output_array([1..1]) = [true];
array [1..0] of var set of int: none :: output_array([1..0]) = [];
constraint int_lin_le(weights,[x,grid[3]],-1) :: domain :: defines_var(x);
constraint set_in_reif(x,odd,b);
solve :: seq_search([int_search(grid,first_fail,indomain_split,complete),
                     bool_search([b],input_order,indomain_max,complete)])
      :: warm_start_array([warm_start([x,y],[3,4])]) :: relax_and_reconstruct([x],70) :: restart_geometric(1.5,100)
      maximize x;
`

func TestEveryKindOfItem(t *testing.T) {
	program, warnings := mustParse(t, everyItem)
	x, y, b := model.Var(0).Term(), model.Var(1).Term(), model.Var(2).Term()
	grid := []model.Term{x, model.Const(7), y, model.Const(2)}
	wantOutputs := []Output{
		{Name: "x", Terms: []model.Term{x}},
		{Name: "alias", Terms: []model.Term{y}},
		{Name: "grid", Indices: []model.Range{{Lo: 1, Hi: 2}, {Lo: 0, Hi: 1}}, Terms: grid},
		{Name: "flags", Bool: true, Indices: []model.Range{{Lo: 1, Hi: 1}}, Terms: []model.Term{model.Const(1)}},
		{Name: "none", Indices: []model.Range{{Lo: 1, Hi: 0}}, Terms: []model.Term{}},
	}
	if !reflect.DeepEqual(program.Outputs, wantOutputs) {
		t.Errorf("outputs %+v, want %+v", program.Outputs, wantOutputs)
	}
	wantGoal := model.Goal{
		Sense: model.Maximize, Objective: x,
		Branchings: []model.Branching{
			{Terms: grid, Pick: model.FewestValues, Split: model.TryLowerHalf},
			{Terms: []model.Term{b}, Split: model.TryMax},
		},
		Restarts: model.Restarts{Kind: model.GeometricRestarts, Scale: 100, Base: 1.5},
		Hints:    []model.Hint{{Var: 0, Value: 3}, {Var: 1, Value: 4}},
	}
	if !reflect.DeepEqual(program.Model.Goal, wantGoal) {
		t.Errorf("goal %+v, want %+v", program.Model.Goal, wantGoal)
	}
	if got, want := modeltest.ShownSolutions(program.Model), [][]int64{{1, 2}, {1, 4}, {2, 4}, {3, 4}}; !modeltest.Equal(got, want) {
		t.Errorf("solutions %v, want %v", got, want)
	}
	if got, want := warnings.Error(), `m.fzn:20:57: warning: the search annotation "relax_and_reconstruct" is ignored`; got != want {
		t.Errorf("warnings %q, want %q", got, want)
	}
	s := program.Model.Statement(program.Model.Constraints[len(program.Model.Constraints)-1].Statement)
	if got := everyItem[s.Start:s.End]; s.Line != 17 || got != "constraint set_in_reif(x,odd,b)" {
		t.Errorf("the last constraint comes from %q on line %d", got, s.Line)
	}
}

func TestSolutionCounts(t *testing.T) {
	for text, want := range map[string]int{
		"":                              1,
		"var 3..1: x;":                  0,
		"var {}: x;":                    0,
		"var 1..3: x = 4;":              0,
		"var 1..3: x; var 5..6: y = x;": 0,
		"array [1..2] of var 1..3: xs;": 9,
		"var 1..3: x; array [1..2] of var 2..5: xs = [x,2];":                         2,
		"var 1..3: x; constraint set_in(x,2..infinity);":                             2,
		"var 1..9: x; constraint set_in(x,-infinity..2 union {} union 7..infinity);": 5,
		"var {1} union 4..infinity: x; constraint int_le(x,5);":                      3,
		"var {1,9223372036854775807}: x; constraint int_le(x,5);":                    1,
		"var 1..3: x; constraint set_in(x,{});":                                      0,
		"var 1..3: x; var 0..1: n; constraint waggle_among([x],-infinity..1,n);":     3,
		"var 1..3: x; constraint waggle_among([x,x],2..99999,2);":                    2,
		"var {0,1,9999}: x; constraint waggle_all_different_except([x,1,0],{0});":    2,
		"var int: x; constraint int_lt(x,0); constraint int_lt(0,x);":                0,
		"var {2,3}: x; constraint int_pow(x,62,4611686018427387904);":                1,
		"var {-1,1,2}: x; constraint int_pow_fixed(x,9000000000000000001,-1);":       1,
		"var 1..2: x; constraint waggle_int_element2d(x,1..0,x,1..2,[],x);":          0,
		"var 1..3: x; var bool: b; constraint waggle_among_reif([x],{},0,b);":        3,
		"var 1..2: x; constraint waggle_cardinality_between([x,1],[1],[3],[100]);":   0,
	} {
		got := 0
		program, _ := mustParse(t, text+"solve satisfy;")
		for range modeltest.Solutions(program.Model) {
			got++
		}
		if got != want {
			t.Errorf("%s has %d solutions, want %d", text, got, want)
		}
	}
}

func faults() map[string]string {
	return map[string]string{
		"":                                 "1:1: error: the file ends without a solve item",
		"var 1..3: x;\nconstraint int_le(": "2:19: error: expected a value, found the end of the file",
		"var 1..3: x\nsolve satisfy;":      `2:1: error: expected ";", found "solve"`,
		"solve satisfy; var bool: b;":      "1:16: error: the solve item must come last",
		"solve maximise 1;":                "1:7: error: expected satisfy, minimize or maximize",
		"solve minimize {1};":              "1:16: error: the objective must be a number",
		"var set of 1..3: s;":              "1:1: error: set variables must become Booleans first",
		"var 1..2 union 3: x;":             "1:16: error: union needs a set of integers",
		"var 3: x;":                        "1:5: error: a domain must be a range or a set",
		"var bool: b; var bool: b;":        `1:24: error: "b" is declared twice`,
		"int: k;":                          `1:7: error: expected "=" and the parameter's value`,
		"int: k = {1};":                    `1:10: error: this value does not have the type of "k"`,
		"var bool: b = 2;":                 `1:15: error: this value does not have the type of "b"`,
		"var bool: b; bool: c = b;":        `1:24: error: the parameter "c" cannot be given a variable`,
		"int: k = 9223372036854775808;":    `1:10: error: "9223372036854775808" is not an integer of at most 64 bits`,
		"int: k = 1 + 2;":                  "1:12: error: '+' has no place in FlatZinc",
		"array [0..1] of int: a = [1,2];":  "1:8: error: an array's indices must be a range that starts at 1",
		"array [1..3] of int: a = [1,2];":  `1:26: error: "a" is declared with 3 items but given 2`,
		"array [1..1] of int: a = [[1]];":  "1:27: error: an array cannot hold arrays",
		"solve :: a(\"b":                   "1:12: error: this string is not closed",
		"predicate p(var int: x;":          `1:23: error: expected ")"`,

		"array [1..99999999999] of var bool: a;":                        "1:37: error: an array without items may not",
		"array [1..1] of int: a = [1]; constraint int_le(a[2],1);":      `1:51: error: "a" has no item 2`,
		"array [1..1] of var int: a :: output_array([1..2]) = [1];":     "1:31: error: output_array has room for 2 items, but the array has 1",
		"constraint int_le(x,1);":                                       `1:19: error: "x" is not declared`,
		"constraint gecode_thing(1);":                                   `1:12: error: waggle has no predicate "gecode_thing"`,
		"constraint int_le_reif(1,2);":                                  "1:12: error: int_le_reif takes 3 arguments, not 2",
		"constraint int_le([1],2);":                                     "1:19: error: argument 1 of int_le must be an integer",
		"var int: x; constraint bool_clause([x],[]);":                   "1:36: error: argument 1 of bool_clause must be an array of Booleans",
		"var 1..2: x; constraint int_lin_le([x],[x],1);":                "1:36: error: argument 1 of int_lin_le must be an array of constants",
		"constraint int_lin_le([1,2],[1],1);":                           "1:29: error: argument 2 of int_lin_le must be as long as argument 1, which has 2 items",
		"constraint waggle_table([1,2],[1,2,3]);":                       "1:31: error: argument 2 of waggle_table must be made of whole rows",
		"var 0..9000000000: x; constraint int_times(x,x,1);":            "1:34: error: int_times: its sums or products could leave the 64-bit range",
		"constraint waggle_circuit([9223372036854775807],-9);":          "1:12: error: waggle_circuit: its sums or products could leave",
		"solve :: " + strings.Repeat("a(", 2*maxNesting) + " satisfy;":  "error: annotations are nested more than 1000 deep",
		"solve :: a(" + strings.Repeat("[", 2*maxNesting) + " satisfy;": "error: annotations are nested more than 1000 deep",
	}
}

func TestFaultsArePlaced(t *testing.T) {
	for text, want := range faults() {
		_, _, err := parse(text)
		if !errors.As(err, new(model.Diagnostics)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.70s\n got: %v\nwant: %s", text, err, want)
		}
	}
}

func TestBoundsAreInferredBeforeAnyIsAssumed(t *testing.T) {
	const either = "var int: x; var bool: a; var bool: b; constraint int_eq_reif(x,1,a);"
	for _, c := range []struct {
		text, domains string
		assumed       []model.Var
	}{
		{"var int: z; var int: y; var 1..3: x; constraint int_times(y,y,z); constraint int_lin_eq([2,-1],[x,y],1);", "1..25 1..5 1..3", nil},
		{"var int: x; var 0..50: z; constraint int_pow(x,2,z);", "-7..7 0..50", nil},
		{"var int: i; var int: z; constraint array_int_element(i,[5,9,7],z);", "1..3 5..9", nil},
		{"var int: x; var 2..4: y = x;", "2..4", nil},
		{either + "constraint int_eq_reif(x,7,b); constraint bool_clause([a,b],[]);", "1..7 0..1 0..1", nil},
		{either + "constraint int_lt_reif(x,7,b); constraint bool_clause([a],[b]);", "1..1000000001 0..1 0..1", []model.Var{0}},
		{either + "constraint int_ne_imp(x,7,b); constraint bool_clause([a],[b]);", "-1000000000..1000000000 0..1 0..1", []model.Var{0}},
		{either + "var bool: c; var bool: d; constraint int_le_reif(x,0,c); constraint int_le_reif(-3,x,d);" +
			"constraint array_bool_and([c,d],b); constraint array_bool_or([a,b],true);", "-3..1 0..1 0..1 0..1 0..1", nil},
		{either + "var bool: c; constraint int_eq_reif(x,7,b); constraint bool_clause([a],[c]); constraint bool_clause([b,c],[]);",
			"1..7 0..1 0..1 0..1", nil},
		{"var int: x; var int: y; var 1..3: z; constraint int_lin_eq([4,8,1],[x,y,z],0);", "0 0 1..3", nil},
		{"var int: x; constraint int_le(5,x);", "5..1000000005", []model.Var{0}},
		{"var int: y :: is_defined_var; var int: x; constraint int_plus(x,x,y);", "-2000000000..2000000000 -1000000000..1000000000", []model.Var{1}},
		{"var int: x; constraint int_lin_ne([1000000000000],[x],1);", "-3906250..3906250", []model.Var{0}},
	} {
		program, warnings := mustParse(t, c.text+"solve satisfy;")
		var domains []string
		for _, v := range program.Model.Variables {
			domains = append(domains, v.Domain.String())
		}
		if got := strings.Join(domains, " "); got != c.domains || !reflect.DeepEqual(program.Assumed, c.assumed) {
			t.Errorf("%s\n got %s, assuming %v\nwant %s, assuming %v", c.text, got, program.Assumed, c.domains, c.assumed)
		}
		if warned := len(warnings) > 0; warned != (len(c.assumed) > 0) {
			t.Errorf("%s: warnings are %v", c.text, warnings)
		}
	}
}

func TestOptimumIsProvenOnlyWhereNoAssumptionMatters(t *testing.T) {
	const schedule = "var int: start; var int: end; constraint int_le(0,start); constraint int_lin_le([1,-1],[start,end],-5);"
	for text, want := range map[string]bool{
		"var 1..9: end; solve minimize end;": true,
		schedule + "solve minimize end;":     true,
		schedule + "solve maximize end;":     false,
		schedule + "var int: free; var bool: b; constraint int_eq_reif(free,end,b); solve minimize end;": false,
	} {
		program, _ := mustParse(t, text)
		if got := program.ProvesOptimal(8); got != want {
			t.Errorf("%s: proven is %v, want %v", text, got, want)
		}
	}
}

func TestCancelledContextStopsTheReader(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, _, err := Parse(ctx, model.Source{Text: everyItem}); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v, want the context's", err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(everyItem)
	f.Add("var int: x; var int: y; var bool: b; constraint int_pow_reif(x,y,x,b); constraint int_div(x,y,3); solve minimize x;")
	f.Add("var int: x; constraint waggle_regular([x],1..2,[1,0],1,[1]); constraint waggle_inverse([x],1,[x],0); solve satisfy;")
	for text := range faults() {
		f.Add(text[:min(len(text), 200)] + " solve satisfy;")
	}
	f.Fuzz(func(t *testing.T, text string) {
		program, _, err := parse(text)
		if err != nil {
			if !errors.As(err, new(model.Diagnostics)) {
				t.Fatalf("the error %v has no place", err)
			}
			return
		}
		for _, c := range program.Model.Constraints {
			if err := program.Model.Check(c); err != nil {
				t.Fatalf("the model is not well formed: %v", err)
			}
		}
	})
}

func BenchmarkParse(b *testing.B) {
	const n = 20000
	var declarations, constraints strings.Builder
	for i := range n {
		fmt.Fprintf(&declarations, "var 0..1000: X_INTRODUCED_%d_;\nvar bool: X_INTRODUCED_%d_ ::var_is_introduced :: is_defined_var;\n", i, n+i)
		fmt.Fprintf(&constraints, "constraint int_lin_le_reif(w,[X_INTRODUCED_%d_,X_INTRODUCED_%d_],-7,X_INTRODUCED_%d_):: defines_var(X_INTRODUCED_%[3]d_);\n", i, i/2, n+i)
	}
	text := "array [1..2] of int: w = [1,-1];\n" + declarations.String() + constraints.String() + "solve satisfy;\n"
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if _, _, err := parse(text); err != nil {
			b.Fatal(err)
		}
	}
}
