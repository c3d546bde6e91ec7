package facts

import (
	"context"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

// column tells in which solutions an atom agrees with its value in the first.
func column(solutions [][]int64, a Atom) (agrees string, first bool) {
	first = a.Rel.Holds(solutions[0][a.Var], a.Value)
	for _, s := range solutions {
		if a.Rel.Holds(s[a.Var], a.Value) == first {
			agrees += "="
		} else {
			agrees += "x"
		}
	}
	return agrees, first
}

func checkEqualities(t *rapid.T, m *model.Model, r Result, solutions [][]int64) {
	hasView := map[model.Var]bool{}
	for _, view := range r.Views {
		hasView[view.Var] = true
		if slices.ContainsFunc(solutions, func(s []int64) bool { return s[view.Var] != view.Term.Value(s) }) {
			t.Fatalf("%+v does not always hold", view)
		}
	}
	sizes := map[string]int{}
	for i, domain := range r.Domains {
		for value := range domain.Values() {
			if v := model.Var(i); m.Variables[v].Shown && !hasView[v] && value > domain.Min() {
				key, _ := column(solutions, Atom{v, model.Geq, value})
				sizes[key]++
				if key, _ = column(solutions, Atom{v, model.Eq, value}); value < domain.Max() {
					sizes[key]++
				}
			}
		}
	}
	for _, class := range r.Classes {
		key, first := column(solutions, class[0])
		for _, a := range class {
			if own, sign := column(solutions, a); own != key || sign != first {
				t.Fatalf("%+v are not always equal", class)
			}
		}
		sizes[key] -= len(class) - 1
	}
	for _, size := range sizes {
		if size != 1 {
			t.Fatalf("an equality is missing from %+v", r)
		}
	}
}

func TestAgainstEnumeration(t *testing.T) {
	shape := modeltest.Shape{Extra: 2, Hidden: true, Wishes: true, Space: 300}
	modeltest.CheckEach(t, modeltest.Signatures(), 5, shape, func(t *rapid.T, m *model.Model) {
		options := encode.Options{NoSimplify: rapid.Bool().Draw(t, "plain"), Integers: encode.Integers(rapid.IntRange(0, 3).Draw(t, "integers"))}
		var solutions [][]int64
		for s := range modeltest.Solutions(m) {
			solutions = append(solutions, slices.Clone(s))
		}
		r, err := Find(context.Background(), m, options, true)
		if err != nil || !r.Complete || r.Unsatisfiable != (len(solutions) == 0) {
			t.Fatalf("got %+v, %v", r, err)
		}
		for v, domain := range r.Domains {
			var taken []int64
			for _, s := range solutions {
				taken = append(taken, s[v])
			}
			if want := model.DomainOf(taken...); m.Variables[v].Shown && !slices.Equal(domain, want) {
				t.Fatalf("variable %d takes %v, not %v", v, want, domain)
			}
		}
		checkEqualities(t, m, r, solutions)
	})
}

func TestLines(t *testing.T) {
	for text, want := range map[string]string{
		"new_int(x,0,9)\nnew_bool(b)\nx > 0 and x != 2 and (x < 4 or x = 7)\nb <-> x < 7": "x ≥ 1; x ≤ 7; x ≠ 2; x ∉ 4..6; x ≥ 7 ⇔ ¬b",
		"new_int(x,0,3)\nnew_int(y,0,3)\nnew_bool(b)\nx + y <= 3\nx + y > 2 or not b\nb":  "b = true; y = 3 - x",
		"new_int(x,0,3)\nnew_int(y,0,9)\ny = x*x":                                         "y ∉ 2..3; y ∉ 5..8; x ≥ 1 ⇔ y ≥ 1; x = 1 ⇔ y = 1; x ≥ 2 ⇔ y ≥ 4; x = 2 ⇔ y = 4; x ≥ 3 ⇔ y ≥ 9",
		"new_int(x,-99999,99999)\nnew_int(y,-999999,999999)\nx*x < 9000000\ny = 5 - 2*x":  "x ≥ -2999; x ≤ 2999; y ≥ -5993; y ≤ 6003; y = 5 - 2*x",
		"new_int(x,0,1000000000000)\nx mod 1000 = 7":                                      "x ≥ 7; x ≤ 999999999007",
	} {
		m, _, err := lang.Parse(t.Context(), model.Source{Text: text + "\nsolve satisfy\n"}, lang.Options{})
		if err != nil {
			t.Fatal(err)
		}
		r, err := Find(t.Context(), m, encode.Options{}, true)
		if got := strings.Join(r.Lines(m), "; "); err != nil || got != want {
			t.Errorf("%s\ngot  %s, %v\nwant %s", text, got, err, want)
		}
	}
}

// The smallest clauses for this sum are those that leave the total in binary, over
// its declared domain.
func TestGapsOfATotalThatIsDeclaredWide(t *testing.T) {
	const text = `new_bool(b[i]) for i in 1..20
		new_int(total, -10000000, 10000000)
		total = sum([(i + 4) * b[i] for i in 1..20])
		solve satisfy`
	m, _, err := lang.Parse(t.Context(), model.Source{Text: text}, lang.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := Find(t.Context(), m, encode.Options{}, false)
	const want = "total ≥ 0; total ≤ 290; total ∉ 1..4; total ∉ 286..289"
	if got := strings.Join(r.Lines(m), "; "); err != nil || got != want {
		t.Errorf("got  %s, %v\nwant %s", got, err, want)
	}
}

// Each solution of these shows few new values, so most are found by repair. The
// rest of each model rules some values out in a way that presolve does not see.
func TestValuesThatNeedASolutionEach(t *testing.T) {
	for text, want := range map[string]string{
		`new_bool(b[i]) for i in 1..60
		 sum([b[i] for i in 1..60]) = 1
		 b[7] -> (b[8] or b[9])`: "b[7] = false",
		`new_int(x[i],0,3) for i in 1..40
		 sum([x[i] for i in 1..40]) = 3
		 x[5] = 2 -> (x[6] = 2 or x[7] = 3)
		 x[9] = 3 -> (x[1] = 1 or x[2] = 1)`: "x[5] ≠ 2; x[9] ≤ 2",
		`new_int(x[i],0,100000) for i in 1..3
		 x[1] + x[2] + x[3] = 250000
		 x[1] mod 7 = 3
		 x[2] * 2 <= x[3] + 31`: "x[1] ≥ 99991; x[1] ≤ 99998; x[2] ≥ 50002; x[2] ≤ 50013; x[3] ≥ 99991",
	} {
		m, _, err := lang.Parse(t.Context(), model.Source{Text: text + "\nsolve satisfy\n"}, lang.Options{})
		if err != nil {
			t.Fatal(err)
		}
		r, err := Find(t.Context(), m, encode.Options{NoSimplify: true}, false)
		if got := strings.Join(r.Lines(m), "; "); err != nil || got != want {
			t.Errorf("%s\ngot  %s, %v\nwant %s", text, got, err, want)
		}
	}
}
