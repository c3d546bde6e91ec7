// Package integer is the kernel of lazy clause generation. It owns the integers
// of a SAT solver: their literals, bounds, trail, reversible state, change events
// and explanations. Each narrowing of a domain is a literal on the solver's
// trail, and becomes a clause only if conflict analysis asks.
//
// Each client has an interface of its own. The search has a [Kernel]. A
// [Propagator] is posted through a [Builder], runs on a [State] and explains to
// an [Explanation]. All four can read the current domains.
//
// Ohrimenko, Stuckey and Codish, "Propagation via lazy clause generation"
// (2009); Feydy and Stuckey, "Lazy clause generation reengineered" (2009).
package integer

import (
	"context"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/engine"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

type (
	// Kernel answers the search's questions about a model's variables, whatever
	// represents them. While the compiler's bits do for all, the solver gets no
	// theory, so pure CNF pays nothing.
	Kernel struct{ Builder }
	// Builder adds integers, literals, clauses and propagators, at the root.
	Builder struct{ *store }
	// State is how a running propagator makes inferences.
	State struct{ *store }
	// Explanation gathers what an earlier inference rested on.
	Explanation struct{ *store }
)

// store is what the four interfaces share. Its exported methods only read.
type store struct {
	sat    *sat.Solver
	model  *model.Model
	bits   []Bits // by model.Var
	tuning engine.Tuning

	sideOf    []Side // by model.Var; constantSide until it is tracked
	integers  []integer
	committed int       // the integers before this one have their literals
	bounds    []bound   // by side
	lower     []int64   // by side; apart from bounds because it is read most
	summaries []summary // by side

	literals
	trail
	schedule
	differences
	sums []runningSum
	branching

	// ticks measures the propagators' work, at about one for each variable visited.
	ticks, charged int64
	installed      bool
}

// New returns the kernel of a solver that has the compiler's clauses. compiled
// gives the bits of each variable, if it has any. Search may start after Commit.
func New(solver *sat.Solver, reduced *model.Model, compiled []decode.Integer, tuning engine.Tuning) Kernel {
	s := &store{sat: solver, model: reduced, bits: make([]Bits, len(compiled)), tuning: tuning, sideOf: make([]Side, len(compiled))}
	s.hooks, s.equalities, s.nextCollection = make([]hook, 1), map[equality]cnf.Lit{}, tuning.TemporaryLiterals
	s.propagators = []registration{premisesID: {Propagator: premises{}}, differencesID: {Propagator: &s.differences}}
	k := Kernel{Builder{s}}
	k.NewInteger(model.Interval(0, 0))
	for v, x := range compiled {
		if s.bits[v].Integer = x; !x.Spelled() {
			k.View(model.Var(v).Term())
		}
	}
	return k
}

// Commit gives new integers their literals, and makes what has been built part of
// the search. It fails only if ctx ends, and the solver is then useless.
func (s Builder) Commit(ctx context.Context) error {
	for s.committed < len(s.integers) && ctx.Err() == nil {
		s.commitNext()
	}
	if !s.installed && (len(s.integers) > 1 || len(s.propagators) > int(differencesID)+1) {
		s.installed = true
		s.sat.SetTheory(theory(s))
	}
	return ctx.Err()
}

// Tuning returns the engine's constants.
func (s *store) Tuning() *engine.Tuning { return &s.tuning }

// Charge counts a propagator's work, at about one for each variable visited.
func (s *store) Charge(ticks int) { s.ticks += int64(ticks) }

// onlyBits reports whether the compiler's bits are all that is known of t.
func (s *store) onlyBits(t model.Term) bool { return !t.IsConst() && s.sideOf[t.Var] == constantSide }

// AtMost returns a literal that holds exactly when t ≤ v. During search, t must
// have a view.
func (k Kernel) AtMost(t model.Term, v int64) cnf.Lit {
	if k.onlyBits(t) {
		return k.bits[t.Var].AtMost(k.sat, t, v)
	}
	return k.Above(k.View(t), v).Not()
}

// RequireAtMost writes clauses for t ≤ v. They use no literal beyond the compiler's
// where it made any, so that a proof can list them as premises.
func (k Kernel) RequireAtMost(sink cnf.Sink, t model.Term, v int64) {
	if !t.IsConst() && k.bits[t.Var].Spelled() {
		k.bits[t.Var].RequireAtMost(sink, t, v)
	} else {
		sink.AddClause([]cnf.Lit{k.AtMost(t, v)})
	}
}

// AppendEqual appends literals that all hold exactly when v has the value.
func (k Kernel) AppendEqual(lits []cnf.Lit, v model.Var, value int64) []cnf.Lit {
	if x := &k.bits[v]; x.Spelled() {
		return x.AppendEqual(lits, v.Term(), value)
	}
	return append(lits, k.AtMost(v.Term(), value), k.AtMost(v.Term(), value-1).Not())
}

// Freeze keeps the solver from eliminating the literals of v.
func (k Kernel) Freeze(v model.Var) {
	for _, l := range k.bits[v].All() {
		k.sat.Freeze(l.Var())
	}
}

// Favour makes v one of the variables that the solver can be told to decide first,
// and reports whether the compiler gave it literals for that.
func (k Kernel) Favour(v model.Var) bool {
	lits := k.bits[v].Equals
	if lits == nil {
		lits = k.bits[v].All()
	}
	for i := range lits {
		k.sat.Favour(lits[len(lits)-1-i].Var())
	}
	return len(lits) > 0
}

// Values returns every variable's value in the solver's last solution.
func (k Kernel) Values() []int64 {
	values, assignment := make([]int64, len(k.sideOf)), k.sat.Model()
	for v, x := range k.sideOf {
		if k.bits[v].Spelled() {
			values[v], _ = k.bits[v].Value(assignment) // the caller checks the solution
		} else {
			values[v] = k.solution[x.integer()]
		}
	}
	return values
}

// Prefer makes the next decisions on v lead to a value, until the solver learns better.
func (k Kernel) Prefer(v model.Var, value int64) {
	k.hint(v, value)
	for l := range k.bits[v].phases(value) {
		k.sat.SetPhase(l)
	}
}

// Guide makes decisions follow a solution, or with nil values leaves them to the
// solver. Without an assignment, the solver's other variables keep their phases.
func (k Kernel) Guide(values []int64, assignment cnf.Assignment) {
	for i := range k.integers {
		k.integers[i].hinted = false
	}
	for v, value := range values {
		k.hint(model.Var(v), value)
	}
	if values != nil && assignment == nil {
		assignment = make(cnf.Assignment, k.sat.NumVars()+1)
		for v := 1; v < len(assignment); v++ {
			assignment[v] = !k.sat.Phase(cnf.Var(v)).Negated()
		}
		for v, value := range values {
			for l := range k.bits[v].phases(value) {
				assignment[l.Var()] = !l.Negated()
			}
		}
	}
	k.sat.Guide(assignment)
}

func (s *store) hint(v model.Var, value int64) {
	if x := s.sideOf[v]; x != constantSide {
		n := &s.integers[x.integer()]
		n.hint, n.hinted = value, true
	}
}
