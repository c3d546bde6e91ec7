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

func exhaustive(_ context.Context, m *model.Model) (sat.Status, error) {
	if _, found := modeltest.Optimum(m); found {
		return sat.Sat, nil
	}
	return sat.Unsat, nil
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
		"search": func(e *explainer) error { return e.shrink(t.Context(), exhaustive) },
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
	r, err := Run(ctx, m, encode.Options{NoSimplify: true}, encode.Eager, func(ctx context.Context, m *model.Model) (sat.Status, error) {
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
	r, err := Run(t.Context(), m, encode.Options{}, encode.Eager, func(context.Context, *model.Model) (sat.Status, error) {
		t.Error("a search was started")
		return sat.Unknown, nil
	})
	if err != nil || !r.Minimal || !slices.Equal(lines(m, r.Constraints), []int32{5, 6}) {
		t.Errorf("got %+v, %v", r, err)
	}
}
