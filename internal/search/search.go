// Package search drives SAT solvers toward a model's goal: one solution,
// several, all, or a best one.
//
// With the native solver each thread is a portfolio: a bandit gives turns to complete
// search, the model's annotation, large neighbourhood search (LNS), local search, branch
// and cut, and core-guided search. Threads meet in a pool of solutions and bounds.
// Turns are measured in conflicts and ticks, so one thread always does the same.
package search

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/base/memory"
	"github.com/waggle-solver/waggle/internal/engine/external"
	"github.com/waggle-solver/waggle/internal/engine/propagator"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/internal/search/structure"
	"github.com/waggle-solver/waggle/model"
)

// Options steers a search.
type Options struct {
	Seed    uint64
	Threads int
	// Free allows other methods beside the model's branchings.
	Free bool
	LP   LP

	// Goal is that of the source model, with a Count that is positive or
	// model.AllSolutions.
	Goal model.Goal
	// Accept receives each new or better solution, as values of the source
	// model, which it may keep. An error ends the search. Calls never overlap.
	Accept func(values []int64) error
	// Progress, if not nil, is called now and then. Calls never overlap.
	Progress func(Statistics)

	// Restore, if not nil, turns a solution of the encoding's source model into
	// one for Accept, which is no worse.
	Restore func(values []int64) []int64
	// Grid, if not nil, is in the terms of the encoding's reduced model.
	Grid *propagator.Grid
	// Symmetry, if not nil, gives the native solver's search a subsolver. It is for
	// one solution or an optimum, without a proof.
	Symmetry *Symmetry

	// NewSolver, if not nil, makes the solver to use instead of the native one.
	NewSolver func() (external.Solver, error)
	// Alternative, if not nil, lets LNS and other threads try another engine.
	Alternative Compiler
	// Proof, if not nil, receives a DRAT proof that the search is complete, and
	// ProofCNF the clauses that it refutes. They need one thread, the native
	// solver and an eager encoding.
	Proof    io.Writer
	ProofCNF cnf.Sink
}

// Compiler encodes the same model for another engine.
type Compiler func(context.Context, encode.Engine) (*encode.Encoding, error)

// Statistics measures a search.
type Statistics = pool.Statistics

// job is one search: its options, and what its threads share.
type job struct {
	Options
	pool *pool.Pool
	// nested marks the search of a neighbourhood.
	nested bool
	// hintsTried is closed once thread 0 has tried the hints, so that their solution comes first.
	hintsTried chan struct{}

	mu        sync.Mutex
	exchanges map[*encode.Encoding]*native.Exchange
	// compiling guards others, the encodings for other engines.
	compiling sync.Mutex
	others    map[encode.Engine]*encode.Encoding
	// subsearch is set by thread 0, once it has made a subsolver.
	subsearch atomic.Pointer[subsearch]
}

func newJob(encoding *encode.Encoding, options Options) *job {
	options.Threads = max(options.Threads, 1)
	j := &job{
		Options: options, hintsTried: make(chan struct{}), exchanges: map[*encode.Encoding]*native.Exchange{},
		others: map[encode.Engine]*encode.Encoding{},
		pool:   pool.New(encoding, options.Goal, options.Threads, options.Accept, options.Progress),
	}
	j.pool.Restore = options.Restore
	return j
}

// Run searches until the goal is met or ctx ends, which is no error.
func Run(ctx context.Context, encoding *encode.Encoding, options Options) (pool.Outcome, error) {
	j := newJob(encoding, options)
	complete := encoding.Unsatisfiable()
	if !complete {
		complete = j.run(ctx, func(ctx context.Context, thread int) error {
			if options.NewSolver != nil {
				return (&externalSearch{job: j}).run(ctx)
			}
			if options.Symmetry != nil {
				return j.workInTurns(ctx, thread)
			}
			return j.work(ctx, thread, nil)
		})
	}
	if complete && options.Proof != nil && (j.pool.Optimising() || encoding.Unsatisfiable()) {
		complete = j.run(ctx, j.certify)
	}
	return j.pool.Outcome(complete)
}

// run gives work to each thread, waits for all, and reports whether they completed
// the search. Their context ends when the goal is met or one of them fails. All but
// the first may be given up when memory is short.
func (j *job) run(ctx context.Context, work func(ctx context.Context, thread int) error) (complete bool) {
	ctx = j.pool.Begin(ctx)
	var threads sync.WaitGroup
	for thread := range j.Threads {
		ctx, release := ctx, func() {}
		if thread > 0 {
			ctx, release = memory.Optional(ctx, "threads")
		}
		threads.Go(func() {
			defer release()
			err := Guard(func() error { return work(ctx, thread) })
			if err != nil && !errors.Is(err, ctx.Err()) && !errors.Is(err, context.Cause(ctx)) {
				j.pool.Fail(err)
			}
		})
	}
	threads.Wait()
	return j.pool.End()
}

// exchangeFor returns nil if there is only one thread.
func (j *job) exchangeFor(encoding *encode.Encoding) *native.Exchange {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.Threads > 1 && j.exchanges[encoding] == nil {
		j.exchanges[encoding] = &native.Exchange{}
	}
	return j.exchanges[encoding]
}

// certify proves again, from nothing, that no solution beats the incumbent.
// The search that found it was free to add variables and bounds on the way;
// this one adds a single bound, so the certificate is easy to trust.
func (j *job) certify(ctx context.Context, _ int) error {
	s, err := native.New(ctx, native.Setup{Pool: j.pool, Encoding: j.pool.Encoding, ProofCNF: j.ProofCNF}, sat.Options{Seed: j.Seed, Proof: j.Proof})
	if err != nil {
		return err
	}
	if best := j.pool.Incumbent(); best != nil {
		s.Kernel.RequireAtMost(s.Premises, structure.CostOf(s.Reduced.Goal), best.Cost-1)
	}
	switch s.Solve(ctx, nil, 0) {
	case sat.Sat:
		return errors.New("the search for a proof found a solution that the first search had ruled out")
	case sat.Unsat:
		j.pool.Finish()
	default:
	}
	return proofError(s.SAT)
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
