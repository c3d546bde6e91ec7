package lns

import (
	"math/rand/v2"
	"testing"

	"github.com/waggle-solver/waggle/model"
)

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
