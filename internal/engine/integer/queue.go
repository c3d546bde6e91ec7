package integer

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/grow"
)

// Propagator enforces one constraint, or one kind of reasoning about it.
type Propagator interface {
	// Propagate makes inferences, and returns false as soon as one of them does.
	// It need not reach a fixpoint, since its own changes wake it, but must not
	// count on a change taking effect.
	Propagate(s State) bool
	// Explain states what the inference with this tag rested on.
	Explain(s Explanation, tag Tag, bound int64)
}

// Priority orders the queue: a propagator runs when no cheaper one is waiting.
type Priority uint8

// The priorities. An Optional propagator only adds strength to others. Away from
// the root it backs off: the longer it finds nothing, the more runs it skips. A Last one
// sees the fixpoint of all others, and backtracking wakes it too.
const (
	Cheap Priority = iota
	Moderate
	Costly
	Optional
	Last
	priorities
)

type propagatorID int32

// Two propagators exist only to explain.
const (
	premisesID propagatorID = iota
	differencesID
)

// registration is a propagator that must hold while its guard is true.
type registration struct {
	Propagator
	events         *eventLog
	guard          cnf.Lit
	priority       Priority
	queued         bool
	backoff, skips uint8
}

// schedule is the work that is waiting.
type schedule struct {
	propagators []registration
	queues      [priorities]queue[propagatorID]
	last        []propagatorID
	running     propagatorID
	changes     []int32 // what Changes last returned
	checking    bool    // the running propagator's guard is open
	failed      bool    // the solver has been told of a conflict
	creep
}

// queue is first in, first out.
type queue[T any] struct {
	items []T
	head  int
}

func (q *queue[T]) empty() bool { return q.head == len(q.items) }

func (q *queue[T]) push(item T) { q.items = append(q.items, item) }

func (q *queue[T]) pop() T {
	item := q.items[q.head]
	if q.head++; q.empty() || q.head > 1024 && 2*q.head > len(q.items) {
		q.items, q.head = q.items[:copy(q.items, q.items[q.head:])], 0
	}
	return item
}

// Add registers a propagator that must hold while guard is true, and schedules its first run.
func (s Builder) Add(p Propagator, guard cnf.Lit, priority Priority) Watcher {
	w := Watcher{id: propagatorID(len(s.propagators))}
	s.propagators = grow.Append(s.propagators, registration{Propagator: p, guard: guard, priority: priority})
	s.WatchLit(guard, w)
	s.wake(w.id)
	if priority == Last {
		s.last = append(s.last, w.id)
	}
	return w
}

// Wake schedules a run of a propagator.
func (k Kernel) Wake(w Watcher) { k.wake(w.id) }

func (s *store) wake(id propagatorID) {
	if p := &s.propagators[id]; !p.queued {
		p.queued = true
		s.queues[p.priority].push(id)
	}
}

// nextPropagator takes the most urgent propagator off the queue.
func (s *store) nextPropagator() (propagatorID, bool) {
	for pr := range s.queues {
		if q := &s.queues[pr]; !q.empty() {
			id := q.pop()
			s.propagators[id].queued = false
			return id, true
		}
	}
	return 0, false
}

func (s *store) run(id propagatorID) {
	p := &s.propagators[id]
	if s.IsFalse(p.guard) {
		return
	}
	if p.skips > 0 && len(s.levels) > 0 {
		p.skips--
		return
	}
	s.ticks += 4
	s.running, s.checking = id, !s.IsTrue(p.guard)
	before := len(s.sat.Trail())
	fruitful := !p.Propagate(State{s}) || len(s.sat.Trail()) > before
	s.checking = false
	switch {
	case p.priority != Optional:
	case fruitful:
		p.backoff /= 4
	default:
		p.backoff = min(p.backoff+1, 4*s.tuning.LongestBackoff)
		p.skips = p.backoff / 4
	}
}

func (s *store) clearQueues() {
	for _, waiting := s.nextPropagator(); waiting; _, waiting = s.nextPropagator() {
	}
	for !s.dirty.empty() {
		s.bounds[s.dirty.pop()].dirty = false
	}
	s.enabled = s.enabled[:0]
	for _, id := range s.last {
		s.wake(id)
	}
}
