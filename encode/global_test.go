package encode_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

func TestGlobalsKeepTheirSolutions(t *testing.T) {
	globals := modeltest.Signatures(model.Element, model.Table, model.Regular, model.GCC, model.Circuit,
		model.Inverse, model.Disjunctive, model.Cumulative, model.AllDiffCond)
	// The negative half of a reified global is presolve's work.
	globals = slices.DeleteFunc(globals, func(s model.Signature) bool { return s.Mode == model.Reified })
	modeltest.CheckEach(t, globals, 40, modeltest.Shape{Wishes: true, Space: 400}, checkSolutions)
}

// Times that are far apart, or very many, call for the encodings by task.
func TestSchedulesOnLongHorizons(t *testing.T) {
	modeltest.Check(t, 100, func(t *rapid.T) {
		m := &model.Model{}
		amount := func(label string, unit int64) model.Term {
			lo := rapid.Int64Range(0, 2).Draw(t, label)
			if len(m.Variables) >= 6 || rapid.Bool().Draw(t, "fixed") {
				return model.Const(lo * unit)
			}
			return m.Declare(model.Variable{Domain: model.Interval(lo, lo+1), Shown: true}).Term().Times(unit)
		}
		// The small model has the solutions; in the wide one, equations tie
		// starts with huge domains to it.
		const unit = 1 << 20
		var starts, durations, uses []model.Term
		for range 3 {
			starts = append(starts, m.Declare(model.Variable{Domain: model.Interval(0, 2), Shown: true}).Term().Times(unit))
		}
		for range starts {
			durations, uses = append(durations, amount("duration", unit)), append(uses, amount("use", 1))
		}
		c := model.Constraint{Op: model.Disjunctive, Args: []model.Arg{model.List(starts...), model.List(durations...)}}
		if rapid.IntRange(0, 3).Draw(t, "kind") > 0 {
			c.Op, c.Args = model.Cumulative, append(c.Args, model.List(uses...), model.Scalar(amount("capacity", 1).Plus(1)))
		}
		if rapid.Bool().Draw(t, "implied") {
			c.Mode, c.Control = model.Implied, m.Declare(model.Variable{Domain: model.Interval(0, 1), Bool: true, Shown: true}).Term()
		}
		m.Constraints = []model.Constraint{c}
		t.Log(modeltest.Format(m))
		want := modeltest.ShownSolutions(m)
		for i, start := range starts {
			starts[i] = m.Declare(model.Variable{Domain: model.Interval(0, 2*unit)}).Term()
			m.Constraints = append(m.Constraints, model.Constraint{Op: model.Compare, Args: []model.Arg{model.Scalar(start), model.Scalar(starts[i])}})
		}
		if got := solutionsByCNF(t, m, encode.Options{NoSimplify: true}); !modeltest.Equal(got, want) {
			t.Fatalf("the CNF has the solutions\n%v\nbut the model has\n%v", got, want)
		}
	})
}

// Both encodings of a circuit accept a tour, and refuse two separate cycles.
func TestLargeCircuits(t *testing.T) {
	for _, n := range []int{20, 125} {
		m := &model.Model{}
		var successors []model.Term
		for range n {
			successors = append(successors, m.Declare(model.Variable{Domain: model.Interval(0, int64(n)-1), Shown: true}).Term())
		}
		m.Constraints = []model.Constraint{{Op: model.Circuit, Args: []model.Arg{model.List(successors...)}}}
		solver := sat.New(sat.Options{})
		encoding, layout := compile(t, m, encode.Options{}, solver)
		order := rand.New(rand.NewPCG(1, 2)).Perm(n)
		for _, cut := range []int{n, n / 2, 2, n - 2} {
			var arcs []cnf.Lit
			for _, cycle := range [][]int{order[:cut], order[cut:]} {
				for i, node := range cycle {
					x := layout.Integers[encoding.Term(model.Var(node)).Var]
					arcs = append(arcs, x.Equals[slices.Index(x.Values, int64(cycle[(i+1)%len(cycle)]))])
				}
			}
			if status := solver.Solve(t.Context(), arcs, sat.Budget{}); (status == sat.Sat) != (cut == n) {
				t.Errorf("%d nodes, with a cycle of %d: %v", n, cut, status)
			}
		}
	}
}

// After any values are ruled out, unit propagation rules out every value that
// is in no solution.
func TestLookUpsAreArcConsistent(t *testing.T) {
	signatures := []model.Signature{model.Table.Signature(model.Eq, model.Hold), model.Regular.Signature(model.Eq, model.Hold)}
	modeltest.CheckEach(t, signatures, 150, modeltest.Shape{}, func(t *rapid.T, m *model.Model) {
		m.Variables = nil
		for i := range m.Constraints[0].Args[0].Terms {
			m.Constraints[0].Args[0].Terms[i] = m.Declare(model.Variable{Domain: model.Interval(0, 3), Shown: true, Wish: model.DirectBits}).Term()
		}
		if _, solvable := modeltest.Optimum(m); !solvable {
			return
		}
		solver := sat.New(sat.Options{})
		_, layout := compile(t, m, encode.Options{NoSimplify: true}, solver)
		var ruledOut []cnf.Lit
		for v, x := range layout.Integers {
			at := rapid.IntRange(0, len(x.Values)-1).Draw(t, "value")
			ruledOut = append(ruledOut, x.Equals[at].Not())
			m.Variables[v].Domain = m.Variables[v].Domain.Without(model.DomainOf(x.Values[at]))
		}
		solutions := modeltest.ShownSolutions(m)
		implied, consistent := solver.Lookahead(context.Background(), ruledOut, nil)
		if consistent != (len(solutions) > 0) {
			t.Fatalf("consistent is %t, with %d solutions", consistent, len(solutions))
		}
		for v := 0; v < len(layout.Integers) && consistent; v++ {
			for at, value := range layout.Integers[v].Values {
				gone := layout.Integers[v].Equals[at].Not()
				if !slices.ContainsFunc(solutions, func(s []int64) bool { return s[v] == value }) &&
					gone != cnf.True && !slices.Contains(implied, gone) && solver.Fixed(gone) != sat.True {
					t.Fatalf("variable %d keeps the value %d", v, value)
				}
			}
		}
	})
}
