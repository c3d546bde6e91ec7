package encode_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

func numbers(t *rapid.T, n, lo, hi int) string {
	return strings.ReplaceAll(fmt.Sprint(rapid.SliceOfN(rapid.IntRange(lo, hi), n, n).Draw(t, "numbers")), " ", ",")
}

// drawStructured returns a model of the kind that people write: arrays, with a
// few families of constraints over them, and totals whose domains are too wide.
func drawStructured(t *rapid.T) []string {
	n, d := rapid.IntRange(3, 30).Draw(t, "n"), rapid.SampledFrom([]int{2, 3, 5, 9, 20, 40}).Draw(t, "d")
	lines := []string{
		fmt.Sprintf("param n = %d\nparam d = %d", n, d),
		fmt.Sprintf("param w = %s\nparam cap = %s", numbers(t, n, 1, 30), numbers(t, d+1, 0, 120)),
		"new_int(x[i],0,d) for i in 0..n-1\nnew_bool(b[i]) for i in 0..n-1",
		fmt.Sprintf("new_int(total,0,%d)", rapid.SampledFrom([]int{50, 1000, 10000, 1000000}).Draw(t, "total")),
	}
	families := []string{
		"total = sum([max(0, 60 + i - cap[x[i]]) for i in 0..n-1])",
		"total = sum([w[i]*x[i] for i in 0..n-1])",
		"total = sum([w[i]*b[i] for i in 0..n-1])",
		"total >= sum([abs(x[i]-x[i+1]) for i in 0..n-2])",
		"total = max([w[i]*x[i] for i in 0..n-1])",
		"total = sum([x[i]*b[i] for i in 0..n-1])",
		"sum([w[i]*b[i] for i in 0..n-1]) <= 4*n",
		"sum([x[i] for i in 0..n-1]) = n*d div 3",
		"int_array_allDiff([x[i] + i for i in 0..n-1])",
		"x[i] != x[j] for i in 0..n-1, j in 0..i-1 where (w[i]+w[j]) mod 3 > 0",
		"x[i] <= w[i] for i in 0..n-1",
		"b[i] <-> x[i] <= x[i+1] for i in 0..n-2",
		"b[i] -> x[i] + x[i+1] <= total for i in 0..n-2",
		"x[i] + x[i+1] + x[i+2] <= 2*d for i in 0..n-3",
		"sum([b[i] for i in 0..n-1]) <= 1",
		"not b[i] for i in 0..n-1 where w[i] > 25",
	}
	return append(lines, rapid.SliceOfNDistinct(rapid.SampledFrom(families), 1, 4, rapid.ID).Draw(t, "families")...)
}

func TestSimplifyingNeverGrowsTheCNF(t *testing.T) {
	modeltest.Check(t, 100, func(t *rapid.T) {
		lines := drawStructured(t)
		m := parseLines(t, lines...)
		_, simplified := compile(t, m, encode.Options{}, &cnf.Header{})
		_, plain := compile(t, m, encode.Options{NoSimplify: true}, &cnf.Header{})
		if simplified.Clauses > plain.Clauses {
			t.Fatalf("%s\ngives %d clauses, and %d unsimplified", strings.Join(lines, "\n"), simplified.Clauses, plain.Clauses)
		}
	})
}

// checkChoice checks the solutions of m, and counts it if the report names the choice.
func checkChoice(t *rapid.T, m *model.Model, choice string, count *int) {
	if got, want := solutionsByCNF(t, m, encode.Options{}), modeltest.ShownSolutions(m); !modeltest.Equal(got, want) {
		t.Fatalf("%sthe CNF has the solutions\n%v\nbut the model has\n%v", modeltest.Format(m), got, want)
	}
	description, _, err := encode.Describe(context.Background(), m, encode.Options{}, encode.Eager)
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(string(description), choice) {
		*count++
	}
}

func TestRulesAcrossConstraintsKeepTheSolutions(t *testing.T) {
	small := rapid.IntRange(-2, 2)
	for choice, draw := range map[string]func(t *rapid.T) []string{
		"sets of values": func(t *rapid.T) []string {
			terms := make([]string, 4)
			for i := range terms {
				terms[i] = fmt.Sprintf("%d*x[%d]+%d", rapid.SampledFrom([]int{1, 1, 1, -1}).Draw(t, "sign"), i, small.Draw(t, "offset"))
			}
			sum := strings.Join(terms[rapid.IntRange(0, 1).Draw(t, "from"):], "+")
			return []string{"new_int(x[i],-3,3) for i in 0..3", "int_array_allDiff([" + strings.Join(terms, ",") + "])", fmt.Sprintf("%s = %d", sum, 3*small.Draw(t, "total"))}
		},
		"biclique": func(t *rapid.T) []string {
			return []string{
				"param edge = " + numbers(t, 64, 0, 7), "param shift = " + numbers(t, 8, 0, 1),
				"new_int(x[i],0,2) for i in 0..6", "x[i] != x[j] + shift[j] for i in 0..2, j in 3..6 where edge[8*i+j] < 7",
				"x[i] != x[i+1] for i in 0..5 where edge[i] > 4",
			}
		},
		"shared adder": func(t *rapid.T) []string {
			lines := []string{"new_int(x[i],-1,2) for i in 0..3", "new_bool(b)"}
			for range 3 {
				lines = append(lines, fmt.Sprintf("%s%d*(x[0]-x[1]) + %d*x[2] + %d*x[3] %s %d", rapid.SampledFrom([]string{"", "b -> ", "b <-> "}).Draw(t, "mode"),
					rapid.SampledFrom([]int{1, -1, 2}).Draw(t, "scale"), small.Draw(t, "weight"), small.Draw(t, "weight"),
					rapid.SampledFrom([]string{"<=", ">=", "=", "!="}).Draw(t, "rel"), small.Draw(t, "k")))
			}
			return lines
		},
	} {
		t.Run(choice, func(t *testing.T) {
			used := 0
			modeltest.Check(t, 60, func(t *rapid.T) { checkChoice(t, parseLines(t, draw(t)...), choice, &used) })
			if used < 10 {
				t.Errorf("only %d models used the rule", used)
			}
		})
	}
}

// A low limit on clauses brings on the compact encodings. The domains are too
// wide to enumerate, so points near the boundary are tried.
func TestWideComparisonsAndSumsAreExact(t *testing.T) {
	modeltest.Check(t, 100, func(t *rapid.T) {
		m := &model.Model{}
		var terms []model.Term
		for range rapid.IntRange(2, 3).Draw(t, "terms") {
			lo := rapid.Int64Range(-300, 50).Draw(t, "lo")
			domain := model.Interval(lo, lo+rapid.Int64Range(600, 900).Draw(t, "size")).Without(model.Interval(lo+30, lo+rapid.Int64Range(30, 70).Draw(t, "hole")))
			v := m.Declare(model.Variable{Domain: domain, Shown: true, Wish: model.OrderBits})
			terms = append(terms, v.Term().Times(rapid.SampledFrom([]int64{1, -1}).Draw(t, "sign")))
		}
		point := make([]int64, len(terms))
		var reached int64
		for v, term := range terms {
			point[v] = rapid.SampledFrom(slices.Collect(m.Variables[v].Domain.Values())).Draw(t, "value")
			reached += term.Value(point)
		}
		rel := rapid.SampledFrom([]model.Rel{model.Leq, model.Eq}).Draw(t, "rel")
		for shift := range int64(41) {
			if len(terms) == 3 && shift%8 != 4 && shift != 19 {
				continue
			}
			control := m.Declare(model.Variable{Domain: model.Interval(0, 1), Bool: true, Shown: true})
			m.Constraints = append(m.Constraints, model.Constraint{Op: model.Sum, Rel: rel, Mode: model.Reified, Control: control.Term(),
				Args: []model.Arg{model.List(terms...), model.Scalar(model.Const(reached + shift - 20))}})
		}
		solver := sat.New(sat.Options{})
		encoding, err := encode.CompileForSearch(context.Background(), m, encode.Options{MaxClauses: int64(15_000 * (len(terms)*len(terms) - 3))}, encode.Search{Engine: encode.Eager})
		if err != nil {
			t.Fatal(err)
		}
		layout, err := encoding.Emit(context.Background(), solver)
		if err != nil {
			t.Fatal(err)
		}
		for v, value := range point {
			x := layout.Integers[encoding.Term(model.Var(v)).Var]
			bits := append(slices.Clone(x.AtLeast), cnf.False)
			at := slices.Index(x.Values, value)
			solver.AddClause([]cnf.Lit{bits[at]})
			solver.AddClause([]cnf.Lit{bits[at+1].Not()})
		}
		if solver.Solve(context.Background(), nil, sat.Budget{}) != sat.Sat {
			t.Fatalf("%s%v is ruled out", modeltest.Format(m), point)
		}
		reduced := make([]int64, len(layout.Integers))
		for v, x := range layout.Integers {
			reduced[v], _ = x.Value(solver.Model())
		}
		if values := encoding.Restore(reduced); !modeltest.Satisfies(m, values) {
			t.Fatalf("%s%v is no solution", modeltest.Format(m), values)
		}
	})
}
