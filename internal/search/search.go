// Package search drives SAT solvers toward a model's goal: one solution,
// several, all, or a best one.
//
// With the native solver each thread is a worker that gives turns to several
// methods, by their success: complete search, the model's own branchings, large
// neighbourhood search and core-guided bounds. Workers meet in a team, which
// holds the solutions and bounds. Turns are measured in conflicts and ticks, so
// one thread always does the same.
package search

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/external"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// Options steers a search.
type Options struct {
	Seed    uint64
	Threads int
	// Free allows other methods beside the model's branchings.
	Free bool

	// Goal is that of the source model, with a Count that is positive or
	// model.AllSolutions.
	Goal model.Goal
	// Accept receives each new or better solution, as values of the source
	// model, which it may keep. An error ends the search. Calls never overlap.
	Accept func(values []int64) error
	// Progress, if not nil, is called now and then. Calls never overlap.
	Progress func(Statistics)

	// NewSolver, if not nil, makes the solver to use instead of the native one.
	NewSolver func() (external.Solver, error)
	// Alternative, if not nil, lets other threads try another engine.
	Alternative Compiler
	// Proof, if not nil, receives a DRAT proof that the search is complete, and
	// ProofCNF the clauses that it refutes. They need one thread, the native
	// solver and an eager encoding.
	Proof    io.Writer
	ProofCNF cnf.Sink
}

// Compiler encodes the same model for another engine.
type Compiler func(context.Context, encode.Engine) (*encode.Encoding, error)

// Statistics measures a search. Objective and Bound are in the goal's sense.
type Statistics struct {
	Variables, Clauses, Propagators              int
	Solutions                                    int64
	Conflicts, Decisions, Propagations, Restarts int64
	Objective, Bound                             int64
	Bounded                                      bool
}

// Outcome is how a search ended.
type Outcome struct {
	// Complete says that there is no solution, further or better, than those
	// that were accepted.
	Complete bool
	Statistics
}

// Run searches until the goal is met or ctx ends, which is no error.
func Run(ctx context.Context, encoding *encode.Encoding, options Options) (Outcome, error) {
	t := newTeam(options)
	if encoding.Unsatisfiable() {
		t.complete = true
	} else {
		t.pose(encoding)
		t.run(ctx, func(ctx context.Context, thread int) error {
			if options.NewSolver != nil {
				return (&plainSearch{team: t, encoding: encoding}).run(ctx)
			}
			return work(ctx, t, encoding, thread)
		})
	}
	if t.complete && t.err == nil && options.Proof != nil && (t.optimising() || encoding.Unsatisfiable()) {
		t.complete = false
		t.run(ctx, func(ctx context.Context, _ int) error { return certify(ctx, t, encoding) })
	}
	return t.outcome()
}

// certify proves again, from nothing, that no solution beats the team's best.
// The search that found it was free to add variables and bounds on the way;
// this one adds a single bound, so the certificate is easy to trust.
func certify(ctx context.Context, t *team, encoding *encode.Encoding) error {
	e, err := newEngine(ctx, t, encoding, sat.Options{Seed: t.options.Seed, Proof: t.options.Proof}, nil)
	if err != nil {
		return err
	}
	if best := t.incumbent(); best != nil {
		e.requireAtMost(costOf(e.reduced.Goal), best.cost-1)
	}
	switch e.solve(ctx, nil, 0) {
	case sat.Sat:
		return errors.New("the search for a proof found a solution that the first search had ruled out")
	case sat.Unsat:
		t.finish()
	default:
	}
	return proofError(e.solver)
}

func proofError(s *sat.Solver) error {
	if err := s.ProofError(); err != nil {
		return fmt.Errorf("writing the proof: %w", err)
	}
	return nil
}

// Panic is a panic that Guard caught.
type Panic struct {
	Value any
	Stack string
}

func (p *Panic) Error() string { return fmt.Sprintf("panic: %v", p.Value) }

// Guard runs work, and returns its panic as a *Panic.
func Guard(work func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = &Panic{value, string(debug.Stack())}
		}
	}()
	return work()
}
