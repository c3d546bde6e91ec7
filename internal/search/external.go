package search

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/engine/external"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/internal/search/structure"
	"github.com/waggle-solver/waggle/model"
)

// externalSearch meets a goal with a solver that can only take clauses and solve.
type externalSearch struct {
	*job
	integers []integer.Bits
	solver   external.Solver
}

func (e *externalSearch) run(ctx context.Context) (err error) {
	defer func() { err = errors.Join(err, e.unload()) }()
	if err := e.load(ctx); err != nil {
		return err
	}
	var hinted *pool.Solution
	if e.pinHints() {
		_, hinted, err = e.solve(ctx)
		switch {
		case err != nil:
			return err
		case hinted == nil:
		case e.pool.Optimising():
			e.pool.Improve(hinted)
		case !e.pool.List(hinted, 0):
			return nil
		}
		if err := e.load(ctx); err != nil {
			return err
		}
	}
	if e.pool.Optimising() {
		return e.optimise(ctx, hinted)
	}
	return e.enumerate(ctx, hinted)
}

// pinHints adds the hints as clauses, and reports whether it did. They must give
// every shown variable: such a solver takes no budget, and a partial hint may be
// as hard as the model.
func (e *externalSearch) pinHints() bool {
	var pins []cnf.Lit
	hinted := map[model.Var]bool{}
	for _, hint := range e.pool.Encoding.Reduced().Goal.Hints {
		if !hinted[hint.Var] {
			pins, hinted[hint.Var] = e.integers[hint.Var].AppendEqual(pins, hint.Var.Term(), hint.Value), true
		}
	}
	if len(hinted) == 0 || slices.Contains(pins, cnf.False) || slices.ContainsFunc(e.pool.Shown, func(v model.Var) bool { return !hinted[v] }) {
		return false
	}
	for _, pin := range pins {
		if pin != cnf.True {
			e.solver.AddClause([]cnf.Lit{pin})
		}
	}
	return true
}

func (e *externalSearch) load(ctx context.Context) error {
	if err := e.unload(); err != nil {
		return err
	}
	fresh, err := e.NewSolver()
	if err != nil {
		return err
	}
	e.solver = fresh
	layout, err := e.pool.Encoding.Emit(ctx, e.solver)
	if err != nil {
		return err
	}
	e.integers = make([]integer.Bits, len(layout.Integers))
	for v, x := range layout.Integers {
		e.integers[v].Integer = x
	}
	e.pool.Loaded(layout.Variables, layout.Clauses)
	return nil
}

func (e *externalSearch) unload() error {
	if e.solver == nil {
		return nil
	}
	used := e.solver
	e.solver = nil
	return used.Close()
}

// solve returns a solution exactly when the status is Satisfiable.
func (e *externalSearch) solve(ctx context.Context) (decode.Status, *pool.Solution, error) {
	status, assignment, err := e.solver.Solve(ctx)
	if status != decode.Satisfiable {
		return status, nil, err
	}
	values := make([]int64, len(e.integers))
	for v, x := range e.integers {
		var ok bool
		if values[v], ok = x.Value(assignment); !ok {
			return decode.Unknown, nil, fmt.Errorf("the bits of variable %d of the reduced model stand for no value", v)
		}
	}
	return status, e.pool.SolutionOf(e.pool.Encoding, values, assignment), nil
}

func (e *externalSearch) enumerate(ctx context.Context, listed *pool.Solution) error {
	for {
		if listed != nil {
			var pins []cnf.Lit
			for _, v := range e.pool.Shown {
				pins = e.integers[v].AppendEqual(pins, v.Term(), listed.Values[v])
			}
			e.solver.AddClause(native.Negations(pins))
		}
		status, s, err := e.solve(ctx)
		if status == decode.Unsatisfiable {
			e.pool.Finish()
		}
		if s == nil || !e.pool.List(s, 0) {
			return err
		}
		listed = s
	}
}

// optimise lengthens its stride until it asks for too much, and then bisects.
// A bound cannot be taken back, so each such refusal costs a fresh solver.
func (e *externalSearch) optimise(ctx context.Context, first *pool.Solution) error {
	cost := structure.CostOf(e.pool.Encoding.Reduced().Goal)
	var stride native.Stride
	var target int64
	for best := first; ctx.Err() == nil; best = e.pool.Incumbent() {
		if best != nil {
			target = stride.Target(best.Cost, e.pool.LowerBound())
			e.integers[cost.Var].RequireAtMost(e.solver, cost, target)
		}
		status, s, err := e.solve(ctx)
		switch {
		case status == decode.Unknown:
			return err
		case s != nil && best == nil:
			e.pool.Improve(s)
		case s != nil:
			native.CheckProgress(target, s)
			stride.Hit(best.Cost, s.Cost)
			e.pool.Improve(s)
		case best == nil || target == best.Cost-1:
			e.pool.Finish()
		default:
			e.pool.Raise(target + 1)
			if err := e.load(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}
