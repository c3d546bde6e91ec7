package lazy

import "github.com/waggle-solver/waggle/cnf"

// propagator enforces one constraint, or one kind of reasoning about it.
type propagator interface {
	// propagate narrows what it can through setMin and its kin, and returns
	// false as soon as one of them does. It need not reach a fixpoint, since
	// its own changes wake it, but must not count on a change taking effect.
	propagate(s *Store) bool
	// explain states through needMin and its kin what one inference rested on.
	explain(s *Store, h hint, bound int64)
}

// priority orders the agenda: a job runs when no cheaper one is waiting.
type priority uint8

const (
	cheap priority = iota
	moderate
	costly
	// optional jobs only add strength to others. Away from the root, one that
	// keeps finding nothing sits out more and more of its turns.
	optional
	priorities
)

// longestRest is the most turns that an optional job sits out.
const longestRest = 63

type jobID int32

// Two jobs exist only to explain.
const (
	premisesJob jobID = iota
	differencesJob
)

// job is a propagator that must hold while its guard is true.
type job struct {
	propagator
	guard         cnf.Lit
	priority      priority
	queued        bool
	rest, resting uint8
}

// agenda is the work that is waiting.
type agenda struct {
	jobs     []job
	queues   [priorities]queue[jobID]
	running  jobID
	checking bool // the running job's guard is open
	failed   bool // the engine has been told of a conflict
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

// addJob registers a propagator, and schedules its first run.
func (s *Store) addJob(p propagator, guard cnf.Lit, pr priority) jobID {
	id := jobID(len(s.jobs))
	s.jobs = append(s.jobs, job{propagator: p, guard: guard, priority: pr})
	s.watchLit(guard, id)
	s.wake(id)
	return id
}

// watchLit wakes a job when lit becomes true.
func (s *Store) watchLit(lit cnf.Lit, id jobID) {
	if !lit.IsConst() {
		s.addHook(lit, hook{kind: wakesJob, target: int32(id)})
	}
}

func (s *Store) watchMin(x view, id jobID) {
	if b := &s.bounds[x.side]; x.side.integer() != constantSide.integer() {
		b.watchers = append(b.watchers, id)
	}
}

func (s *Store) watchBounds(id jobID, xs ...view) {
	for _, x := range xs {
		s.watchMin(x, id)
		s.watchMin(x.neg(), id)
	}
}

func (s *Store) watchFix(x view, id jobID) {
	n := &s.integers[x.side.integer()]
	n.onFix = append(n.onFix, id)
}

func (s *Store) wake(id jobID) {
	if j := &s.jobs[id]; !j.queued {
		j.queued = true
		s.queues[j.priority].push(id)
	}
}

func (s *Store) wakeOnRaise(x side, by int64) {
	b := &s.bounds[x]
	s.ticks += int64(1 + len(b.watchers) + len(b.summands))
	for _, id := range b.watchers {
		s.wake(id)
	}
	for _, in := range b.summands {
		sum := &s.sums[in.sum]
		if sum.total += in.scale * by; sum.total > sum.calm {
			s.wake(sum.job)
		}
	}
	if len(b.edges) > 0 {
		s.markDirty(x)
	}
	if s.lower[x] == s.upper(x) {
		for _, id := range s.integers[x.integer()].onFix {
			s.wake(id)
		}
	}
}

// nextJob takes the most urgent job off the agenda.
func (s *Store) nextJob() (jobID, bool) {
	for pr := range s.queues {
		if q := &s.queues[pr]; !q.empty() {
			id := q.pop()
			s.jobs[id].queued = false
			return id, true
		}
	}
	return 0, false
}

func (s *Store) run(id jobID) {
	j := &s.jobs[id]
	if s.isFalse(j.guard) {
		return
	}
	if j.resting > 0 && len(s.levels) > 0 {
		j.resting--
		return
	}
	s.ticks += 4
	s.running, s.checking = id, !s.isTrue(j.guard)
	before := len(s.sat.Trail())
	fruitful := !j.propagate(s) || len(s.sat.Trail()) > before
	s.checking = false
	switch {
	case j.priority != optional:
	case fruitful:
		j.rest /= 4
	default:
		j.rest = min(j.rest+1, 4*longestRest)
		j.resting = j.rest / 4
	}
}

func (s *Store) clearAgenda() {
	for _, waiting := s.nextJob(); waiting; _, waiting = s.nextJob() {
	}
	for !s.dirty.empty() {
		s.bounds[s.dirty.pop()].dirty = false
	}
	s.enabled = s.enabled[:0]
}
