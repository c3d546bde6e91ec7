package waggle

import (
	"errors"

	"github.com/waggle-solver/waggle/internal/engine/external"
	"github.com/waggle-solver/waggle/internal/search"
)

// forSearch translates settled options. It finds out now, before any long
// compile, whether the solver can be had.
func (o Options) forSearch() (search.Options, error) {
	options := search.Options{Seed: o.Seed, Threads: o.Threads, Free: o.FreeSearch, LP: search.LP(o.LP)}
	if o.Proof != nil {
		options.Proof, options.ProofCNF = o.Proof.DRAT, o.Proof.CNF
	}
	if o.native() {
		return options, nil
	}
	options.NewSolver = func() (external.Solver, error) {
		s, err := external.New(external.Options{Name: o.Solver, Command: o.SolverCommand, Seed: o.Seed})
		if _, ok := errors.AsType[*external.OptionError](err); ok {
			return nil, &UsageError{err.Error()}
		}
		return s, err
	}
	trial, err := options.NewSolver()
	if err != nil {
		return options, err
	}
	return options, trial.Close()
}
