// Package enumerate lists the solutions of a model.
//
// Blocking each solution with a clause leaves the solver all its freedom, which
// is what matters while solutions are hard to find. But every such clause slows
// all later propagation. So once solutions prove plentiful, the rest of the
// space is walked as a tree of decisions on the shown variables, which needs no
// memory of the solutions (as in Gebser, Kaufmann and Schaub, CPAIOR 2009).
package enumerate

import (
	"context"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/pool"
)

// Lister gives one solver's solutions to the pool.
type Lister struct {
	*native.Solver
	// proving says that a proof needs blocking clauses to the end.
	proving bool
	// blocked counts the pool's early solutions that the solver has been told of.
	blocked int
}

// New prepares the shown variables for enumeration.
func New(s *native.Solver, proving bool) *Lister {
	if s.Pool.Goal.Count != 1 {
		for _, v := range s.Pool.Shown {
			s.Kernel.Freeze(v)
		}
	}
	return &Lister{Solver: s, proving: proving}
}

// ListFound lists and blocks the solver's last solution, and reports whether more are wanted.
func (l *Lister) ListFound() bool {
	s := l.Solution()
	more := l.Pool.List(s, l.Thread)
	if more {
		l.Premises.AddClause(l.blocking(s))
	}
	return more
}

// CatchUp blocks the solutions of other threads, and reports whether blocking goes on.
func (l *Lister) CatchUp() bool {
	count, early := l.Pool.Listed()
	for ; l.blocked < len(early); l.blocked++ {
		l.SAT.AddClause(l.blocking(early[l.blocked]))
	}
	return l.keepsBlocking(count)
}

func (l *Lister) keepsBlocking(solutions int64) bool {
	return solutions < l.Pool.Tuning.BlockedSolutions || l.proving
}

// ListSome lists and blocks solutions for some conflicts; 0 is no limit.
func (l *Lister) ListSome(ctx context.Context, conflicts int64) (found bool) {
	var last []cnf.Lit
	status := l.SAT.Enumerate(ctx, nil, sat.Budget{Conflicts: conflicts}, func() ([]cnf.Lit, bool) {
		found = true
		s := l.Solution()
		if !l.Pool.List(s, l.Thread) {
			return nil, false
		}
		block := l.blocking(s)
		if count, _ := l.Pool.Listed(); !l.keepsBlocking(count) {
			last = block
			return nil, false
		}
		if l.ProofCNF != nil {
			l.ProofCNF.AddClause(block)
		}
		return block, true
	})
	l.Meter(l.SAT.Stats())
	if last != nil {
		l.SAT.AddClause(last)
	}
	if status == sat.Unsat {
		l.Pool.Finish()
	}
	return found
}

func (l *Lister) pinsOf(s *pool.Solution) []cnf.Lit {
	var pins []cnf.Lit
	for _, v := range l.Pool.Shown {
		pins = l.Kernel.AppendEqual(pins, v, s.Values[v])
	}
	return pins
}

// blocking returns the clause that some shown variable differs from s.
func (l *Lister) blocking(s *pool.Solution) []cnf.Lit { return native.Negations(l.pinsOf(s)) }
