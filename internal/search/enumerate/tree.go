package search

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// splitter decides the shown variables before any other, and remembers how.
type splitter struct {
	*worker
	// patience is the conflicts after which a cube is left to the solver's own
	// choice of decisions.
	patience   int64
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
	s := &splitter{worker: w, patience: shortestTurn}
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

// walk lists the solutions that are not blocked. Its path is a cube; flipped[i]
// says that the solutions on the other side of path[i] are all listed.
func (s *splitter) walk(ctx context.Context) {
	var path []cnf.Lit
	var flipped []bool
	for {
		switch status, found, branch := s.descend(ctx, path); status {
		case sat.Sat:
			if !s.team.list(found, s.thread) {
				return
			}
			path = append(path, branch...)
			flipped = append(flipped, make([]bool, len(branch))...)
		case sat.Unsat:
			// Nothing is left below the deepest literal of the core.
			depth := 0
			for _, l := range s.solver.Core() {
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
			s.team.finish()
			return
		}
		path, flipped = path[:open+1], flipped[:open+1]
		path[open], flipped[open] = path[open].Not(), true
	}
}

// descend finds a solution under a cube, and a branch: literals on the shown
// variables that, with the cube, leave them no other values.
func (s *splitter) descend(ctx context.Context, cube []cnf.Lit) (sat.Status, *solution, []cnf.Lit) {
	s.made = s.made[:0]
	s.branchings.forget()
	s.solver.SetBrancher(s.next)
	status := s.solve(ctx, cube, s.patience)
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
