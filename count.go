package waggle

import (
	"context"
	"math/big"

	"github.com/waggle-solver/waggle/internal/analyse/count"
	"github.com/waggle-solver/waggle/internal/base/interrupt"
	"github.com/waggle-solver/waggle/model"
)

// CountResult is how [Model.Count] ended.
type CountResult struct {
	// Solutions is their number if Exact is set, and else a lower bound.
	Solutions *big.Int
	Exact     bool
}

// Count finds the number of solutions that differ on the shown variables,
// whatever the goal. It multiplies the counts of independent parts, so the number
// may be far more than could be listed. If ctx ends first, it returns a lower
// bound. It runs on two threads. Of the options it uses Encoding, Progress and Warn,
// and UpToSymmetry, under which it lists one solution of each class.
func (m *Model) Count(ctx context.Context, options Options) (CountResult, error) {
	if m.err != nil {
		return CountResult{Solutions: new(big.Int)}, m.err
	}
	if options.UpToSymmetry {
		return m.countClasses(ctx, options)
	}
	result := CountResult{Solutions: new(big.Int)}
	options = Options{Encoding: options.Encoding, Progress: options.Progress, Warn: options.Warn, Count: All}
	list := func(ctx context.Context, data *model.Model, found func()) (complete bool, err error) {
		search := Wrap(data).Solve(ctx, options)
		for range search.Solutions() {
			found()
		}
		outcome, err := search.Result()
		return outcome.Status == Exhausted || outcome.Status == Unsatisfiable, err
	}
	err := runPhase(ctx, Searching, func() error {
		n, exact, err := count.Model(ctx, m.Data(), options.Encoding, list, options.note)
		result = CountResult{n, exact}
		return err
	})
	if interrupt.Caused(ctx, err) {
		err = nil
	}
	return result, err
}
