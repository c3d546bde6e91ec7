// Package native is the SAT solver and integer kernel of one search thread, with
// what every method of search needs of them.
package native

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/engine"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/internal/engine/propagator"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/internal/search/structure"
	"github.com/waggle-solver/waggle/model"
)

// Solver holds an encoding, and can be spoken to in terms of its reduced model.
type Solver struct {
	Setup
	SAT     *sat.Solver
	Kernel  integer.Kernel
	Reduced *model.Model
	Layout  encode.Layout
	// Premises takes the clauses that a proof has to list.
	Premises cnf.Sink
	// Meter reports the solver's work to the pool.
	Meter func(sat.Stats)
	// Spent is the ticks of all the turns that this thread has taken.
	Spent int64
	// CallTicks, unless it is 0, limits each call of Solve.
	CallTicks int64
	poster    *propagator.Poster
	guiding   *pool.Solution
	brancher  *Brancher
	shape     *structure.Structure
}

// Setup is what a Solver is made from.
type Setup struct {
	Pool     *pool.Pool
	Encoding *encode.Encoding
	Thread   int
	Random   *rand.Rand
	// Exchange, if not nil, trades learnt clauses with other solvers.
	Exchange *Exchange
	// ProofCNF, if not nil, receives the premises of the solver's proof.
	ProofCNF cnf.Sink
	// Grid, if not nil, is pruned to its greatest arrangement.
	Grid *propagator.Grid
	// Pause, if not nil, is told now and then how many more ticks were spent. It
	// may run another search meanwhile.
	Pause func(ticks int64)
}

// New loads a solver.
func New(ctx context.Context, setup Setup, options sat.Options) (*Solver, error) {
	s, err := load(ctx, setup, options)
	if err == nil && s.Pool.Known != nil {
		err = s.audit(ctx)
	}
	return s, err
}

func load(ctx context.Context, setup Setup, options sat.Options) (*Solver, error) {
	tuning, err := engine.Tuned()
	if err != nil {
		return nil, err
	}
	s := &Solver{Setup: setup, Reduced: setup.Encoding.Reduced(), Meter: setup.Pool.Meter()}
	if meter, told := s.Meter, int64(0); s.Pause != nil {
		s.Meter = func(stats sat.Stats) {
			meter(stats)
			s.Pause(stats.Ticks - told)
			told = stats.Ticks
		}
	}
	s.Exchange.Join(&options, &s.Layout.Variables, &s.Pool.Tuning)
	options.Progress = s.Meter
	s.SAT = sat.New(options)
	s.Premises = Tee(s.SAT, s.ProofCNF)
	layout, err := s.Encoding.Emit(ctx, s.Premises)
	if err != nil {
		return nil, err
	}
	s.Layout = *layout
	s.SAT.Reserve(layout.Variables)
	s.Kernel = integer.New(s.SAT, s.Reduced, layout.Integers, tuning)
	if s.Grid != nil {
		propagator.PostGrid(s.Kernel.Builder, s.Grid)
	}
	if s.poster, err = propagator.Post(ctx, s.Kernel.Builder, s.Encoding.Deferred(), s.Encoding.Reinforced()); err != nil {
		return nil, err
	}
	s.Pool.Loaded(layout.Variables, layout.Clauses)
	return s, nil
}

// Tee returns a sink that writes to both, or to the first if the second is nil.
func Tee(first, second cnf.Sink) cnf.Sink {
	if second == nil {
		return first
	}
	return tee{first, second}
}

type tee [2]cnf.Sink

func (t tee) AddClause(lits []cnf.Lit) {
	t[0].AddClause(lits)
	t[1].AddClause(lits)
}

// Solve searches for at most the given conflicts; 0 is no limit.
func (s *Solver) Solve(ctx context.Context, assumptions []cnf.Lit, conflicts int64) sat.Status {
	return s.SolveWithin(ctx, assumptions, sat.Budget{Conflicts: conflicts, Ticks: s.CallTicks})
}

// SolveWithin searches within a budget.
func (s *Solver) SolveWithin(ctx context.Context, assumptions []cnf.Lit, budget sat.Budget) sat.Status {
	defer s.call(assumptions)()
	return s.SAT.Solve(ctx, assumptions, budget)
}

// SolvePinned is SolveWithin for the many assumptions of a neighbourhood.
func (s *Solver) SolvePinned(ctx context.Context, pins []cnf.Lit, budget sat.Budget) sat.Status {
	defer s.call(pins)()
	return s.SAT.SolvePinned(ctx, pins, budget)
}

// call prepares a search, and returns what ends it.
func (s *Solver) call(assumptions []cnf.Lit) (end func()) {
	const callTicks = 100 // a call that ends at once must still count for something
	s.SAT.Charge(callTicks + len(assumptions))
	if s.brancher != nil {
		s.brancher.Forget()
	}
	return func() { s.Meter(s.SAT.Stats()) }
}

// Follow makes b take the first decisions, or with nil leaves them to the solver.
func (s *Solver) Follow(b *Brancher) {
	s.brancher = b
	s.SAT.SetBrancher(nil)
	s.SAT.ObserveConflicts(nil)
	if b != nil {
		s.SAT.SetBrancher(b.Next)
		if b.degrees != nil {
			s.SAT.ObserveConflicts(b.observe)
		}
	}
}

// Shape returns the structure of the reduced model, which is built on first use.
func (s *Solver) Shape() *structure.Structure {
	if s.shape == nil {
		s.shape = structure.New(s.Reduced)
	}
	return s.shape
}

// Conflicts counts those of all calls so far.
func (s *Solver) Conflicts() int64 { return s.SAT.Stats().Conflicts }

// Ticks measures the work of all calls so far.
func (s *Solver) Ticks() int64 { return s.SAT.Stats().Ticks }

// Solution reads what the solver has just found.
func (s *Solver) Solution() *pool.Solution {
	assignment := s.SAT.Model()[:s.Layout.Variables+1]
	s.SAT.Charge(len(assignment)/4 + len(s.Reduced.Variables) + len(s.Reduced.Constraints))
	return s.Pool.SolutionOf(s.Encoding, s.Kernel.Values(), assignment)
}

// Precedes returns a literal that implies x + gap ≤ y, between solves.
func (s *Solver) Precedes(x model.Term, gap int64, y model.Term) cnf.Lit {
	lit := s.poster.Precedes(s.Kernel.View(x).Plus(gap), s.Kernel.View(y))
	_ = s.Kernel.Commit(context.Background()) // it fails only when its context ends
	return lit
}

// Guide makes decisions follow a solution, or with nil leaves them to the solver.
// The solutions close to a good one are far likelier to be good (Demirović, Chu and
// Stuckey, "Solution-based phase saving for CP", CP 2018).
func (s *Solver) Guide(to *pool.Solution) {
	switch {
	case to == s.guiding:
	case to == nil:
		s.Kernel.Guide(nil, nil)
	case to.Encoding == s.Encoding:
		s.Kernel.Guide(to.Values, to.Assignment)
	default:
		s.Kernel.Guide(to.Values, nil)
	}
	s.guiding = to
}

// Negations returns the negation of each literal.
func Negations(lits []cnf.Lit) []cnf.Lit {
	return lists.Map(lits, cnf.Lit.Not)
}

// Without removes from lits, in place, those that are in unwanted.
func Without(lits, unwanted []cnf.Lit) []cnf.Lit {
	unwanted = slices.Sorted(slices.Values(unwanted))
	return slices.DeleteFunc(lits, func(l cnf.Lit) bool {
		_, found := slices.BinarySearch(unwanted, l)
		return found
	})
}

// TurnTicks is the length of an arm's turn. It grows with the run, so that the cost of changing arms fades.
func (s *Solver) TurnTicks() int64 {
	return s.Pool.Tuning.TurnTicks + s.Spent/s.Pool.Tuning.TurnsPerDoubling
}
