package lang

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

type failer interface{ Fatalf(string, ...any) }

func source(text string) model.Source { return model.Source{Name: "m.bee", Text: text} }

func mustParse(t failer, text string) *model.Model {
	m, _, err := Parse(context.Background(), source(text), Options{})
	if err != nil {
		t.Fatalf("%s\n%v", text, err)
	}
	return m
}

func flat(t failer, m *model.Model) string {
	var text strings.Builder
	if err := Write(context.Background(), &text, m); err != nil {
		t.Fatalf("%v", err)
	}
	return text.String()
}

// lines lets a test write a model on one line, with " | " for each line break.
func lines(text string) string { return strings.ReplaceAll(text, " | ", "\n") }

func TestSolutions(t *testing.T) {
	for text, want := range map[string]string{
		"new_int(x,[1,3-5,(-2),(-9)-(-8)])":                                                         "[[-9] [-8] [-2] [1] [3] [4] [5]]",
		"param n = 5 | new_int(x,[n-3, 7..8, 1+2-3])":                                               "[[0] [2] [7] [8]]",
		"new_direct(x,[2*i for i in 1..2]) | new_binary(y,5..5)":                                    "[[2 5] [4 5]]",
		"new_temp_int(x,[-3,5]) | new_int_plusK(y,x,2)":                                             "[[-1] [7]]",
		"new_temp_binary(x,1,2) | new_int_mulK(y,x,-3)":                                             "[[-6] [-3]]",
		"new_temp_int_dual(x,[-3,5]) | new_int_divK(y,x,2)":                                         "[[-1] [2]]",
		"new_bool(a); | bool_or(h,a), | bool_or(-h,a).":                                             "[[1]]",
		"bool_xor(a,b) | new_int(x,7,7) | new_bool(b) | bool_eq(a,true)":                            "[[7 0]]",
		"new_bool(for) | new_bool(not) | new_int(sum,1,1) | bool_and(for,-not)":                     "[[1 0 1]]",
		"new_int(x[1][2],0,3) | new_int(x,1,1) | int_lt(x[1,2],x)":                                  "[[0 1]]",
		"new_int(x,0,3) | int_array_table([x],[ % rows |  [1], |  [3], | ])":                        "[[1] [3]]",
		"new_int(i,0,2) | new_bool(b) | bool_arrays_elements(i,[[true],[],[true,true]],[b])":        "[[0 1] [1 0]]",
		"new_int(x,0,2) | new_bool(b) | bool_and(-int_eq_reif(x,1,b), int_gt_implied(x,0,b))":       "[[1 0] [2 1]]",
		"new_int(x[i],0,1) for i in 0..2 | i > 0 -> x[i-1] <= x[i] for i in 0..2 | x[1] = 1":        "[[0 1 1] [1 1 1]]",
		"new_int(x[i],[i*i]) for i in [1,2,4] | new_int(k,0,5) | x[k] > 1":                          "[[1 4 16 2] [1 4 16 4]]",
		"param d = [[5],[],[6,7]] | new_int(i,-1,3) | new_int(j,-1,2) | d[i][j] != 6":               "[[0 0] [2 1]]",
		"param w = [4] | new_int(x,0,1) | not w[1] > 0 | x = 1 or x div 0 = 0":                      "[[1]]",
		"for i in 1..2 { | new_int(x[i],1,2) | new_int(y[i],1,2) | v = i for v in [x[i], y[i]] | }": "[[1 1 2 2]]",
		"new_bool(a) | new_bool(b) | sum([-a, b]) = 2":                                              "[[0 1]]",
		"new_bool(a) | new_bool(b) | -a + b = -1":                                                   "[[1 0]]",
		"for i in 1..1 { % note: a block | % not: a record | new_int(x,i,i) | }":                    "[[1]]",
		"new_bool(a) | new_bool(b) | -a = b":                                                        "[[0 1] [1 0]]",
		"new_int(x,0,1) | x div 0 = 0":                                                              "[]",
	} {
		m := mustParse(t, lines(text+" | solve satisfy(0)"))
		if got := fmt.Sprint(modeltest.ShownSolutions(m)); got != want {
			t.Errorf("%s:\ngot  %s\nwant %s", text, got, want)
		}
	}
}

func TestExpansionsAreWhatOneWouldWriteByHand(t *testing.T) {
	const declarations = "new_bool(a) | new_bool(b) | new_bool(c) | new_int(x,0,9) | new_int(y,0,9) | new_int(z,0,9) | "
	for text, want := range map[string]string{
		"2*(x + y) - x + sum([z, 1]) <= 3*z + 9": "int_array_lin_leq([1,2,-2],[x,y,z],8)",
		"int_leq(x + y, z)":                      "int_array_sum_leq([x,y],z)",
		"x = 3*a + 4*b":                          "bool_array_pb_eq([3,4],[a,b],x)",
		"a + b + c = 1":                          "bool_array_sum_eq([a,b,c],1)",
		"a and b -> not c":                       "bool_array_or([-a,-b,-c])",
		"a -> b and c":                           "bool_array_or([-a,b]) | bool_array_or([-a,c])",
		"not any([a, b = 0])":                    "bool_array_or([-a]) | bool_array_or([b])",
		"a -> x < y":                             "int_lt_implied(x,y,a)",
		"a <-> not x < y":                        "int_geq_reif(x,y,a)",
		"a <-> b and c":                          "bool_array_and_reif([b,c],a)",
		"a != b":                                 "bool_eq(a,-b)",
		"z = x * y":                              "int_times(x,y,z)",
		"z = [4,6,1,0,0,0,0,0,0,2][x]":           "int_array_element(x,[4,6,1,0,0,0,0,0,0,2],z)",
		"max([x, y]) <= z":                       "int_leq(x,z) | int_leq(y,z)",
		"abs(x - y) != 2":                        "int_array_lin_neq([1,-1],[x,y],2) | int_array_lin_neq([1,-1],[x,y],-2)",
		"bool_or(a, -int_array_allDiff([x,y]))":  "new_temp_bool(_t1) | int_array_allDiff_reif([x,y],-_t1) | bool_or(a,_t1)",
	} {
		_, got, _ := strings.Cut(flat(t, mustParse(t, lines(declarations+text+" | solve satisfy"))), "new_int(z,0,9)\n")
		if got != lines(want+" | solve satisfy\n") {
			t.Errorf("%s gives\n%swant %s", text, got, want)
		}
	}
}

func TestGoals(t *testing.T) {
	for goal, want := range map[string]model.Goal{
		"satisfy":           {},
		"satisfy(3)":        {Count: 3},
		"satisfy(-1)":       {Count: model.AllSolutions},
		"minimize(x)":       {Sense: model.Minimize, Objective: model.Term{Scale: 1}},
		"minimize -x":       {Sense: model.Minimize, Objective: model.Term{Scale: -1}},
		"maximize 5 - 2*x.": {Sense: model.Maximize, Objective: model.Term{Scale: -2, Offset: 5}},
	} {
		got := mustParse(t, "new_int(x,0,3)\nsolve "+goal).Goal
		if got.Sense != want.Sense || got.Count != want.Count || got.Objective != want.Objective {
			t.Errorf("%s: got %+v", goal, got)
		}
	}
	if best, _ := modeltest.Optimum(mustParse(t, lines("new_int(i,-1,5) | solve minimize [7,4,9][i] + i"))); best != 5 {
		t.Errorf("an objective that can be undefined has the minimum %d", best)
	}
}

func TestStatementsKeepTheirPlaceGroupAndBindings(t *testing.T) {
	m := mustParse(t, lines("new_int_dual(x,0,9) | for i in 1..2 { | group g[i] { |   x != i * j for j in [3]; % note | } | } | int_gt(x, | 0) | solve satisfy"))
	var got []string
	for _, c := range m.Constraints {
		s := m.Statement(c.Statement)
		got = append(got, fmt.Sprintf("%d %d %s/%s", s.Line, s.Group, m.Source.Text[s.Start:s.End], s.Bindings))
	}
	want := []string{"4 1 x != i * j for j in [3]/i = 1, j = 3", "4 2 x != i * j for j in [3]/i = 2, j = 3", "7 0 int_gt(x,\n0)/"}
	if !slices.Equal(got, want) || !slices.Equal(m.Groups, []string{"g[1]", "g[2]"}) || m.Variables[0].Wish != model.DualBits {
		t.Errorf("got %q in %q", got, m.Groups)
	}
	if again := mustParse(t, flat(t, m)); !slices.Equal(again.Groups, m.Groups) {
		t.Errorf("flattened, the groups are %q", again.Groups)
	}
}

func TestAWrittenModelHasTheSameSolutions(t *testing.T) {
	for _, objective := range []bool{false, true} {
		shape := modeltest.Shape{Extra: 1, Hidden: true, Wishes: true, Objective: objective, Space: 200}
		modeltest.CheckEach(t, modeltest.Signatures(), 4, shape, func(t *rapid.T, m *model.Model) {
			text := flat(t, m)
			again := mustParse(t, text)
			if got, want := modeltest.ShownSolutions(again), modeltest.ShownSolutions(m); !objective && !modeltest.Equal(got, want) {
				t.Fatalf("%sgot %v, want %v", text, got, want)
			}
			got, _ := modeltest.Optimum(again)
			if want, _ := modeltest.Optimum(m); got != want {
				t.Fatalf("%sgot the optimum %d, want %d", text, got, want)
			}
		})
	}
}

func TestWriteReplacesNamesThatCannotBeRead(t *testing.T) {
	var m model.Model
	for _, name := range []string{"x[-1]", "x[-1]", "_t1", "true", "a b", "y[01]", "y[1", ""} {
		m.Declare(model.Variable{Name: name, Domain: model.Interval(0, 0), Shown: true})
	}
	var got []string
	for _, v := range mustParse(t, flat(t, &m)).Variables {
		got = append(got, v.Name)
	}
	if want := []string{"x[-1]", "_t2", "_t1", "_t3", "_t4", "_t5", "_t6", "_t7"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := Parse(ctx, source("new_bool(b[i]) for i in 1..9000000\nsolve satisfy"), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("Parse: %v", err)
	}
	if err := Write(ctx, new(strings.Builder), mustParse(t, "new_bool(b)\nsolve satisfy")); !errors.Is(err, context.Canceled) {
		t.Errorf("Write: %v", err)
	}
}

func benchmarkParse(b *testing.B, text string) {
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		mustParse(b, text)
	}
}

func BenchmarkParseFlat(b *testing.B) { benchmarkParse(b, longFlatModel()) }

func BenchmarkParseFlatWithIndices(b *testing.B) {
	benchmarkParse(b, regexp.MustCompile(`(edge|colour)(\d+)`).ReplaceAllString(longFlatModel(), "$1[$2]"))
}

func longFlatModel() string {
	const n = 5000
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "new_bool(edge%d)\nnew_int(colour%d,1,30)\n", i, i)
	}
	for i := range n {
		j, k := i*7%n, i*13%n
		fmt.Fprintf(&text, "bool_and_reif(edge%d,-edge%d,edge%d)\nint_neq(colour%d,colour%d)\n", i, j, k, i, j)
		fmt.Fprintf(&text, "bool_array_sum_leq([edge%d,edge%d,edge%d,edge%d,edge%d],2)\n", i, j, k, n-1-j, n-1-k)
	}
	return text.String() + "solve satisfy\n"
}

func BenchmarkParseInfix(b *testing.B) {
	benchmarkParse(b, "new_int(first,0,9)\nnew_int(second,0,9)\n"+strings.Repeat("first + 3 <= second or second + 4 <= first\n", 1000)+"solve satisfy")
}

// BenchmarkExpand makes 10,000 variables and 490,050 constraints.
func BenchmarkExpand(b *testing.B) {
	benchmarkParse(b, lines("new_int(x[i,j],1,100) for i in 1..100, j in 1..100 | x[i,j] != x[i+1,k] + 1 for i in 1..99, j in 1..100, k in j+1..100 | solve satisfy"))
}

func TestWriteRefusesWhatParseWould(t *testing.T) {
	m := &model.Model{Variables: []model.Variable{{Name: "x", Domain: model.Interval(-1<<63, 0)}}}
	if err := Write(t.Context(), new(strings.Builder), m); err == nil || !strings.Contains(err.Error(), "least integer") {
		t.Errorf("got %v", err)
	}
}
