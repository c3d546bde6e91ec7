package lp_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/internal/engine/lp"
	"github.com/waggle-solver/waggle/internal/engine/lp/relax"
	"github.com/waggle-solver/waggle/internal/engine/propagator"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// builder writes models for the tests.
type builder struct {
	model.Model
	t testing.TB
}

func (b *builder) integers(n int, lo, hi int64) (terms []model.Term) {
	for range n {
		terms = append(terms, b.Declare(model.Variable{Domain: model.Interval(lo, hi), Shown: true}).Term())
	}
	return terms
}

func (b *builder) post(op model.Op, rel model.Rel, args ...model.Arg) {
	if err := b.Post(model.Constraint{Op: op, Rel: rel, Args: args}); err != nil {
		b.t.Fatal(err)
	}
}

func (b *builder) sum(terms []model.Term, rel model.Rel, limit model.Term) {
	b.post(model.Sum, rel, model.List(terms...), model.Scalar(limit))
}

func (b *builder) minimise(terms []model.Term) {
	var least, most int64
	for _, t := range terms {
		lo, hi := b.Bounds(t)
		least, most = least+lo, most+hi
	}
	b.Goal = model.Goal{Sense: model.Minimize, Objective: b.integers(1, least, most)[0]}
	b.sum(terms, model.Eq, b.Goal.Objective)
}

// solver is the engine with the relaxation of a compiled model.
type solver struct {
	*sat.Solver
	kernel   integer.Kernel
	encoding *encode.Encoding
	program  *lp.Program
}

func (b *builder) solver(adjust ...func(*lp.Tuning)) solver {
	check := func(err error) {
		if err != nil {
			b.t.Fatal(err)
		}
	}
	ctx, s := b.t.Context(), solver{Solver: sat.New(sat.Options{Mode: sat.Stable})}
	var err error
	s.encoding, err = encode.CompileForSearch(ctx, &b.Model, encode.Options{}, encode.Search{Engine: encode.Lazy})
	check(err)
	layout, err := s.encoding.Emit(ctx, s.Solver)
	check(err)
	s.Reserve(layout.Variables)
	constants, err := engine.Tuned()
	check(err)
	s.kernel = integer.New(s.Solver, s.encoding.Reduced(), layout.Integers, constants)
	_, err = propagator.Post(ctx, s.kernel.Builder, s.encoding.Deferred(), s.encoding.Reinforced())
	check(err)
	relaxation, err := relax.New(ctx, s.encoding.Reduced(), 1<<20)
	check(err)
	tuning, err := lp.Tuned()
	check(err)
	for _, change := range adjust {
		change(&tuning)
	}
	s.program = lp.New(relaxation, tuning)
	return s
}

// optimum runs branch and bound, in every style by turns, and returns the last solution.
func (s solver) optimum(t testing.TB, withLP bool) (best []int64, refuted int64) {
	var l *lp.Propagator
	var brancher *lp.Brancher
	if withLP {
		var err error
		if l, err = lp.Attach(t.Context(), s.program, s.Solver, s.kernel, s.encoding.Reduced()); err != nil {
			t.Fatal(err)
		}
		brancher = l.NewBrancher(rand.New(rand.NewPCG(1, 1)))
	}
	cost := s.encoding.Reduced().Goal.Objective
	for turn := 0; ; turn++ {
		if withLP {
			brancher.Start([]lp.Style{lp.Rounding, lp.Proving, lp.Cheapest, lp.Following}[turn%4], best)
			refuted = l.Conflicts()
		}
		switch s.Solve(t.Context(), nil, sat.Budget{Conflicts: int64(20 + turn)}) {
		case sat.Sat:
			best = s.kernel.Values()
			s.kernel.RequireAtMost(s.Solver, cost, cost.Value(best)-1)
		case sat.Unsat:
			return best, refuted
		default:
		}
	}
}

// plantedProgram has rows that are tight, or nearly, at a hidden point.
func plantedProgram(t testing.TB, r *rand.Rand, n, m int, largest int64) *builder {
	b := &builder{t: t}
	xs := slices.Concat(b.integers(2*n/3, 0, 1), b.integers(n/3, -2, 3))
	point := make([]int64, len(xs))
	for j, x := range xs {
		lo, hi := b.Bounds(x)
		point[j] = lo + r.Int64N(hi-lo+1)
	}
	weighted := func(count int) (terms []model.Term, value int64) {
		for _, j := range r.Perm(len(xs))[:count] {
			terms = append(terms, xs[j].Times((1+r.Int64N(largest))*[]int64{1, 1, -1}[r.IntN(3)]))
			value += terms[len(terms)-1].Value(point)
		}
		return terms, value
	}
	for range m {
		terms, value := weighted(3 + r.IntN(len(xs)-3))
		b.sum(terms, []model.Rel{model.Leq, model.Leq, model.Geq}[r.IntN(3)], model.Const(value))
	}
	costs, _ := weighted(len(xs))
	if r.IntN(3) == 0 { // round costs
		for j := range costs {
			costs[j] = costs[j].Times(10)
		}
	}
	b.minimise(costs)
	return b
}

func TestOptimaMatchThoseWithoutTheRelaxation(t *testing.T) {
	r, refuted := rand.New(rand.NewPCG(1, 1)), int64(0)
	for i := range 60 {
		b := plantedProgram(t, r, 21, 10, []int64{3, 100, 1e6, 1e12}[i%4])
		plain, relaxed := b.solver(), b.solver(func(t *lp.Tuning) { t.MostRounds = i % 3 * 5 }) // few cuts leave more to the tree
		want, _ := plain.optimum(t, false)
		relaxed.program.Audit(want)
		got, count := relaxed.optimum(t, true)
		if cost := plain.encoding.Reduced().Goal.Objective; got == nil || cost.Value(got) != cost.Value(want) {
			t.Fatalf("model %d: the optimum is %v, and with the relaxation %v", i, want, got)
		}
		refuted += count
	}
	if refuted < 100 {
		t.Errorf("the relaxation refuted only %d nodes", refuted)
	}
}

// The costs are a sum of rows that are tight at the planted point, so that is optimal,
// and a bound or cut that errs by one unit excludes it.
func TestWideDomainsKeepAPlantedOptimum(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for i := range 48 {
		width, largest := []int64{1e3, 1e6, 1e9, 1e12}[i%4], []int64{2, 30, 1000}[i%3]
		b := &builder{t: t}
		xs, point := slices.Concat(b.integers(20, -width, width), b.integers(20, 0, 1)), make([]int64, 41)
		for j, x := range xs {
			lo, hi := b.Bounds(x)
			point[j] = lo + r.Int64N(hi-lo+1)
		}
		var costs []model.Term
		for range 50 {
			var terms []model.Term
			value := int64(0)
			for _, j := range r.Perm(len(xs))[:4] {
				terms = append(terms, xs[j].Times((1+r.Int64N(largest))*int64(2*r.IntN(2)-1)))
				value += terms[len(terms)-1].Value(point)
			}
			b.sum(terms, model.Geq, model.Const(value))
			if r.IntN(2) == 0 {
				costs, point[40] = append(costs, terms...), point[40]+value
			}
		}
		b.minimise(costs)
		s := b.solver()
		reduced := make([]int64, len(s.encoding.Reduced().Variables))
		for v, value := range point {
			if term := s.encoding.Term(model.Var(v)); !term.IsConst() {
				reduced[term.Var] = (value - term.Offset) / term.Scale
			}
		}
		s.program.Audit(reduced)
		if bound, feasible := s.rootBound(); !feasible || bound > point[40] || float64(point[40]-bound) > 1e-9*float64(width*largest) {
			t.Errorf("model %d: the bound is %d (feasible: %t), and the optimum %d", i, bound, feasible, point[40])
		}
	}
}

func (s solver) rootBound() (bound int64, feasible bool) {
	s.program.Tighten(1<<30, func() bool { return false })
	bound, feasible = s.program.Bound()
	cost := s.encoding.Reduced().Goal.Objective
	return max(cost.Scale, -cost.Scale)*bound + cost.Offset, feasible
}

func constants(values ...int64) (list model.Arg) {
	for _, v := range values {
		list.Terms = append(list.Terms, model.Const(v))
	}
	return list
}

func TestTheRootKnows(t *testing.T) {
	for name, c := range map[string]struct {
		bound int64
		build func(b *builder)
	}{
		"that a tour must cross between two clusters": {204, func(b *builder) {
			next, lengths := b.integers(6, 0, 5), b.integers(6, 0, 100)
			for i := range next {
				row := []int64{1, 1, 1, 100, 100, 100, 1, 1, 1}[i/3*3:][:6]
				b.post(model.Element, 0, model.Scalar(next[i]), constants(row...), model.Scalar(lengths[i]))
			}
			b.post(model.Circuit, 0, model.List(next...))
			b.minimise(lengths)
		}},
		"that six loads of 2 need three vans of 5": {6, func(b *builder) {
			// Nodes 6 to 8 are depots, and an arc between a depot and a customer costs 1.
			next, loads, lengths := b.integers(9, 0, 8), b.integers(9, 0, 5), b.integers(9, 0, 1)
			for i := range next {
				row, after := constants(0, 0, 0, 0, 0, 0, 1, 1, 1), loads[i].Plus(2)
				if i >= 6 {
					row, after = constants(1, 1, 1, 1, 1, 1, 0, 0, 0), model.Const(0)
				}
				b.post(model.Element, 0, model.Scalar(next[i]), row, model.Scalar(lengths[i]))
				b.post(model.Element, 0, model.Scalar(next[i]), model.List(loads...), model.Scalar(after))
			}
			b.post(model.Circuit, 0, model.List(next...))
			b.minimise(lengths)
		}},
		"the same of a tour written with positions": {204, func(b *builder) {
			const n = 6
			arcs, positions := b.integers(n*n, 0, 1), b.integers(n, 0, n-1)
			var lengths []model.Term
			for i := range n {
				var entering []model.Term
				for j := range n {
					entering, lengths = append(entering, arcs[j*n+i]), append(lengths, arcs[i*n+j].Times([]int64{1, 100, 1}[i/3+j/3]))
					if j > 0 {
						b.sum([]model.Term{positions[i], positions[j].Times(-1), arcs[i*n+j].Times(n)}, model.Leq, model.Const(n-1))
					}
				}
				b.sum(entering, model.Eq, model.Const(1))
				b.sum(arcs[i*n:][:n], model.Eq, model.Const(1))
			}
			b.sum(arcs[:1], model.Eq, model.Const(0))
			b.minimise(lengths)
		}},
		"that no two days off are adjacent": {5, func(b *builder) {
			works := b.integers(10, 0, 1)
			moves := model.Arg{Terms: constants(0, 1, 0, 0, 0, 1, 1, 1, 0).Terms, Rows: 3}
			b.post(model.Regular, 0, model.List(works...), model.Scalar(model.Const(0)), moves, constants(0, 1))
			b.minimise(works)
		}},
		"the energy of tasks before the makespan": {17, func(b *builder) {
			starts, end := b.integers(10, 0, 100), b.integers(1, 0, 200)[0]
			for _, start := range starts {
				b.sum([]model.Term{start.Plus(5)}, model.Leq, end)
			}
			b.post(model.Cumulative, 0, model.List(starts...), constants(slices.Repeat([]int64{5}, 10)...), constants(slices.Repeat([]int64{1}, 10)...), model.Scalar(model.Const(3)))
			b.Goal = model.Goal{Sense: model.Minimize, Objective: end}
		}},
		"the least sum of starts on one machine": {1 + 3 + 6 + 10, func(b *builder) {
			starts := b.integers(5, 0, 100)
			b.post(model.Disjunctive, 0, model.List(starts...), constants(5, 4, 3, 2, 1))
			b.minimise(starts)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			b := &builder{t: t}
			c.build(b)
			if bound, feasible := b.solver().rootBound(); !feasible || bound != c.bound {
				t.Errorf("the bound is %d (feasible: %t), want %d", bound, feasible, c.bound)
			}
		})
	}
}

func TestTheRootCounts(t *testing.T) {
	const nurses, days = 8, 14
	b := &builder{t: t}
	works := b.integers(nurses*days, 0, 1)
	for nurse := range slices.Chunk(works, days) {
		b.sum(nurse, model.Leq, model.Const(10))
	}
	for day := range days {
		var staff []model.Term
		for nurse := range nurses {
			staff = append(staff, works[nurse*days+day])
		}
		b.sum(staff, model.Geq, model.Const(6))
	}
	if _, feasible := b.solver().rootBound(); feasible {
		t.Error("80 shifts seem to cover 84")
	}
}

func BenchmarkKnapsacks(b *testing.B) {
	r, m := rand.New(rand.NewPCG(2, 2)), &builder{t: b}
	xs, values := m.integers(40, 0, 1), make([]model.Term, 40)
	for range 5 {
		var weights []model.Term
		for j, x := range xs {
			weights = append(weights, x.Times(1+r.Int64N(1000)))
			values[j] = x.Times(values[j].Scale - weights[j].Scale/5 - r.Int64N(60))
		}
		m.sum(weights, model.Leq, model.Const(6666))
	}
	m.minimise(values)
	var conflicts int64
	for b.Loop() {
		s := m.solver()
		s.optimum(b, true)
		conflicts += s.Stats().Conflicts
	}
	b.ReportMetric(float64(conflicts)/b.Elapsed().Seconds(), "conflicts/s")
}
