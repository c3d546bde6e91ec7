package simplified

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func parse(t *testing.T, f failer, text string) *model.Model {
	f.Helper()
	m, warnings, err := lang.Parse(t.Context(), model.Source{Name: "m.bee", Text: text}, lang.Options{})
	if err != nil || len(warnings) > 0 {
		f.Fatalf("%v %v in\n%s", err, warnings, text)
	}
	return m
}

func simplify(t *testing.T, f failer, m *model.Model, options encode.Options) string {
	f.Helper()
	var text strings.Builder
	if _, err := Write(t.Context(), &text, m, options); err != nil {
		f.Fatalf("%v", err)
	}
	return text.String()
}

// The output may have many more hidden variables than exhaustive search can
// take, so the solver lists its solutions, and checks each.
func TestKeepsSolutionsAndOptimum(t *testing.T) {
	signatures := modeltest.Signatures()
	modeltest.Check(t, 1000, func(r *rapid.T) {
		shape := modeltest.Shape{Extra: 3, Hidden: true, Wishes: true, Space: 500, Objective: rapid.Bool().Draw(r, "objective")}
		m := modeltest.Draw(r, signatures[rapid.Uint64().Draw(r, "first")*0x9e3779b97f4a7c15>>32%uint64(len(signatures))], shape)
		text := simplify(t, r, m, encode.Options{NoSimplify: rapid.IntRange(0, 5).Draw(r, "plain") == 3})
		r.Log(text)
		again := parse(t, r, text)
		if shape.Objective {
			result, err := waggle.Wrap(again).Solve(t.Context(), waggle.Options{}).Result()
			if want, found := modeltest.Optimum(m); err != nil || found != (result.Status == waggle.Optimal) || found && result.Statistics.Objective != want {
				r.Fatalf("got %v with %d, %v; want %d, %t", result.Status, result.Statistics.Objective, err, want, found)
			}
		}
		again.Goal = model.Goal{Count: model.AllSolutions}
		var got [][]int64
		for solution := range waggle.Wrap(again).Solve(t.Context(), waggle.Options{}).Solutions() {
			got = append(got, modeltest.Shown(again, solution.Values()))
		}
		if want := modeltest.ShownSolutions(m); !modeltest.Equal(modeltest.Distinct(got), want) {
			r.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestText(t *testing.T) {
	for name, c := range map[string]struct{ model, want string }{
		"equations": {
			"new_int(x,0,5)\nnew_int(y,0,9)\nnew_int(w,0,5)\nnew_bool(a)\nnew_bool(b)\nnew_bool(c)\nx + y = 5\nw = 2\na <-> not b\nc <-> x >= 3\nsolve maximize 2*y",
			"new_int(x,0,5)\nnew_int(y,0,5)\nnew_int(w,2,2)\nnew_bool(a)\nnew_bool(b)\nnew_bool(c)\n\n% Equations\ny = 5 - x\nb <-> not a\n\nc <-> x >= 3\n\nsolve maximize 10 - 2 * x\n",
		},
		"enums": {
			"enum Shift = [off, day, night]\nenum Who = [ann, bo]\nnew_int(s[p], Shift) for p in Who\ns[ann] > s[bo]\nsolve satisfy",
			"enum Shift = [off,day,night]\nenum Who = [ann,bo]\nnew_int(s[ann],[day..night])\nnew_int(s[bo],[off..day])\n\ns[bo] = \"off\" or s[ann] = \"night\"\n\nsolve satisfy\n",
		},
		"two values": {
			"new_int(x,[3,7])\nnew_bool(a)\nx = 3 or a\nsolve satisfy(0)",
			"new_int(x,[3,7])\nnew_bool(a)\n\na or x = 3\n\nsolve satisfy(0)\n",
		},
		"a name that is an operator": {
			"new_int(not,0,3)\nnew_int(y,0,3)\nint_lt(not,y)\nsolve satisfy",
			"new_int(not,0,2)\nnew_int(y,1,3)\nnew_temp_int(_t1,0,2)\n\n% Equations\nint_eq(not, _t1)\n\n_t1 < y\n\nsolve satisfy\n",
		},
		"refuted among the bits": {
			"new_int(x[i],1,3) for i in 1..4\nint_array_allDiff([x[i] for i in 1..4])\nsolve satisfy",
			"% There is no solution.\nbool_array_or([])\n\nsolve satisfy\n",
		},
	} {
		got := simplify(t, t, parse(t, t, c.model), encode.Options{})
		if parse(t, t, got); !strings.HasSuffix(got, c.want) {
			t.Errorf("%s: got\n%s\nwant\n%s", name, got, c.want)
		}
	}
}
