package propagator

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

type builder struct{ model.Model }

func (m *builder) variable(lo, hi int64) model.Term {
	return m.Declare(model.Variable{Domain: model.Interval(lo, hi), Shown: true}).Term()
}

func (m *builder) post(op model.Op, args ...model.Arg) {
	m.Constraints = append(m.Constraints, model.Constraint{Op: op, Args: args})
}

func (m *builder) sum(rel model.Rel, k int64, xs ...model.Term) {
	m.Constraints = append(m.Constraints, model.Constraint{Op: model.Sum, Rel: rel, Args: []model.Arg{model.List(xs...), model.Scalar(model.Const(k))}})
}

func withoutBits(m *model.Model, small int64) *harness {
	return setup{model: m, bits: make([]model.Representation, len(m.Variables)), small: small}.build(sat.Options{})
}

func solve(s *harness, assumptions ...cnf.Lit) sat.Status {
	return s.sat.Solve(context.Background(), assumptions, sat.Budget{Ticks: 2e8})
}

func TestPositiveCyclesFailAtOnce(t *testing.T) {
	const far = 1 << 55
	cycles := map[string]func(m *builder, x, y model.Term){
		"differences": func(m *builder, x, y model.Term) { m.sum(model.Leq, -1, x, y.Times(-1)) },
		"sum": func(m *builder, x, y model.Term) {
			m.sum(model.Leq, 0, x, m.variable(1, 1000), y.Times(-1))
		},
		"maximum": func(m *builder, x, y model.Term) {
			m.post(model.Max, model.List(x.Plus(1), m.variable(-far, far)), model.Scalar(y))
		},
	}
	for name, postXBelowY := range cycles {
		var m builder
		guard, x, y := m.variable(0, 1), m.variable(-far, far), m.variable(-far, far)
		postXBelowY(&m, x, y)
		m.sum(model.Leq, 0, y, x.Times(-1))
		last := &m.Constraints[len(m.Constraints)-1]
		last.Mode, last.Control = model.Implied, guard
		s := withoutBits(&m.Model, defaultSmall)
		if status := solve(s, s.is(guard, 1)); status != sat.Unsat || s.sat.Stats().Ticks > 500 {
			t.Errorf("%s: %v after %d ticks, want unsat at once", name, status, s.sat.Stats().Ticks)
		}
		if solve(s) != sat.Sat || !modeltest.Satisfies(&m.Model, s.Values()) {
			t.Errorf("%s: no solution without the guard", name)
		}
	}
}

func TestACycleOfSuccessorsFailsAtOnce(t *testing.T) {
	const horizon = 50_000 // too narrow for literals that relate the times
	var m builder
	times := []model.Term{m.variable(0, horizon), m.variable(0, horizon), m.variable(0, horizon)}
	next := []model.Term{m.variable(0, 2), m.variable(0, 2)}
	for i := range next {
		m.post(model.Element, model.Scalar(next[i]), model.List(times...), model.Scalar(times[i].Plus(1)))
	}
	s := withoutBits(&m.Model, defaultSmall)
	if status := solve(s, s.is(next[0], 1), s.is(next[1], 0)); status != sat.Unsat || s.sat.Stats().Ticks > 1000 {
		t.Errorf("%v after %d ticks, want unsat at once", status, s.sat.Stats().Ticks)
	}
	if solve(s, s.is(next[0], 1)) != sat.Sat || !modeltest.Satisfies(&m.Model, s.Values()) {
		t.Error("no solution without the cycle")
	}
	// With a successor for every node, the times creep before any is chosen.
	m.post(model.Element, model.Scalar(m.variable(0, 2)), model.List(times...), model.Scalar(times[2].Plus(1)))
	if s = withoutBits(&m.Model, defaultSmall); solve(s) != sat.Unsat || s.sat.Stats().Ticks > horizon {
		t.Errorf("not refuted, or only after %d ticks", s.sat.Stats().Ticks)
	}
}

func TestWideIntegersAreNotTriedOneByOne(t *testing.T) {
	const far = 1e12
	contradictions := map[string]func(m *builder, x, y, z model.Term){
		"pigeons": func(m *builder, x, y, z model.Term) {
			most, least := m.variable(0, far), m.variable(0, far)
			m.post(model.AllDiff, model.List(x, y, z))
			m.post(model.Max, model.List(x, y, z), model.Scalar(most))
			m.post(model.Max, model.List(x.Not(), y.Not(), z.Not()), model.Scalar(least.Not()))
			m.sum(model.Leq, 1, most, least.Times(-1))
		},
		"unequal": func(m *builder, x, y, _ model.Term) {
			m.sum(model.Eq, 0, x, y.Times(-1))
			m.sum(model.Neq, 0, x, y.Times(-1))
		},
		"too few values": func(m *builder, x, y, z model.Term) {
			m.post(model.NValue, model.List(x, y, z), model.Scalar(m.variable(0, 2)))
			m.sum(model.Leq, -1, x, y.Times(-1))
			m.sum(model.Leq, -1, y, z.Times(-1))
		},
		"too many values": func(m *builder, x, y, z model.Term) {
			m.post(model.NValue, model.List(x, y, z, m.variable(0, far)), model.Scalar(m.variable(3, 4)))
			m.sum(model.Eq, 0, x, y.Times(-1))
			m.sum(model.Eq, 0, y, z.Times(-1))
		},
		"lex": func(m *builder, x, y, z model.Term) {
			m.post(model.Arrays, model.List(x, z), model.List(y, z))
			m.Constraints[0].Rel = model.Lt
			m.sum(model.Leq, 0, y, x.Times(-1))
		},
		"maximum": func(m *builder, x, y, z model.Term) {
			m.post(model.Max, model.List(x, y), model.Scalar(z))
			m.sum(model.Leq, -1, x, z.Times(-1))
			m.sum(model.Leq, -1, y, z.Times(-1))
		},
		"element": func(m *builder, x, y, z model.Term) {
			m.post(model.Element, model.Scalar(m.variable(0, 1)), model.List(x, y), model.Scalar(z))
			m.sum(model.Leq, -1, x, z.Times(-1))
			m.sum(model.Leq, -1, z, y.Times(-1))
		},
		"times": func(m *builder, _, _, _ model.Term) {
			x, z := m.variable(1, 1e9), m.variable(1, 1e9)
			m.post(model.Times, model.Scalar(x), model.Scalar(m.variable(1, 1e9)), model.Scalar(z))
			m.sum(model.Leq, -1, z, x.Times(-1))
		},
		"div": func(m *builder, x, _, z model.Term) {
			m.post(model.Div, model.Scalar(x), model.Scalar(m.variable(1, far)), model.Scalar(z))
			m.sum(model.Leq, -1, x, z.Times(-1))
		},
		"mod": func(m *builder, x, _, z model.Term) {
			m.post(model.Mod, model.Scalar(x), model.Scalar(m.variable(1, far)), model.Scalar(z))
			m.sum(model.Leq, -1, x, z.Times(-1))
		},
		"abs at the edge": func(m *builder, _, _, _ model.Term) {
			x, z := m.variable(0, 1<<62), m.variable(-1<<61, 1<<61)
			m.post(model.Abs, model.Scalar(x), model.Scalar(z))
			m.sum(model.Neq, 0, x, z.Times(-1))
		},
		"abs": func(m *builder, x, _, z model.Term) {
			m.post(model.Abs, model.Scalar(x), model.Scalar(z))
			m.sum(model.Leq, -1, z, x.Times(-1))
		},
	}
	for name, post := range contradictions {
		var m builder
		post(&m, m.variable(0, far), m.variable(0, far), m.variable(0, far))
		if s := withoutBits(&m.Model, defaultSmall); s.sat.Solve(context.Background(), nil, sat.Budget{Ticks: 2e7}) != sat.Unsat {
			t.Errorf("%s is not refuted", name)
		}
	}
}

// Bounds approach the factors of a product by about one a step.
func TestCreepThatIsCutShortLosesNoSolution(t *testing.T) {
	var m builder
	guard, p, q, n := m.variable(0, 1), m.variable(2, 1<<30), m.variable(2, 1<<30), m.variable(0, 1<<60)
	m.post(model.Times, model.Scalar(p), model.Scalar(q), model.Scalar(n))
	m.sum(model.Eq, 7, n, guard.Times(7-10007*20011))
	s := withoutBits(&m.Model, defaultSmall)
	if solve(s, s.is(guard, 1)) != sat.Sat || !modeltest.Satisfies(&m.Model, s.Values()) {
		t.Error("no factors are found below a decision")
	}
	got := solutionsOf(s)
	if want := [][]int64{{1, 10007, 20011, 10007 * 20011}, {1, 20011, 10007, 10007 * 20011}}; !modeltest.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Shifting every variable to the edge of the range must change nothing else.
func TestSolutionsAtTheEdgeOfTheRange(t *testing.T) {
	const edge = 1<<62 - 100
	for _, op := range []model.Op{model.Max, model.AllDiff, model.Arrays, model.Disjunctive, model.Cumulative, model.Element} {
		sig := op.Signature(model.Eq, model.Hold)
		if op == model.Arrays {
			sig = op.Signature(model.Lt, model.Hold)
		}
		t.Run(sig.Name, func(t *testing.T) {
			modeltest.Check(t, 40, func(t *rapid.T) {
				g := &generator{T: t}
				g.constraint(sig)
				shift := rapid.SampledFrom([]int64{edge, -edge}).Draw(t, "shift")
				for i, arg := range g.Constraints[0].Args {
					isTime := i == 0 || op == model.Max || op == model.Arrays
					if op == model.Element {
						isTime = i > 0
					}
					for j := 0; j < len(arg.Terms) && isTime; j++ {
						arg.Terms[j].Offset += shift
					}
				}
				if got, want := solutionsOf(g.setup().build(sat.Options{})), modeltest.ShownSolutions(&g.Model); !modeltest.Equal(got, want) {
					t.Fatalf("got %v, want %v", got, want)
				}
			})
		})
	}
}

func TestTasksAtOppositeEdgesOfTheRange(t *testing.T) {
	const edge = 1 << 62
	var m builder
	a, b := m.variable(-edge, edge-2), m.variable(-edge, edge-2)
	m.post(model.Disjunctive, model.List(a, b), model.List(m.variable(0, 2), model.Const(2)))
	s := withoutBits(&m.Model, defaultSmall)
	lasts := s.AtMost(model.Var(2).Term(), 1).Not()
	for _, at := range [][2]int64{{-edge, edge - 2}, {edge - 2, -edge}, {0, 1}, {edge - 2, edge - 3}, {-edge, -edge}} {
		found := solve(s, lasts, s.is(a, at[0]), s.is(b, at[1])) == sat.Sat
		if want := modeltest.Satisfies(&m.Model, []int64{at[0], at[1], 2}); found != want {
			t.Errorf("starts %v: got %v, want %v", at, found, want)
		}
	}
}

func TestPostStopsWhenCancelled(t *testing.T) {
	m, _ := project(5, 1)
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := (setup{model: &m.Model}).load(ctx, sat.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestEverySixtyFourBitValueCanBeAskedFor(t *testing.T) {
	var m builder
	x := m.variable(math.MinInt64, math.MaxInt64)
	for _, bits := range []model.Representation{model.AnyBits, model.BinaryBits} {
		s := setup{model: &m.Model, bits: []model.Representation{bits}, small: defaultSmall}.build(sat.Options{})
		if size := s.Size(s.View(x)); size != math.MaxInt64 {
			t.Errorf("size %d", size)
		}
		for _, v := range []int64{math.MinInt64, -1, 12345, math.MaxInt64} {
			if solve(s, s.is(x, v)) != sat.Sat || s.Values()[0] != v {
				t.Errorf("bits %d: x = %d is not found", bits, v)
			}
		}
	}
}

func TestBooleanOfAReifiedBoundIsItsLiteral(t *testing.T) {
	var m builder
	below, at, x := m.variable(0, 1), m.variable(0, 1), m.variable(0, 1e9)
	m.sum(model.Leq, 500, x)
	m.sum(model.Eq, 77, x)
	for i, control := range []model.Term{below, at} {
		m.Constraints[i].Mode, m.Constraints[i].Control = model.Reified, control
	}
	s := setup{model: &m.Model, bits: []model.Representation{model.OrderBits, model.OrderBits, model.AnyBits}, small: defaultSmall}.build(sat.Options{})
	if s.AtMost(x, 500) != s.AtMost(below, 0).Not() || s.is(x, 77) != s.AtMost(at, 0).Not() {
		t.Error("the kernel made literals of its own")
	}
}

func TestHintsAndLaterConstraints(t *testing.T) {
	var m builder
	x, y, small := m.variable(0, 1e12), m.variable(0, 1e12), m.variable(0, 9)
	s := withoutBits(&m.Model, defaultSmall)
	hint := []int64{123456789, 42, 7}
	if s.Guide(hint, nil); solve(s) != sat.Sat || !slices.Equal(s.Values(), hint) {
		t.Errorf("got %v, want the hint", s.Values())
	}
	m.sum(model.Eq, 3, small)
	s.poster.post(m.Constraints[0])
	if solve(s, s.poster.Precedes(s.View(x).Plus(5), s.View(y))) != sat.Sat || s.Values()[0]+5 > s.Values()[1] || s.Values()[2] != 3 {
		t.Errorf("got %v, want x + 5 ≤ y and 3", s.Values())
	}
}

// project returns a random project with one resource, and its makespan.
func project(tasks int, scale int64) (*builder, model.Term) {
	random := rand.New(rand.NewPCG(7, 7))
	m, horizon := &builder{}, 10*scale*int64(tasks)
	makespan := m.variable(0, horizon)
	var starts, durations, uses []model.Term
	for i := range tasks {
		start, duration := m.variable(0, horizon), (1+random.Int64N(9))*scale
		m.sum(model.Leq, -duration, start, makespan.Times(-1))
		if before := random.IntN(tasks); before < i {
			m.sum(model.Leq, -durations[before].Offset, starts[before], start.Times(-1))
		}
		starts, durations, uses = append(starts, start), append(durations, model.Const(duration)), append(uses, model.Const(1+random.Int64N(6)))
	}
	m.post(model.Cumulative, model.List(starts...), model.List(durations...), model.List(uses...), model.Scalar(model.Const(9)))
	return m, makespan
}

func minimize(tb testing.TB, s *harness, objective model.Term) (best int64) {
	for {
		switch solve(s) {
		case sat.Unsat:
			return best
		case sat.Unknown:
			tb.Fatal("out of budget")
		case sat.Sat:
			best = objective.Value(s.Values())
			s.Guide(s.Values(), nil)
			s.Clause(s.AtMost(objective, best-1))
		}
	}
}

func BenchmarkProject(b *testing.B) {
	for name, scale := range map[string]int64{"unscaled": 1, "scaled": 10000} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				m, makespan := project(14, scale)
				minimize(b, withoutBits(&m.Model, defaultSmall), makespan)
			}
		})
	}
}

func TestScalingAScheduleScalesItsOptimum(t *testing.T) {
	m, makespan := project(10, 1)
	want := 10000 * minimize(t, withoutBits(&m.Model, defaultSmall), makespan)
	m, makespan = project(10, 10000)
	if got := minimize(t, withoutBits(&m.Model, defaultSmall), makespan); got != want {
		t.Errorf("got %d, want %d", got, want)
	}
}
