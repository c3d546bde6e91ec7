// Package memory keeps a run within a limit on the memory of its process.
//
// Go cannot recover from a failed allocation, so a run has to stop before one. A
// Gauge travels in the context. It samples the runtime's figures, tells the work
// when to give up what is optional, and ends the context when the limit is close.
package memory

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/metrics"
	"sync/atomic"
	"time"
)

// The marks, in percent of the limit. Live memory is what a collection leaves.
const (
	nearMark    = 55 // live: give up what is optional
	lookMark    = 65 // in use, while there is optional work: collect, to learn how much is live
	stopMark    = 80 // live: stop, since collecting would now take most of the time
	CollectMark = 85 // in use: where the owner of the process should have the runtime collect
	forceMark   = 92 // in use: collect, to learn how much is live
)

// Limit is an amount of memory, and what set it.
type Limit struct {
	// Bytes is 0 for no limit.
	Bytes int64
	// Source says what set the limit, such as "ulimit -v". It may be "".
	Source string
}

// Share returns a percentage of the limit.
func (l Limit) Share(percent int64) int64 { return l.Bytes / 100 * percent }

// ErrLimit matches every LimitError.
var ErrLimit = errors.New("the memory limit was reached")

// LimitError is the cause of a context that a memory limit has ended.
type LimitError struct{ Limit }

func (e *LimitError) Error() string {
	text := "the memory limit of " + Format(e.Bytes)
	if e.Source != "" {
		text += fmt.Sprintf(" (from %s)", e.Source)
	}
	return text + " was reached"
}

// Unwrap returns ErrLimit.
func (*LimitError) Unwrap() error { return ErrLimit }

// Gauge watches the memory of the process. A nil Gauge has no limit.
type Gauge struct {
	limit   atomic.Pointer[Limit]
	near    atomic.Bool
	changed chan struct{}
	overrun chan struct{}
	optionals
}

type gaugeKey struct{}

// Watch returns a context that carries a Gauge, and ends with a *LimitError as
// its cause when the limit is reached. The caller must cancel it.
func Watch(parent context.Context, limit Limit) (context.Context, context.CancelFunc) {
	g := &Gauge{changed: make(chan struct{}, 1), overrun: make(chan struct{})}
	g.limit.Store(&limit)
	watching, cancel := context.WithCancel(parent)
	ctx, stop := context.WithCancelCause(context.WithValue(watching, gaugeKey{}, g))
	go g.watch(watching.Done(), stop)
	return ctx, cancel
}

// From returns the Gauge that ctx carries, or nil.
func From(ctx context.Context) *Gauge {
	g, _ := ctx.Value(gaugeKey{}).(*Gauge)
	return g
}

// Limit returns the limit.
func (g *Gauge) Limit() Limit {
	if g == nil {
		return Limit{}
	}
	return *g.limit.Load()
}

// SetLimit replaces the limit.
func (g *Gauge) SetLimit(limit Limit) {
	g.limit.Store(&limit)
	select {
	case g.changed <- struct{}{}:
	default:
	}
}

// Near reports whether it is time to give up what is optional.
func (g *Gauge) Near() bool { return g != nil && g.near.Load() }

// Fits reports whether so many more bytes would leave the process short of Near.
// It may collect garbage to find out.
func (g *Gauge) Fits(bytes int64) bool {
	limit := g.Limit()
	room := limit.Share(nearMark) - bytes
	if limit.Bytes == 0 || InUse() <= room {
		return true
	}
	return room > 0 && collect() <= room
}

// Overrun is closed if the process goes on growing past the limit after the
// context has ended. There is then no time to wait for the work.
func (g *Gauge) Overrun() <-chan struct{} {
	if g == nil {
		return nil
	}
	return g.overrun
}

func (g *Gauge) watch(done <-chan struct{}, stop context.CancelCauseFunc) {
	timer := time.NewTimer(0)
	defer timer.Stop()
	for stopped := false; ; {
		select {
		case <-done:
			return
		case <-timer.C:
		case <-g.changed:
		}
		limit := g.Limit()
		if limit.Bytes == 0 {
			continue
		}
		inUse, live := sample()
		due := inUse > limit.Share(forceMark) || live > limit.Share(stopMark) || inUse > limit.Share(lookMark) && g.any()
		if due && !stopped {
			for live = collect(); live > limit.Share(nearMark) && g.giveUp(limit); {
				live = collect()
			}
			if live > limit.Share(stopMark) {
				stopped = true
				stop(&LimitError{limit})
			}
			inUse = InUse()
		}
		g.near.Store(live > limit.Share(nearMark))
		if stopped && inUse > limit.Bytes {
			close(g.overrun)
			return
		}
		// No work fills memory faster than this, so the next sample comes in time.
		const bytesPerMillisecond = 4 << 20
		wait := (limit.Share(lookMark) - inUse) / bytesPerMillisecond
		timer.Reset(time.Duration(min(max(wait, 3), 200)) * time.Millisecond)
	}
}

// InUse returns the memory that the process uses, garbage included.
func InUse() int64 {
	inUse, _ := sample()
	return inUse
}

func collect() (live int64) {
	runtime.GC()
	_, live = sample()
	return live
}

// sample returns the memory in use, and how much was live at the last collection.
func sample() (inUse, live int64) {
	samples := [...]metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/objects:bytes"},
		{Name: "/gc/heap/live:bytes"},
	}
	metrics.Read(samples[:])
	value := func(i int) int64 { return int64(samples[i].Value.Uint64()) }
	inUse = value(0) - value(1) - value(2)
	return inUse, inUse - max(value(3)-value(4), 0)
}
