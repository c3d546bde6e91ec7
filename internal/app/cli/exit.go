package cli

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"syscall"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/search"
	"github.com/waggle-solver/waggle/model"
)

// The exit codes. The last two are the SAT competition's, for a CNF only.
const (
	exitOK            = 0
	exitBadInput      = 1
	exitUsage         = 2
	exitFailure       = 3
	exitSatisfiable   = 10
	exitUnsatisfiable = 20
	exitInterrupted   = 130
)

// exitCode ends a command that has said all it has to say.
type exitCode int

func (c exitCode) Error() string { return fmt.Sprintf("exit code %d", int(c)) }

func usageErrorf(format string, args ...any) error {
	return &waggle.UsageError{Message: fmt.Sprintf(format, args...)}
}

// exit reports err, and returns its exit code.
func (a *app) exit(err error) int {
	if err == nil || pipeClosed(err) {
		return exitOK
	}
	if code, ok := errors.AsType[exitCode](err); ok {
		return int(code)
	}
	failure, failed := errors.AsType[*waggle.Failure](err)
	if bug, ok := errors.AsType[*search.Panic](err); ok {
		cause := bug.Value
		if failed {
			cause = failure // it also names the phase
		}
		a.console.errorf("internal error: %v\nThis is a bug in waggle %s. Please report it, with the model and the output under -v.", cause, version())
		a.console.logf("%s", bug.Stack)
		return exitFailure
	}
	if failed {
		a.console.errorf("%v", err)
		return exitFailure
	}
	return a.exitBlamingInput(err)
}

func (a *app) exitBlamingInput(err error) int {
	if faults, ok := errors.AsType[model.Diagnostics](err); ok {
		a.console.report(faults...)
		return exitBadInput
	}
	if fault, ok := errors.AsType[model.Diagnostic](err); ok {
		a.console.report(fault)
		return exitBadInput
	}
	switch _, misused := errors.AsType[*waggle.UsageError](err); {
	case misused:
		a.console.errorf("%v", err)
		return exitUsage
	case errors.Is(err, context.DeadlineExceeded):
		a.console.errorf("the time limit came before the end")
		return exitFailure
	case errors.Is(err, context.Canceled):
		a.console.errorf("interrupted")
		return exitInterrupted
	}
	a.console.errorf("%v", err)
	return exitBadInput
}

// pipeClosed reports whether err only says that the reader has had enough.
func pipeClosed(err error) bool {
	if _, failed := errors.AsType[*waggle.Failure](err); failed {
		return false
	}
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) ||
		runtime.GOOS == "windows" && (errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData))
}
