package search

import (
	"context"
	"fmt"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/lazy"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// engine is a native solver that holds an encoding, and can be spoken to in
// terms of the reduced model.
type engine struct {
	team     *team
	encoding *encode.Encoding
	reduced  *model.Model
	layout   encode.Layout
	solver   *sat.Solver
	// premises takes the clauses that a proof has to list.
	premises cnf.Sink
	// store is nil as long as clauses do everything.
	store   *lazy.Store
	bounds  map[variableBound]cnf.Lit
	guiding *solution
	meter   func(sat.Stats)
}

type variableBound struct {
	variable model.Var
	limit    int64
}

// newEngine loads a solver. It trades clauses through x, unless that is nil.
func newEngine(ctx context.Context, t *team, encoding *encode.Encoding, options sat.Options, x *exchange) (*engine, error) {
	e := &engine{team: t, encoding: encoding, reduced: encoding.Reduced(), bounds: map[variableBound]cnf.Lit{}, meter: t.meter()}
	if x != nil {
		x.join(&options, &e.layout.Variables)
	}
	options.Progress = e.meter
	e.solver = sat.New(options)
	e.premises = t.premises(e.solver, options)
	layout, err := encoding.Emit(ctx, e.premises)
	if err != nil {
		return nil, err
	}
	e.layout = *layout
	e.solver.Reserve(layout.Variables)
	unspelled := func(x decode.Integer) bool { return !x.Spelled() }
	if !encoding.Unsatisfiable() && (propagators(encoding) > 0 || slices.ContainsFunc(layout.Integers, unspelled)) {
		if err := e.attachStore(ctx); err != nil {
			return nil, err
		}
	}
	t.loaded(layout.Variables, layout.Clauses)
	return e, nil
}

func propagators(encoding *encode.Encoding) int {
	return len(encoding.Deferred()) + len(encoding.Reinforced())
}

func (e *engine) attachStore(ctx context.Context) (err error) {
	if e.store == nil {
		e.store, err = lazy.New(ctx, e.solver, e.reduced, e.layout.Integers, e.encoding.Deferred(), e.encoding.Reinforced())
	}
	return err
}

// premises returns where the clauses of a solver with the given options go.
func (t *team) premises(s *sat.Solver, options sat.Options) cnf.Sink {
	if options.Proof == nil || t.options.ProofCNF == nil {
		return s
	}
	return tee{s, t.options.ProofCNF}
}

type tee [2]cnf.Sink

func (t tee) AddClause(lits []cnf.Lit) {
	t[0].AddClause(lits)
	t[1].AddClause(lits)
}

// solve searches for at most the given conflicts; 0 is no limit.
func (e *engine) solve(ctx context.Context, assumptions []cnf.Lit, conflicts int64) sat.Status {
	return e.solveWithin(ctx, assumptions, sat.Budget{Conflicts: conflicts})
}

func (e *engine) solveWithin(ctx context.Context, assumptions []cnf.Lit, budget sat.Budget) sat.Status {
	// A call that ends at once must still count for something.
	e.solver.Charge(callTicks + len(assumptions))
	status := e.solver.Solve(ctx, assumptions, budget)
	e.meter(e.solver.Stats())
	return status
}

const callTicks = 100

func (e *engine) conflicts() int64 { return e.solver.Stats().Conflicts }

func (e *engine) ticks() int64 { return e.solver.Stats().Ticks }

// solution reads what the solver has just found.
func (e *engine) solution() *solution {
	assignment := e.solver.Model()[:e.layout.Variables+1]
	e.solver.Charge(len(assignment)/4 + len(e.reduced.Variables) + len(e.reduced.Constraints))
	if e.store != nil {
		return e.team.solutionOf(e.encoding, e.store.Values(), assignment)
	}
	values, err := valuesOf(e.layout.Integers, assignment)
	if err != nil {
		panic(err) // the native solver's assignments satisfy its clauses
	}
	return e.team.solutionOf(e.encoding, values, assignment)
}

func valuesOf(integers []decode.Integer, assignment cnf.Assignment) ([]int64, error) {
	values := make([]int64, len(integers))
	for v, x := range integers {
		var ok bool
		if values[v], ok = x.Value(assignment); !ok {
			return nil, fmt.Errorf("the bits of variable %d of the reduced model spell no value", v)
		}
	}
	return values, nil
}

// atMost returns a literal that holds exactly when t ≤ v.
func (e *engine) atMost(t model.Term, v int64) cnf.Lit {
	b := boundOf(t, v)
	if t.IsConst() {
		return negateIf(b.negated, cnf.True)
	}
	x := e.layout.Integers[t.Var]
	if !x.Spelled() {
		return e.store.AtMost(t, v)
	}
	key := variableBound{t.Var, b.limit}
	l, known := e.bounds[key]
	if !known {
		l = defineAtMost(e.solver, x, b.limit)
		e.bounds[key] = l
	}
	return negateIf(b.negated, l)
}

// requireAtMost makes t ≤ v hold for good.
func (e *engine) requireAtMost(t model.Term, v int64) {
	if t.IsConst() || !e.layout.Integers[t.Var].Spelled() {
		e.premises.AddClause([]cnf.Lit{e.atMost(t, v)})
		return
	}
	require(e.premises, e.layout.Integers[t.Var], boundOf(t, v), cnf.False)
}

// appendPins appends literals that all hold exactly when v has the value.
func (e *engine) appendPins(pins []cnf.Lit, v model.Var, value int64) []cnf.Lit {
	if x := e.layout.Integers[v]; x.Spelled() {
		return appendPins(pins, x, value)
	}
	return append(pins, e.store.AtMost(v.Term(), value), e.store.AtMost(v.Term(), value-1).Not())
}

// precedes returns a literal that implies x + gap ≤ y, if it can.
func (e *engine) precedes(x model.Term, gap int64, y model.Term) (cnf.Lit, bool) {
	if e.store == nil {
		return cnf.True, false
	}
	return e.store.Precedes(x, gap, y), true
}

// hold keeps v available for questions during search.
func (e *engine) hold(v model.Var) {
	x := e.layout.Integers[v]
	if !x.Spelled() {
		e.store.Track(v.Term())
	}
	for _, l := range bitsOf(x) {
		e.solver.Freeze(l.Var())
	}
}

// prefer makes the next decisions on v lead to a value, until the solver learns
// better.
func (e *engine) prefer(v model.Var, value int64) {
	if e.store != nil {
		e.store.HintVar(v, value)
	}
	for l := range spell(e.layout.Integers[v], value) {
		e.solver.SetPhase(l)
	}
}

// guide makes decisions follow s, or with nil leaves them to the solver. The
// solutions close to a good one are far likelier to be good (Demirović, Chu and
// Stuckey, "Solution-based phase saving for CP", CP 2018).
func (e *engine) guide(s *solution) {
	if s == e.guiding {
		return
	}
	if e.guiding = s; s == nil {
		if e.solver.Guide(nil); e.store != nil {
			e.store.Hint(nil)
		}
		return
	}
	assignment := s.assignment
	if s.encoding != e.encoding {
		assignment = e.translate(s)
	}
	if e.solver.Guide(assignment); e.store != nil {
		e.store.Hint(s.values)
	}
}

// translate spells a solution of another encoding. The variables that spell
// nothing keep their phases.
func (e *engine) translate(s *solution) cnf.Assignment {
	assignment := make(cnf.Assignment, e.layout.Variables+1)
	for v := 1; v < len(assignment); v++ {
		assignment[v] = !e.solver.Phase(cnf.Var(v)).Negated()
	}
	for v, x := range e.layout.Integers {
		for l := range spell(x, s.values[v]) {
			assignment[l.Var()] = !l.Negated()
		}
	}
	return assignment
}
