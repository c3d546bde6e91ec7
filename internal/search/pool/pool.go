package search

import (
	"context"
	"encoding/binary"
	"errors"
	"sync"
	"time"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// team is what the threads of a search share. Whatever a thread learns follows
// from the model and from solutions that the team has already accepted, so one
// thread's "no more" holds for all.
type team struct {
	options Options
	// encoding is the one that the search was given.
	encoding *encode.Encoding
	// shown are the reduced variables on which solutions differ.
	shown []model.Var
	stop  context.CancelFunc

	mu        sync.Mutex
	solutions int64
	best      *solution
	// lower is a cost that no solution is below.
	lower    int64
	complete bool
	err      error

	// early holds the first solutions of an enumeration on several threads,
	// and seen their keys.
	early []*solution
	seen  map[string]bool

	size       Statistics
	efforts    []sat.Stats
	reportedAt time.Time
	exchanges  map[*encode.Encoding]*exchange

	// compiling guards other, the encoding for the other engine.
	compiling sync.Mutex
	other     *encode.Encoding
}

// solution is a solution of the reduced model. It never changes.
type solution struct {
	values []int64
	// restored holds the source model's values, and cost their cost, which may
	// be less than the reduced model says.
	restored []int64
	cost     int64
	// assignment covers the variables of encoding's clauses.
	assignment cnf.Assignment
	encoding   *encode.Encoding
}

func newTeam(options Options) *team {
	options.Threads = max(options.Threads, 1)
	return &team{options: options, seen: map[string]bool{}, exchanges: map[*encode.Encoding]*exchange{}}
}

func (t *team) pose(encoding *encode.Encoding) {
	reduced := encoding.Reduced()
	for i, v := range reduced.Variables {
		if v.Shown {
			t.shown = append(t.shown, model.Var(i))
		}
	}
	if t.encoding = encoding; t.optimising() {
		t.lower, _ = reduced.Bounds(costOf(reduced.Goal))
	}
	t.size.Propagators = propagators(encoding)
}

func (t *team) optimising() bool { return t.options.Goal.Sense != model.Satisfy }

// run gives work to each thread, and waits for all. The context that they get
// ends when the goal is met or one of them fails.
func (t *team) run(ctx context.Context, work func(ctx context.Context, thread int) error) {
	ctx, t.stop = context.WithCancel(ctx)
	defer t.stop()
	var threads sync.WaitGroup
	for thread := range t.options.Threads {
		threads.Go(func() {
			err := Guard(func() error { return work(ctx, thread) })
			if err != nil && !errors.Is(err, ctx.Err()) && !errors.Is(err, context.Cause(ctx)) {
				t.mu.Lock()
				defer t.mu.Unlock()
				t.fail(err)
			}
		})
	}
	threads.Wait()
}

// fail needs the lock.
func (t *team) fail(err error) {
	if t.err == nil {
		t.err = err
	}
	t.stop()
}

func (t *team) outcome() (Outcome, error) {
	return Outcome{Complete: t.complete && t.err == nil, Statistics: t.statistics()}, t.err
}

// solutionOf completes a solution of the reduced model.
func (t *team) solutionOf(encoding *encode.Encoding, values []int64, assignment cnf.Assignment) *solution {
	s := &solution{values: values, restored: encoding.Restore(values), assignment: assignment, encoding: encoding}
	if t.optimising() {
		s.cost = costOf(t.options.Goal).Value(s.restored)
	}
	return s
}

// accept needs the lock.
func (t *team) accept(s *solution) bool {
	if t.err != nil {
		return false
	}
	if err := t.options.Accept(s.restored); err != nil {
		t.fail(err)
		return false
	}
	t.best = s
	t.solutions++
	t.report()
	return true
}

// improve takes s if it is the best so far, and reports whether it is.
func (t *team) improve(s *solution) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if s.cost < t.lower {
		t.fail(errors.New("a solution is better than a bound that had been proved"))
	}
	if t.best != nil && s.cost >= t.best.cost || !t.accept(s) {
		return false
	}
	t.closeGap()
	return true
}

// raise notes that no solution costs less than lower, or else than the best.
func (t *team) raise(lower int64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.lower = max(t.lower, lower)
	t.closeGap()
}

// closeGap needs the lock.
func (t *team) closeGap() {
	if t.best != nil && t.lower >= t.best.cost {
		t.lower, t.complete = t.best.cost, true
		t.stop()
	}
}

// finish notes that no further or better solution exists.
func (t *team) finish() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.complete = true; t.best != nil {
		t.lower = t.best.cost
	}
	t.stop()
}

func (t *team) incumbent() *solution {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.best
}

func (t *team) lowerBound() int64 {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.lower
}

// list takes a solution of an enumeration, unless another thread has found it
// already, and reports whether this thread should go on. Once solutions prove
// plentiful only thread 0 does, so that nobody has to remember them all.
func (t *team) list(s *solution, thread int) (more bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	early := t.solutions < plentiful
	if t.solutions == t.options.Goal.Count || thread > 0 && !early {
		return false
	}
	if t.options.Threads > 1 {
		key := t.keyOf(s)
		if t.seen[string(key)] {
			return true
		}
		if early {
			t.seen[string(key)] = true
			t.early = append(t.early, &solution{values: s.values})
		}
	}
	if !t.accept(s) || t.solutions == t.options.Goal.Count {
		t.stop()
		return false
	}
	return true
}

func (t *team) keyOf(s *solution) []byte {
	var key []byte
	for _, v := range t.shown {
		key = binary.AppendVarint(key, s.values[v])
	}
	return key
}

// listed returns how many solutions the team has, and the early ones.
func (t *team) listed() (int64, []*solution) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.solutions, t.early
}

// loaded notes the size of the first formula to reach a solver.
func (t *team) loaded(variables, clauses int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.reportedAt.IsZero() {
		t.size.Variables, t.size.Clauses = variables, clauses
		t.report()
	}
}

// meter returns the function by which one solver reports its work so far.
func (t *team) meter() func(sat.Stats) {
	t.mu.Lock()
	defer t.mu.Unlock()
	slot := len(t.efforts)
	t.efforts = append(t.efforts, sat.Stats{})
	return func(stats sat.Stats) {
		t.mu.Lock()
		defer t.mu.Unlock()
		t.efforts[slot] = stats
		t.report()
	}
}

const reportInterval = 100 * time.Millisecond

// report needs the lock.
func (t *team) report() {
	if time.Since(t.reportedAt) < reportInterval {
		return
	}
	if t.reportedAt = time.Now(); t.options.Progress != nil {
		t.options.Progress(t.statistics())
	}
}

func (t *team) statistics() Statistics {
	s := t.size
	s.Solutions = t.solutions
	for _, effort := range t.efforts {
		s.Conflicts += effort.Conflicts
		s.Decisions += effort.Decisions
		s.Propagations += effort.Propagations
		s.Restarts += effort.Restarts
	}
	if !t.optimising() || t.encoding == nil || t.complete && t.best == nil {
		return s
	}
	if s.Bound, s.Bounded = t.lower, true; t.best != nil {
		s.Objective = t.best.cost
	}
	if t.options.Goal.Sense == model.Maximize {
		s.Objective, s.Bound = -s.Objective, -s.Bound
	}
	return s
}
