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
	// Evident says that there is known to be symmetry, so that there is no wait.
	Evident bool
	// Compile may return nil. It tells pause of its work as it goes.
	Compile func(ctx context.Context, pause func(ticks int64)) (*Rival, error)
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

	// resume lets the rival spend some ticks, and returns how many.
	resume func() (ticks int64, more bool)
	stop   func()
}

// workInTurns is one thread of a search that may get a rival.
func (j *job) workInTurns(ctx context.Context, thread int) error {
	tuning := &j.pool.Tuning
	t := &turns{job: j, thread: thread, due: tuning.RivalWait + tuning.RivalWaitPerTerm*j.Challenge.Terms}
	if j.Challenge.Evident {
		t.due = 0
	}
	t.resume, t.stop = iter.Pull(func(yield func(int64) bool) { t.runRival(ctx, yield) })
	defer t.stop()
	return j.work(ctx, thread, func(ticks int64) { t.spend(ctx, ticks) })
}

// spend is told of the work of the search, and gives the rival its turn when that is due.
func (t *turns) spend(ctx context.Context, ticks int64) {
	if t.rival > 0 && memory.From(ctx).Near() {
		t.stop() // a rival that waits for its turn cannot see that it was given up
	}
	if t.own += ticks; t.thread > 0 && t.job.contest.Load() == nil {
		t.due = max(t.due, t.own)
		return
	}
	// The search pauses seldom, so it may owe several turns.
	for t.due <= t.own && ctx.Err() == nil {
		t.giveTurn()
	}
}

func (t *turns) giveTurn() {
	j, tuning := t.job, &t.job.pool.Tuning
	c := j.contest.Load()
	if c != nil {
		c.pool.Learn(j.pool)
	}
	var used int64
	for used < tuning.RivalTurn+t.rival/tuning.TurnsPerDoubling {
		ticks, more := t.resume()
		if !more {
			t.due = math.MaxInt64
			return
		}
		used += ticks
	}
	if c = j.contest.Load(); c == nil {
		t.rival, t.due = 1, t.due+1+int64(float64(used)/tuning.RivalMaking)
		return
	}
	t.rival, t.due = t.rival+used, t.due+1+int64(float64(used)/t.share(c))
	j.pool.Learn(c.pool)
}

// runRival is this thread's part of the rival, which thread 0 first makes. It
// yields the ticks that it spends.
func (t *turns) runRival(ctx context.Context, yield func(int64) bool) {
	j, searching := t.job, ctx
	ctx, release := memory.Optional(ctx, "symmetry breaking")
	defer release()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	pause := func(ticks int64) {
		if ctx.Err() == nil && !yield(ticks) {
			cancel()
		}
	}
	err := Guard(func() error {
		if t.thread == 0 {
			if err := j.challenge(ctx, searching, pause); err != nil {
				return err
			}
		}
		c := j.contest.Load()
		if c == nil {
			return nil
		}
		defer c.pool.ReportTo(j.pool)
		own, end := context.WithCancel(c.ctx)
		defer end()
		return c.work(own, t.thread, func(ticks int64) {
			if own.Err() == nil {
				pause(ticks)
			}
			if ctx.Err() != nil {
				end()
			}
		})
	})
	if err != nil && ctx.Err() == nil && !errors.Is(err, context.Canceled) {
		j.pool.Fail(err)
	}
}

// share returns how many ticks the rival gets for each one of the search.
func (t *turns) share(c *contest) float64 {
	tuning := &t.job.pool.Tuning
	if own := t.job.pool.OwnSolutions(); own > t.solutions {
		t.solutions, t.improvedAt = own, t.own
	}
	most := tuning.RivalMost
	switch {
	case !c.promising || c.mute && c.pool.OwnSolutions() > 0:
		return tuning.RivalLeast
	case 2*t.improvedAt > t.own || c.mute:
		most = tuning.RivalFirst
	}
	return min(tuning.RivalFirst+float64(t.rival)/float64(max(tuning.RivalGrowth, 1)), most)
}

// challenge makes the rival, if there is one. Its search lasts as long as searching does.
func (j *job) challenge(ctx, searching context.Context, pause func(ticks int64)) error {
	const bytesPerTerm = 1000 // of detection, and then of a second solver
	if !memory.From(ctx).Fits(bytesPerTerm * j.Challenge.Terms) {
		return nil
	}
	rival, err := j.Challenge.Compile(ctx, pause)
	switch {
	case err != nil || rival == nil:
		return err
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
		c.pool.Rival, c.ctx = true, c.pool.Begin(searching)
		j.contest.Store(c)
	}
	return nil
}
