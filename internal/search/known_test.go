package search

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/model"
)

var (
	plantedModels = flag.Int("planted", 6, "how many models with a planted solution to search")
	plantedSeed   = flag.Uint64("planted.seed", 1020, "the seed of the first")
)

// planter draws constraints that a hidden assignment satisfies.
type planter struct {
	*rand.Rand
	model.Model
	values []int64
	// largest bounds the coefficients.
	largest int64
}

func (p *planter) declare(lo, hi, value int64) model.Term {
	v := p.Declare(model.Variable{Domain: model.Interval(lo, hi), Bool: lo == 0 && hi == 1, Shown: true})
	p.values, p.Goal.Hints = append(p.values, value), append(p.Goal.Hints, model.Hint{Var: v, Value: value})
	return v.Term()
}

func (p *planter) post(op model.Op, rel model.Rel, args ...model.Arg) {
	p.Constraints = append(p.Constraints, model.Constraint{Op: op, Rel: rel, Args: args})
}

// weighted returns some of xs with coefficients, and their planted total.
func (p *planter) weighted(xs []model.Term, count int) (terms []model.Term, total int64) {
	for _, i := range p.Perm(len(xs))[:min(count, len(xs))] {
		t := xs[i].Times(1 + p.Int64N(p.largest))
		if p.IntN(5) == 0 {
			t = t.Times(-1)
		}
		terms, total = append(terms, t), total+t.Value(p.values)
	}
	return terms, total
}

// global posts a constraint on new variables, and returns them.
func (p *planter) global(xs []model.Term) (fresh []model.Term) {
	x, y := xs[p.IntN(len(xs))], xs[p.IntN(len(xs))]
	const n = 6
	switch kind := p.IntN(6); kind {
	case 0, 1:
		order, next := p.Perm(n), make([]int64, n)
		for i, node := range order {
			next[node] = int64(order[(i+1)%n])
		}
		for _, value := range next {
			fresh = append(fresh, p.declare(0, n-1, value))
		}
		p.post([]model.Op{model.AllDiff, model.Circuit}[kind], model.Eq, model.List(fresh...))
	case 2:
		fresh = append(fresh, p.declare(-200, 200, x.Value(p.values)*y.Value(p.values)))
		p.post(model.Times, model.Eq, model.Scalar(x), model.Scalar(y), model.Scalar(fresh[0]))
	case 3:
		fresh = append(fresh, p.declare(-20, 20, max(x.Value(p.values), y.Value(p.values))))
		p.post(model.Max, model.Eq, model.List(x, y), model.Scalar(fresh[0]))
	case 4:
		items, index := []model.Term{x, model.Const(p.Int64N(20)), y, model.Const(p.Int64N(20))}, p.Int64N(4)
		fresh = append(fresh, p.declare(0, 3, index), p.declare(-20, 20, items[index].Value(p.values)))
		p.post(model.Element, model.Eq, model.Scalar(fresh[0]), model.List(items...), model.Scalar(fresh[1]))
	default:
		var durations, uses []model.Term
		for time := int64(0); len(fresh) < n; time += durations[len(durations)-1].Offset {
			fresh = append(fresh, p.declare(0, 30, time))
			durations, uses = append(durations, model.Const(1+p.Int64N(5))), append(uses, model.Const(1+p.Int64N(4)))
		}
		p.post(model.Cumulative, model.Eq, model.List(fresh...), model.List(durations...), model.List(uses...), model.Scalar(model.Const(5)))
	}
	return fresh
}

// plant returns a model of 200 variables or more, whose hints are a solution.
func plant(seed uint64) *model.Model {
	p := &planter{Rand: rand.New(rand.NewPCG(seed, 0)), largest: []int64{1, 9, 1e3, 1e6, 1e9, 1e12}[seed%6]}
	var all []model.Term
	for len(all) < 200 {
		var block []model.Term
		for range 20 {
			lo, width := -p.Int64N(2)*p.Int64N(4), []int64{1, 1, 1, 3, 10}[p.IntN(5)]
			block = append(block, p.declare(lo, lo+width, lo+p.Int64N(width+1)))
		}
		block = append(block, p.global(block)...)
		all = append(all, block...)
		for range 6 {
			terms, total := p.weighted(all[max(len(all)-len(block)-3, 0):], 3+p.IntN(8))
			rel := []model.Rel{model.Leq, model.Geq, model.Geq, model.Leq, model.Eq}[p.IntN(5)]
			p.post(model.Sum, rel, model.List(terms...), model.Scalar(model.Const(total)))
			if c := &p.Constraints[len(p.Constraints)-1]; p.IntN(4) == 0 {
				c.Mode, c.Control = model.Implied, p.declare(0, 1, 1)
				all = append(all, c.Control.Not())
			}
		}
	}
	terms, total := p.weighted(all, len(all)/2)
	p.Goal.Sense, p.Goal.Objective = model.Minimize, p.declare(-3e4*p.largest, 3e4*p.largest, total)
	p.post(model.Sum, model.Eq, model.List(terms...), model.Scalar(p.Goal.Objective))
	return &p.Model
}

// searchWithin stops after some ticks.
func searchWithin(t *testing.T, encoding *encode.Encoding, goal model.Goal, lp LP, known []int64, ticks int64) (*pool.Solution, pool.Outcome) {
	j := newJob(encoding, Options{Goal: goal, LP: lp, Accept: func([]int64) error { return nil }})
	j.pool.Known = known
	outcome, _, err := j.runWithin(t.Context(), ticks)
	if err != nil {
		t.Fatalf("%#v", err)
	}
	return j.pool.Incumbent(), outcome
}

// The planted solution is improved first, since the audit ends once a solver has to beat the known one.
func TestNothingExcludesAKnownSolution(t *testing.T) {
	for i := range uint64(*plantedModels) {
		seed := *plantedSeed + i
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			m := plant(seed)
			encoding, err := encode.CompileForSearch(t.Context(), m, encode.Options{}, encode.Search{})
			if err != nil || encoding.Unsatisfiable() {
				t.Fatalf("the model is refused or refuted: %v", err)
			}
			known, without := searchWithin(t, encoding, m.Goal, LPOff, nil, 3_000_000)
			if known == nil {
				t.Fatal("the planted solution is not found")
			}
			for _, lp := range []LP{AutoLP, LPOn} {
				found, with := searchWithin(t, encoding, m.Goal, lp, known.Values, 3_000_000)
				if with.Bound > known.Cost || found == nil || found.Cost < without.Bound {
					t.Fatalf("without the LP: %+v\nwith it: %+v", without, with)
				}
				if found.Cost < known.Cost {
					known = found
				}
				t.Logf("finished without the LP: %t; with it: %t", without.Complete, with.Complete)
			}
		})
	}
}
