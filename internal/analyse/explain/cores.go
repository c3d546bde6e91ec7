package explain

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/internal/engine/sat"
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
	if len(e.undecided()) == 0 {
		return nil
	}
	w, err := e.switchable(ctx)
	if w == nil {
		return unlessRefused(err)
	}
	var omitted *suspect // none at first, for a core of the whole
	for {
		var assumptions []cnf.Lit
		for _, s := range e.suspects {
			if s.needed {
				w.solver.AddClause([]cnf.Lit{w.switches[s]})
			} else if s != omitted {
				assumptions = append(assumptions, w.switches[s])
			}
		}
		switch status := w.solver.Solve(ctx, assumptions, sat.Budget{Conflicts: switchedConflicts}); {
		case status == sat.Unsat:
			e.keepCore(w)
		case status == sat.Sat && omitted != nil:
			omitted.needed = true
			e.rotate(ctx, w.solution())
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

func (e *explainer) keepCore(w *switched) {
	core := slices.Sorted(slices.Values(w.solver.Core()))
	e.suspects = slices.DeleteFunc(e.suspects, func(s *suspect) bool {
		_, inCore := slices.BinarySearch(core, w.switches[s])
		if !inCore && !s.needed {
			w.solver.AddClause([]cnf.Lit{w.switches[s].Not()})
		}
		return !inCore && !s.needed
	})
}

// switched is a solver that has each suspect under a literal that switches it on.
type switched struct {
	solver   *sat.Solver
	switches map[*suspect]cnf.Lit
	part     *part
	encoding *encode.Encoding
	layout   *encode.Layout
}

// switchable returns nil if the model is too large.
func (e *explainer) switchable(ctx context.Context) (_ *switched, err error) {
	w := &switched{solver: sat.New(sat.Options{}), switches: map[*suspect]cnf.Lit{}, part: e.partOf(e.suspects)}
	m, constraints := &w.part.Model, w.part.Constraints
	m.Constraints = nil
	variables := map[*suspect]model.Var{}
	for _, s := range e.suspects {
		variables[s] = newBool(m, true)
	}
	for i, c := range constraints {
		if s := w.part.owners[i]; s != nil {
			postUnder(m, variables[s].Term(), c)
		} else {
			m.Constraints = append(m.Constraints, c)
		}
	}
	options := e.options
	options.MaxClauses, options.CEP = switchedClauses, encode.CEPOff
	if w.encoding, err = encode.Compile(ctx, m, options); err != nil || w.encoding.Unsatisfiable() {
		return nil, err
	}
	if w.layout, err = w.encoding.Emit(ctx, w.solver); err != nil {
		return nil, err
	}
	w.solver.Reserve(w.layout.Variables)

	// The compiler may fix switches or merge them, so each gets a fresh literal.
	for _, s := range e.suspects {
		w.switches[s] = w.solver.NewVar().Lit()
		w.solver.AddClause([]cnf.Lit{w.switches[s].Not(), truth(w.solver, w.encoding.Term(variables[s]), w.layout)})
	}
	return w, nil
}

// solution returns the solver's last solution as values of the source.
func (w *switched) solution() []int64 {
	reduced := make([]int64, len(w.layout.Integers))
	for v, x := range w.layout.Integers {
		reduced[v], _ = x.Value(w.solver.Model())
	}
	return w.part.toSource(w.encoding.Restore(reduced))
}

// truth returns the literal of a Boolean of the reduced model.
func truth(f integer.Formula, t model.Term, layout *encode.Layout) cnf.Lit {
	var bits integer.Bits
	if !t.IsConst() {
		bits.Integer = layout.Integers[t.Var]
	}
	return bits.AtMost(f, t, 0).Not()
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
