package explain

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/engine/spelling"
	"github.com/waggle-solver/waggle/model"
)

// What the model with switches may cost before a full search takes over.
const (
	switchedClauses   = 3_000_000
	switchedConflicts = 30_000 // for one call
)

// shrinkByCores tries to do without each suspect in turn, on one solver, and
// after each success keeps only the suspects in the core.
func (e *explainer) shrinkByCores(ctx context.Context) error {
	solver := sat.New(sat.Options{})
	switches, err := e.load(ctx, solver)
	if switches == nil {
		return unlessRefused(err)
	}
	var omitted *suspect // none at first, for a core of the whole
	for {
		var assumptions []cnf.Lit
		for _, s := range e.suspects {
			if s != omitted && !s.needed {
				assumptions = append(assumptions, switches[s])
			}
		}
		switch status := solver.Solve(ctx, assumptions, sat.Budget{Conflicts: switchedConflicts}); {
		case status == sat.Unsat:
			e.keepCore(solver, switches)
		case status == sat.Sat && omitted != nil:
			omitted.needed = true
			solver.AddClause([]cnf.Lit{switches[omitted]})
		default:
			return ctx.Err()
		}
		next := slices.IndexFunc(e.suspects, func(s *suspect) bool { return !s.needed })
		if next < 0 {
			return nil
		}
		omitted = e.suspects[next]
	}
}

func (e *explainer) keepCore(solver *sat.Solver, switches map[*suspect]cnf.Lit) {
	core := slices.Sorted(slices.Values(solver.Core()))
	e.suspects = slices.DeleteFunc(e.suspects, func(s *suspect) bool {
		_, inCore := slices.BinarySearch(core, switches[s])
		if !inCore && !s.needed {
			solver.AddClause([]cnf.Lit{switches[s].Not()})
		}
		return !inCore && !s.needed
	})
}

// load gives solver the suspects, each under a literal of its own that switches
// it on. It returns no literals if the model is too large.
func (e *explainer) load(ctx context.Context, solver *sat.Solver) (map[*suspect]cnf.Lit, error) {
	m := e.modelOf(nil)
	variables := make([]model.Var, len(e.suspects))
	for i, s := range e.suspects {
		variables[i] = newBool(m, true)
		for _, c := range s.constraints {
			postUnder(m, variables[i].Term(), e.source.Constraints[c])
		}
	}
	options := e.options
	options.MaxClauses, options.CEP = switchedClauses, encode.CEPOff
	encoding, err := encode.Compile(ctx, m, options)
	if err != nil || encoding.Unsatisfiable() {
		return nil, err
	}
	layout, err := encoding.Emit(ctx, solver)
	if err != nil {
		return nil, err
	}
	solver.Reserve(layout.Variables)

	// The compiler may fix switches or merge them, so each gets a fresh literal.
	switches := map[*suspect]cnf.Lit{}
	for i, s := range e.suspects {
		switches[s] = solver.NewVar().Lit()
		solver.AddClause([]cnf.Lit{switches[s].Not(), truth(encoding.Term(variables[i]), layout)})
	}
	return switches, nil
}

// truth returns the literal of a Boolean of the reduced model.
func truth(t model.Term, layout *encode.Layout) cnf.Lit {
	l := cnf.False
	if !t.IsConst() {
		l = spelling.Truth(layout.Integers[t.Var])
	}
	if t.Offset == 1 {
		return l.Not()
	}
	return l
}

func newBool(m *model.Model, shown bool) model.Var {
	return m.Declare(model.Variable{Domain: model.Interval(0, 1), Bool: true, Shown: shown})
}

// postUnder adds on ⇒ c.
func postUnder(m *model.Model, on model.Term, c model.Constraint) {
	if c.Mode == model.Hold {
		c.Mode, c.Control = model.Implied, on
		m.Constraints = append(m.Constraints, c)
		return
	}
	outer, inner := c.Control, newBool(m, false).Term()
	implies := func(a, b model.Term) model.Constraint {
		return model.Constraint{Op: model.Or, Statement: c.Statement, Args: []model.Arg{model.List(on.Not(), a.Not(), b)}}
	}
	c.Control = inner
	m.Constraints = append(m.Constraints, c, implies(outer, inner))
	if c.Mode == model.Reified {
		m.Constraints = append(m.Constraints, implies(inner, outer))
	}
}
