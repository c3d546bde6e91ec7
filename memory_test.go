package waggle_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle"
)

func TestASearchWithinTheMemoryLimitEnds(t *testing.T) {
	for _, bytes := range []int64{0, 1 << 40} { // the system's, and a generous one
		ctx, cancel := waggle.WithMemoryLimit(t.Context(), bytes)
		m := waggle.NewModel()
		m.Add(waggle.AllDifferent(m.Ints("x", 4, 1, 4)...))
		result, err := m.Solve(ctx, waggle.Options{Count: waggle.All}).Result()
		if err != nil || result.Status != waggle.Exhausted || result.Statistics.Solutions != 24 {
			t.Errorf("limit %d: %v with %d solutions, %v", bytes, result.Status, result.Statistics.Solutions, err)
		}
		if cancel(); ctx.Err() == nil || errors.Is(context.Cause(ctx), waggle.ErrMemoryLimit) {
			t.Errorf("limit %d: after cancel the cause is %v", bytes, context.Cause(ctx))
		}
	}
}

func TestTheMemoryLimitStopsASearchAsADeadlineWould(t *testing.T) {
	// The Go runtime alone holds more than this.
	ctx, cancel := waggle.WithMemoryLimit(t.Context(), 1<<20)
	defer cancel()
	m := waggle.NewModel()
	m.Bools("b", 60) // far too many solutions to list
	result, err := m.Solve(ctx, waggle.Options{Count: waggle.All}).Result()
	if err != nil || result.Status != waggle.Unknown && result.Status != waggle.Feasible {
		t.Errorf("got %v, %v", result.Status, err)
	}
	if cause := context.Cause(ctx); !errors.Is(cause, waggle.ErrMemoryLimit) || !strings.Contains(cause.Error(), "1 MiB") {
		t.Errorf("the cause is %v", cause)
	}
}
