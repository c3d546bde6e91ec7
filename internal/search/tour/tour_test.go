package tour

import (
	"math/rand/v2"
	"testing"

	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

// circuitOf returns a circuit whose nodes count from 1, as MiniZinc's do.
func circuitOf(n int, roads func(node int64) model.Domain) *model.Model {
	m := &model.Model{}
	next := make([]model.Term, n)
	for i := range next {
		next[i] = m.Declare(model.Variable{Domain: roads(int64(i + 1))}).Term().Plus(-1)
	}
	m.Constraints = []model.Constraint{{Op: model.Circuit, Args: []model.Arg{model.List(next...)}}}
	return m
}

func TestToursAreCircuitsWithinTheDomains(t *testing.T) {
	const n = 600
	random := rand.New(rand.NewPCG(1, 2))
	planted, order := map[int64]int64{}, random.Perm(n)
	for i, node := range order {
		planted[int64(node+1)] = int64(order[(i+1)%n] + 1)
	}
	all, anyNode := model.Interval(1, n), func() int64 { return 1 + random.Int64N(n) }
	for name, roads := range map[string]func(int64) model.Domain{
		"complete":  func(int64) model.Domain { return all },
		"only far":  func(i int64) model.Domain { return all.Without(model.Interval(i-50, i+50)) },
		"only near": func(i int64) model.Domain { return all.Intersect(model.Interval(i-3, i+3)) },
		"a grid": func(i int64) model.Domain {
			const width = 30
			row := 1 + (i-1)/width*width
			return model.DomainOf(i-width, max(i-1, row), min(i+1, row+width-1), i+width).Intersect(all)
		},
		"four roads": func(i int64) model.Domain { return model.DomainOf(planted[i], anyNode(), anyNode(), anyNode()) },
	} {
		m := circuitOf(n, roads)
		values := make([]int64, n)
		for _, hint := range Hints(t.Context(), m, random) {
			values[hint.Var] = hint.Value
		}
		if !modeltest.Satisfies(m, values) {
			t.Errorf("%s: the hints are no tour", name)
		}
	}
}

func TestGraphsWithoutATourGetNoHints(t *testing.T) {
	const n = leastNodes
	for name, roads := range map[string]func(int64) model.Domain{
		"a node that no road reaches": func(int64) model.Domain { return model.Interval(2, n) },
		"a node with only a loop":     func(i int64) model.Domain { return model.Interval(1, i) },
		"two islands":                 func(i int64) model.Domain { return model.Interval(1+(i-1)/50*50, 50+(i-1)/50*50) },
	} {
		if hints := Hints(t.Context(), circuitOf(n, roads), rand.New(rand.NewPCG(1, 2))); hints != nil {
			t.Errorf("%s: there are %d hints", name, len(hints))
		}
	}
}
