package minizinc_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/app/minizinc"
	"github.com/waggle-solver/waggle/internal/base/textfile"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/internal/testkit/tooltest"
	"github.com/waggle-solver/waggle/lang/flatzinc"
	"github.com/waggle-solver/waggle/model"
)

// globalCase is a constraint that the library takes over, and the predicate
// that it must reach the solver as. "$" makes the names its own.
type globalCase struct{ native, variables, constraint string }

func globalCases() []globalCase {
	const (
		three   = "array [1..3] of var -1..2: $x;"
		nodes   = "array [1..4] of var 1..5: $x;"
		bits    = "array [1..3] of var bool: $x; array [1..2] of var bool: $y;"
		counted = three + "array [1..2] of var 0..2: $n;"
		tasks   = "array [1..3] of var 0..2: $s; var 0..2: $d;"
		cell    = "var 0..2: $i; var 2..5: $j;"
		diagram = "3, [1, 2, 2], 4, [1, 1, 2, 3]"
	)
	return []globalCase{
		{"all_different", three, "all_different([$x[1], $x[2] + 1, $x[3], 2])"},
		{"all_different_except", three, "alldifferent_except_0($x)"},
		{"all_different_except", three, "alldifferent_except($x, {-1, 2})"},
		{"table", three, "table($x, [| 0, 1, 2 | -1, 1, 1 | 2, 2, 7 | 0, 0, 0 |])"},
		{"table", bits, "table($x, [| true, false, true | false, false, true | true, true, false |])"},
		{"regular", three, "regular($x, 3, 2, [| 2, 1 | 3, 0 | 1, 3 |], 1, {1, 3})"},
		{"regular", three, "regular($x, 2, -1..1, array2d(1..2, -1..1, [2, 1, 0, 1, 2, 2]), 2, {1})"},
		{"automaton", three, "regular_nfa($x, 3, 2, [| {1, 2}, {1} | {}, {3} | {3}, {} |], 1, {3})"},
		{"automaton", three, "mdd($x[1..2], " + diagram + ", [{-1, 0}, {2}, 0..1, {-1}], [2, 3, 0, 0])"},
		{"automaton", three, "mdd_nondet($x[1..2], " + diagram + ", [{-1, 0}, {0, 2}, 0..1, {-1}], [2, 3, 0, 0])"},
		{"circuit", nodes, "circuit(array1d(2..5, $x))"},
		{"circuit", nodes, "subcircuit(array1d(2..5, $x))"},
		{"inverse", "array [1..3] of var 3..6: $x; array [1..3] of var 0..2: $y;", "inverse(array1d(0..2, $x), array1d(4..6, $y))"},
		{"disjunctive", tasks, "disjunctive($s, [2, $d, 1])"},
		{"disjunctive", tasks, "disjunctive_strict($s, [2, $d, 0])"},
		{"disjunctive", tasks + "var bool: $p;", "disjunctive([$s[i] | i in 1..3 where i > 1 \\/ $p], [2, $d, 1])"},
		{"disjunctive", tasks + "var bool: $p;", "disjunctive_strict([$s[i] | i in 1..3 where i > 1 \\/ $p], [2, $d, 0])"},
		{"cumulative", tasks + "var 1..3: $c;", "cumulative($s, [2, $d, 1], [1, 2, $d], $c)"},
		{"cumulative", "array [1..3] of var 0..1: $s; array [1..3] of var bool: $p;", "cumulative([$s[i] | i in 1..3 where $p[i]], [2, 2, 1], [1, 2, 1], 2)"},
		{"int_arrays_diffn", tasks + "var 0..1: $y;", "diffn($s, [0, $y, 1], [2, $d, 1], [2, 1, 1])"},
		{"int_arrays_diffn", tasks + "var 0..1: $y;", "diffn_nonstrict($s, [0, $y, 1], [2, $d, 1], [2, 1, 1])"},
		{"int_arrays_diffn", tasks, "diffn($s, [0, 1, 1], [3, $d - 1, 1], [3, 1, 1 - $d])"},
		{"int_arrays_diffn", tasks, "diffn_nonstrict($s, [0, 1, 1], [3, $d - 1, 1], [3, 1, 1 - $d])"},
		{"bin_packing", counted, "bin_packing_load(array1d(0..1, $n), $x, [1, 2, 1])"},
		{"int_array_alternative", tasks + "var bool: $p; var bool: $q;", "alternative($s[1], $d, [$s[i] | i in 2..3 where [$p, $q][i - 1]], [1, 2])"},
		{"int_array_alternative", tasks + "var bool: $p; var bool: $q;", "alternative([$s[1] | i in 1..1 where $p][1], $d, [$s[2] | i in 1..1 where $q], [$s[3]])"},
		{"int_array_precede", three, "value_precede(2, 0, $x)"},
		{"int_array_precede", three, "value_precede_chain([1, -1, 2], $x)"},
		{"among", counted, "among($n[1], $x, {-1, 2})"},
		{"int_array_nvalue", counted, "nvalue($n[1], $x)"},
		{"count", counted, "count_eq($x, $n[1], $n[2])"},
		{"count", three, "count_eq($x, 1, 2)"},
		{"cardinality", counted, "global_cardinality($x, [2, 0], $n)"},
		{"cardinality", counted, "global_cardinality_closed($x, [2, 0], $n)"},
		{"cardinality_between", three, "global_cardinality($x, [2, 0], [0, 1], [1, 5])"},
		{"cardinality_between", three, "global_cardinality_closed($x, [2, 0], [0, 1], [2, 2])"},
		{"lex_less", counted, "lex_less($x, $n)"},
		{"lex_less", counted, "lex_less($n, $x)"},
		{"lex_lesseq", counted, "lex_lesseq($x[2..3], $n)"},
		{"lex_lesseq", bits, "lex_lesseq($x, $y)"},
		{"lex_less", bits, "lex_less($x[2..3], $y)"},
		{"int_element2d", cell + "var 1..3: $z;", "array2d(0..1, 3..5, [1, $z, 3, 2, 2, 9])[$i, $j] = $z"},
		{"bool_element2d", cell + "var bool: $z;", "array2d(0..1, 3..4, [true, $z, false, not $z])[$i, $j]"},
		{"", "array [1..4] of var 0..2: $x;", "sliding_sum(2, 3, 3, array1d(0..3, $x))"},
		{"", three, "$x[1] = max($x[2], min([$x[3], 1, -$x[2]]))"},
		{"", bits, "xorall($x)"},
		{"", bits, "iffall($x)"},
		{"", "var -2..3: $x; var 0..3: $y; var -8..9: $z;", "pow($x, $y) = $z"},
		{"", "var -2..3: $x; var -8..9: $z;", "pow($x, 3) = $z"},
	}
}

// The ways to post a constraint C. The Boolean $b comes first in a solution.
const (
	free    = "true"
	root    = "C"
	reified = "$b <-> (C)"
	implied = "$b -> (C)"
)

// batch is every case, posted in several ways and flattened as one model,
// because starting MiniZinc takes longer than all the solving.
type batch struct {
	ways    []string
	program *flatzinc.Program
}

func (b batch) prefix(index int, way string) string {
	return fmt.Sprintf("c%d_%d_", index, slices.Index(b.ways, way))
}

func flattenBatch(t *testing.T, cases []globalCase, ways []string, flags ...string) batch {
	t.Helper()
	b, text := batch{ways: ways}, "include \"globals.mzn\"; include \"nosets.mzn\";\n"
	text += "array [1..0] of var 0..1: ints; array [1..0] of var bool: bools;\n"
	for i, c := range cases {
		for _, way := range ways {
			items := "var bool: $b;" + c.variables + "constraint " + strings.Replace(way, "C", c.constraint, 1) + ";\n"
			text += strings.ReplaceAll(items, "$", b.prefix(i, way))
		}
	}
	b.program = flatten(t, text, flags...)
	return b
}

func flatten(t *testing.T, text string, flags ...string) *flatzinc.Program {
	t.Helper()
	dir := t.TempDir()
	config, err := minizinc.Install(dir, minizinc.Solver{Command: []string{"waggle", "solve"}, Version: "1.0.0"})
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(dir, "model")
	if err := os.WriteFile(path+".mzn", []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	args := append([]string{"--solver", config, "-c", path + ".mzn", "--fzn", path + ".fzn", "--ozn", path + ".ozn"}, flags...)
	if out, err := exec.CommandContext(t.Context(), tooltest.Need(t, "minizinc"), args...).CombinedOutput(); err != nil {
		t.Fatalf("minizinc: %v\n%s", err, out)
	}
	source, err := textfile.Read(t.Context(), path+".fzn")
	if err != nil {
		t.Fatal(err)
	}
	program, _, err := flatzinc.Parse(t.Context(), source)
	if err != nil {
		t.Fatal(err)
	}
	return program
}

// part returns one case alone: the constraints that its outputs are tied to,
// and those outputs, with $b first and the rest by name.
func (b batch) part(index int, way string) (*model.Model, []model.Term) {
	whole := b.program.Model
	m := &model.Model{Variables: slices.Clone(whole.Variables), Source: whole.Source, Statements: whole.Statements}
	outputs := slices.Clone(b.program.Outputs)
	slices.SortFunc(outputs, func(a, b flatzinc.Output) int { return strings.Compare(a.Name, b.Name) })
	var terms []model.Term
	reached := map[model.Var]bool{}
	for _, out := range outputs {
		if strings.HasPrefix(out.Name, b.prefix(index, way)) {
			terms = append(terms, out.Terms...)
		}
	}
	for _, t := range terms {
		reached[t.Var] = reached[t.Var] || !t.IsConst()
	}
	for v := range m.Variables {
		m.Variables[v].Shown = reached[model.Var(v)]
	}
	taken := make([]bool, len(whole.Constraints))
	for before := -1; before < len(m.Constraints); {
		before = len(m.Constraints)
		for i, c := range whole.Constraints {
			vars := slices.Collect(c.Vars())
			if !taken[i] && (len(vars) == 0 || slices.ContainsFunc(vars, func(v model.Var) bool { return reached[v] })) {
				taken[i], m.Constraints = true, append(m.Constraints, c)
				for _, v := range vars {
					reached[v] = true
				}
			}
		}
	}
	return m, terms
}

func solutionsOf(t *testing.T, m *model.Model, terms []model.Term) (all [][]int64) {
	t.Helper()
	search := waggle.Wrap(m).Solve(context.Background(), waggle.Options{Count: model.AllSolutions})
	for solution := range search.Solutions() {
		values, row := solution.Values(), make([]int64, len(terms))
		for i, term := range terms {
			row[i] = term.Value(values)
		}
		all = append(all, row)
	}
	if _, err := search.Result(); err != nil {
		t.Fatal(err)
	}
	return modeltest.Distinct(all)
}

func (b batch) solutions(t *testing.T, index int, way string) [][]int64 {
	t.Helper()
	m, terms := b.part(index, way)
	return solutionsOf(t, m, terms)
}

func (b batch) uses(index int, way, predicate string) bool {
	m, _ := b.part(index, way)
	return slices.ContainsFunc(m.Constraints, func(c model.Constraint) bool {
		return strings.HasPrefix(m.Source.Text[m.Statement(c.Statement).Start:], "constraint "+predicate)
	})
}

func TestGlobalsAgreeWithTheStandardDecompositions(t *testing.T) {
	standard := flattenBatch(t, globalCases(), []string{free, root}, "-G", "std")
	ours := flattenBatch(t, globalCases(), []string{root, reified, implied})
	for i, c := range globalCases() {
		t.Run(c.constraint, func(t *testing.T) {
			if standard.uses(i, root, "waggle_") || c.native != "" && !ours.uses(i, root, "waggle_"+c.native+"(") {
				t.Errorf("waggle_%s should come from the library, and only from it", c.native)
			}
			everything, satisfying := standard.solutions(t, i, free), standard.solutions(t, i, root)
			if len(satisfying) == 0 || len(satisfying) == len(everything) {
				t.Fatal("the case is trivial")
			}
			for way, allows := range map[string]func(b, holds bool) bool{
				root:    func(_, holds bool) bool { return holds },
				reified: func(b, holds bool) bool { return b == holds },
				implied: func(b, holds bool) bool { return !b || holds },
			} {
				want := slices.DeleteFunc(slices.Clone(everything), func(row []int64) bool {
					_, holds := slices.BinarySearchFunc(satisfying, row, slices.Compare)
					return !allows(row[0] == 1, holds)
				})
				if got := ours.solutions(t, i, way); !modeltest.Equal(got, want) {
					t.Errorf("%s has %d solutions, want %d", way, len(got), len(want))
				}
			}
		})
	}
}

func TestSetVariablesBecomeBooleans(t *testing.T) {
	program := flatten(t, `
		array [1..2, 1..2] of var set of 1..3: s;
		var 1..2: i;
		var 1..2: j;
		constraint forall (a, b in 1..2) (card(s[a, b]) = 1);
		constraint s[i, j] = {2};
		solve :: set_search(array1d(s), input_order, indomain_min, complete) satisfy;`)
	var terms []model.Term
	for _, out := range program.Outputs {
		terms = append(terms, out.Terms...)
	}
	// Four places for {2}, and three singletons for each of the other sets.
	if got := len(solutionsOf(t, program.Model, terms)); got != 4*27 {
		t.Errorf("%d solutions, want %d", got, 4*27)
	}
}
