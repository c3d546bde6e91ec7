package encode

import (
	"context"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/emit"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/model"
)

// Encoding is a compiled model. Its methods are safe for concurrent use.
type Encoding struct{ c *compiler }

// Layout describes the clauses that Emit wrote.
type Layout struct {
	Variables, Clauses int
	// Integers has the bits of each variable of the reduced model. One that only
	// deferred constraints use has none, and neither has an omitted objective.
	Integers []decode.Integer
	// Used is the highest variable that occurs in a clause.
	Used int
}

// Reduced returns the model that presolve left, which the clauses encode. Which
// variables and constraints it has may differ from one release to the next.
func (e *Encoding) Reduced() *model.Model { return e.c.reduced.Model }

// Term returns a variable of the source model as a term of the reduced one. It
// is exact for shown variables, unless [Search.Relax] was set.
func (e *Encoding) Term(source model.Var) model.Term { return e.c.reduced.Terms[source] }

// Restore turns a solution of the reduced model into one of the source model.
func (e *Encoding) Restore(reduced []int64) []int64 {
	return e.c.reduced.Restore(e.c.withOmittedSums(reduced))
}

// Deferred returns the reduced constraints that are left to propagators.
func (e *Encoding) Deferred() []model.Constraint { return e.withPropagator(false) }

// Reinforced returns the reduced constraints that the clauses enforce, and on
// which a propagator is worth running as well.
func (e *Encoding) Reinforced() []model.Constraint { return e.withPropagator(true) }

func (e *Encoding) withPropagator(andClauses bool) []model.Constraint {
	var constraints []model.Constraint
	for i, r := range e.c.plan.Routes {
		if r.Propagator && r.Clauses == andClauses && !e.Unsatisfiable() {
			constraints = append(constraints, e.c.m.Constraints[i])
		}
	}
	return constraints
}

// Warnings returns where a forced encoding had to give way.
func (e *Encoding) Warnings() model.Diagnostics { return e.c.warnings }

// Unsatisfiable reports whether compiling showed that there is no solution.
// Emit then writes two opposite unit clauses.
func (e *Encoding) Unsatisfiable() bool { return e.c.p.Failed() }

// Emit writes the clauses, the same each time, over variables numbered from 1.
func (e *Encoding) Emit(ctx context.Context, sink cnf.Sink) (*Layout, error) {
	return e.c.emit(ctx, emit.New(e.c.p, sink))
}

func (c *compiler) emit(ctx context.Context, out *emit.Emitter) (*Layout, error) {
	integers := make([]decode.Integer, len(c.reduced.Model.Variables))
	for v := range integers {
		if c.p.Failed() {
			integers[v].Values = []int64{c.m.Variables[v].Domain.Min()}
		} else {
			integers[v] = c.variables[v].expose(out)
		}
	}
	if err := out.Run(ctx); err != nil {
		return nil, err
	}
	return &Layout{out.Variables(), out.Clauses(), integers, out.Used()}, nil
}

func (v *variable) expose(out *emit.Emitter) decode.Integer {
	all := func(lits []cnf.Lit) []cnf.Lit { return lists.Map(lits, out.Expose) }
	switch v.form {
	case plan.NoForm:
		return decode.Integer{}
	case plan.BooleanForm:
		return decode.Integer{Values: []int64{0, 1}, AtLeast: []cnf.Lit{cnf.True, out.Expose(v.lit)}}
	case plan.BinaryForm:
		return decode.Integer{Bits: all(v.binary.bits), Base: v.binary.base}
	default:
		integer := decode.Integer{Values: v.unary.Values, AtLeast: all(v.unary.AtLeast)}
		if v.unary.HasAllDirect() {
			integer.Equals = all(v.unary.Equals)
		}
		return integer
	}
}
