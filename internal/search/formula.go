package search

import (
	"context"
	"errors"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
)

// RunCNF solves plain clauses. It returns an assignment if it finds one, and a
// complete outcome if there is none. It ignores the options about models.
func RunCNF(ctx context.Context, clauses *cnf.Buffer, options Options) (cnf.Assignment, Outcome, error) {
	t := newTeam(options)
	t.run(ctx, func(ctx context.Context, thread int) error {
		solve := t.solveNatively
		if options.NewSolver != nil {
			solve = t.solvePlainly
		}
		assignment, refuted, err := solve(ctx, clauses, thread)
		if refuted {
			t.finish()
		} else if assignment != nil {
			t.mu.Lock()
			defer t.mu.Unlock()
			t.best, t.solutions = &solution{assignment: assignment}, 1
			t.stop()
		}
		return err
	})
	outcome, err := t.outcome()
	if t.best == nil {
		return nil, outcome, err
	}
	return t.best.assignment, outcome, err
}

func (t *team) solveNatively(ctx context.Context, clauses *cnf.Buffer, thread int) (_ cnf.Assignment, refuted bool, _ error) {
	options, variables := roleOf(thread, t.options.Threads, false).solverOptions(t.options.Seed, thread), clauses.Variables()
	options.Proof, options.Progress = t.options.Proof, t.meter()
	if x := t.exchangeFor(nil); x != nil {
		x.join(&options, &variables)
	}
	s := sat.New(options)
	s.Reserve(variables)
	if err := t.replay(ctx, clauses, t.premises(s, options)); err != nil {
		return nil, false, err
	}
	status := s.Solve(ctx, nil, sat.Budget{})
	options.Progress(s.Stats())
	return s.Model(), status == sat.Unsat, proofError(s)
}

func (t *team) solvePlainly(ctx context.Context, clauses *cnf.Buffer, _ int) (_ cnf.Assignment, refuted bool, err error) {
	s, err := t.options.NewSolver()
	if err != nil {
		return nil, false, err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	if err := t.replay(ctx, clauses, s); err != nil {
		return nil, false, err
	}
	status, assignment, err := s.Solve(ctx)
	if status == decode.Satisfiable && assignment == nil {
		assignment = cnf.Assignment{}
	}
	return assignment, status == decode.Unsatisfiable, err
}

func (t *team) replay(ctx context.Context, clauses *cnf.Buffer, sink cnf.Sink) error {
	const clausesPerLook = 1 << 14
	count := 0
	for clause := range clauses.All() {
		if count++; count%clausesPerLook == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		sink.AddClause(clause)
	}
	t.loaded(clauses.Variables(), clauses.Len())
	return nil
}
