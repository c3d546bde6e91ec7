package waggle

import (
	"context"
	"fmt"
	"time"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/interrupt"
	"github.com/waggle-solver/waggle/internal/search"
)

// CNFResult is how [SolveCNF] ended.
type CNFResult struct {
	// Status is Satisfied, Unsatisfiable or Unknown.
	Status Status
	// Assignment, when Satisfied, has been checked against every clause. It
	// covers the variables up to the highest in any clause.
	Assignment cnf.Assignment
	Statistics Statistics
}

// SolveCNF solves the clauses that load passes to its sink, as [cnf.Read] does.
// An error of load is returned as it is, unless it says that ctx has ended. Of
// the options it uses Solver, SolverCommand, Seed, Threads, Proof, Progress and
// Warn.
func SolveCNF(ctx context.Context, load func(cnf.Sink) error, options Options) (CNFResult, error) {
	var result CNFResult
	var clauses cnf.Buffer
	var settings search.Options
	var loadErr error
	began := time.Now()
	err := runPhase(ctx, Loading, func() (err error) {
		if options, err = options.settled(); err != nil {
			return err
		}
		if settings, err = options.forSearch(); err != nil {
			return err
		}
		options.report(Loading, result.Statistics)
		loadErr = load(&clauses)
		return nil
	})
	result.Statistics.CompileTime = time.Since(began)
	switch {
	case err != nil:
	case loadErr != nil:
		err = loadErr
	default:
		err = runPhase(ctx, Searching, func() error { return result.solve(ctx, &clauses, options, settings) })
	}
	if interrupt.Caused(ctx, err) {
		err = nil
	}
	return result, err
}

func (r *CNFResult) solve(ctx context.Context, clauses *cnf.Buffer, options Options, settings search.Options) error {
	began := time.Now()
	settings.Progress = func(s search.Statistics) {
		r.Statistics.update(s, began)
		options.report(Searching, r.Statistics)
	}
	assignment, outcome, err := search.RunCNF(ctx, clauses, settings)
	r.Statistics.update(outcome.Statistics, began)
	switch {
	case err != nil:
		return err
	case assignment != nil:
		if clause, broken := clauses.Unsatisfied(assignment); broken {
			return fmt.Errorf("a solution failed its check: it breaks the clause %v", clause)
		}
		r.Status, r.Assignment = Satisfied, make(cnf.Assignment, clauses.Variables()+1)
		copy(r.Assignment, assignment)
	case outcome.Complete:
		r.Status = Unsatisfiable
	}
	return nil
}
