package equations_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/analyse/report"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

func find(t *testing.T, m *model.Model, options encode.Options) ([]report.Equation, error) {
	description, _, err := encode.Describe(t.Context(), m, options, encode.Eager)
	if err != nil {
		return nil, err
	}
	r, err := report.Parse(description, "")
	return r.Equations, err
}

func TestRulesAndLines(t *testing.T) {
	for text, want := range map[string][]string{
		`new_int(x,0,5); new_int(y,0,5); new_int(z,0,5); new_int(w,0,5); new_bool(a); new_bool(b); new_bool(c)
		x + y = 5; z = x; w = 2; a <-> not b; c <-> x >= 3`: {
			"y = 5 - x by presolve: affine view [8]", "z = x by presolve: affine view [9]", "w = 2 by presolve: unary constraint [10]",
			"b = not a by presolve: Boolean equivalence [11]", "c <-> x >= 3 by definition [12]",
		},
		`new_int(x,0,5); new_int(y,0,5); new_int(z,0,20); x + y = 5; z = 2*y + 1`: {
			"y = 5 - x by presolve: affine view [4]", "z = 11 - 2 * x by presolve: affine view [4 5]",
		},
		`new_int(x,0,5); new_int(y,0,9); x >= 2; x <= 2; y * x = 8`: {
			"x = 2 by presolve: unary constraint [3 4]", "y = 4 by presolve: arithmetic bounds [4 5]",
		},
		`new_int(x,0,5); new_int(y,0,5); x >= 3 <-> y <= 1`:         {"x >= 3 <-> y <= 1 by definition [3]"},
		`new_int(x,0,5); new_int(y,0,5); x = 2 <-> y != 4`:          {"x = 2 <-> y != 4 by definition [3]"},
		`enum Shift = [off, day, night]; new_int(s,Shift); s > day`: {"s = night by presolve: unary constraint [3]"},
		`new_int(x,[3,7]); new_bool(a); a <-> x > 4`:                {"a <-> x = 7 by presolve: Boolean equivalence [3]"},
		`new_bool(a); new_bool(b); new_bool(c); group {; a -> b; b -> c; c -> a; }`: {
			"b = a by complete equi-propagation [5 6 7]", "c = a by complete equi-propagation [5 6 7]",
		},
	} {
		source := strings.ReplaceAll(text, "; ", "\n") + "\nsolve satisfy"
		m, _, err := lang.Parse(t.Context(), model.Source{Text: source}, lang.Options{})
		if err != nil {
			t.Fatal(err)
		}
		equations, err := find(t, m, encode.Options{})
		var got []string
		for _, e := range equations {
			got = append(got, fmt.Sprint(e.Text, " by ", e.Rule, " ", e.Lines))
		}
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s\ngot  %q, %v\nwant %q", text, got, err, want)
		}
	}
}

// Each equation is read back as a statement, and tried on every solution.
func TestEquationsHoldInEverySolution(t *testing.T) {
	signatures, kinds := modeltest.Signatures(), map[string]int{}
	simple := modeltest.Signatures(model.Compare, model.Plus, model.Abs, model.Between, model.OrderChannel, model.DirectChannel)
	modeltest.Check(t, 500, func(r *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "choices"), 0))
		pool := simple
		if random.IntN(3) == 0 {
			pool = signatures
		}
		m := modeltest.Draw(r, pool[random.IntN(len(pool))], modeltest.Shape{Extra: 1, Pool: simple, Wishes: true, Space: 300})
		for i := range m.Statements {
			m.Statements[i].Line = int32(i + 1)
		}
		equations, err := find(t, m, encode.Options{CEP: encode.CEP(random.IntN(3))})
		if err != nil {
			r.Fatal(err)
		}
		var statements string
		for _, e := range equations {
			if kinds[e.Kind]++; e.Rule == "" {
				r.Fatalf("no rule is behind %+v", e)
			}
			statements += e.Text + "\n"
		}
		solutions := modeltest.ShownSolutions(m)
		for _, values := range solutions[:min(len(solutions), 20)] {
			var text string
			for v, variable := range m.Variables {
				if variable.Bool {
					text += fmt.Sprintf("new_bool(%s)\n%[1]s = %t\n", variable.Name, values[v] == 1)
				} else {
					text += fmt.Sprintf("new_int(%s, %d, %[2]d)\n", variable.Name, values[v])
				}
			}
			fixed, _, err := lang.Parse(t.Context(), model.Source{Text: text + statements + "solve satisfy"}, lang.Options{})
			if err != nil {
				r.Fatal(err)
			}
			if _, holds := modeltest.Optimum(fixed); !holds {
				r.Fatalf("%v breaks one of\n%s", values, statements)
			}
		}
	})
	if min(kinds[report.ValueEquation], kinds[report.ViewEquation], kinds[report.BitEquation]) < 10 {
		t.Errorf("too few equations were tried: %v", kinds)
	}
}
