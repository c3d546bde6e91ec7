package waggle

import (
	"context"
	"time"

	"github.com/waggle-solver/waggle/internal/base/interrupt"
	"github.com/waggle-solver/waggle/internal/search"
	"github.com/waggle-solver/waggle/internal/search/incremental"
	"github.com/waggle-solver/waggle/model"
)

// Incremental solves a model again and again as it grows, and keeps what it has
// learnt. Add variables and constraints to the [Model] between calls of Solve.
// To add a constraint for some calls only, give it to [Model.AddIf] and assume
// the Boolean.
//
// It looks for one solution whatever the model's goal, with the native solver,
// the eager engine and one thread. It is not safe for concurrent use.
type Incremental struct {
	owner      *Model
	options    Options
	solver     *incremental.Solver
	statistics Statistics
	// searchBegan is when the current search would have begun, had it followed
	// all earlier ones without a pause.
	searchBegan time.Time
	// broken is the failure that left the solver in no known state.
	broken error
}

// Incremental returns a solver that follows m. Of the options it uses Encoding,
// Seed, Progress and Warn. It refuses a Proof and other solvers.
func (m *Model) Incremental(options Options) *Incremental {
	s := &Incremental{owner: m, options: options}
	s.solver = incremental.New(options.Encoding, options.Seed, func(now search.Statistics) {
		s.update(now)
		options.report(Searching, s.statistics)
	})
	return s
}

// Solve looks for a solution of the model as it is now, in which all the
// assumptions hold. The status is Satisfied, Unsatisfiable with a Core, or
// Unknown if ctx ended first; the solver can be used again after any of them.
// The statistics cover all calls so far.
func (s *Incremental) Solve(ctx context.Context, assumptions ...Bool) (Result, error) {
	var result Result
	terms, err := s.admit(assumptions)
	data, began := s.owner.Data(), time.Now()
	if err == nil {
		err = runPhase(ctx, Compiling, func() error {
			s.options.report(Compiling, s.statistics)
			warnings, err := s.solver.Load(ctx, data, terms)
			s.options.warn(warnings...)
			return err
		})
		s.statistics.CompileTime += time.Since(began)
	}
	if err == nil {
		err = runPhase(ctx, Searching, func() error { return s.search(ctx, data, assumptions, terms, &result) })
	}
	result.Statistics = s.statistics
	if _, failed := err.(*Failure); failed { //nolint:errorlint // runPhase does not wrap it
		s.broken = err
	}
	if interrupt.Caused(ctx, err) {
		err = nil
	}
	return result, err
}

func (s *Incremental) admit(assumptions []Bool) ([]model.Term, error) {
	switch {
	case s.broken != nil:
		return nil, s.broken
	case s.owner.err != nil:
		return nil, s.owner.err
	case !s.options.native() || s.options.Proof != nil:
		return nil, usageErrorf("incremental solving needs the native solver, and gives no proof")
	}
	terms := make([]model.Term, len(assumptions))
	for i, b := range assumptions {
		if err := s.owner.admit(b.Int()); err != nil {
			return nil, usageErrorf("assumption %d: %v", i, err)
		}
		terms[i] = b.term
	}
	return terms, nil
}

func (s *Incremental) search(ctx context.Context, data *model.Model, assumptions []Bool, terms []model.Term, result *Result) (err error) {
	s.searchBegan = time.Now().Add(-s.statistics.SolveTime)
	s.options.report(Searching, s.statistics)
	values, refuted, core := s.solver.Solve(ctx, data, terms)
	s.update(s.solver.Statistics())
	switch {
	case refuted:
		result.Status = Unsatisfiable
		for _, i := range core {
			result.Core = append(result.Core, assumptions[i])
		}
	case values != nil:
		if result.Solution, err = verified(s.owner, data, values, terms...); err == nil {
			result.Status = Satisfied
			s.statistics.Solutions++
		}
	}
	return err
}

func (s *Incremental) update(now search.Statistics) {
	now.Solutions = s.statistics.Solutions
	s.statistics.update(now, s.searchBegan)
}
