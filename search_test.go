package waggle_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/waggle-solver/waggle"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/model"
)

func stackOf(err error) string {
	if failure, ok := errors.AsType[*waggle.Failure](err); ok {
		return failure.Stack
	}
	return ""
}

// addPigeons makes b imply that holes+1 pigeons each have a hole to themselves,
// in clauses that hide the counting argument.
func addPigeons(m *waggle.Model, b waggle.Bool, holes int) {
	var pigeons [][]waggle.Bool
	for range holes + 1 {
		pigeon := m.Bools("", holes)
		m.AddIf(b, waggle.Or(pigeon...))
		for _, other := range pigeons {
			for hole := range holes {
				m.Add(waggle.Or(pigeon[hole].Not(), other[hole].Not()))
			}
		}
		pigeons = append(pigeons, pigeon)
	}
}

// knapsack returns a random instance, and its optimum by dynamic programming.
func knapsack(seed uint64, items int) (*waggle.Model, int64) {
	random, m := rand.New(rand.NewPCG(seed, 0)), waggle.NewModel()
	best := make([]int64, 10*items)
	var weights, profits []waggle.Int
	for _, take := range m.Bools("take", items) {
		weight, profit := 1+random.IntN(40), 1+random.Int64N(40)
		weights, profits = append(weights, take.Int().Times(int64(weight))), append(profits, take.Int().Times(profit))
		for room := len(best) - 1; room >= weight; room-- {
			best[room] = max(best[room], best[room-weight]+profit)
		}
	}
	total := m.Int("total", 0, 40*int64(items))
	m.Add(waggle.Sum(weights, waggle.Lt, waggle.Const(int64(len(best)))), waggle.Sum(profits, waggle.Eq, total))
	m.Maximize(total)
	return m, best[len(best)-1]
}

func TestKnapsacksReachTheOptimumOfDynamicProgramming(t *testing.T) {
	for seed := range uint64(12) {
		m, want := knapsack(seed, 19)
		result, err := m.Solve(t.Context(), waggle.Options{Engine: waggle.Engine(seed % 3), Threads: 1 + int(seed/6)*2}).Result()
		if err != nil || result.Status != waggle.Optimal || result.Solution.Objective() != want {
			t.Errorf("seed %d: got %v, %+v, %v; want %d", seed, result.Status, result.Statistics, err, want)
		}
	}
}

// shortestTour is the dynamic program of Held and Karp.
func shortestTour(distance [][]int64) int64 {
	n := len(distance)
	rest := make([][]int64, 1<<n) // by the cities seen, and the one reached
	for seen := 1<<n - 1; seen > 0; seen-- {
		rest[seen] = make([]int64, n)
		for at := range n {
			if rest[seen][at] = math.MaxInt32; seen == 1<<n-1 {
				rest[seen][at] = distance[at][0]
			}
			for next := range n {
				if seen>>next&1 == 0 {
					rest[seen][at] = min(rest[seen][at], distance[at][next]+rest[seen|1<<next][next])
				}
			}
		}
	}
	return rest[1][0]
}

func TestToursReachTheOptimumOfDynamicProgramming(t *testing.T) {
	const cities = 14
	for seed := range uint64(4) {
		random, m := rand.New(rand.NewPCG(seed, 1)), waggle.NewModel()
		next, legs, length := m.Ints("next", cities, 0, cities-1), m.Ints("", cities, 0, 999), m.Int("length", 0, 999*cities)
		distance := make([][]int64, cities)
		for from := range distance {
			for range cities {
				distance[from] = append(distance[from], random.Int64N(1000))
			}
			m.Add(waggle.Call("int_array_element", next[from], distance[from], legs[from]))
		}
		m.Add(waggle.Call("int_array_circuit", next), waggle.Sum(legs, waggle.Eq, length))
		m.Minimize(length)
		result, err := m.Solve(t.Context(), waggle.Options{Threads: 1 + int(seed%2)}).Result()
		if want := shortestTour(distance); err != nil || result.Status != waggle.Optimal || result.Solution.Int(length) != want {
			t.Errorf("seed %d: got %v, %+v, %v; want %d", seed, result.Status, result.Statistics, err, want)
		}
	}
}

// The tasks are cut from a full rectangle of time and capacity, so the best
// schedule is as long as the rectangle.
func TestSchedulesReachAPlantedOptimum(t *testing.T) {
	const lanes, length, horizon = 3, 60, 400
	for seed := range uint64(3) {
		random, m := rand.New(rand.NewPCG(seed, 2)), waggle.NewModel()
		end := m.Int("end", 0, horizon)
		var starts []waggle.Int
		var durations, uses []int64
		for lane := range int64(lanes) {
			for left := int64(length); left > 0; {
				duration, start := min(left, 5+random.Int64N(9)), m.Int("", 0, horizon)
				m.Add(waggle.Compare(start.Plus(duration), waggle.Leq, end))
				starts, durations, uses = append(starts, start), append(durations, duration), append(uses, lane+1)
				left -= duration
			}
		}
		m.Add(waggle.Call("int_array_cumulative", starts, durations, uses, lanes*(lanes+1)/2), waggle.Compare(end, waggle.Geq, waggle.Const(length)))
		m.Minimize(end)
		result, err := m.Solve(t.Context(), waggle.Options{}).Result()
		if err != nil || result.Status != waggle.Optimal || result.Solution.Int(end) != length {
			t.Errorf("seed %d: got %v, %+v, %v", seed, result.Status, result.Statistics, err)
		}
	}
}

// Any better objective leaves 30 terms 29 values, which clauses cannot refute.
func TestPigeonholesThatAppearDuringSearchAreFound(t *testing.T) {
	const n = 30
	m := waggle.NewModel()
	xs, worst := m.Ints("x", n, 0, n+9), m.Int("worst", 0, n+9)
	var costs []waggle.Int
	for value := range int64(n + 10) {
		costs = append(costs, waggle.Const(7*value%(n+10)))
	}
	m.Add(waggle.AllDifferent(xs...))
	for _, x := range xs {
		cost := m.Int("", 0, n+9)
		m.Add(waggle.Call("int_array_element", x, costs, cost), waggle.Compare(cost, waggle.Leq, worst))
	}
	m.Minimize(worst)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, err := m.Solve(ctx, waggle.Options{Progress: func(p waggle.Progress) {
		if p.Conflicts > 20_000 {
			cancel()
		}
	}}).Result()
	if err != nil || result.Status != waggle.Optimal || result.Solution.Objective() != n-1 {
		t.Errorf("got %v, %+v, %v", result.Status, result.Statistics, err)
	}
}

func TestWideObjectivesTakeFewSteps(t *testing.T) {
	for _, options := range []waggle.Options{{}, {Engine: waggle.Eager}, {Engine: waggle.Lazy}, {Solver: "gophersat"}} {
		m := waggle.NewModel()
		x, y := m.Int("x", 0, 1e9), m.Int("y", 0, 1e9)
		m.Add(waggle.Sum([]waggle.Int{x, y}, waggle.Eq, waggle.Const(1e9)), waggle.Sum([]waggle.Int{x, y.Times(-3)}, waggle.Leq, waggle.Const(7)))
		m.Maximize(x)
		options.Hints = []model.Hint{{Var: 0, Value: 0}}
		result, err := m.Solve(t.Context(), options).Result()
		if err != nil || result.Status != waggle.Optimal || result.Solution.Int(x) != 750_000_001 || result.Statistics.Solutions > 300 {
			t.Errorf("%+v: got %v, %+v, %v", options, result.Status, result.Statistics, err)
		}
	}
}

func TestSameSeedGivesSameSolutionsEvenConcurrently(t *testing.T) {
	m, _ := knapsack(1, 22)
	var runs [3][]string
	var group sync.WaitGroup
	for i := range runs {
		group.Go(func() {
			for s := range m.Solve(t.Context(), waggle.Options{Seed: 5}).Solutions() {
				runs[i] = append(runs[i], s.String())
			}
		})
	}
	group.Wait()
	if len(runs[0]) == 0 || !slices.Equal(runs[0], runs[1]) || !slices.Equal(runs[0], runs[2]) {
		t.Fatalf("the runs differ: %q", runs)
	}
}

func TestALimitKeepsTheBestSolutionAndClaimsNoMore(t *testing.T) {
	for _, options := range []waggle.Options{{}, {Threads: 3}, {Proof: &waggle.Proof{DRAT: io.Discard}}} {
		m := waggle.NewModel()
		crowded := m.Bool("crowded")
		addPigeons(m, crowded, 16)
		m.Maximize(crowded.Int())
		ctx, cancel := context.WithCancel(t.Context())
		options.Hints = []model.Hint{{Var: 0, Value: 0}}
		options.LP, options.Symmetry = waggle.LPOff, waggle.SymmetryOff // either refutes the pigeons at once
		search := m.Solve(ctx, options)
		for range search.Solutions() {
			cancel()
		}
		cancel()
		result, err := search.Result()
		if err != nil || result.Status != waggle.Feasible || result.Solution.Bool(crowded) || result.Statistics.Bound != 1 {
			t.Errorf("got %+v, %v", result, err)
		}
		if result, err = m.Solve(ctx, options).Result(); err != nil || result.Status != waggle.Unknown {
			t.Errorf("after the limit, got %+v, %v", result, err)
		}
	}
}

func TestLeavingTheLoopClaimsOnlyWhatWasSeen(t *testing.T) {
	m := waggle.NewModel()
	m.Int("x", 1, 3)
	search := m.Solve(t.Context(), waggle.Options{Count: waggle.All})
	var seen *waggle.Solution
	for seen = range search.Solutions() {
		break
	}
	if result, err := search.Result(); err != nil || result.Status != waggle.Feasible || result.Solution != seen || result.Statistics.Solutions != 1 {
		t.Fatalf("got %+v, %v", result, err)
	}
}

func TestBadModelsAreDiagnosed(t *testing.T) {
	foreign := waggle.NewModel().Int("y", 0, 1)
	for want, build := range map[string]func(*waggle.Model, waggle.Int){
		"y has no values":     func(m *waggle.Model, _ waggle.Int) { m.Int("y", 1, 0) },
		"x is declared twice": func(m *waggle.Model, _ waggle.Int) { m.Bool("x") },
		"declare -1":          func(m *waggle.Model, _ waggle.Int) { m.Bools("b", -1) },
		"another model":       func(m *waggle.Model, x waggle.Int) { m.Add(waggle.AllDifferent(x, foreign)) },
		"int_eq: its sums":    func(m *waggle.Model, x waggle.Int) { m.Add(waggle.Compare(x.Times(1<<62).Times(4), waggle.Eq, x)) },
		"objective: its sums": func(m *waggle.Model, x waggle.Int) { m.Minimize(x.Plus(math.MaxInt64)) },
		"no relation 9":       func(m *waggle.Model, x waggle.Int) { m.Add(waggle.Compare(x, 9, x)) },
		`called "int_pow"`:    func(m *waggle.Model, x waggle.Int) { m.Add(waggle.Call("int_pow", x)) },
		"takes 2 arguments":   func(m *waggle.Model, x waggle.Int) { m.Add(waggle.Call("int_abs", x)) },
		"string cannot":       func(m *waggle.Model, x waggle.Int) { m.Add(waggle.Call("int_abs", x, "z")) },
		"Xs must be a slice":  func(m *waggle.Model, x waggle.Int) { m.Add(waggle.Call("int_array_allDiff", x)) },
		"must be Boolean":     func(m *waggle.Model, x waggle.Int) { m.Add(waggle.Call("bool_or", x, true)) },
		"zero Constraint":     func(m *waggle.Model, _ waggle.Int) { m.Add(waggle.Constraint{}) },
		"controlling Boolean": func(m *waggle.Model, x waggle.Int) { m.Reify(waggle.Call("int_eq_reif", x, 1, true)) },
		"rows must have one le": func(m *waggle.Model, x waggle.Int) {
			m.Add(waggle.Call("int_array_table", []waggle.Int{x}, [][]int{{1}, {}}))
		},
	} {
		m := waggle.NewModel()
		build(m, m.Int("x", 0, 9))
		_, solveErr := m.Solve(t.Context(), waggle.Options{}).Result()
		_, compileErr := m.Compile(t.Context(), waggle.Options{})
		_, incrementalErr := m.Incremental(waggle.Options{}).Solve(t.Context())
		for _, err := range []error{m.Err(), solveErr, compileErr, incrementalErr} {
			if _, ok := errors.AsType[model.Diagnostics](err); !ok || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want a diagnostic with %q", err, want)
			}
		}
	}
}

func TestObjectivesBeyondTheRangeAreRefused(t *testing.T) {
	for _, objective := range []model.Term{
		{Scale: 1, Offset: -math.MaxInt64}, // reaches math.MinInt64
		{Scale: 1 << 62},                   // wraps around to it
		{Offset: math.MinInt64},
	} {
		data := &model.Model{Goal: model.Goal{Sense: model.Minimize, Objective: objective}}
		data.Declare(model.Variable{Domain: model.Interval(-1, 2)})
		built := waggle.NewModel()
		built.Minimize(built.Int("x", -1, 2).Times(objective.Scale).Plus(objective.Offset))
		for _, m := range []*waggle.Model{waggle.Wrap(data), built} {
			result, err := m.Solve(t.Context(), waggle.Options{Hints: []model.Hint{{Value: 0}}}).Result()
			if err == nil || !strings.Contains(err.Error(), "objective: its sums") {
				t.Errorf("%+v: got %v with %d, %v", objective, result.Status, result.Statistics.Objective, err)
			}
		}
	}
}

func TestBadOptionsAreUsageErrors(t *testing.T) {
	for _, options := range []waggle.Options{
		{Threads: -1}, {Threads: 1 << 20}, {Count: -2}, {Engine: 9}, {Solver: "oracle"}, {Solver: "gophersat", SolverCommand: "sh"}, {Hints: []model.Hint{{Var: 3}}},
		{Encoding: encode.Options{Integers: 9}}, {Encoding: encode.Options{AMO: 99}},
		{Proof: &waggle.Proof{}}, {Solver: "gophersat", Proof: &waggle.Proof{DRAT: &bytes.Buffer{}}},
	} {
		result, err := waggle.NewModel().Solve(t.Context(), options).Result()
		if _, ok := errors.AsType[*waggle.UsageError](err); !ok || result.Status != waggle.Unknown {
			t.Errorf("%+v: got %v, %v", options, result.Status, err)
		}
	}
}

type brokenSink struct{}

func (brokenSink) AddClause([]cnf.Lit) { panic("broken sink") }

func (brokenSink) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestFaultsAreFailuresAndNeverAnswers(t *testing.T) {
	m := waggle.NewModel()
	addPigeons(m, waggle.Bool{}.Not(), 5)
	for want, proof := range map[string]*waggle.Proof{
		"panic: broken sink": {CNF: brokenSink{}, DRAT: io.Discard},
		"short write":        {DRAT: brokenSink{}},
	} {
		result, err := m.Solve(t.Context(), waggle.Options{Proof: proof}).Result()
		if _, ok := errors.AsType[*waggle.Failure](err); !ok || !strings.Contains(err.Error(), want) || result.Status != waggle.Unknown {
			t.Errorf("got %v, %v; want a failure with %q", result.Status, err, want)
		}
	}
}

func TestWrappingLeavesTheModelAlone(t *testing.T) {
	data := &model.Model{Variables: make([]model.Variable, 0, 4)}
	data.Declare(model.Variable{Name: "x", Domain: model.Interval(0, 1), Shown: true})
	waggle.Wrap(data).Int("y", 0, 1)
	if spare := data.Variables[:2][1]; len(data.Variables) != 1 || spare.Name != "" {
		t.Fatalf("the model now has %v", data.Variables[:2])
	}
}

func BenchmarkEnumerate100000(b *testing.B) {
	m := waggle.NewModel()
	m.Add(waggle.AllDifferent(m.Ints("x", 10, 1, 10)...))
	for b.Loop() {
		if result, err := m.Solve(b.Context(), waggle.Options{Count: 100_000}).Result(); err != nil || result.Status != waggle.Satisfied {
			b.Fatal(result.Status, err)
		}
	}
}

func TestWrapRefusesADomainOutOfOrder(t *testing.T) {
	for _, domain := range []model.Domain{{{Lo: 5, Hi: 6}, {Lo: 1, Hi: 2}}, {{Lo: 1, Hi: 2}, {Lo: 3, Hi: 4}}, {{Lo: 2, Hi: 1}}} {
		if err := waggle.Wrap(&model.Model{Variables: []model.Variable{{Name: "x", Domain: domain}}}).Err(); err == nil {
			t.Errorf("%#v was accepted", domain)
		}
	}
}
