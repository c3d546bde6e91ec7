package explain

import (
	"context"
	"slices"
	"testing"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

func parse(t *testing.T, text string) *model.Model {
	m, _, err := lang.Parse(t.Context(), model.Source{Name: "test", Text: text + "solve satisfy\n"}, lang.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func exhaustive(_ context.Context, m *model.Model) (sat.Status, []int64, error) {
	for values := range modeltest.Solutions(m) {
		return sat.Sat, values, nil
	}
	return sat.Unsat, nil, nil
}

func lines(m *model.Model, constraints []int) (lines []int32) {
	for _, i := range constraints {
		lines = append(lines, m.Statement(m.Constraints[i].Statement).Line)
	}
	return slices.Compact(lines)
}

// A triangle has no colouring with two colours. Lines 3 and 6 are innocent.
const triangle = `new_int(x[i],1,2) for i in 0..3
x[0] != x[1] or x[0] > 2
x[2] != x[3]
x[1] != x[2]
x[0] != x[2]
x[3] <= x[1] + 1
`

func TestEachJudgeAloneFindsTheConflict(t *testing.T) {
	m := parse(t, triangle)
	for name, shrink := range map[string]func(*explainer) error{
		"cores":  func(e *explainer) error { return e.shrinkByCores(t.Context()) },
		"search": func(e *explainer) error { return e.shrinkBySearch(t.Context(), exhaustive, 100, e.undecided()) },
	} {
		e := newExplainer(m, encode.Options{}, encode.Eager)
		err := shrink(e)
		if r := e.result(); err != nil || !r.Minimal || !slices.Equal(lines(m, r.Constraints), []int32{2, 4, 5}) {
			t.Errorf("%s: got %+v, %v", name, r, err)
		}
	}
}

func TestStoppedEarlyItClaimsNoMinimality(t *testing.T) {
	m := parse(t, triangle)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, err := Run(ctx, m, encode.Options{NoSimplify: true}, encode.Eager, func(ctx context.Context, m *model.Model) (sat.Status, []int64, error) {
		cancel()
		return exhaustive(ctx, m)
	})
	if err != nil || r.Status != sat.Unsat || r.Minimal || len(r.Constraints) != len(m.Constraints) {
		t.Errorf("got %+v, %v", r, err)
	}
}

// The pigeons would take a search for ever, but are never searched.
func TestAPlainConflictBesideAHardOne(t *testing.T) {
	m := parse(t, `new_bool(p[i][j]) for i in 0..30, j in 0..29
any([p[i][j] for j in 0..29]) for i in 0..30
bool_array_sum_leq([p[i][j] for i in 0..30],1) for j in 0..29
new_int(x,0,9)
x > 5
x < 3
`)
	r, err := Run(t.Context(), m, encode.Options{}, encode.Eager, func(context.Context, *model.Model) (sat.Status, []int64, error) {
		t.Error("a search was started")
		return sat.Unknown, nil, nil
	})
	if err != nil || !r.Minimal || !slices.Equal(lines(m, r.Constraints), []int32{5, 6}) {
		t.Errorf("got %+v, %v", r, err)
	}
}

// Every statement of these conflicts is needed, and rotation shows it from one
// solution in which the first is left out.
func TestRotationFollowsALongConflict(t *testing.T) {
	for name, text := range map[string]string{
		"implications": "new_bool(b[i]) for i in 1..200\nb[1]\nb[i] -> b[i+1] for i in 1..199\nnot b[200]\n",
		"comparisons":  "new_int(x[i],0,9) for i in 1..200\nx[1] > 3\nx[i] > 3 -> x[i+1] > 3 for i in 1..199\nx[200] < 2\n",
		"wide":         "new_int(x[i],0,999) for i in 1..200\nx[1] = 9\nx[i+1] = x[i] + 2 for i in 1..199\nx[200] = 398\n",
		"star":         "new_int(x[i],0,5) for i in 1..200\nx[i] >= 1 for i in 1..200\nsum([x[i] for i in 1..200]) < 200\n",
	} {
		m := parse(t, text)
		values := make([]int64, len(m.Variables))
		for v, x := range m.Variables {
			if x.Shown && name == "wide" {
				values[v] = 2 * int64(v)
			} else if x.Shown && name == "star" {
				values[v] = min(int64(v), 1)
			}
		}
		for _, c := range m.Constraints {
			if c.Mode != model.Hold && !c.Holds(values) {
				values[c.Control.Var] ^= 1
			}
		}
		e := newExplainer(m, encode.Options{}, encode.Eager)
		if e.rotate(t.Context(), values); len(e.undecided()) > 0 {
			t.Errorf("%s: %d of %d statements are undecided", name, len(e.undecided()), len(e.suspects))
		}
	}
}

func TestALongConflictAmongInnocentStatements(t *testing.T) {
	for _, domain := range []string{"0,9", "0,15"} {
		m := parse(t, "new_int(x[i],"+domain+") for i in 1..300\nx[1] > 3\nfor i in 1..299 {\nx[i] <= x[i+1]\nx[i] + x[i+1] != 17\n}\nx[300] < 2\n")
		r, err := Run(t.Context(), m, encode.Options{}, encode.Eager, func(context.Context, *model.Model) (sat.Status, []int64, error) {
			return sat.Unknown, nil, nil
		})
		if got := lines(m, r.Constraints); err != nil || len(r.Constraints) != 301 || !slices.Equal(got, []int32{2, 4, 7}) {
			t.Errorf("domain %s: got %d constraints on lines %v, %v", domain, len(r.Constraints), got, err)
		}
	}
}
