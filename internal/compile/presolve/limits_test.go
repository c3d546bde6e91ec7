package presolve

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

// Moving a variable far from 0, while its terms keep their values, must give
// the same solutions or a refusal: never a wrapped number.
func TestFarDomains(t *testing.T) {
	shifts := []int64{0, 1 << 31, -1 << 40, 1 << 59, -1 << 60, 1 << 61, 1<<62 - 9}
	modeltest.CheckEach(t, modeltest.Signatures(), 6, modeltest.Shape{Extra: 2, Hidden: true, Space: 200}, func(t *rapid.T, m *model.Model) {
		for x := range m.Variables {
			if v := &m.Variables[x]; !v.Bool {
				shiftVariable(m, model.Var(x), rapid.SampledFrom(shifts).Draw(t, "shift"))
			}
		}
		checkUnlessRefused(t, m)
	})
}

func TestHugeValues(t *testing.T) {
	factors := []int64{1, 1 << 15, -1<<28 - 1, 1<<31 + 1, 1 << 58, -1 << 59, 1 << 60}
	modeltest.CheckEach(t, modeltest.Signatures(), 6, modeltest.Shape{Extra: 2, Space: 200}, func(t *rapid.T, m *model.Model) {
		factor := rapid.SampledFrom(factors).Draw(t, "factor")
		for _, c := range m.Constraints {
			switch c.Op {
			case model.Compare, model.Plus, model.Total, model.Sum, model.Linear, model.Max, model.Min2, model.Abs, model.AllDiff, model.Arrays, model.Times, model.Div, model.Mod:
				for a, arg := range c.Args {
					for i, term := range arg.Terms {
						if lo, hi := m.Bounds(term); max(-lo, hi, term.Offset, -term.Offset) < 8 && (a != 0 || c.Op != model.Linear) {
							arg.Terms[i] = term.Times(factor)
						}
					}
				}
			default:
			}
		}
		checkUnlessRefused(t, m)
	})
}

func shiftVariable(m *model.Model, x model.Var, shift int64) {
	for i, r := range m.Variables[x].Domain {
		m.Variables[x].Domain[i] = model.Range{Lo: r.Lo + shift, Hi: r.Hi + shift}
	}
	for i := range m.Constraints {
		for _, arg := range m.Constraints[i].Args {
			for j, t := range arg.Terms {
				if isOn(t, x) {
					arg.Terms[j].Offset -= t.Scale * shift
				}
			}
		}
	}
}

func checkUnlessRefused(t *rapid.T, m *model.Model) {
	for _, c := range m.Constraints {
		if m.Check(c) != nil {
			return
		}
	}
	for _, simplify := range []bool{false, true} {
		r, err := Run(context.Background(), m, Options{Simplify: simplify})
		if errors.As(err, &model.Diagnostics{}) {
			return
		}
		if slices.ContainsFunc(r.Model.Variables, func(v model.Variable) bool { return v.Domain.Size() > 100 }) {
			return // too wide to search
		}
	}
	t.Logf("changed to:\n%s", modeltest.Format(m))
	checkEquivalence(t, m)
}

func TestRunsAreRepeatable(t *testing.T) {
	modeltest.CheckEach(t, modeltest.Signatures(model.Table, model.Regular, model.Linear), 10, modeltest.Shape{Extra: 4, Hidden: true}, func(t *rapid.T, m *model.Model) {
		first, _ := Run(context.Background(), m, Options{Simplify: true})
		second, _ := Run(context.Background(), m, Options{Simplify: true})
		if !reflect.DeepEqual(first, second) {
			t.Fatalf("two runs differ")
		}
	})
}

// builder writes small models by hand.
type builder struct{ model.Model }

func (b *builder) variable(lo, hi int64, shown bool) model.Term {
	return b.Declare(model.Variable{Domain: model.Interval(lo, hi), Bool: lo == 0 && hi == 1, Shown: shown}).Term()
}

func (b *builder) shown(lo, hi int64) model.Term  { return b.variable(lo, hi, true) }
func (b *builder) hidden(lo, hi int64) model.Term { return b.variable(lo, hi, false) }

// add posts a constraint by name. Each argument is a term or a slice of them,
// and the last is the control if the name calls for one.
func (b *builder) add(name string, args ...any) {
	s, _ := model.Lookup(name)
	c := model.Constraint{Op: s.Op, Rel: s.Rel, Mode: s.Mode}
	for i, arg := range args {
		if t, isScalar := arg.(model.Term); !isScalar {
			c.Args = append(c.Args, model.List(arg.([]model.Term)...))
		} else if i < len(s.Params) {
			c.Args = append(c.Args, model.Scalar(t))
		} else {
			c.Control = t
		}
	}
	if err := b.Post(c); err != nil {
		panic(err)
	}
}

func list(terms ...model.Term) []model.Term { return terms }

func (b *builder) reduce(t *testing.T, o Options) *Result {
	t.Helper()
	o.Trace = true
	r, err := Run(t.Context(), &b.Model, o)
	if err != nil {
		t.Fatal(err)
	}
	if err := checkNormalForm(r.Model); err != nil {
		t.Fatal(err)
	}
	return r
}

func TestCreepingBoundsStop(t *testing.T) {
	var b builder
	x, y := b.shown(0, 1e12), b.shown(0, 1e12)
	b.add("int_lt", x.Times(2), y.Times(3))
	b.add("int_array_sum_leq", list(y.Times(3), b.shown(0, 2)), x.Times(2))
	if r := b.reduce(t, Options{Simplify: true}); !r.Unsat && len(r.Model.Constraints) != 2 {
		t.Errorf("the constraints are lost:\n%s", modeltest.Format(r.Model))
	}
}

func TestLongChainsSettle(t *testing.T) {
	const n = 20000
	var b builder
	for i := range n {
		if x := b.shown(0, n+1); i > 0 {
			b.add("int_lt", model.Var(i-1).Term(), x)
		}
	}
	for i, v := range b.reduce(t, Options{Simplify: true}).Model.Variables {
		if v.Domain.Min() != int64(i) || v.Domain.Max() != int64(i)+2 {
			t.Fatalf("variable %d has the values %s", i, v.Domain)
		}
	}
}

func TestWideDomains(t *testing.T) {
	var b builder
	x, y := b.shown(-math.MaxInt64, math.MaxInt64), b.shown(0, 9)
	if r := b.reduce(t, Options{Simplify: true}); r.Model.Variables[0].Domain.Max() != math.MaxInt64 {
		t.Errorf("an unused variable has the values %s", r.Model.Variables[0].Domain)
	}
	b.add("int_neq", x, y)
	b.Constraints[0].Statement = b.AddStatement(model.Statement{Line: 1})
	var diagnostics model.Diagnostics
	if _, err := Run(t.Context(), &b.Model, Options{Simplify: true}); !errors.As(err, &diagnostics) || diagnostics[0].Line != 1 {
		t.Errorf("the error is %v", err)
	}
	b.add("int_gt", x, model.Const(-5))
	b.add("int_geq", model.Const(5), x)
	if d := b.reduce(t, Options{Simplify: true}).Model.Variables[0].Domain; d.String() != "-4..5" {
		t.Errorf("the bounded variable has the values %s", d)
	}
}

func TestCancellation(t *testing.T) {
	var b builder
	b.add("int_lt", b.shown(0, 5), b.shown(0, 5))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, &b.Model, Options{Simplify: true}); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

func TestGoalFollowsViews(t *testing.T) {
	var b builder
	x, y, fixed := b.shown(0, 9), b.hidden(0, 99), b.hidden(3, 3)
	b.add("int_eq", x.Times(2).Plus(1), y)
	b.Goal = model.Goal{
		Sense: model.Maximize, Objective: y,
		Branchings: []model.Branching{{Terms: list(fixed, y), Split: model.TryMax}},
		Hints:      []model.Hint{{Var: y.Var, Value: 7}, {Var: y.Var, Value: 8}, {Var: fixed.Var, Value: 3}},
	}
	view := x.Times(2).Plus(1)
	want := model.Goal{
		Sense: model.Maximize, Objective: view,
		Branchings: []model.Branching{{Terms: list(view), Split: model.TryMax}},
		Hints:      []model.Hint{{Var: x.Var, Value: 3}},
	}
	if got := b.reduce(t, Options{Simplify: true}).Model.Goal; !reflect.DeepEqual(got, want) {
		t.Errorf("the goal is %+v", got)
	}
}

func TestHintsOutliveRelaxation(t *testing.T) {
	var b builder
	x, y := b.shown(1, 4), b.shown(1, 4)
	b.add("int_lt", x, y)
	b.Goal.Hints = []model.Hint{{Var: x.Var, Value: 2}, {Var: y.Var, Value: 4}}
	if got := b.reduce(t, Options{Simplify: true, Relax: true}).Model.Goal.Hints; !slices.Equal(got, b.Goal.Hints) {
		t.Errorf("the hints are %v", got)
	}
}
