package search

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/core"
	"github.com/waggle-solver/waggle/internal/search/enumerate"
	"github.com/waggle-solver/waggle/internal/search/jump"
	"github.com/waggle-solver/waggle/internal/search/lns"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/internal/search/structure"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

// On a model small enough for exhaustive search, the first turn would end the
// whole search. So these tests run each method by itself.

// alone gives a solver to one method, and returns the solutions that it finds.
func alone(t *rapid.T, m *model.Model, method func(context.Context, *native.Solver)) ([][]int64, pool.Outcome) {
	encoding, err := encode.CompileForSearch(t.Context(), m, encode.Options{
		Integers: encode.Integers(rapid.IntRange(0, 3).Draw(t, "integers")),
	}, encode.Search{
		Engine: encode.Engine(rapid.IntRange(0, 2).Draw(t, "engine")),
		Relax:  m.Goal.Sense != model.Satisfy && rapid.Bool().Draw(t, "relax"),
	})
	if err != nil {
		t.Fatal(err)
	}
	if encoding.Unsatisfiable() {
		return nil, pool.Outcome{Complete: true}
	}
	var solutions [][]int64
	j := newJob(encoding, Options{Goal: m.Goal, Accept: func(values []int64) error {
		solutions = append(solutions, values)
		return nil
	}})
	outcome, err := j.pool.Outcome(j.run(t.Context(), func(ctx context.Context, _ int) error {
		s, err := native.New(ctx, native.Setup{Pool: j.pool, Encoding: encoding, Random: rand.New(rand.NewPCG(1, 2))}, sat.Options{Stress: true})
		if err == nil {
			method(ctx, s)
		}
		return err
	}))
	if err != nil {
		t.Fatalf("%#v", err)
	}
	if slices.ContainsFunc(solutions, func(values []int64) bool { return !modeltest.Satisfies(m, values) }) {
		t.Fatalf("one of %v is no solution", solutions)
	}
	return solutions, outcome
}

// drawCostlyModel returns a model whose objective is a sum, perhaps of sums, and
// whose constraints keep the terms from all being cheap.
func drawCostlyModel(t *rapid.T) *model.Model {
	m := &model.Model{}
	post := func(op model.Op, rel model.Rel, args ...model.Arg) {
		if err := m.Post(model.Constraint{Op: op, Rel: rel, Args: args}); err != nil {
			t.Fatal(err)
		}
	}
	var xs []model.Term
	for i := range 7 {
		domain := model.Interval(0, 1)
		if i < 3 {
			domain = model.DomainOf(rapid.SliceOfNDistinct(rapid.Int64Range(-2, 5), 3, 3, rapid.ID).Draw(t, "values")...)
		}
		xs = append(xs, m.Declare(model.Variable{Domain: domain, Bool: i >= 3, Shown: true}).Term())
	}
	weighted := func(terms []model.Term) []model.Term {
		terms = slices.Clone(terms)
		for i := range terms {
			terms[i] = terms[i].Times(rapid.Int64Range(-6, 6).Draw(t, "weight"))
		}
		return terms
	}
	for range 3 {
		post(model.Sum, model.Leq, model.List(weighted(xs)...), model.Scalar(model.Const(rapid.Int64Range(-4, 10).Draw(t, "limit"))))
	}
	if rapid.Bool().Draw(t, "scheduled") {
		post(model.Disjunctive, model.Eq, model.List(xs[:3]...), model.List(model.Const(1), model.Const(2), xs[3]))
	}
	part := m.Declare(model.Variable{Domain: model.Interval(-100, 100)}).Term()
	cost := m.Declare(model.Variable{Domain: model.Interval(-800, 800)}).Term()
	post(model.Sum, model.Eq, model.List(weighted(xs[:4])...), model.Scalar(part))
	post(model.Sum, model.Eq, model.List(weighted(append(xs[3:7:7], part))...), model.Scalar(cost.Times(rapid.SampledFrom([]int64{1, -1, 2}).Draw(t, "divisor"))))
	m.Goal = model.Goal{Sense: model.Sense(rapid.IntRange(1, 2).Draw(t, "sense")), Objective: cost.Times(rapid.SampledFrom([]int64{1, -3}).Draw(t, "scale")).Plus(2)}
	t.Log(modeltest.Format(m))
	return m
}

// leastCost tries every value of the choices, and works out the two sums.
func leastCost(m *model.Model) (least int64, found bool) {
	choices := &model.Model{Variables: m.Variables[:7], Constraints: m.Constraints[:len(m.Constraints)-2]}
	for chosen := range modeltest.Solutions(choices) {
		values := append(slices.Clone(chosen), 0, 0)
		for _, c := range m.Constraints[len(choices.Constraints):] {
			total := c.Args[1].Term()
			for _, term := range c.Args[0].Terms {
				values[total.Var] += term.Value(values)
			}
			values[total.Var] /= total.Scale
		}
		if cost := structure.CostOf(m.Goal).Value(values); modeltest.Satisfies(m, values) && (!found || cost < least) {
			least, found = cost, true
		}
	}
	return least, found
}

// checkFromFirstSolution lets improve take over after one solution. It reports
// whether that reached the optimum, and fails if it claimed too much.
func checkFromFirstSolution(t *rapid.T, improve func(context.Context, *native.Optimiser)) bool {
	m := drawCostlyModel(t)
	solutions, outcome := alone(t, m, func(ctx context.Context, w *native.Solver) {
		o := native.NewOptimiser(w)
		if (&descent{Optimiser: o}).step(ctx, 0); ctx.Err() == nil {
			improve(ctx, o)
		}
	})
	least, feasible := leastCost(m)
	if feasible != (len(solutions) > 0) {
		t.Fatalf("got %d solutions; feasible: %t", len(solutions), feasible)
	}
	if !feasible {
		return true
	}
	bound, reached := outcome.Bound, structure.CostOf(m.Goal).Value(solutions[len(solutions)-1]) == least
	if m.Goal.Sense == model.Maximize {
		bound = -bound
	}
	if bound > least || outcome.Complete && !reached {
		t.Fatalf("got %+v, but the least cost is %d", outcome, least)
	}
	return reached
}

func TestCoresAloneReachTheOptimum(t *testing.T) {
	modeltest.Check(t, 300, func(t *rapid.T) {
		applies := true
		reached := checkFromFirstSolution(t, func(ctx context.Context, o *native.Optimiser) {
			var sum structure.CostSum
			if sum, applies = o.CostSum(); applies {
				for cores := core.New(o, sum); ctx.Err() == nil; {
					cores.Turn(ctx, 1000)
				}
			}
		})
		if applies && !reached {
			t.Fatal("stopped short")
		}
	})
}

func TestAscentAloneReachesTheOptimum(t *testing.T) {
	modeltest.Check(t, 200, func(t *rapid.T) {
		if !checkFromFirstSolution(t, func(ctx context.Context, o *native.Optimiser) {
			for a := (&ascent{Optimiser: o}); ctx.Err() == nil; {
				a.turn(ctx, 1000)
			}
		}) {
			t.Fatal("stopped short")
		}
	})
}

func TestNeighbourhoodsAloneSeldomMissTheOptimum(t *testing.T) {
	cases, missed := 0, 0
	modeltest.Check(t, 200, func(t *rapid.T) {
		if cases++; !checkFromFirstSolution(t, func(ctx context.Context, o *native.Optimiser) {
			sum, _ := o.CostSum()
			o.Pool.Tuning.LNSLazyClauses, o.Pool.Tuning.LNSLazyWait, o.Pool.Tuning.LNSStall = 0, 0, 3
			search := lns.New(o, sum.Terms, func(context.Context) (*encode.Encoding, error) { return o.Encoding, nil })
			for range 4 {
				search.Turn(ctx, 25_000)
			}
		}) {
			missed++
		}
	})
	if missed > cases/20 {
		t.Fatalf("missed %d optima of %d", missed, cases)
	}
}

func TestArmsWaitForASolutionThatOnlyTheSubsolverHas(t *testing.T) {
	modeltest.Check(t, 20, func(t *rapid.T) {
		solutions, _ := alone(t, drawCostlyModel(t), func(ctx context.Context, w *native.Solver) {
			o := native.NewOptimiser(w)
			for i, turn := range []method{
				lns.New(o, nil, nil).Turn,
				lns.NewRelaxed(o, nil, nil).Turn,
				jump.Anneal(jump.New(o.Pool, w.Shape, w.Random, o.Pool.Improve)).Turn,
			} {
				if used, improved := turn(ctx, 1000); improved || used != 1000 && used != -1 {
					t.Fatalf("arm %d used %d ticks; improved: %t", i, used, improved)
				}
			}
		})
		if len(solutions) > 0 {
			t.Fatalf("got %v", solutions)
		}
	})
}

func TestWalkAloneListsEverySolutionOnce(t *testing.T) {
	modeltest.Check(t, 600, func(t *rapid.T) {
		first := rapid.SampledFrom(modeltest.Signatures()).Draw(t, "first")
		m := modeltest.Draw(t, first, modeltest.Shape{Extra: 2, Hidden: true})
		m.Goal.Count = model.AllSolutions
		patience := rapid.SampledFrom([]int64{1, 100}).Draw(t, "patience")
		solutions, outcome := alone(t, m, func(ctx context.Context, w *native.Solver) {
			enumerate.New(w, false).WalkTree(ctx, patience)
		})
		for i, values := range solutions {
			solutions[i] = modeltest.Shown(m, values)
		}
		slices.SortFunc(solutions, slices.Compare)
		if want := modeltest.ShownSolutions(m); !outcome.Complete || !modeltest.Equal(solutions, want) {
			t.Fatalf("got %v, want %v", solutions, want)
		}
	})
}

// With three variables that all differ, whichever is picked first gets its way.
func TestPicksAndSplits(t *testing.T) {
	for _, c := range []struct {
		pick  model.Pick
		split model.Split
		want  []int64
	}{
		{model.InputOrder, model.TryMin, []int64{1, 2, 0}},
		{model.FewestValues, model.TryMin, []int64{2, 1, 0}},
		{model.FewestValues, model.TryMax, []int64{6, 4, 5}},
		{model.MostValues, model.TryMax, []int64{5, 4, 6}},
		{model.SmallestMinimum, model.TryMax, []int64{5, 4, 6}},
		{model.LargestMaximum, model.TryMax, []int64{6, 4, 5}},
		{model.InputOrder, model.TryMedian, []int64{3, 2, 4}},
		{model.InputOrder, model.TryMiddle, []int64{3, 2, 4}},
		{model.MostConstrained, model.TryMin, []int64{2, 1, 0}},
		{model.DomainOverWeightedDegree, model.TryMin, []int64{2, 1, 0}},
		{model.MostRegret, model.TryMin, []int64{1, 2, 0}},
		{model.InputOrder, model.AvoidMin, []int64{6, 4, 5}},
		{model.InputOrder, model.AvoidMax, []int64{1, 2, 0}},
	} {
		m := &model.Model{}
		var terms []model.Term
		for _, domain := range []model.Domain{model.Interval(1, 6), model.Interval(1, 4), model.Interval(0, 6)} {
			terms = append(terms, m.Declare(model.Variable{Domain: domain, Shown: true}).Term())
		}
		m.Constraints = []model.Constraint{{Op: model.AllDiff, Args: []model.Arg{model.List(terms...)}}}
		m.Goal = model.Goal{Count: 1, Branchings: []model.Branching{{Terms: terms, Pick: c.pick, Split: c.split}}}
		for _, engine := range []encode.Engine{encode.Eager, encode.Lazy} {
			encoding, err := encode.CompileForSearch(t.Context(), m, encode.Options{}, encode.Search{Engine: engine})
			if err != nil {
				t.Fatal(err)
			}
			var got []int64
			_, err = Run(t.Context(), encoding, Options{Goal: m.Goal, Accept: func(values []int64) error { got = values; return nil }})
			if err != nil || !slices.Equal(got, c.want) {
				t.Errorf("%+v under %v: got %v, %v", c, engine, got, err)
			}
		}
	}
}

func TestCompleteHintComesFirstOnEveryThreadCount(t *testing.T) {
	m := &model.Model{}
	var terms []model.Term
	var want []int64
	for i := range int64(30) {
		v := m.Declare(model.Variable{Domain: model.Interval(0, 29), Shown: true})
		terms, want = append(terms, v.Term()), append(want, i*7%30)
		m.Goal.Hints = append(m.Goal.Hints, model.Hint{Var: v, Value: i * 7 % 30})
	}
	m.Constraints = []model.Constraint{{Op: model.AllDiff, Args: []model.Arg{model.List(terms...)}}}
	for _, sense := range []model.Sense{model.Satisfy, model.Maximize} {
		m.Goal.Sense, m.Goal.Count, m.Goal.Objective = sense, 1, terms[0]
		encoding, err := encode.CompileForSearch(t.Context(), m, encode.Options{}, encode.Search{})
		if err != nil {
			t.Fatal(err)
		}
		for threads := 1; threads <= 8; threads++ {
			var found [][]int64
			_, err = Run(t.Context(), encoding, Options{Goal: m.Goal, Threads: threads, Accept: func(values []int64) error { found = append(found, values); return nil }})
			if err != nil || !slices.Equal(found[0], want) {
				t.Errorf("%d threads: got %v, %v", threads, found, err)
			}
		}
	}
}
