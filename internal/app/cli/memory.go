package cli

import (
	"context"
	"errors"
	"runtime/debug"
	"strings"

	"github.com/spf13/pflag"

	"github.com/waggle-solver/waggle/internal/base/interrupt"
	"github.com/waggle-solver/waggle/internal/base/memory"
)

// memoryLimit is the value of --memory-limit.
type memoryLimit struct {
	memory.Limit
	given bool
}

func (*memoryLimit) Type() string { return "SIZE" }

func (m *memoryLimit) String() string {
	if !m.given {
		return ""
	}
	return memory.Format(m.Bytes)
}

func (m *memoryLimit) Set(text string) error {
	if text == "" { // as MiniZinc passes the default
		*m = memoryLimit{}
		return nil
	}
	bytes, err := memory.Parse(text)
	if err == nil && bytes != 0 && bytes < memory.Smallest {
		err = errors.New("waggle needs at least " + memory.Format(memory.Smallest))
	}
	*m = memoryLimit{memory.Limit{Bytes: bytes, Source: "--memory-limit"}, true}
	return err
}

// flags returns the flag that every command has.
func (m *memoryLimit) flags() *pflag.FlagSet {
	flags := pflag.NewFlagSet("memory", pflag.ContinueOnError)
	flags.Var(m, "memory-limit", "stop before using this much memory, such as 4G, or never for 0 (default: what the system allows)")
	return flags
}

// limitMemory sets the gauge of ctx and the garbage collector by the flag.
func (a *app) limitMemory(ctx context.Context) {
	limit := a.memory.Limit
	if !a.memory.given {
		limit = memory.OfSystem()
	}
	if limit.Bytes == 0 || limit.Bytes >= 8*firstHeap {
		prepareHeap()
	}
	if limit.Bytes > 0 {
		debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), limit.Share(memory.CollectMark)))
		memory.From(ctx).SetLimit(limit)
	}
}

// blameMemory names the memory limit if it ended ctx: as the error of a command
// that has no partial answer, and else in a warning.
func (a *app) blameMemory(ctx context.Context, err error) error {
	reached, ok := errors.AsType[*memory.LimitError](context.Cause(ctx))
	switch {
	case !ok:
		if gauge := memory.From(ctx); len(gauge.GivenUp()) > 0 {
			a.console.warnf("gave up %s to stay within the memory limit of %s", strings.Join(gauge.GivenUp(), " and "), memory.Format(gauge.Limit().Bytes))
		}
	case interrupt.Caused(ctx, err):
		a.console.errorf("%v before the end", reached)
		return exitCode(exitFailure)
	default:
		a.console.warnf("stopped early: %v", reached)
	}
	return err
}
