package search

// Breaking symmetry can shorten a refutation from years to a second, but it can
// also hide the solutions that were easy to find, and looking for it takes time.
// So the model as it stands goes first. If that does not end soon, the model with
// its symmetry broken joins as a subsolver: a search of its own, which takes turns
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
	"github.com/waggle-solver/waggle/model"
)

// Subsolver is another encoding of the model, which has a solution if the model has,
// and the same optimum. Restore and Grid are as in Options.
type Subsolver struct {
	Encoding *encode.Encoding
	Restore  func(values []int64) []int64
	Grid     *propagator.Grid
	// Promising says that it is likely to be much the quicker to refute.
	Promising bool
}

// Symmetry says when and how to make a subsolver.
type Symmetry struct {
	// Terms is the size of the model, which the wait grows with.
	Terms int64
	// Evident says that there is known to be symmetry, so that there is no wait.
	Evident bool
	// Compile may return nil. It tells pause of its work as it goes.
	Compile func(ctx context.Context, pause func(ticks int64)) (*Subsolver, error)
}

// subsearch is the subsolver at work, which all threads share.
type subsearch struct {
	*job
	ctx       context.Context
	promising bool
	// boundsOnly says that the model's fixed search must find the solutions, so the
	// subsolver only proves bounds.
	boundsOnly bool
}

// turns divides one thread between the search and its subsolver.
type turns struct {
	job    *job
	thread int
	// own and subsolver count ticks. The subsolver is next due when own reaches due.
	own, subsolver, due int64
	// solutions is how many the search had at the last turn, and improvedAt is
	// when it last found one itself.
	solutions, improvedAt int64

	// resume lets the subsolver spend some ticks, and returns how many.
	resume func() (ticks int64, more bool)
	stop   func()
}

// IsEasy reports whether the native solver finds a solution before a subsolver would
// join it. Another solver cannot take turns, so this decides which model it gets.
func IsEasy(ctx context.Context, encoding *encode.Encoding, terms int64) (bool, error) {
	if encoding.Unsatisfiable() {
		return false, nil
	}
	j := newJob(encoding, Options{Free: true, Goal: model.Goal{Count: 1}, Accept: func([]int64) error { return nil }})
	outcome, _, err := j.runWithin(ctx, j.wait(terms))
	return outcome.Solutions > 0, err
}

// wait is the ticks for which a model of this size is searched as it stands.
func (j *job) wait(terms int64) int64 {
	return j.pool.Tuning.SubsolverWait + j.pool.Tuning.SubsolverWaitPerTerm*terms
}

// workInTurns is one thread of a search that may get a subsolver.
func (j *job) workInTurns(ctx context.Context, thread int) error {
	t := &turns{job: j, thread: thread, due: j.wait(j.Symmetry.Terms)}
	if j.Symmetry.Evident {
		t.due = 0
	}
	t.resume, t.stop = iter.Pull(func(yield func(int64) bool) { t.runSubsolver(ctx, yield) })
	defer t.stop()
	return j.work(ctx, thread, func(ticks int64) { t.spend(ctx, ticks) })
}

// spend is told of the work of the search, and gives the subsolver its turn when that is due.
func (t *turns) spend(ctx context.Context, ticks int64) {
	if t.subsolver > 0 && memory.From(ctx).Near() {
		t.stop() // a subsolver that waits for its turn cannot see that it was given up
	}
	if t.own += ticks; t.thread > 0 && t.job.subsearch.Load() == nil {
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
	c := j.subsearch.Load()
	if c != nil {
		c.pool.Learn(j.pool)
	}
	var used int64
	for used < tuning.SubsolverTurn+t.subsolver/tuning.TurnsPerDoubling {
		ticks, more := t.resume()
		if !more {
			t.due = math.MaxInt64
			return
		}
		used += ticks
	}
	if c = j.subsearch.Load(); c == nil {
		t.subsolver, t.due = 1, t.due+1+int64(float64(used)/tuning.SubsolverMaking)
		return
	}
	t.subsolver, t.due = t.subsolver+used, t.due+1+int64(float64(used)/t.share(c))
	j.pool.Learn(c.pool)
}

// runSubsolver is this thread's part of the subsolver, which thread 0 first makes. It
// yields the ticks that it spends.
func (t *turns) runSubsolver(ctx context.Context, yield func(int64) bool) {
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
			if err := j.startSubsolver(ctx, searching, pause); err != nil {
				return err
			}
		}
		c := j.subsearch.Load()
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

// share returns how many ticks the subsolver gets for each one of the search.
func (t *turns) share(c *subsearch) float64 {
	tuning := &t.job.pool.Tuning
	if own := t.job.pool.OwnSolutions(); own > t.solutions {
		t.solutions, t.improvedAt = own, t.own
	}
	most := tuning.SubsolverMost
	switch {
	case !c.promising || c.boundsOnly && c.pool.OwnSolutions() > 0:
		return tuning.SubsolverLeast
	case 2*t.improvedAt > t.own || c.boundsOnly:
		most = tuning.SubsolverFirst
	}
	return min(tuning.SubsolverFirst+float64(t.subsolver)/float64(max(tuning.SubsolverGrowth, 1)), most)
}

// startSubsolver makes the subsolver, if there is one. Its search lasts as long as searching does.
func (j *job) startSubsolver(ctx, searching context.Context, pause func(ticks int64)) error {
	const bytesPerTerm = 1000 // of detection, and then of a second solver
	if !memory.From(ctx).Fits(bytesPerTerm * j.Symmetry.Terms) {
		return nil
	}
	subsolver, err := j.Symmetry.Compile(ctx, pause)
	switch {
	case err != nil || subsolver == nil:
		return err
	case subsolver.Encoding.Unsatisfiable():
		j.pool.Refute()
	default:
		c := &subsearch{promising: subsolver.Promising, boundsOnly: !j.Free && len(j.pool.Encoding.Reduced().Goal.Branchings) > 0}
		options := Options{Seed: j.Seed, Threads: j.Threads, Free: true, LP: j.LP, Goal: j.Goal, Restore: subsolver.Restore, Grid: subsolver.Grid}
		options.Accept = func(values []int64) error {
			if !c.boundsOnly {
				j.pool.Adopt(values)
			}
			return nil
		}
		c.job = newJob(subsolver.Encoding, options)
		c.pool.Subsolver, c.ctx = true, c.pool.Begin(searching)
		j.subsearch.Store(c)
	}
	return nil
}
