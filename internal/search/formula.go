package search

import (
	"context"
	"errors"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/engine/external"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/model"
)

// RunCNF solves plain clauses. It returns an assignment if it finds one, and a
// complete outcome if there is none. It ignores the options about models.
func RunCNF(ctx context.Context, clauses *cnf.Buffer, options Options) (cnf.Assignment, pool.Outcome, error) {
	options.Goal, options.Accept = model.Goal{Count: 1}, func([]int64) error { return nil }
	j := newJob(nil, options)
	solve := j.solveNatively
	if options.NewSolver != nil {
		solve = j.solveExternally
	}
	outcome, err := j.pool.Outcome(j.run(ctx, func(ctx context.Context, thread int) error {
		assignment, refuted, err := solve(ctx, clauses, thread)
		if refuted {
			j.pool.Finish()
		} else if assignment != nil {
			j.pool.List(&pool.Solution{Assignment: assignment}, thread)
		}
		return err
	}))
	if found := j.pool.Incumbent(); found != nil {
		return found.Assignment, outcome, err
	}
	return nil, outcome, err
}

func (j *job) solveNatively(ctx context.Context, clauses *cnf.Buffer, thread int) (_ cnf.Assignment, refuted bool, _ error) {
	options, variables := roleOf(thread, j.Threads, false).solverOptions(j.Seed, thread), clauses.Variables()
	options.Proof, options.Progress = j.Proof, j.pool.Meter()
	j.exchangeFor(nil).Join(&options, &variables, &j.pool.Tuning)
	s := sat.New(options)
	s.Reserve(variables)
	if err := j.replay(ctx, clauses, native.Tee(s, j.ProofCNF)); err != nil {
		return nil, false, err
	}
	status := s.Solve(ctx, nil, sat.Budget{})
	options.Progress(s.Stats())
	return s.Model(), status == sat.Unsat, proofError(s)
}

func (j *job) solveExternally(ctx context.Context, clauses *cnf.Buffer, _ int) (_ cnf.Assignment, refuted bool, err error) {
	s, err := j.NewSolver()
	if err != nil {
		return nil, false, err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	if err := j.replay(ctx, clauses, s); err != nil {
		return nil, false, err
	}
	status, assignment, err := s.Solve(ctx)
	if status == decode.Satisfiable && assignment == nil {
		assignment = cnf.Assignment{}
	}
	return assignment, status == decode.Unsatisfiable, err
}

func (j *job) replay(ctx context.Context, clauses *cnf.Buffer, sink cnf.Sink) error {
	if err := external.EachClause(ctx, clauses, 0, sink.AddClause); err != nil {
		return err
	}
	j.pool.Loaded(clauses.Variables(), clauses.Len())
	return nil
}
