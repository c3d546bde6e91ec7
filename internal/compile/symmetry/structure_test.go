package symmetry

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/internal/compile/substitute"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

func parse(t testing.TB, text string) *model.Model {
	t.Helper()
	m, _, err := lang.Parse(t.Context(), model.Source{Name: "test.bee", Text: text}, lang.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// scrambled returns m with its variables and constraints in another order, and
// perhaps with some Booleans negated.
func scrambled(m *model.Model, seed uint64, negate bool) *model.Model {
	r, other := rand.New(rand.NewPCG(seed, 0)), *m
	other.Variables, other.Constraints = slices.Clone(m.Variables), nil
	images := make([]model.Term, len(m.Variables))
	for x, y := range r.Perm(len(m.Variables)) {
		if other.Variables[y], images[x] = m.Variables[x], model.Var(y).Term(); negate && m.Variables[x].Bool && r.IntN(2) == 0 {
			images[x] = images[x].Not()
		}
	}
	replace := func(t model.Term) model.Term {
		if t.IsConst() {
			return t
		}
		return images[t.Var].Times(t.Scale).Plus(t.Offset)
	}
	for _, i := range r.Perm(len(m.Constraints)) {
		other.Constraints = append(other.Constraints, substitute.Terms(m.Constraints[i], replace))
	}
	other.Goal.Objective = replace(m.Goal.Objective)
	return &other
}

// each writes a line for all tuples of indices below the sizes for which it is not "".
func each(line func(i []int) string, sizes ...int) string {
	var lines []string
	var visit func(tuple []int)
	visit = func(tuple []int) {
		if len(tuple) < len(sizes) {
			for i := range sizes[len(tuple)] {
				visit(append(slices.Clip(tuple), i))
			}
		} else if text := line(tuple); text != "" {
			lines = append(lines, text)
		}
	}
	visit(nil)
	return strings.Join(lines, "\n") + "\n"
}

func when(condition bool, format string, args ...any) string {
	if !condition {
		return ""
	}
	return fmt.Sprintf(format, args...)
}

func list(n int, item func(i int) string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = item(i)
	}
	return "[" + strings.Join(items, ",") + "]"
}

func cell(i, j int) string { return fmt.Sprintf("m_%d_%d", i, j) }

func row(i, n int) string { return list(n, func(j int) string { return cell(i, j) }) }

func columnOf(j, n int) string { return list(n, func(i int) string { return cell(i, j) }) }

// matrix declares Booleans, or integers from 1 to values.
func matrix(rows, columns, values int) string {
	return each(func(i []int) string {
		if values == 0 {
			return "new_bool(" + cell(i[0], i[1]) + ")"
		}
		return fmt.Sprintf("new_int(%s,1,%d)", cell(i[0], i[1]), values)
	}, rows, columns)
}

func triangleFree(n int, bothColours bool) string {
	return each(func(i []int) string { return when(i[0] < i[1], "new_bool(%s)", cell(i[0], i[1])) }, n, n) +
		each(func(i []int) string {
			a, b, c := cell(i[0], i[1]), cell(i[0], i[2]), cell(i[1], i[2])
			return when(i[0] < i[1] && i[1] < i[2], "bool_array_or([-%s,-%s,-%s])%s", a, b, c, when(bothColours, "\nbool_array_or([%s,%s,%s])", a, b, c))
		}, n, n, n)
}

func margins(rows, columns int) string {
	return matrix(rows, columns, 0) + each(func(i []int) string { return "bool_array_sum_geq(" + row(i[0], columns) + ",2)" }, rows) +
		each(func(i []int) string { return "bool_array_sum_geq(" + columnOf(i[0], rows) + ",2)" }, columns)
}

func code(words, length int) string {
	return matrix(words, length, 0) + each(func(i []int) string {
		differences := list(length, func(k int) string { return "bool_xor(" + cell(i[0], k) + "," + cell(i[1], k) + ")" })
		return when(i[0] < i[1], "bool_array_sum_geq(%s,2)", differences)
	}, words, words)
}

func golfers(groups, size, weeks int) string {
	players := groups * size
	return matrix(weeks, players, groups) + each(func(i []int) string {
		return fmt.Sprintf("bool_array_sum_eq(%s,%d)", list(players, func(p int) string { return fmt.Sprintf("int_eq(%s,%d)", cell(i[0], p), i[1]+1) }), size)
	}, weeks, groups) + each(func(i []int) string {
		return when(i[0] < i[1], "bool_array_sum_leq(%s,1)", list(weeks, func(w int) string { return "int_eq(" + cell(w, i[0]) + "," + cell(w, i[1]) + ")" }))
	}, players, players)
}

func latinRectangle(rows, n int) string {
	return matrix(rows, n, n) + each(func(i []int) string { return "int_array_allDiff(" + row(i[0], n) + ")" }, rows) +
		each(func(i []int) string { return "int_array_allDiff(" + columnOf(i[0], rows) + ")" }, n)
}

func queens(n int) string {
	diagonal := func(sign int) string {
		return list(n, func(i int) string { return fmt.Sprintf("%s+(%d)", cell(0, i), sign*i) })
	}
	return matrix(1, n, n) + each(func(i []int) string { return "int_array_allDiff(" + diagonal(i[0]-1) + ")" }, 3)
}

func factorials(ns ...int) *big.Int {
	product := big.NewInt(1)
	for _, n := range ns {
		product.Mul(product, new(big.Int).MulRange(1, int64(n)))
	}
	return product
}

// outline lists the shapes and their sizes. Rows and columns are alike to it.
func outline(b *Breaking) string {
	var words []string
	for _, s := range b.Structures {
		if s.Shape == Columns {
			s.Shape = Rows
		}
		words = append(words, fmt.Sprint(s.Shape, s.Items))
	}
	slices.Sort(words)
	return strings.Join(words, ", ")
}

func TestStructuresAreFoundInAnyOrder(t *testing.T) {
	type example struct {
		text, outline string
		order         *big.Int
		grid          bool
	}
	examples := []example{
		{triangleFree(8, true), "negation 2, vertices 8", factorials(8, 2), true},
		{margins(5, 7), "rows 5, rows 7", factorials(5, 7), true},
		{margins(6, 6), "rows 6, rows 6, shapeless 0", factorials(6, 6, 2), true},
		{code(6, 4), "negation 2, negation 2, negation 2, negation 2, rows 4, rows 6", factorials(6, 4, 2, 2, 2, 2), true},
		{code(5, 5), "negation 2, negation 2, negation 2, negation 2, negation 2, rows 5, rows 5", factorials(5, 5, 2, 2, 2, 2, 2), true},
		{golfers(4, 2, 3), "rows 3, rows 8, values 4, values 4, values 4", factorials(3, 8, 4, 4, 4), false},
		{latinRectangle(3, 5), "rows 3, rows 5, values 5", factorials(3, 5, 5), false},
		{latinRectangle(5, 5), "rows 5, rows 5, shapeless 0, values 5", factorials(5, 5, 5, 2), false},
		{matrix(1, 50, 9) + "int_array_sum_eq(" + row(0, 50) + ",100)\n", "variables 50", factorials(50), false},
		{matrix(1, 6, 6) + "int_array_circuit(" + list(6, func(i int) string { return cell(0, i) + "-1" }) + ")\n", "variables 6", factorials(6), false},
		{queens(8), "negation 2, rows 2, shapeless 0", factorials(2, 2), false},
	}
	for n := 6; n <= 10; n++ {
		examples = append(examples, example{triangleFree(n, false), fmt.Sprint("vertices ", n), factorials(n), true})
	}
	for _, e := range examples {
		m := parse(t, e.text+"solve satisfy\n")
		for seed := range uint64(8) {
			b := find(t, scrambled(m, seed, seed%2 == 1), Options{})
			if got := outline(b); got != e.outline || b.Order.Cmp(e.order) != 0 || !b.Complete || (b.Grid != nil) != e.grid {
				t.Errorf("seed %d: found %s, of order %v (grid: %t), not %s, of order %v", seed, got, b.Order, b.Grid != nil, e.outline, e.order)
			}
		}
	}
}

// In each model a and b are alike, though they are not written alike.
func TestEqualConstraintsLookEqual(t *testing.T) {
	const bools, ints = "new_bool(a)\nnew_bool(b)\nnew_bool(p)\nnew_bool(q)\nbool_array_pb_leq([1,1,2,3],[a,b,p,q],4)\n",
		"new_int(a,0,9)\nnew_int(b,0,9)\nnew_int(p,0,9)\nnew_int(q,0,9)\nint_array_lin_leq([1,1,2,3],[a,b,p,q],40)\n"
	for _, text := range []string{
		bools + "bool_array_or([a,-p,q])\nbool_array_sum_geq([q,b,-p],1)\nbool_array_or([q,a,-p])",
		bools + "bool_array_sum_leq([a,p,q],1)\nbool_or(-b,-p)\nbool_or(-q,-b)",
		bools + "new_temp_bool(s)\nnew_temp_bool(t)\nbool_and_reif(a,p,s)\nbool_and_reif(p,b,t)\nbool_or(s,t)\nnew_temp_bool(unused)\nbool_xor_reif(a,q,unused)",
		ints + "int_array_sum_eq([a,p,q],12)\nint_array_sum_leq([q,p,b],12)\nint_array_lin_gt([2,2,2],[b,p,q],23)",
		ints + "new_temp_int(s,0,18)\nint_plus(a,p,s)\nint_array_sum_leq([s,q],20)\nint_array_sum_lt([b,p,q],21)",
		ints + "int_lt(a,p)\nint_geq(p-1,b)",
		ints + "int_array_max([a,p],q)\nint_max(p,b,q)",
	} {
		if b := find(t, parse(t, text+"\nsolve satisfy\n"), Options{}); b.Order.Int64() != 2 {
			t.Errorf("the order is %v for\n%s", b.Order, text)
		}
	}
}

func TestTheGoalLimitsTheGroup(t *testing.T) {
	m := parse(t, margins(4, 5)+"solve satisfy\n")
	corner := model.Var(0)
	for _, c := range []struct {
		goal    model.Goal
		options Options
		order   *big.Int
	}{
		{model.Goal{Sense: model.Maximize, Objective: corner.Term()}, Options{}, factorials(3, 4)},
		{model.Goal{Sense: model.Maximize, Objective: corner.Term(), TieBreaks: []model.Term{model.Var(1).Term()}}, Options{}, factorials(3, 3)},
		{model.Goal{Hints: []model.Hint{{Var: corner}}}, Options{FreeSearch: true}, factorials(3, 4)},
		{model.Goal{Hints: []model.Hint{{Var: corner}}}, Options{FreeHints: true}, factorials(4, 5)},
		{model.Goal{Branchings: []model.Branching{{Terms: []model.Term{corner.Term()}}}}, Options{FreeHints: true}, factorials(3, 4)},
		{model.Goal{Branchings: []model.Branching{{Terms: []model.Term{corner.Term()}}}}, Options{FreeSearch: true}, factorials(4, 5)},
	} {
		m.Goal = c.goal
		if got := find(t, m, c.options).Order; got.Cmp(c.order) != 0 {
			t.Errorf("%+v, %+v: the order is %v, not %v", c.goal, c.options, got, c.order)
		}
	}
}

// BenchmarkFind has each model at two sizes, about ten times apart.
func BenchmarkFind(b *testing.B) {
	clauses := func(n int) string {
		r := rand.New(rand.NewPCG(1, 1))
		literal := func(int) string { return when(r.IntN(2) == 0, "-") + cell(0, r.IntN(n)) }
		return matrix(1, n, 0) + each(func([]int) string { return "bool_array_or(" + list(3, literal) + ")" }, 6*n)
	}
	for _, c := range [][2]string{
		{"none/5000", clauses(5000)}, {"none/50000", clauses(50_000)}, {"graph/20", triangleFree(20, false)}, {"graph/42", triangleFree(42, false)},
		{"matrix/30", margins(30, 40)}, {"matrix/100", margins(100, 120)},
	} {
		b.Run(c[0], func(b *testing.B) {
			m := parse(b, c[1]+"solve satisfy\n")
			for b.ReportAllocs(); b.Loop(); {
				if !find(b, m, Options{}).Complete {
					b.Error("the budget ran out")
				}
			}
			b.ReportMetric(float64(Size(m)), "terms")
		})
	}
}
