package search

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/internal/compile/presolve"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

func TestCostSumNeverExceedsTheCost(t *testing.T) {
	sums, found := modeltest.Signatures(model.Linear, model.Sum, model.Plus), 0
	sums = slices.DeleteFunc(sums, func(s model.Signature) bool { return s.Mode != model.Hold })
	modeltest.Check(t, 3000, func(t *rapid.T) {
		m := modeltest.Draw(t, rapid.SampledFrom(sums).Draw(t, "first"), modeltest.Shape{Extra: 2, Pool: sums, Objective: true})
		reduced, err := presolve.Run(t.Context(), m, presolve.Options{})
		if err != nil {
			t.Fatal(err)
		}
		s := newStructure(reduced.Model)
		sum, isSum := s.costSum()
		if !isSum {
			return
		}
		found++
		for values := range modeltest.Solutions(reduced.Model) {
			total := sum.constant
			for _, term := range sum.terms {
				total += term.Value(values)
			}
			if total > sum.divisor*s.cost.Value(values) {
				t.Fatalf("%+v exceeds the cost at %v in\n%s", sum, values, modeltest.Format(reduced.Model))
			}
		}
	})
	if found < 50 {
		t.Fatalf("only %d costs were sums", found)
	}
}

// Starting each task as early as its links allow must still fit the resource.
func TestChainsKeepAScheduleFeasible(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for feasible := 0; feasible < 300; {
		r, values := resource{capacity: model.Const(4)}, make([]int64, 7)
		for v := range values {
			values[v] = random.Int64N(12)
			r.starts = append(r.starts, model.Var(v).Term())
			r.durations, r.uses = append(r.durations, model.Const(random.Int64N(4))), append(r.uses, model.Const(random.Int64N(5)))
		}
		c := model.Constraint{Op: model.Cumulative, Args: []model.Arg{
			model.List(r.starts...), model.List(r.durations...), model.List(r.uses...), model.Scalar(r.capacity),
		}}
		if !c.Holds(values) {
			continue
		}
		feasible++
		early := make([]int64, len(values))
		for _, l := range r.chains(values, make([]bool, len(values))) {
			early[l.to] = max(early[l.to], early[l.from]+r.durations[l.from].Offset)
			if early[l.to] > values[l.to] {
				t.Fatalf("%+v at %v: the link %v rules out the schedule itself", r, values, l)
			}
		}
		if !c.Holds(early) {
			t.Fatalf("%+v: %v became %v, which does not fit", r, values, early)
		}
	}
}

func TestRotaFollowsSuccessAndStarvesNobody(t *testing.T) {
	var r rota[bool]
	r.add(true, share{1, 2, 8})
	r.add(false, share{1, 2, 8})
	turns := map[bool]int{}
	for range 900 {
		due := r.next()
		turns[due.method]++
		due.charge(1000, due.method)
	}
	if turns[false] < 90 || turns[false] > 110 {
		t.Fatalf("the failing rival had %d turns of 900, want about a ninth", turns[false])
	}
}
