package search

import (
	"context"
	"testing"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/search/bandit"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

// flexibleShop has tasks that may each run on any one of some machines.
func flexibleShop(tasks, machines int) *model.Model {
	m := &model.Model{}
	post := func(op model.Op, args ...model.Arg) {
		m.Constraints = append(m.Constraints, model.Constraint{Op: op, Rel: model.Eq, Args: args})
	}
	var starts []model.Term
	durations := make([][]model.Term, machines)
	for task := range tasks {
		starts = append(starts, m.Declare(model.Variable{Domain: model.Interval(0, 100_000), Shown: true}).Term())
		var runsOn []model.Term
		for machine := range machines {
			on := m.Declare(model.Variable{Domain: model.Interval(0, 1), Bool: true, Shown: true}).Term()
			runsOn, durations[machine] = append(runsOn, on), append(durations[machine], on.Times(int64(10+task*37%90)))
		}
		post(model.Sum, model.List(runsOn...), model.Scalar(model.Const(1)))
	}
	for _, own := range durations {
		post(model.Disjunctive, model.List(starts...), model.List(own...))
	}
	m.Goal.Count = 1
	return m
}

func TestManyTasksAreScheduledInFewSteps(t *testing.T) {
	m := flexibleShop(250, 2)
	encoding, err := encode.CompileForSearch(t.Context(), m, encode.Options{}, encode.Search{Engine: encode.Auto})
	if err != nil {
		t.Fatal(err)
	}
	var found []int64
	j := newJob(encoding, Options{Goal: m.Goal, Accept: func(values []int64) error {
		found = values
		return nil
	}})
	const ticks = 20_000_000 // ordering the pairs takes over five times as many
	if _, _, err := j.runWithin(t.Context(), ticks); err != nil || found == nil || !modeltest.Satisfies(m, found) {
		t.Fatalf("no solution: %v", err)
	}
}

func TestOnlyTheFirstArmDivesWithoutLimit(t *testing.T) {
	w := &worker{Solver: &native.Solver{Setup: native.Setup{Pool: &pool.Pool{Tuning: pool.Tuning{CallTicks: 50, TurnsPerDoubling: 1}}}}}
	var limits [2]int64
	for i := range limits {
		w.methods.Add(func(context.Context, int64) (int64, bool) {
			limits[i] = w.CallTicks
			return 1000, false
		}, bandit.Share{Least: 1, Initial: 1, Most: 1})
	}
	w.takeTurn(t.Context())
	w.takeTurn(t.Context())
	if limits != [2]int64{0, 1050} || w.CallTicks != 0 {
		t.Errorf("the limits were %v, and %d is left", limits, w.CallTicks)
	}
}
