package search

import (
	"slices"
	"testing"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/model"
)

func TestRunLengths(t *testing.T) {
	for kind, want := range map[model.RestartKind][]int64{
		model.ConstantRestarts:  {10, 10, 10},
		model.LinearRestarts:    {10, 20, 30},
		model.GeometricRestarts: {10, 15, 22},
		model.LubyRestarts:      {10, 10, 20, 10, 10, 20, 40, 10, 10, 20},
	} {
		var got []int64
		for run := range want {
			got = append(got, runLength(model.Restarts{Kind: kind, Scale: 10, Base: 1.5}, run+1))
		}
		if !slices.Equal(got, want) {
			t.Errorf("kind %d: got %v, want %v", kind, got, want)
		}
	}
}

func TestEveryChoiceAndRestartPolicyFindsEverySolution(t *testing.T) {
	const n, solutions = 6, 4
	m := &model.Model{}
	var lines [3][]model.Term
	for i := range int64(n) {
		q := m.Declare(model.Variable{Domain: model.Interval(1, n), Shown: true}).Term()
		lines = [3][]model.Term{append(lines[0], q), append(lines[1], q.Plus(i)), append(lines[2], q.Times(-1).Plus(i))}
	}
	for _, terms := range lines {
		m.Constraints = append(m.Constraints, model.Constraint{Op: model.AllDiff, Args: []model.Arg{model.List(terms...)}})
	}
	round := 0
	for pick := range model.MostRegret + 1 {
		for split := range model.AvoidRandom + 1 {
			round++
			m.Goal = model.Goal{
				Count: model.AllSolutions, Branchings: []model.Branching{{Terms: lines[round%3], Pick: pick, Split: split}},
				Restarts: model.Restarts{Kind: model.RestartKind(round % 6), Scale: 1, Base: 1.1},
			}
			encoding, err := encode.CompileForSearch(t.Context(), m, encode.Options{Integers: encode.Integers(round % 4)}, encode.Search{Engine: encode.Engine(round / 4 % 3)})
			if err != nil {
				t.Fatal(err)
			}
			outcome, err := Run(t.Context(), encoding, Options{Goal: m.Goal, Accept: func([]int64) error { return nil }})
			if err != nil || !outcome.Complete || outcome.Solutions != solutions {
				t.Errorf("%+v: got %+v, %v", m.Goal, outcome, err)
			}
		}
	}
}
