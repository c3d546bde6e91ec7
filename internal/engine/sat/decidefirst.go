package sat

import "github.com/waggle-solver/waggle/cnf"

// DecideFirst installs a brancher that decides each of lits once, in order,
// unless it has a value by then. Their variables must be frozen. A decision that
// is undone is not made again, so they cost one pass however many conflicts follow.
func (s *Solver) DecideFirst(lits []cnf.Lit) {
	s.SetBrancher(func() (cnf.Lit, bool) {
		for len(lits) > 0 {
			l := lits[0]
			if lits = lits[1:]; s.value(l) == Unassigned {
				return l, true
			}
		}
		return noLit, false
	})
}
