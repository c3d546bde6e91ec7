package waggle_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/testkit/drup"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/internal/testkit/tooltest"
	"github.com/waggle-solver/waggle/model"
)

// drawModel returns a small model of any constraints.
func drawModel(t *rapid.T, objective bool) *model.Model {
	first := rapid.SampledFrom(modeltest.Signatures()).Draw(t, "first")
	m := modeltest.Draw(t, first, modeltest.Shape{Extra: 2, Hidden: true, Wishes: true, Objective: objective})
	return m
}

func drawTerms(t *rapid.T, m *model.Model) []model.Term {
	var terms []model.Term
	for v := range m.Variables {
		if scale := rapid.Int64Range(-2, 2).Draw(t, "scale"); scale != 0 {
			terms = append(terms, model.Var(v).Term().Times(scale))
		}
	}
	return rapid.Permutation(terms).Draw(t, "order")
}

// advise gives m branchings and hints, which must never change an answer.
func advise(t *rapid.T, m *model.Model) {
	for range rapid.IntRange(0, 2).Draw(t, "branchings") {
		m.Goal.Branchings = append(m.Goal.Branchings, model.Branching{
			Terms: drawTerms(t, m),
			Pick:  model.Pick(rapid.IntRange(0, int(model.RandomTerm)).Draw(t, "pick")),
			Split: model.Split(rapid.IntRange(0, int(model.AvoidMax)).Draw(t, "split")),
		})
	}
	if rapid.Bool().Draw(t, "hinted") {
		for v := range m.Variables {
			m.Goal.Hints = append(m.Goal.Hints, model.Hint{Var: model.Var(v), Value: rapid.Int64Range(-2, 3).Draw(t, "hint")})
		}
	}
}

func drawEncoding(t *rapid.T) encode.Options {
	var o encode.Options
	o.NoSimplify = rapid.Bool().Draw(t, "plain")
	if err := o.Integers.UnmarshalText([]byte(rapid.SampledFrom(o.Integers.Choices()).Draw(t, "integers"))); err != nil {
		t.Fatal(err)
	}
	return o
}

func drawOptions(t *rapid.T, base waggle.Options) waggle.Options {
	base.Encoding = drawEncoding(t)
	base.Seed = rapid.Uint64Range(0, 3).Draw(t, "seed")
	base.FreeSearch = rapid.Bool().Draw(t, "free")
	base.LP = rapid.SampledFrom([]waggle.LP{waggle.AutoLP, waggle.LPOn}).Draw(t, "lp")
	return base
}

func solveAll(t *rapid.T, m *model.Model, options waggle.Options) ([]*waggle.Solution, waggle.Result) {
	search := waggle.Wrap(m).Solve(t.Context(), options)
	solutions := slices.Collect(search.Solutions())
	result, err := search.Result()
	if err != nil {
		t.Fatalf("%v\n%s", err, stackOf(err))
	}
	if result.Statistics.Solutions != int64(len(solutions)) {
		t.Fatalf("counted %d solutions, but gave %d", result.Statistics.Solutions, len(solutions))
	}
	return solutions, result
}

func checkEnumeration(t *rapid.T, m *model.Model, options waggle.Options) waggle.Status {
	want := modeltest.ShownSolutions(m)
	solutions, result := solveAll(t, m, options)
	var got [][]int64
	for _, s := range solutions {
		got = append(got, modeltest.Shown(m, s.Values()))
	}
	count, status := len(want), waggle.Exhausted
	if options.Count > 0 && options.Count <= int64(count) {
		count, status = int(options.Count), waggle.Satisfied
	} else if count == 0 {
		status = waggle.Unsatisfiable
	}
	if distinct := len(modeltest.Distinct(got)); len(solutions) != count || distinct != count || result.Status != status {
		t.Fatalf("got %d solutions, %d distinct, and %v; want %d and %v", len(solutions), distinct, result.Status, count, status)
	}
	return status
}

func checkOptimum(t *rapid.T, m *model.Model, options waggle.Options) {
	want, feasible := modeltest.Optimum(m)
	solutions, result := solveAll(t, m, options)
	if !feasible {
		if result.Status != waggle.Unsatisfiable {
			t.Fatalf("got %v, but there is no solution", result.Status)
		}
		return
	}
	if s := result.Statistics; result.Status != waggle.Optimal || result.Solution.Objective() != want || s.Objective != want || s.Bound != want {
		t.Fatalf("got %v with %+v, want the optimum %d", result.Status, s, want)
	}
	for i := 1; i < len(solutions); i++ {
		before, after := solutions[i-1].Objective(), solutions[i].Objective()
		if before == after || (after < before) != (m.Goal.Sense == model.Minimize) {
			t.Fatalf("%d is no better than %d", after, before)
		}
	}
}

func TestGoalsAgreeWithExhaustiveSearch(t *testing.T) {
	for _, setup := range []struct {
		options waggle.Options
		cases   int
	}{
		{waggle.Options{}, 300},
		{waggle.Options{Engine: waggle.Eager}, 300},
		{waggle.Options{Engine: waggle.Lazy}, 300},
		{waggle.Options{Threads: 2}, 100},
		{waggle.Options{Threads: 7}, 40},
		{waggle.Options{Threads: 3, Engine: waggle.Lazy}, 40},
		{waggle.Options{Solver: "gophersat"}, 60},
		{waggle.Options{Solver: "cadical"}, 20},
	} {
		o := setup.options
		t.Run(fmt.Sprintf("%s,%v,%d threads", o.Solver, o.Engine, o.Threads), func(t *testing.T) {
			counts := []int64{1, 1, 3, waggle.All, waggle.All}
			if o.Solver == "cadical" {
				tooltest.Need(t, o.Solver)
				counts = []int64{1, 6} // each solution takes a process
			}
			t.Run("satisfy", func(t *testing.T) {
				modeltest.Check(t, setup.cases, func(t *rapid.T) {
					m, options := drawModel(t, false), drawOptions(t, o)
					advise(t, m)
					options.Count = rapid.SampledFrom(counts).Draw(t, "count")
					checkEnumeration(t, m, options)
				})
			})
			t.Run("optimise", func(t *testing.T) {
				modeltest.Check(t, setup.cases, func(t *rapid.T) {
					m := drawModel(t, true)
					advise(t, m)
					checkOptimum(t, m, drawOptions(t, o))
				})
			})
		})
	}
}

// Past a thousand solutions, enumeration changes its method.
func TestPlentifulSolutionsAreListedExactly(t *testing.T) {
	modeltest.Check(t, 16, func(t *rapid.T) {
		b := waggle.NewModel()
		xs, hidden := b.Ints("x", 4, -3, 5), b.Int("", 0, 3)
		b.Add(
			waggle.Sum([]waggle.Int{xs[0], xs[1].Times(2), hidden}, waggle.Neq, xs[2].Plus(rapid.Int64Range(-3, 3).Draw(t, "k"))),
			waggle.Sum(append(xs[:4:4], hidden), waggle.Geq, waggle.Const(rapid.Int64Range(2, 8).Draw(t, "least"))),
			waggle.AllDifferent(xs[1], xs[2], xs[3], hidden),
		)
		m := b.Data()
		advise(t, m)
		checkEnumeration(t, m, drawOptions(t, waggle.Options{
			Count:   rapid.SampledFrom([]int64{waggle.All, waggle.All, 1000, 1200}).Draw(t, "count"),
			Engine:  waggle.Engine(rapid.IntRange(0, 2).Draw(t, "engine")),
			Threads: rapid.IntRange(1, 3).Draw(t, "threads"),
		}))
	})
}

// Fixing terms in order, each toward one end, visits solutions in that order.
func TestBranchingsAreFollowed(t *testing.T) {
	modeltest.Check(t, 400, func(t *rapid.T) {
		m := drawModel(t, false)
		for v := range m.Variables {
			m.Variables[v].Shown = true
		}
		terms := drawTerms(t, m)
		split := rapid.SampledFrom([]model.Split{model.TryMin, model.TryMax, model.TryLowerHalf, model.TryUpperHalf}).Draw(t, "split")
		m.Goal.Branchings = []model.Branching{{Terms: terms, Split: split}}
		solutions, _ := solveAll(t, m, waggle.Options{
			Count: 30, Encoding: drawEncoding(t), Engine: waggle.Engine(rapid.IntRange(0, 2).Draw(t, "engine")),
		})
		var keys [][]int64
		for _, s := range solutions {
			key, values := make([]int64, len(terms)), s.Values()
			for i, term := range terms {
				if key[i] = term.Value(values); split == model.TryMax || split == model.TryUpperHalf {
					key[i] = -key[i]
				}
			}
			keys = append(keys, key)
		}
		if !slices.IsSortedFunc(keys, slices.Compare) {
			t.Fatalf("out of order: %v", keys)
		}
	})
}

func TestAHintedSolutionComesFirst(t *testing.T) {
	modeltest.Check(t, 300, func(t *rapid.T) {
		m := drawModel(t, rapid.Bool().Draw(t, "objective"))
		solutions := modeltest.ShownSolutions(m)
		if len(solutions) == 0 {
			return
		}
		want := rapid.SampledFrom(solutions).Draw(t, "solution")
		options := drawOptions(t, waggle.Options{Count: 1, Engine: waggle.Engine(rapid.IntRange(0, 2).Draw(t, "engine"))})
		for v := range m.Variables {
			if m.Variables[v].Shown {
				options.Hints = append(options.Hints, model.Hint{Var: model.Var(v), Value: want[len(options.Hints)]})
			}
		}
		if got, _ := solveAll(t, m, options); !slices.Equal(got[0].Hints(), options.Hints) {
			t.Fatalf("got %v first, want %v", got[0].Hints(), options.Hints)
		}
	})
}

func TestProofsRefuteTheCompiledClauses(t *testing.T) {
	modeltest.Check(t, 200, func(t *rapid.T) {
		objective := rapid.Bool().Draw(t, "objective")
		m := drawModel(t, objective)
		advise(t, m)
		var premises, compiled cnf.Buffer
		var proof bytes.Buffer
		options := drawOptions(t, waggle.Options{Count: waggle.All, Proof: &waggle.Proof{CNF: &premises, DRAT: &proof}})
		if objective {
			checkOptimum(t, m, options)
		} else {
			checkEnumeration(t, m, options)
		}
		formula, err := waggle.Wrap(m).Compile(t.Context(), options)
		if err != nil {
			t.Fatal(err)
		}
		decoder, err := formula.Emit(t.Context(), &compiled)
		if err != nil {
			t.Fatal(err)
		}
		want, got := slices.Collect(compiled.All()), slices.Collect(premises.All())
		if len(got) < len(want) || !slices.EqualFunc(got[:len(want)], want, slices.Equal) || premises.Variables() > decoder.Variables {
			t.Fatalf("the premises %v do not extend the compiled clauses %v", got, want)
		}
		if err := checkProof(&premises, &proof); err != nil {
			t.Fatal(err)
		}
	})
}

func TestCompiledClausesDecodeToASolution(t *testing.T) {
	modeltest.Check(t, 200, func(t *rapid.T) {
		m, options := drawModel(t, false), drawOptions(t, waggle.Options{})
		formula, err := waggle.Wrap(m).Compile(t.Context(), options)
		if err != nil {
			t.Fatal(err)
		}
		var decoder *decode.Map
		options.Solver = rapid.SampledFrom([]string{"native", "gophersat"}).Draw(t, "solver")
		options.Threads = rapid.IntRange(1, 3).Draw(t, "threads")
		result, err := waggle.SolveCNF(t.Context(), func(sink cnf.Sink) (err error) {
			decoder, err = formula.Emit(t.Context(), sink)
			return err
		}, options)
		want := modeltest.ShownSolutions(m)
		if err != nil || result.Status == waggle.Unknown || (result.Status == waggle.Satisfied) != (len(want) > 0) {
			t.Fatalf("got %v, %v; the model has %d solutions", result.Status, err, len(want))
		}
		if result.Status == waggle.Satisfied {
			got, err := decoder.Values(result.Assignment)
			if err != nil || !slices.ContainsFunc(want, func(s []int64) bool { return slices.Equal(s, got) }) {
				t.Fatalf("decoded %v, %v; want one of %v", got, err, want)
			}
		}
	})
}

func checkProof(premises *cnf.Buffer, proof *bytes.Buffer) error {
	var formula []drup.Clause
	for lits := range premises.All() {
		clause := make(drup.Clause, len(lits))
		for i, l := range lits {
			clause[i] = l.DIMACS()
		}
		formula = append(formula, clause)
	}
	steps, err := drup.Parse(proof.Bytes())
	if err != nil {
		return err
	}
	return drup.Check(formula, steps)
}
