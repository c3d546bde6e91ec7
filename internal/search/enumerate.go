package search

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/sat"
	"github.com/waggle-solver/waggle/model"
)

// Blocking each solution with a clause leaves the solver all its freedom, which
// is what matters while solutions are hard to find. But every such clause slows
// all later propagation. So once solutions prove plentiful, the rest of the
// space is walked as a tree of decisions on the shown variables, which needs no
// memory of the solutions (as in Gebser, Kaufmann and Schaub, CPAIOR 2009).
const plentiful = 1000

// enumerate finds solutions until the team has as many as it wants.
func (w *worker) enumerate(ctx context.Context) {
	if w.team.options.Goal.Count != 1 {
		for _, v := range w.team.shown {
			w.hold(v)
		}
	}
	if w.tryHints(ctx) {
		s := w.solution()
		if !w.team.list(s, w.thread) {
			return
		}
		w.premises.AddClause(w.blocking(s))
	}
	w.addCompleteSearch(func() completeSearch { return w.listSome })
	for blocked := 0; ctx.Err() == nil; w.takeTurn(ctx) {
		count, early := w.team.listed()
		for ; blocked < len(early); blocked++ {
			w.solver.AddClause(w.blocking(early[blocked]))
		}
		w.considerDives(w.listSome)
		if w.leavesBlocking(count) {
			if w.thread == 0 {
				w.walk(ctx)
			}
			return
		}
	}
}

// leavesBlocking reports whether it is time for the tree. A proof needs the
// clauses to the end.
func (w *worker) leavesBlocking(solutions int64) bool {
	return solutions >= plentiful && w.team.options.Proof == nil
}

// listSome lists and blocks solutions for some conflicts.
func (w *worker) listSome(ctx context.Context, conflicts int64) (found bool) {
	if w.team.options.Goal.Count == 1 && len(w.methods.rivals) == 1 && w.store == nil {
		conflicts = 0 // there is nothing to come back for
	}
	var last []cnf.Lit
	status := w.solver.Enumerate(ctx, nil, sat.Budget{Conflicts: conflicts}, func() ([]cnf.Lit, bool) {
		s := w.solution()
		if found = true; !w.team.list(s, w.thread) {
			return nil, false
		}
		block := w.blocking(s)
		if count, _ := w.team.listed(); w.leavesBlocking(count) {
			last = block
			return nil, false
		}
		if proof := w.team.options.ProofCNF; proof != nil {
			proof.AddClause(block)
		}
		return block, true
	})
	w.meter(w.solver.Stats())
	if last != nil {
		w.solver.AddClause(last)
	}
	if status == sat.Unsat {
		w.team.finish()
	}
	return found
}

func (w *worker) pinsOf(s *solution) []cnf.Lit {
	var pins []cnf.Lit
	for _, v := range w.team.shown {
		pins = w.appendPins(pins, v, s.values[v])
	}
	return pins
}

// blocking returns the clause that some shown variable differs from s.
func (w *worker) blocking(s *solution) []cnf.Lit { return negations(w.pinsOf(s)) }

// walk lists the solutions that are not blocked. Its path is a cube; flipped[i]
// says that the solutions on the other side of path[i] are all listed.
func (w *worker) walk(ctx context.Context) {
	splitter := newSplitter(w)
	var path []cnf.Lit
	var flipped []bool
	for {
		switch status, s, branch := splitter.descend(ctx, path); status {
		case sat.Sat:
			if !w.team.list(s, w.thread) {
				return
			}
			path = append(path, branch...)
			flipped = append(flipped, make([]bool, len(branch))...)
		case sat.Unsat:
			// Nothing is left below the deepest literal of the core.
			depth := 0
			for _, l := range w.solver.Core() {
				depth = max(depth, slices.Index(path, l)+1)
			}
			flipped = flipped[:depth]
		default:
			return
		}
		open := len(flipped) - 1
		for open >= 0 && flipped[open] {
			open--
		}
		if open < 0 {
			w.team.finish()
			return
		}
		path, flipped = path[:open+1], flipped[:open+1]
		path[open], flipped[open] = path[open].Not(), true
	}
}

// splitter decides the shown variables before any other, and remembers how.
type splitter struct {
	*worker
	branchings *brancher
	// bits are those of the shown variables, and unspelled those with none.
	bits      []cnf.Lit
	unspelled []model.Term
	made      []splitDecision
}

type splitDecision struct {
	lit cnf.Lit
	// At this level, the bits before scanned all had values.
	level, scanned int
}

func newSplitter(w *worker) *splitter {
	s := &splitter{worker: w}
	for _, v := range w.team.shown {
		if x := w.layout.Integers[v]; x.Spelled() {
			s.bits = append(s.bits, bitsOf(x)...)
		} else {
			s.unspelled = append(s.unspelled, v.Term())
		}
	}
	branchings := slices.Clone(w.reduced.Goal.Branchings)
	for i, b := range branchings {
		branchings[i].Terms = slices.DeleteFunc(slices.Clone(b.Terms), func(t model.Term) bool {
			return t.IsConst() || !w.reduced.Variables[t.Var].Shown
		})
	}
	s.branchings = newBrancher(w.engine, branchings, w.random)
	return s
}

// descend finds a solution under a cube, and a branch: literals on the shown
// variables that, with the cube, leave them no other values.
func (s *splitter) descend(ctx context.Context, cube []cnf.Lit) (sat.Status, *solution, []cnf.Lit) {
	const easyConflicts = 100
	s.made = s.made[:0]
	s.branchings.forget()
	s.solver.SetBrancher(s.next)
	status := s.solve(ctx, cube, easyConflicts)
	s.solver.SetBrancher(nil)
	easy := status != sat.Unknown
	if !easy {
		status = s.solve(ctx, cube, 0)
	}
	if status != sat.Sat {
		return status, nil, nil
	}
	found := s.solution()
	if !easy {
		return status, found, without(s.pinsOf(found), cube)
	}
	branch := make([]cnf.Lit, len(s.made))
	for i, d := range s.made {
		branch[i] = d.lit
	}
	return status, found, branch
}

func (s *splitter) next() (cnf.Lit, bool) {
	level, scanned := s.solver.Level(), 0
	for len(s.made) > 0 && s.made[len(s.made)-1].level >= level {
		s.made = s.made[:len(s.made)-1]
	}
	if len(s.made) > 0 {
		scanned = s.made[len(s.made)-1].scanned
	}
	l, open := s.branchings.next()
	for ; !open && scanned < len(s.bits); scanned++ {
		if bit := s.bits[scanned]; s.solver.Value(bit) == sat.Unassigned {
			l, open = s.solver.Phase(bit.Var()), true
			break
		}
	}
	for i := 0; !open && i < len(s.unspelled); i++ {
		if lo, hi := s.store.Bounds(s.unspelled[i]); lo < hi {
			l, open = s.store.AtMost(s.unspelled[i], midpoint(lo, hi)), true
		}
	}
	if open {
		s.made = append(s.made, splitDecision{l, level, scanned})
	}
	return l, open
}
