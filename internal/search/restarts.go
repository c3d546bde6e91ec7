package search

import (
	"context"
	"math"
	"math/bits"

	"github.com/waggle-solver/waggle/model"
)

// restarting makes a search restart when the model says, and at no other time.
func (w *worker) restarting(search completeSearch, policy model.Restarts) completeSearch {
	if policy.Kind == model.AnyRestarts {
		return search
	}
	runs := 0
	return func(ctx context.Context, _ int64) bool {
		w.SAT.SuspendRestarts(true)
		defer w.SAT.SuspendRestarts(false)
		runs++
		return search(ctx, runLength(policy, runs))
	}
}

// runLength returns the conflicts of a run, counting from 1.
func runLength(policy model.Restarts, run int) int64 {
	const endless = 1 << 60
	factor := float64(endless)
	switch policy.Kind {
	case model.ConstantRestarts:
		factor = 1
	case model.LinearRestarts:
		factor = float64(run)
	case model.GeometricRestarts:
		factor = math.Pow(policy.Base, float64(run-1))
	case model.LubyRestarts:
		for run&(run+1) != 0 {
			run -= 1<<(bits.Len(uint(run))-1) - 1
		}
		factor = float64((run + 1) / 2)
	default:
	}
	return int64(min(max(factor*float64(max(policy.Scale, 1)), 1), endless))
}
