package waggle

import (
	"context"
	"errors"
	"fmt"

	"github.com/waggle-solver/waggle/internal/base/choice"
	"github.com/waggle-solver/waggle/internal/base/interrupt"
	"github.com/waggle-solver/waggle/internal/search"
	"github.com/waggle-solver/waggle/model"
)

// UsageError reports options that cannot work, such as a solver that is not
// installed or a proof that cannot be had.
type UsageError struct{ Message string }

func (e *UsageError) Error() string { return e.Message }

func usageErrorf(format string, args ...any) error {
	return &UsageError{fmt.Sprintf(format, args...)}
}

// Failure reports a fault that is neither the model's nor the options': a
// solver that crashed, a proof that could not be written, a solution that did
// not pass its check, or a panic.
type Failure struct {
	Phase Phase
	Err   error
	// Stack is the goroutine's stack, after a panic.
	Stack string
}

func (f *Failure) Error() string { return fmt.Sprintf("while %s: %v", f.Phase, f.Err) }

// Unwrap returns the cause.
func (f *Failure) Unwrap() error { return f.Err }

// runPhase runs work, and gives its error or panic one of the package's types.
// The context's own error passes unchanged.
func runPhase(ctx context.Context, phase Phase, work func() error) error {
	err := search.Guard(work)
	if p, ok := errors.AsType[*search.Panic](err); ok {
		return &Failure{Phase: phase, Err: err, Stack: p.Stack}
	}
	if d, ok := errors.AsType[model.Diagnostic](err); ok {
		return model.Diagnostics{d}
	}
	if _, ok := errors.AsType[*choice.UnknownError](err); ok {
		return &UsageError{err.Error()}
	}
	_, badModel := errors.AsType[model.Diagnostics](err)
	_, badUsage := errors.AsType[*UsageError](err)
	_, failed := errors.AsType[*Failure](err)
	if err == nil || badModel || badUsage || failed || interrupt.Caused(ctx, err) {
		return err
	}
	return &Failure{Phase: phase, Err: err}
}
