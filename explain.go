package waggle

import (
	"context"

	"github.com/waggle-solver/waggle/internal/analyse/explain"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// Explanation says why a model has no solution.
type Explanation struct {
	// Status is Unsatisfiable if there is an explanation, Satisfied if the
	// model has a solution, and Unknown if the context ended before either.
	Status Status
	// Constraints holds ascending indices into the Constraints of [Model.Data],
	// which cannot hold together. Those of one statement are kept or dropped
	// as one.
	Constraints []int
	// Variables lists the variables that they depend on.
	Variables []model.Var
	// Minimal says that without any one of the statements, the rest can hold.
	// It is false if the context ended before that was shown.
	Minimal bool
}

// Explain finds a minimal set of statements that conflict under the model's
// declarations, whatever its goal. If ctx ends, it gives the smallest set so
// far. Of the options it uses Encoding, Engine, Seed and Threads.
func (m *Model) Explain(ctx context.Context, options Options) (Explanation, error) {
	if m.err != nil {
		return Explanation{}, m.err
	}
	options = Options{Encoding: options.Encoding, Engine: options.Engine, Seed: options.Seed, Threads: options.Threads}
	judge := func(ctx context.Context, part *model.Model) (sat.Status, []int64, error) {
		result, err := Wrap(part).Solve(ctx, options).Result()
		switch {
		case result.Status == Unsatisfiable:
			return sat.Unsat, nil, err
		case result.Solution != nil:
			return sat.Sat, result.Solution.Values(), err
		}
		return sat.Unknown, nil, err
	}
	var found explain.Result
	err := runPhase(ctx, Searching, func() (err error) {
		if options, err = options.settled(); err == nil {
			found, err = explain.Run(ctx, m.Data(), options.Encoding, options.Engine, judge)
		}
		return err
	})
	if err != nil {
		return Explanation{}, err
	}
	status := [...]Status{sat.Unknown: Unknown, sat.Sat: Satisfied, sat.Unsat: Unsatisfiable}[found.Status]
	return Explanation{status, found.Constraints, found.Variables, found.Minimal}, nil
}
