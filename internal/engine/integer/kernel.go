// Package lazy adds integers and propagators to the SAT engine. A propagator
// narrows bounds as in a constraint solver; each narrowing is a literal on the
// engine's trail, and is turned into a clause only if conflict analysis asks.
//
// Ohrimenko, Stuckey and Codish, "Propagation via lazy clause generation"
// (2009); Feydy and Stuckey, "Lazy clause generation reengineered" (2009).
package lazy

import (
	"context"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// Store holds the integers and propagators of one solver.
type Store struct {
	sat       *sat.Solver
	model     *model.Model
	spellings []decode.Integer

	sideOf   []side // by model.Var; constantSide until it is tracked
	integers []integer
	settled  int     // the integers before this one have their literals
	bounds   []bound // by side
	lower    []int64 // by side; apart from bounds because it is read most

	literals
	trail
	agenda
	differences
	sums []runningSum
	ends map[[2]view]view // by start and duration
	branching

	// These are smallDomain and vastDomain, except in tests.
	small, vastSize int64

	// ticks measures the propagators' work, at about one for each variable visited.
	ticks, charged int64
	installed      bool
}

// New gives solver the deferred constraints of a model in normal form, and
// strengthens the reinforced ones, which are allDiffs that the clauses enforce.
// The clauses must be there already, and spellings says which of their literals
// spell each variable. It fails only if ctx ends, and the solver is then useless.
func New(ctx context.Context, solver *sat.Solver, reduced *model.Model, spellings []decode.Integer, deferred, reinforced []model.Constraint) (*Store, error) {
	s := newStore(solver, reduced, spellings)
	return s, s.load(ctx, deferred, reinforced)
}

func newStore(solver *sat.Solver, reduced *model.Model, spellings []decode.Integer) *Store {
	s := &Store{sat: solver, model: reduced, spellings: spellings, sideOf: make([]side, len(reduced.Variables))}
	s.small, s.vastSize = smallDomain, vastDomain
	s.hooks = make([]hook, 1)
	s.points, s.precedences, s.ends = map[point]cnf.Lit{}, map[precedence]cnf.Lit{}, map[[2]view]view{}
	s.nextSweep, s.sweepAfter = firstSweep, firstSweep
	s.jobs = []job{premisesJob: {propagator: premises{}}, differencesJob: {propagator: &s.differences}}
	s.newInteger(model.Interval(0, 0))
	return s
}

func (s *Store) load(ctx context.Context, deferred, reinforced []model.Constraint) error {
	for v, spelling := range s.spellings {
		if !spelling.Spelled() {
			s.view(model.Var(v).Term())
		}
	}
	// These come first, so that their Booleans can serve as the literals.
	for _, c := range deferred {
		if isLiteral(c) && ctx.Err() == nil {
			s.postLiteral(c)
		}
	}
	for _, c := range deferred {
		if !isLiteral(c) && ctx.Err() == nil {
			s.post(c)
		}
	}
	for _, c := range reinforced {
		if ctx.Err() == nil {
			s.reinforceAllDiff(c)
		}
	}
	for s.settled < len(s.integers) && ctx.Err() == nil {
		s.settleNext()
	}
	if ctx.Err() == nil {
		s.settle()
	}
	return ctx.Err()
}

// Track prepares terms for questions during search. Between solves the other
// methods do this themselves.
func (s *Store) Track(terms ...model.Term) {
	for _, t := range terms {
		s.tracked(t)
	}
}

func (s *Store) tracked(t model.Term) view {
	if !t.IsConst() && s.sideOf[t.Var] == constantSide {
		if s.sat.Level() > 0 {
			panic("lazy: a term was first asked about during search")
		}
		s.view(t)
		s.settle()
	}
	return s.view(t)
}

// AtMost returns the literal for t ≤ v, which may be a constant.
func (s *Store) AtMost(t model.Term, v int64) cnf.Lit {
	return s.literalAbove(s.tracked(t), v).Not()
}

// Precedes returns a literal that implies x + gap ≤ y, between solves.
func (s *Store) Precedes(x model.Term, gap int64, y model.Term) cnf.Lit {
	lit := s.precedes(s.view(x).plus(gap), s.view(y))
	s.settle()
	return lit
}

// Bounds returns the least and greatest value that t may still take.
func (s *Store) Bounds(t model.Term) (lo, hi int64) {
	x := s.tracked(t)
	return s.min(x), s.max(x)
}

// Size returns how many values t may still take, or math.MaxInt64 if more.
func (s *Store) Size(t model.Term) int64 { return s.size(s.tracked(t).side) }

// Contains reports whether t may still be v.
func (s *Store) Contains(t model.Term, v int64) bool { return s.contains(s.tracked(t), v) }

// Values returns every variable's value in the solver's last solution.
func (s *Store) Values() []int64 {
	values := make([]int64, len(s.sideOf))
	assignment := s.sat.Model()
	for v, x := range s.sideOf {
		if s.spellings[v].Spelled() {
			values[v], _ = s.spellings[v].Value(assignment)
		} else {
			values[v] = s.solution[x.integer()]
		}
	}
	return values
}

// Hint steers decisions toward values, which is indexed by model.Var. Nil
// drops all hints.
func (s *Store) Hint(values []int64) {
	for i := range s.integers {
		s.integers[i].hinted = false
	}
	for v, value := range values {
		s.HintVar(model.Var(v), value)
	}
}

// HintVar steers the decisions on one variable toward value.
func (s *Store) HintVar(v model.Var, value int64) {
	if x := s.sideOf[v]; x != constantSide {
		n := &s.integers[x.integer()]
		n.hint, n.hinted = value, true
	}
}
