// Package branchcut is branch and cut, as an arm of the portfolio.
//
// It first solves the linear relaxation at the root, which needs no SAT solver.
// Then it searches on a solver of its own, in which the relaxation propagates and
// takes the decisions. The other arms never see the relaxation, so a model that
// it does not suit loses only this arm's share of the time.
package branchcut

import (
	"context"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/internal/engine/lp"
	"github.com/waggle-solver/waggle/internal/engine/lp/relax"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/bandit"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/structure"
	"github.com/waggle-solver/waggle/model"
)

// Search is the arm.
type Search struct {
	owner *native.Solver
	// silent says that the arm may not find solutions. It bounds the root, and then
	// leaves a relaxation that has proved useful to the owner's solver.
	silent bool
	stage  stage
	// prepaid says that the cost of the next stage has been charged.
	prepaid bool
	Policy

	program    *lp.Program
	propagator *lp.Propagator
	solver     *native.Solver
	optimiser  *native.Optimiser // nil without an objective
	cost       integer.View
	brancher   *lp.Brancher
	styles     bandit.Bandit[lp.Style]
	// patience is the least ticks of a turn. It grows until turns reach the leaves.
	patience int64
}

type stage uint8

const (
	relaxing stage = iota
	bounding
	loading
	searching
	retired
)

// New returns the arm of a thread. A silent one finds no solutions.
func New(owner *native.Solver, silent bool) *Search {
	return &Search{owner: owner, silent: silent, Policy: newPolicy(owner)}
}

// Program returns the relaxation once its root is solved, or else nil.
func (s *Search) Program() *lp.Program {
	if s.stage < loading {
		return nil
	}
	return s.program
}

// Force attaches the relaxation to the owner's solver at once, whether or not it pays.
func (s *Search) Force(ctx context.Context) error {
	if err := s.relax(ctx); err != nil {
		return err
	}
	s.forced = true
	return s.attach(ctx, s.owner)
}

// Turn works for about the given ticks. It returns -1 ticks when it has no more to offer.
func (s *Search) Turn(ctx context.Context, ticks int64) (used int64, succeeded bool) {
	var err error
	switch s.stage {
	case relaxing, loading:
		// What cannot be done in parts is charged first, so that a model that is
		// solved soon never pays for it.
		if s.prepaid = !s.prepaid; s.prepaid {
			return s.stageCost(), false
		}
		if s.stage == relaxing {
			err = s.relax(ctx)
		} else {
			err = s.load(ctx)
		}
	case bounding:
		return s.bound(ctx, ticks)
	case searching:
		return s.search(ctx, ticks)
	case retired:
		return -1, false
	}
	if err != nil {
		if s.stage = retired; ctx.Err() == nil {
			s.owner.Pool.Fail(err)
		}
	}
	return 0, false
}

func (s *Search) stageCost() int64 {
	const ticksPerTerm, ticksPerClause = 20, 8
	cost := ticksPerTerm * s.terms
	if s.stage == loading {
		cost += ticksPerClause * int64(s.owner.SAT.NumVars()+s.owner.Layout.Clauses)
	}
	return cost
}

func (s *Search) relax(ctx context.Context) error {
	tuning, err := lp.Tuned()
	if err != nil {
		return err
	}
	relaxation, err := relax.New(ctx, s.owner.Reduced, tuning.MostTerms)
	if err != nil {
		return err
	}
	s.program, s.stage = s.owner.NewProgram(relaxation, tuning), bounding
	return nil
}

// bound takes the root a step further.
func (s *Search) bound(ctx context.Context, ticks int64) (used int64, succeeded bool) {
	before := s.program.Ticks()
	done := s.program.Tighten(ticks, func() bool { return ctx.Err() != nil })
	bound, feasible := s.program.Bound()
	if !feasible {
		s.owner.Pool.Finish()
	} else if s.owner.Pool.Optimising() {
		cost := structure.CostOf(s.owner.Reduced.Goal)
		bound = arith.Abs(cost.Scale)*bound + cost.Offset
		succeeded, s.rootBound = bound > s.rootBound, bound
		s.owner.Pool.Raise(s.rootBound)
	}
	if done {
		s.rootTicks = s.spent
		if s.stage = loading; !s.worthSearching(s.silent) || !s.silent && s.owner.Layout.Clauses > s.pool.Tuning.LNSCopiedClauses {
			s.stage = retired
		}
	}
	s.record(s.program.Ticks()-before, 0, 0, false)
	return s.program.Ticks() - before, succeeded
}

func (s *Search) load(ctx context.Context) (err error) {
	o, solver := s.owner, s.owner
	if !s.silent {
		options := sat.Options{Seed: o.Random.Uint64(), Mode: sat.Stable, Disable: sat.Inprocessing | sat.LocalSearch | sat.Rephasing}
		if solver, err = native.New(ctx, native.Setup{Pool: o.Pool, Encoding: o.Encoding, Thread: o.Thread, Random: o.Random, Pause: o.Pause}, options); err != nil {
			return err
		}
	}
	return s.attach(ctx, solver)
}

func (s *Search) attach(ctx context.Context, solver *native.Solver) (err error) {
	if solver.Pool.Optimising() {
		s.cost = solver.Kernel.View(structure.CostOf(solver.Reduced.Goal))
	}
	if s.propagator, err = lp.Attach(ctx, s.program, solver.SAT, solver.Kernel, solver.Reduced); err != nil {
		return err
	}
	if s.stage = retired; s.silent {
		return nil
	}
	s.stage, s.solver, s.brancher = searching, solver, s.propagator.NewBrancher(solver.Random)
	tuning := &solver.Pool.Tuning
	for _, style := range []lp.Style{lp.Rounding, lp.Cheapest, lp.Following} {
		s.styles.Add(style, tuning.Diving)
	}
	s.styles.Add(lp.Proving, tuning.Proving)
	if solver.Reduced.Goal.Sense != model.Satisfy {
		s.optimiser = native.NewOptimiser(solver)
	}
	return nil
}

// search gives a turn to the style of branching that is due.
func (s *Search) search(ctx context.Context, ticks int64) (used int64, improved bool) {
	const leastConflicts = 5
	due, solver := s.styles.Next(), s.solver
	ticksBefore, conflictsBefore, refutedBefore := solver.Ticks(), solver.Conflicts(), s.propagator.Conflicts()
	// A long turn of an arm with a small share would overdraw it by much.
	affordable := int64(s.Share().Least * float64(s.owner.Spent) / 4)
	budget := sat.Budget{Ticks: max(ticks, min(max(s.patience, 2*s.rootTicks), affordable))}
	if due.Method != lp.Proving {
		budget.Conflicts = solver.Pool.Tuning.DiveConflicts
	}
	s.propagator.AllowRoot(budget.Ticks)
	improved = s.descend(ctx, due.Method, budget)
	used, conflicts := solver.Ticks()-ticksBefore, solver.Conflicts()-conflictsBefore
	if !improved && conflicts < leastConflicts {
		s.patience = 2 * budget.Ticks
	}
	if !improved { // the arm has few turns, so a style that fails must fade in fewer than usual
		due.Charge(0, false)
		due.Charge(0, false)
	}
	due.Charge(used, improved)
	s.turns++
	s.record(used, conflicts, s.propagator.Conflicts()-refutedBefore, improved)
	return used, improved
}

// descend searches until it finds a solution or the budget ends.
func (s *Search) descend(ctx context.Context, style lp.Style, budget sat.Budget) (improved bool) {
	solver, pool := s.solver, s.solver.Pool
	var guide []int64
	if s.optimiser != nil {
		if best := s.optimiser.CatchUp(true); best != nil {
			guide = best.Values
		}
	}
	s.brancher.Start(style, guide)
	status := solver.SolveWithin(ctx, nil, budget)
	s.brancher.Stop()
	switch {
	case status == sat.Unsat:
		pool.Finish()
	case status == sat.Sat && s.optimiser == nil:
		pool.List(solver.Solution(), solver.Thread)
	case status == sat.Sat:
		return pool.Improve(solver.Solution())
	case s.optimiser != nil:
		s.rootBound = max(s.rootBound, solver.Kernel.RootMin(s.cost))
		pool.Raise(s.rootBound)
	}
	return false
}
