package cli

import (
	"context"
	"time"

	"github.com/waggle-solver/waggle/internal/base/memory"
	"github.com/waggle-solver/waggle/internal/search"
)

// grace is how long work has to wind up once its context has ended.
const grace = 300 * time.Millisecond

// await runs work, and returns by half a second after ctx ends even if work
// does not. It may then still be running, so what it shares needs a lock. Files
// to be cleaned up should be opened outside it.
func (a *app) await(ctx context.Context, work func() error) error {
	// Results that wait for a slow reader are not given up.
	return supervise(ctx, grace, a.console.writing.Load, work)
}

// supervise turns a panic of work into an error. Once ctx ends it waits for the
// given time, and again for as long as busy, which may be nil, says so. Work
// that goes on growing past the memory limit gets a sixteenth of the time.
func supervise(ctx context.Context, patience time.Duration, busy func() bool, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- search.Guard(work) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	for overrun := memory.From(ctx).Overrun(); ; {
		select {
		case err := <-done:
			return err
		case <-overrun:
			overrun, patience = nil, patience/16
		case <-time.After(patience):
			if busy == nil || !busy() {
				return ctx.Err()
			}
		}
	}
}

// limited ends ctx when the process has run for limit, unless that is 0.
func (a *app) limited(ctx context.Context, limit timeLimit) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, a.started.Add(time.Duration(limit)))
}
