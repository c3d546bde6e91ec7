package encode_test

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

// failer is what *testing.T and *rapid.T share.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func drawChoice[T interface {
	~uint8
	Choices() []string
}](t *rapid.T, label string) T {
	var zero T
	return T(rapid.IntRange(0, len(zero.Choices())-1).Draw(t, label))
}

func drawOptions(t *rapid.T) encode.Options {
	return encode.Options{
		NoSimplify: rapid.IntRange(0, 2).Draw(t, "simplify") == 2,
		Adder:      drawChoice[cardinality.Adder](t, "adder"),
		SumBits:    drawChoice[cardinality.Counter](t, "sum-bits"),
		AMO:        drawChoice[cardinality.AMO](t, "amo"),
		Linear:     drawChoice[encode.Linear](t, "linear"),
		AllDiff:    drawChoice[encode.AllDiff](t, "alldiff"),
		Integers:   drawChoice[encode.Integers](t, "integers"),
	}
}

func compile(t failer, m *model.Model, options encode.Options, sink cnf.Sink) (*encode.Encoding, *encode.Layout) {
	t.Helper()
	encoding, err := encode.Compile(context.Background(), m, options)
	if err != nil {
		t.Fatalf("compile: %v", err)
	}
	layout, err := encoding.Emit(context.Background(), sink)
	if err != nil {
		t.Fatalf("emit: %v", err)
	}
	return encoding, layout
}

// solutionsByCNF enumerates the CNF of m, and returns the shown values.
func solutionsByCNF(t failer, m *model.Model, options encode.Options) [][]int64 {
	t.Helper()
	solver := sat.New(sat.Options{})
	encoding, layout := compile(t, m, options, solver)
	var found [][]int64
	for solver.Solve(context.Background(), nil, sat.Budget{}) == sat.Sat {
		assignment := solver.Model()
		reduced := make([]int64, len(layout.Integers))
		var other []cnf.Lit
		for v, x := range layout.Integers {
			var ok bool
			if reduced[v], ok = x.Value(assignment); !ok {
				t.Fatalf("the bits of reduced variable %d spell no value", v)
			}
			for _, l := range slices.Concat(x.AtLeast, x.Equals, x.Bits) {
				if assignment.Holds(l) {
					l = l.Not()
				}
				other = append(other, l)
			}
		}
		values := encoding.Restore(reduced)
		if !modeltest.Satisfies(m, values) {
			t.Fatalf("%v is no solution", values)
		}
		found = append(found, modeltest.Shown(m, values))
		solver.AddClause(other)
	}
	return modeltest.Distinct(found)
}

func checkSolutions(t *rapid.T, m *model.Model) {
	if got, want := solutionsByCNF(t, m, drawOptions(t)), modeltest.ShownSolutions(m); !modeltest.Equal(got, want) {
		t.Fatalf("the CNF has the solutions\n%v\nbut the model has\n%v", got, want)
	}
}

func TestEveryConstraintKeepsItsSolutions(t *testing.T) {
	shape := modeltest.Shape{Extra: 2, Hidden: true, Wishes: true, Space: 600}
	modeltest.CheckEach(t, modeltest.Signatures(), 25, shape, checkSolutions)
}

func TestNamedSumsKeepTheirSolutions(t *testing.T) {
	modeltest.Check(t, 200, func(t *rapid.T) {
		m, small := &model.Model{}, rapid.Int64Range(-2, 2)
		declare := func(lo, hi int64) model.Term {
			domain := model.Interval(lo, hi).Without(model.DomainOf(lo + 3 + small.Draw(t, "hole")))
			return m.Declare(model.Variable{Domain: domain, Shown: true}).Term()
		}
		x, y, z := declare(-1, 2), declare(0, 3), declare(-12, 13)
		scale := func() int64 { return rapid.SampledFrom([]int64{1, -1, 2}).Draw(t, "scale") }
		terms := model.List(x.Times(scale()), y.Times(scale()), z.Times(scale()))
		m.Constraints = []model.Constraint{
			{Op: model.Sum, Args: []model.Arg{terms, model.Scalar(model.Const(small.Draw(t, "total")))}},
			{Op: model.AllDiff, Args: []model.Arg{model.List(x, y, z.Plus(small.Draw(t, "shift")))}},
		}
		if got, want := solutionsByCNF(t, m, encode.Options{}), modeltest.ShownSolutions(m); !modeltest.Equal(got, want) {
			t.Fatalf("%sthe CNF has the solutions\n%v\nbut the model has\n%v", modeltest.Format(m), got, want)
		}
	})
}

// Long sums reach the networks, and several of them over the same variables make
// equi-propagation merge bits inside those networks.
func TestLongSumsKeepTheirSolutions(t *testing.T) {
	modeltest.Check(t, 500, func(t *rapid.T) {
		m := &model.Model{}
		space := int64(1)
		for {
			lo := rapid.Int64Range(-3, 3).Draw(t, "lo")
			size := rapid.SampledFrom([]int64{2, 2, 2, 2, 3, 4, 7, 12}).Draw(t, "size")
			if space *= size; space > 800 {
				break
			}
			m.Declare(model.Variable{Domain: model.Interval(lo, lo+size-1), Shown: true})
		}
		control := m.Declare(model.Variable{Domain: model.Interval(0, 1), Bool: true, Shown: true})
		for range rapid.IntRange(1, 3).Draw(t, "sums") {
			weights := rapid.SampledFrom([][]int64{{1}, {1, -1}, {0, 1, 2}, {1, 2, 3, -5, 8, 13}, {100, 101, -37}}).Draw(t, "weights")
			var terms []model.Term
			var reached int64
			for v := range control {
				term := v.Term().Times(rapid.SampledFrom(weights).Draw(t, "weight"))
				lo, hi := m.Bounds(term)
				terms, reached = append(terms, term), reached+rapid.SampledFrom([]int64{lo, hi}).Draw(t, "end")
			}
			m.Constraints = append(m.Constraints, model.Constraint{
				Op:      model.Sum,
				Rel:     rapid.SampledFrom([]model.Rel{model.Eq, model.Leq, model.Gt, model.Neq}).Draw(t, "rel"),
				Mode:    rapid.SampledFrom([]model.Mode{model.Hold, model.Hold, model.Implied, model.Reified}).Draw(t, "mode"),
				Control: control.Term(),
				Args:    []model.Arg{model.List(terms...), model.Scalar(model.Const(reached))},
			})
		}
		t.Log(modeltest.Format(m))
		checkSolutions(t, m)
	})
}
