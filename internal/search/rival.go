package search

// Breaking symmetry can shorten a refutation from years to a second, but it can
// also hide the solutions that were easy to find, and looking for it takes time.
// So the model as it stands goes first. If that does not end soon, the model with
// its symmetry broken joins as a rival: a search of its own, which takes turns
// with the first on every thread. They share the best cost and the lower bound,
// and whichever ends first ends both.

import (
	"context"
	"errors"
	"iter"
	"math"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/base/memory"
	"github.com/waggle-solver/waggle/internal/engine/propagator"
	"github.com/waggle-solver/waggle/internal/search/pool"
)

// Rival is another encoding of the model, which has a solution if the model has,
// and the same optimum. Restore and Grid are as in Options.
type Rival struct {
	Encoding *encode.Encoding
	Restore  func(values []int64) []int64
	Grid     *propagator.Grid
	// Promising says that it is likely to be much the quicker to refute.
	Promising bool
}

// Challenge says when and how to make a rival.
type Challenge struct {
	// Terms is the size of the model, which the wait grows with.
	Terms int64
	// Compile may return nil.
	Compile func(context.Context) (*Rival, error)
}

// contest is a rival's search, which all threads share.
type contest struct {
	*job
	ctx       context.Context
	promising bool
	// mute says that the model's fixed search must find the solutions, so the
	// rival only proves bounds.
	mute bool
}

// turns divides one thread between the search and its rival.
type turns struct {
	job    *job
	thread int
	// own and rival count ticks. The rival is next due when own reaches due.
	own, rival, due int64
	// solutions is how many the search had at the last turn, and improvedAt is
	// when it last found one itself.
	solutions, improvedAt int64

	resume func() (int64, bool)
	stop   func()
}

// workInTurns is one thread of a search that may get a rival.
func (j *job) workInTurns(ctx context.Context, thread int) error {
	tuning := &j.pool.Tuning
	t := &turns{job: j, thread: thread, due: tuning.RivalWait + tuning.RivalWaitPerTerm*j.Challenge.Terms, stop: func() {}}
	defer func() { t.stop() }()
	return j.work(ctx, thread, func(ticks int64) { t.spend(ctx, ticks) })
}

// spend is told of the work of the search, and runs the rival when that is due.
func (t *turns) spend(ctx context.Context, ticks int64) {
	if t.resume != nil && memory.From(ctx).Near() {
		t.stop() // a rival that waits for its turn cannot see that it was given up
	}
	if t.own += ticks; t.own < t.due || ctx.Err() != nil {
		return
	}
	j, tuning := t.job, &t.job.pool.Tuning
	if t.thread == 0 && !j.challenged {
		j.challenged = true
		j.challenge(ctx)
	}
	c := j.contest.Load()
	if c == nil || c.ctx.Err() != nil {
		t.stop()
		return
	}
	if t.resume == nil {
		t.resume, t.stop = iter.Pull(c.run(j.pool, t.thread))
	}
	c.pool.Learn(j.pool)
	var used int64
	for used < tuning.RivalTurn+t.rival/tuning.TurnsPerDoubling {
		ticks, more := t.resume()
		if !more {
			t.due = math.MaxInt64
			return
		}
		used += ticks
	}
	t.rival += used
	t.due = t.own + int64(float64(used)/t.share(c))
	j.pool.Learn(c.pool)
}

// share returns how many ticks the rival gets for each one of the search.
func (t *turns) share(c *contest) float64 {
	tuning := &t.job.pool.Tuning
	if own := t.job.pool.OwnSolutions(); own > t.solutions {
		t.solutions, t.improvedAt = own, t.own
	}
	switch {
	case !c.promising || c.mute && c.pool.OwnSolutions() > 0:
		return tuning.RivalLeast
	case t.rival < tuning.RivalEven || 2*t.improvedAt > t.own || c.mute:
		return 1
	}
	return tuning.RivalMost
}

// challenge makes the rival, if there is one.
func (j *job) challenge(ctx context.Context) {
	const bytesPerTerm = 1000 // of detection, and then of a second solver
	if !memory.From(ctx).Fits(bytesPerTerm * j.Challenge.Terms) {
		return
	}
	rival, err := j.Challenge.Compile(ctx)
	switch {
	case err != nil && ctx.Err() == nil:
		j.pool.Fail(err)
	case err != nil || rival == nil:
	case rival.Encoding.Unsatisfiable():
		j.pool.Refute()
	default:
		c := &contest{promising: rival.Promising, mute: !j.Free && len(j.pool.Encoding.Reduced().Goal.Branchings) > 0}
		options := Options{Seed: j.Seed, Threads: j.Threads, Free: true, LP: j.LP, Goal: j.Goal, Restore: rival.Restore, Grid: rival.Grid}
		options.Accept = func(values []int64) error {
			if !c.mute {
				j.pool.Adopt(values)
			}
			return nil
		}
		c.job = newJob(rival.Encoding, options)
		c.pool.Rival, c.ctx = true, c.pool.Begin(ctx)
		j.contest.Store(c)
	}
}

// run is one thread of the rival, as a sequence of the ticks that it spends. The
// end of the rival's search is reported to first, the pool of the other.
func (c *contest) run(first *pool.Pool, thread int) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		ctx, release := memory.Optional(c.ctx, "symmetry breaking")
		defer release()
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		defer c.pool.ReportTo(first)
		err := Guard(func() error {
			return c.job.work(ctx, thread, func(ticks int64) {
				if ctx.Err() == nil && !yield(ticks) {
					cancel()
				}
			})
		})
		if err != nil && !errors.Is(err, ctx.Err()) && !errors.Is(err, context.Cause(ctx)) {
			c.pool.Fail(err)
		}
	}
}
