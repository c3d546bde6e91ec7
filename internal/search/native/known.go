package native

// A wrong optimum does not show on models that are small enough to enumerate. So a test
// may give the pool a solution, and every solver then checks its rows, cuts, explanations
// and learnt clauses against it, until it is told to beat that solution.

import (
	"context"
	"errors"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/internal/engine/lp"
	"github.com/waggle-solver/waggle/internal/engine/lp/relax"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// audit has a twin of the solver extend the known solution to all its literals.
func (s *Solver) audit(ctx context.Context) error {
	twin, err := load(ctx, Setup{Pool: s.Pool, Encoding: s.Encoding, Grid: s.Grid}, sat.Options{Disable: sat.Inprocessing})
	if err != nil {
		return err
	}
	var pins []cnf.Lit
	for v, value := range s.Pool.Known {
		pins = twin.Kernel.AppendEqual(pins, model.Var(v), value)
	}
	if twin.Solve(ctx, pins, 0) == sat.Unsat {
		return errors.New("the known solution is refused")
	}
	s.Kernel.Audit([]integer.Witness{twin.Kernel.Witness()})
	return ctx.Err()
}

// NewProgram returns the linear program of a relaxation of the solver's model.
func (s *Solver) NewProgram(relaxation *relax.Relaxation, tuning lp.Tuning) *lp.Program {
	program := lp.New(relaxation, tuning)
	if s.Pool.Known != nil {
		program.Audit(s.Pool.Known)
	}
	return program
}
