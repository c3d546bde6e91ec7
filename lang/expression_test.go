package lang

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
)

// A random expression carries its meaning as a plain function of x, y, a and b.
type randomExpression struct {
	text string
	eval func(values []int64) (result int64, defined bool)
}

const randomDeclarations = `param w = [3, -1, 2]
param d = [[1, -2], [], [0, 4, 2]]
new_int(x, -2, 2)
new_int(y, [-1, 0, 3])
new_bool(a)
new_bool(b)
param r = [{p: 5, q: [1, 0]}, {p: -1, q: [2, 2]}]
let less(u, v) = u - v - v
let guarded(c, v) = c or v > 0
let pair(u, v) = [u] ++ [v]
`

func bit(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

// form is a way to combine operands: I and B in text stand for an integer and a
// Boolean expression, and V for one that is not constant.
type form struct {
	text    string
	meaning func(v []int64) (int64, bool)
}

func total(f func(v []int64) int64) func([]int64) (int64, bool) {
	return func(v []int64) (int64, bool) { return f(v), true }
}

func test(f func(v []int64) bool) func([]int64) (int64, bool) {
	return func(v []int64) (int64, bool) { return bit(f(v)), true }
}

func pick(i int64, items ...int64) (int64, bool) {
	if i < 0 || i >= int64(len(items)) {
		return 0, false
	}
	return items[i], true
}

func quotient(v []int64) (int64, bool) {
	if v[1] == 0 {
		return 0, false
	}
	return v[0] / v[1], true
}

var integerForms = []form{
	{"(I + I)", total(func(v []int64) int64 { return v[0] + v[1] })},
	{"(I - I - I)", total(func(v []int64) int64 { return v[0] - v[1] - v[2] })},
	{"(I * I)", total(func(v []int64) int64 { return v[0] * v[1] })},
	{"(B * I)", total(func(v []int64) int64 { return v[0] * v[1] })},
	{"(2 * B * B)", total(func(v []int64) int64 { return 2 * v[0] * v[1] })},
	{"(-I)", total(func(v []int64) int64 { return -v[0] })},
	{"(I div I)", quotient},
	{"(I mod I)", func(v []int64) (int64, bool) { q, ok := quotient(v); return v[0] - q*v[1], ok }},
	{"abs(I)", total(func(v []int64) int64 { return max(v[0], -v[0]) })},
	{"min([I, I])", total(slices.Min)},
	{"max(I, I, I)", total(slices.Max)},
	{"sum([I, B, B])", total(func(v []int64) int64 { return v[0] + v[1] + v[2] })},
	{"sum([k * I for k in 1..3 where k != 2])", total(func(v []int64) int64 { return 4 * v[0] })},
	{"less(I, I)", total(func(v []int64) int64 { return v[0] - 2*v[1] })},
	{"max(pair(I, I))", total(slices.Max)},
	{"«I»", total(func(v []int64) int64 { return v[0] })},
	{"«[I, I]»[V]", func(v []int64) (int64, bool) { return pick(v[2], v[0], v[1]) }},
	{"count([I, I] ++ w, I)", total(func(v []int64) int64 {
		return bit(v[0] == v[2]) + bit(v[1] == v[2]) + bit(slices.Contains([]int64{3, -1, 2}, v[2]))
	})},
	{"sum([k * l * I for [k, l] in subsets(1..3, 2)])", total(func(v []int64) int64 { return 11 * v[0] })},
	{"r[V].p", func(v []int64) (int64, bool) { return pick(v[0], 5, -1) }},
	{"sum(r[..].q[V])", func(v []int64) (int64, bool) { return pick(v[0], 3, 2) }},
	{"w[V]", func(v []int64) (int64, bool) { return pick(v[0], 3, -1, 2) }},
	{"[I, I][V]", func(v []int64) (int64, bool) { return pick(v[2], v[0], v[1]) }},
	{"d[V][V]", func(v []int64) (int64, bool) { return pick(v[1], map[int64][]int64{0: {1, -2}, 2: {0, 4, 2}}[v[0]]...) }},
}

var booleanForms = []form{
	{"(I = I)", test(func(v []int64) bool { return v[0] == v[1] })},
	{"(I != I)", test(func(v []int64) bool { return v[0] != v[1] })},
	{"(I < I)", test(func(v []int64) bool { return v[0] < v[1] })},
	{"(I <= I)", test(func(v []int64) bool { return v[0] <= v[1] })},
	{"(I > I)", test(func(v []int64) bool { return v[0] > v[1] })},
	{"(I >= I)", test(func(v []int64) bool { return v[0] >= v[1] })},
	{"(B = B)", test(func(v []int64) bool { return v[0] == v[1] })},
	{"(B != B)", test(func(v []int64) bool { return v[0] != v[1] })},
	{"(B < I)", test(func(v []int64) bool { return v[0] < v[1] })},
	{"(not B)", test(func(v []int64) bool { return v[0] == 0 })},
	{"(B and B)", test(func(v []int64) bool { return v[0]+v[1] == 2 })},
	{"(B or B)", test(func(v []int64) bool { return v[0]+v[1] > 0 })},
	{"(B -> B)", test(func(v []int64) bool { return v[0] <= v[1] })},
	{"(B -> B -> B)", test(func(v []int64) bool { return v[0]*v[1] <= v[2] })},
	{"(B <-> B)", test(func(v []int64) bool { return v[0] == v[1] })},
	{"(B <-> B <-> B)", test(func(v []int64) bool { return bit(v[0] == v[1]) == v[2] })},
	{"any([B, B])", test(func(v []int64) bool { return v[0]+v[1] > 0 })},
	{"all([B, -B])", test(func(v []int64) bool { return v[0] > v[1] })},
	{"[B, B][V]", func(v []int64) (int64, bool) { return pick(v[2], v[0], v[1]) }},
	{"«B»", test(func(v []int64) bool { return v[0] == 1 })},
	{"(I in w ++ [0])", test(func(v []int64) bool { return slices.Contains([]int64{3, -1, 2, 0}, v[0]) })},
	{"(I not in [I, 1])", test(func(v []int64) bool { return v[0] != v[1] && v[0] != 1 })},
	{"(I in I..I)", test(func(v []int64) bool { return v[1] <= v[0] && v[0] <= v[2] })},
	{"([I, I] in r.q)", test(func(v []int64) bool { return v[0] == 1 && v[1] == 0 || v[0] == 2 && v[1] == 2 })},
	{"(if B then B else B)", test(func(v []int64) bool { return v[2-v[0]] == 1 })},
	{"(if B then B)", test(func(v []int64) bool { return v[0] <= v[1] })},
	{"int_plus(I, I, I)", test(func(v []int64) bool { return v[0]+v[1] == v[2] })},
	{"int_lt(I, I)", test(func(v []int64) bool { return v[0] < v[1] })},
	{"bool_ite(B, B, B)", test(func(v []int64) bool { return v[2-v[0]] == 1 })},
}

func drawExpression(t *rapid.T, kind rune, depth int) randomExpression {
	variable := func(i int) randomExpression {
		return randomExpression{"xyab"[i : i+1], func(values []int64) (int64, bool) { return values[i], true }}
	}
	isLeaf := depth == 0 || depth < 3 && rapid.IntRange(0, 4).Draw(t, "leaf") == 4
	switch leaf := rapid.IntRange(0, 7).Draw(t, "which"); {
	case kind == 'V' && leaf < 4:
		return variable(leaf % 2)
	case kind == 'V':
		return combine(t, form{"(x + I)", integerForms[0].meaning}, depth, variable(0))
	case isLeaf && kind == 'B' && leaf == 7:
		return randomExpression{"true", func([]int64) (int64, bool) { return 1, true }}
	case isLeaf && kind == 'B':
		return variable(2 + leaf%2)
	case isLeaf && leaf < 5:
		return variable(leaf % 2)
	case isLeaf:
		k := rapid.Int64Range(-2, 3).Draw(t, "constant")
		return randomExpression{fmt.Sprint(k), func([]int64) (int64, bool) { return k, true }}
	case leaf == 6:
		return drawLazy(t, kind, depth)
	case kind == 'I':
		return combine(t, rapid.SampledFrom(integerForms).Draw(t, "form"), depth)
	case leaf == 7:
		return drawControlled(t, depth)
	}
	return orFalse(combine(t, rapid.SampledFrom(booleanForms).Draw(t, "form"), depth))
}

// drawLazy draws a form that can have a value when one of its operands has none.
func drawLazy(t *rapid.T, kind rune, depth int) randomExpression {
	c, a := drawExpression(t, 'B', depth-1), drawExpression(t, 'I', depth-1)
	if kind == 'B' {
		return randomExpression{"guarded(" + c.text + ", " + a.text + ")", func(values []int64) (int64, bool) {
			holds, _ := c.eval(values)
			v, defined := a.eval(values)
			return bit(holds == 1 || defined && v > 0), true
		}}
	}
	b := drawExpression(t, 'I', depth-1)
	return randomExpression{"(if " + c.text + " then " + a.text + " else " + b.text + ")", func(values []int64) (int64, bool) {
		if holds, _ := c.eval(values); holds == 1 {
			return a.eval(values)
		}
		return b.eval(values)
	}}
}

// withNames gives a name to each «expression» of a statement.
func withNames(statement string) (text string) {
	for i := 0; strings.Contains(statement, "»"); i++ {
		before, after, _ := strings.Cut(statement, "»")
		start := strings.LastIndex(before, "«")
		text += fmt.Sprintf("let e%d = %s\n", i, before[start+len("«"):])
		statement = fmt.Sprintf("%se%d%s", before[:start], i, after)
	}
	return text + statement
}

func orFalse(e randomExpression) randomExpression {
	return randomExpression{e.text, func(values []int64) (int64, bool) {
		result, defined := e.eval(values)
		return bit(defined && result == 1), true
	}}
}

// drawControlled draws a _reif or _implied call, whose last argument is outside
// the Boolean context of the others.
func drawControlled(t *rapid.T, depth int) randomExpression {
	body := orFalse(combine(t, rapid.SampledFrom(booleanForms[len(booleanForms)-3:]).Draw(t, "form"), depth))
	control, suffix := drawExpression(t, 'B', depth-1), rapid.SampledFrom([]string{"_reif(", "_implied("}).Draw(t, "suffix")
	text := strings.TrimSuffix(strings.Replace(body.text, "(", suffix, 1), ")") + ", " + control.text + ")"
	return randomExpression{text, func(values []int64) (int64, bool) {
		holds, _ := body.eval(values)
		on, _ := control.eval(values)
		return bit(holds == on || suffix == "_implied(" && on == 0), true
	}}
}

func combine(t *rapid.T, f form, depth int, operands ...randomExpression) randomExpression {
	var text strings.Builder
	for _, c := range f.text {
		if !strings.ContainsRune("IBV", c) {
			text.WriteRune(c)
			continue
		}
		operands = append(operands, drawExpression(t, c, max(depth-1, 0)))
		text.WriteString(operands[len(operands)-1].text)
	}
	return randomExpression{text.String(), func(values []int64) (int64, bool) {
		results := make([]int64, len(operands))
		for i, operand := range operands {
			var defined bool
			if results[i], defined = operand.eval(values); !defined {
				return 0, false
			}
		}
		return f.meaning(results)
	}}
}

func TestRandomExpressionsAgreeWithDirectEvaluationAndTheirFlatText(t *testing.T) {
	assignments := modeltest.ShownSolutions(mustParse(t, randomDeclarations+"solve satisfy"))
	modeltest.Check(t, 2000, func(t *rapid.T) {
		e := drawExpression(t, 'B', 3)
		var want, got [][]int64
		for _, values := range assignments {
			if holds, _ := e.eval(values); holds == 1 {
				want = append(want, values)
			}
		}
		m, _, err := Parse(t.Context(), source(randomDeclarations+withNames(e.text)+"\nsolve satisfy"), Options{})
		if err != nil {
			// An index can still fold to a constant, which a statement must keep in range.
			if len(want) > 0 || !strings.Contains(err.Error(), "is out of range: the list") {
				t.Fatalf("%s: %v", e.text, err)
			}
			return
		}
		// Repeats are kept: they would show a new variable that is not a function of the others.
		for values := range modeltest.Solutions(m) {
			got = append(got, modeltest.Shown(m, values))
		}
		if !modeltest.Equal(got, want) {
			t.Fatalf("%s\n%sgot  %v\nwant %v", e.text, flat(t, m), got, want)
		}
		if got := modeltest.ShownSolutions(mustParse(t, flat(t, m))); !modeltest.Equal(got, want) {
			t.Fatalf("%s\n%sflattened, it has %v\nwant %v", e.text, flat(t, m), got, want)
		}
	})
}
