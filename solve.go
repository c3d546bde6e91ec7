package waggle

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"time"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/base/interrupt"
	"github.com/waggle-solver/waggle/internal/compile/symmetry"
	"github.com/waggle-solver/waggle/internal/search"
	"github.com/waggle-solver/waggle/model"
)

// Search is one run toward a model's goal. Range over [Search.Solutions], or
// not, and then call [Search.Result].
type Search struct {
	ctx     context.Context
	owner   *Model
	data    *model.Model
	options Options

	started bool
	result  Result
	err     error
}

// Solve prepares a search of the model as it is now. Nothing runs until
// [Search.Solutions] or [Search.Result] is called. The search ends when its
// goal is met or ctx is done.
func (m *Model) Solve(ctx context.Context, options Options) *Search {
	return &Search{ctx: ctx, owner: m, data: m.Data(), options: options, err: m.err}
}

// lookAhead is how many solutions the search may be ahead of its reader.
const lookAhead = 64

// Solutions runs the search, and yields each solution, or under an objective
// each better one. Leaving the loop ends the search. It runs only once: a
// second loop yields nothing.
func (s *Search) Solutions() iter.Seq[*Solution] {
	return func(yield func(*Solution) bool) {
		if s.started || s.err != nil {
			return
		}
		s.started = true
		ctx, cancel := context.WithCancel(s.ctx)
		found := make(chan *Solution, lookAhead)
		r := &run{owner: s.owner, data: s.data, options: s.options, found: found}
		go func() {
			defer close(found)
			r.err = r.solveGoal(ctx)
		}()

		var yielded int64
		defer func() {
			cancel()
			for range found { // nothing may outlive the loop, even on a panic
			}
			s.conclude(r, yielded)
		}()
		for solution := range found {
			s.result.Solution = solution
			if yielded++; !yield(solution) {
				return
			}
		}
	}
}

// Result returns how the search ended, and first runs it if no loop over
// [Search.Solutions] has. Even with an error, the result holds the last good
// solution.
func (s *Search) Result() (Result, error) {
	for range s.Solutions() {
	}
	return s.result, s.err
}

// conclude speaks only of the solutions that were yielded.
func (s *Search) conclude(r *run, yielded int64) {
	s.result.Statistics, s.err = r.statistics, r.err
	s.result.Statistics.Solutions = yielded
	complete := r.complete && r.err == nil && yielded == r.statistics.Solutions
	optimising := s.data.Goal.Sense != model.Satisfy
	switch {
	case yielded == 0 && complete:
		s.result.Status = Unsatisfiable
	case yielded == 0:
		s.result.Status = Unknown
	case !optimising && yielded == r.count():
		s.result.Status = Satisfied
	case !complete:
		s.result.Status = Feasible
	case optimising:
		s.result.Status = Optimal
	default:
		s.result.Status = Exhausted
	}
	if yielded > 0 {
		s.result.Statistics.Objective = s.result.Solution.Objective()
	}
}

// run is the side of a Search that works in the background.
type run struct {
	owner   *Model
	data    *model.Model
	options Options
	found   chan<- *Solution
	// classes is nil unless solutions are wanted up to symmetry.
	classes *symmetry.Classes

	statistics Statistics
	// complete says that no further or better solution exists.
	complete bool
	err      error
}

// count is how many solutions a goal without an objective wants, or All.
func (r *run) count() int64 { return max(cmp.Or(r.options.Count, r.data.Goal.Count, 1), All) }

func (r *run) solve(ctx context.Context) error {
	began := time.Now()
	var options search.Options
	var encoding *encode.Encoding
	err := runPhase(ctx, Compiling, func() (err error) {
		if r.options, err = r.options.settled(); err != nil {
			return err
		}
		if options, err = r.options.forSearch(); err != nil {
			return err
		}
		r.options.report(Compiling, r.statistics)
		encoding, err = r.compile(ctx, &options)
		return err
	})
	r.statistics.CompileTime = time.Since(began)
	if err == nil {
		err = runPhase(ctx, Searching, func() error { return r.search(ctx, encoding, options) })
	}
	if interrupt.Caused(ctx, err) {
		return nil
	}
	return err
}

// A second encoding is a gamble, and not worth more clauses than this.
const alternativeClauses = 5_000_000

// compile also tells the search about symmetry, and the way to another engine's
// encoding if the choice of engine is left to it.
func (r *run) compile(ctx context.Context, options *search.Options) (*encode.Encoding, error) {
	hinted := new(*r.data)
	hinted.Goal.Hints = slices.Concat(r.options.Hints, hinted.Goal.Hints)
	for _, hint := range hinted.Goal.Hints {
		if !declares(hinted, hint.Var) {
			return nil, usageErrorf("a hint is for variable %d, which the model does not have", hint.Var)
		}
	}
	breaking, err := r.symmetryFor(ctx, hinted, options)
	if err != nil {
		return nil, err
	} else if breaking != nil {
		hinted, options.Restore = breaking.Model(), breaking.Restore
	}
	// Relaxing loses solutions. A proof is about the clauses of Compile, which
	// keep them all, and the hints may be for one that would be lost.
	wantsOne := hinted.Goal.Sense != model.Satisfy || r.count() == 1
	relax := wantsOne && r.options.Proof == nil && len(hinted.Goal.Hints) == 0 && !r.prunes(breaking)
	chosen := r.options.Encoding
	encoding, err := compileWithinMemory(ctx, hinted, chosen, encode.Search{Engine: r.options.Engine, Relax: relax})
	if err != nil {
		return nil, err
	}
	r.options.warn(encoding.Warnings()...)
	if options.Grid = r.gridOf(breaking, encoding); r.options.Engine != Auto {
		return encoding, nil
	}
	options.Alternative = func(ctx context.Context, engine encode.Engine) (*encode.Encoding, error) {
		other := chosen
		other.MaxClauses = min(cmp.Or(chosen.MaxClauses, alternativeClauses), alternativeClauses)
		return encode.CompileForSearch(ctx, hinted, other, encode.Search{Engine: engine, Relax: relax})
	}
	return encoding, nil
}

func (r *run) search(ctx context.Context, encoding *encode.Encoding, options search.Options) error {
	began := time.Now()
	r.options.report(Loading, r.statistics)
	options.Goal = r.data.Goal
	options.Goal.Count = r.count()
	options.Progress = func(s search.Statistics) {
		r.statistics.update(s, began)
		r.options.report(Searching, r.statistics)
	}
	options.Accept = func(values []int64) error {
		solution, err := verified(r.owner, r.data, values)
		if err == nil {
			r.found <- solution
		}
		return err
	}
	run := search.Run
	if r.classes != nil {
		run = r.searchClasses
	}
	outcome, err := run(ctx, encoding, options)
	r.statistics.update(outcome.Statistics, began)
	r.complete = outcome.Complete
	return err
}

func (s *Statistics) update(from search.Statistics, began time.Time) {
	*s = Statistics{
		Variables: from.Variables, Clauses: from.Clauses, Propagators: from.Propagators,
		Solutions: from.Solutions,
		Conflicts: from.Conflicts, Decisions: from.Decisions, Propagations: from.Propagations, Restarts: from.Restarts,
		Objective: from.Objective, Bound: from.Bound, Bounded: from.Bounded,
		CompileTime: s.CompileTime, SolveTime: time.Since(began),
	}
}
