package search

import (
	"context"
	"errors"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/external"
	"github.com/waggle-solver/waggle/model"
)

var errNoBetter = errors.New("a solution does not meet the bound that it was found under")

// plainSearch meets a goal with a solver that can only take clauses and solve.
type plainSearch struct {
	team     *team
	encoding *encode.Encoding
	layout   *encode.Layout
	solver   external.Solver
}

func (p *plainSearch) run(ctx context.Context) (err error) {
	defer func() { err = errors.Join(err, p.unload()) }()
	if err := p.load(ctx); err != nil {
		return err
	}
	if p.team.optimising() {
		return p.optimise(ctx)
	}
	return p.enumerate(ctx)
}

func (p *plainSearch) load(ctx context.Context) error {
	if err := p.unload(); err != nil {
		return err
	}
	fresh, err := p.team.options.NewSolver()
	if err != nil {
		return err
	}
	p.solver = fresh
	if p.layout, err = p.encoding.Emit(ctx, p.solver); err == nil {
		p.team.loaded(p.layout.Variables, p.layout.Clauses)
	}
	return err
}

func (p *plainSearch) unload() error {
	if p.solver == nil {
		return nil
	}
	used := p.solver
	p.solver = nil
	return used.Close()
}

// solve returns a solution exactly when the status is Satisfiable.
func (p *plainSearch) solve(ctx context.Context) (decode.Status, *solution, error) {
	status, assignment, err := p.solver.Solve(ctx)
	if status != decode.Satisfiable {
		return status, nil, err
	}
	values, err := valuesOf(p.layout.Integers, assignment)
	if err != nil {
		return decode.Unknown, nil, err
	}
	return status, p.team.solutionOf(p.encoding, values, assignment), nil
}

func (p *plainSearch) enumerate(ctx context.Context) error {
	for {
		status, s, err := p.solve(ctx)
		if status == decode.Unsatisfiable {
			p.team.finish()
		}
		if s == nil || !p.team.list(s, 0) {
			return err
		}
		var pins []cnf.Lit
		for _, v := range p.team.shown {
			pins = appendPins(pins, p.layout.Integers[v], s.values[v])
		}
		p.solver.AddClause(negations(pins))
	}
}

// optimise lengthens its stride until it asks for too much, and then bisects.
// A bound cannot be taken back, so each such refusal costs a fresh solver.
func (p *plainSearch) optimise(ctx context.Context) error {
	cost := costOf(p.encoding.Reduced().Goal)
	var stride stride
	var target int64
	for best := (*solution)(nil); ctx.Err() == nil; best = p.team.incumbent() {
		if best != nil {
			target = stride.target(best.cost, p.team.lowerBound())
			p.requireAtMost(cost, target)
		}
		status, s, err := p.solve(ctx)
		switch {
		case status == decode.Unknown:
			return err
		case s != nil && best == nil:
			p.team.improve(s)
		case s != nil && s.cost > target:
			return errNoBetter
		case s != nil:
			stride.hit(best.cost, s.cost)
			p.team.improve(s)
		case best == nil || target == best.cost-1:
			p.team.finish()
		default:
			p.team.raise(target + 1)
			if err := p.load(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *plainSearch) requireAtMost(t model.Term, v int64) {
	require(p.solver, p.layout.Integers[t.Var], boundOf(t, v), cnf.False)
}
