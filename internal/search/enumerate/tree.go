package enumerate

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/model"
)

// splitter decides the shown variables before any other, and remembers how.
type splitter struct {
	*Lister
	// patience is the conflicts after which a cube is left to the solver's own
	// choice of decisions.
	patience int64
	brancher *native.Brancher
	made     []decision
}

type decision struct {
	lit   cnf.Lit
	level int
}

// WalkTree lists the solutions that are not blocked. Its path is a cube; flipped[i]
// says that the solutions on the other side of path[i] are all listed.
func (l *Lister) WalkTree(ctx context.Context, patience int64) {
	branchings := slices.Clone(l.Reduced.Goal.Branchings)
	for i, b := range branchings {
		branchings[i].Terms = slices.DeleteFunc(slices.Clone(b.Terms), func(t model.Term) bool {
			return t.IsConst() || !l.Reduced.Variables[t.Var].Shown
		})
	}
	branchings = append(branchings, model.Branching{Terms: lists.Map(l.Pool.Shown, model.Var.Term), Split: model.TryLowerHalf})
	s := &splitter{Lister: l, patience: patience, brancher: native.NewBrancher(l.Solver, branchings)}
	var path []cnf.Lit
	var flipped []bool
	for {
		switch status, found, branch := s.descend(ctx, path); status {
		case sat.Sat:
			if !s.Pool.List(found, s.Thread) {
				return
			}
			path = append(path, branch...)
			flipped = append(flipped, make([]bool, len(branch))...)
		case sat.Unsat:
			// Nothing is left below the deepest literal of the core.
			depth := 0
			for _, l := range s.SAT.Core() {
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
			s.Pool.Finish()
			return
		}
		path, flipped = path[:open+1], flipped[:open+1]
		path[open], flipped[open] = path[open].Not(), true
	}
}

// descend finds a solution under a cube, and a branch: literals on the shown
// variables that, with the cube, leave them no other values.
func (s *splitter) descend(ctx context.Context, cube []cnf.Lit) (sat.Status, *pool.Solution, []cnf.Lit) {
	s.made = s.made[:0]
	s.brancher.Forget()
	s.SAT.SetBrancher(s.next)
	status := s.Solve(ctx, cube, s.patience)
	s.SAT.SetBrancher(nil)
	easy := status != sat.Unknown
	if !easy {
		status = s.Solve(ctx, cube, 0)
	}
	if status != sat.Sat {
		return status, nil, nil
	}
	found := s.Solution()
	if !easy {
		return status, found, native.Without(s.pinsOf(found), cube)
	}
	branch := lists.Map(s.made, func(d decision) cnf.Lit { return d.lit })
	return status, found, branch
}

func (s *splitter) next() (cnf.Lit, bool) {
	level := s.SAT.Level()
	for len(s.made) > 0 && s.made[len(s.made)-1].level >= level {
		s.made = s.made[:len(s.made)-1]
	}
	l, open := s.brancher.Next()
	if open {
		s.made = append(s.made, decision{l, level})
	}
	return l, open
}
