package memory

import (
	"context"
	"slices"
	"sync"
	"time"
)

// optionals is the work that may be given up, the newest last.
type optionals struct {
	mutex   sync.Mutex
	running []*optional
	givenUp []string
}

type optional struct {
	what     string
	cancel   context.CancelFunc
	released chan struct{}
}

// Optional returns a context for work that the run can do without. It is
// cancelled near the limit, the newest first. Call release once the work has ended
// and let go of its memory.
func Optional(parent context.Context, what string) (ctx context.Context, release func()) {
	g := From(parent)
	if g == nil {
		return parent, func() {}
	}
	ctx, cancel := context.WithCancel(parent)
	o := &optional{what, cancel, make(chan struct{})}
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.running = append(g.running, o)
	return ctx, func() {
		cancel()
		close(o.released)
		g.mutex.Lock()
		defer g.mutex.Unlock()
		g.running = slices.DeleteFunc(g.running, func(other *optional) bool { return other == o })
	}
}

// GivenUp names the kinds of optional work that were cancelled.
func (g *Gauge) GivenUp() []string {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	return slices.Clone(g.givenUp)
}

// NoteGivenUp adds to what GivenUp names.
func (s *optionals) NoteGivenUp(what string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !slices.Contains(s.givenUp, what) {
		s.givenUp = append(s.givenUp, what)
	}
}

// giveUp cancels the newer half of the optional work, waits for it to end while the
// limit allows, and reports whether there was any.
func (s *optionals) giveUp(limit Limit) bool {
	s.mutex.Lock()
	kept := len(s.running) / 2
	cancelled := slices.Clone(s.running[kept:])
	s.running = s.running[:kept]
	s.mutex.Unlock()
	for _, o := range cancelled {
		s.NoteGivenUp(o.what)
		o.cancel()
	}

	const patience, poll = 3 * time.Second, 5 * time.Millisecond
	deadline := time.Now().Add(patience)
	for waiting := cancelled; len(waiting) > 0 && time.Now().Before(deadline) && InUse() < limit.Bytes; {
		select {
		case <-waiting[0].released:
			waiting = waiting[1:]
		case <-time.After(poll):
		}
	}
	return len(cancelled) > 0
}

func (s *optionals) any() bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return len(s.running) > 0
}
