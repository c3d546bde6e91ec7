package sat

import (
	"runtime"
	"testing"
	"time"

	"github.com/waggle-solver/waggle/internal/base/memory"
)

func TestFewerLearntClausesAreKeptNearTheMemoryLimit(t *testing.T) {
	budget := Budget{Conflicts: 12_000}
	roomy := pigeons(9).solver(Options{})
	roomy.Solve(t.Context(), nil, budget)

	// The ballast dwarfs all else, so two thirds of the limit stay live.
	ballast := make([]byte, 512<<20)
	defer runtime.KeepAlive(ballast)
	runtime.GC()
	ctx, cancel := memory.Watch(t.Context(), memory.Limit{Bytes: int64(len(ballast)) * 8 / 5})
	defer cancel()
	for !memory.From(ctx).Near() && ctx.Err() == nil {
		time.Sleep(time.Millisecond)
	}
	short := pigeons(9).solver(Options{})
	short.Solve(ctx, nil, budget)
	if got, usual := short.Stats(), roomy.Stats(); got.Conflicts < budget.Conflicts || got.Reductions <= usual.Reductions || got.Learnt >= usual.Learnt {
		t.Errorf("near the limit: %+v\notherwise: %+v", got, usual)
	}
	if status := pigeons(6).solver(Options{}).Solve(ctx, nil, Budget{}); status != Unsat {
		t.Errorf("near the limit, the answer is %v", status)
	}
}
