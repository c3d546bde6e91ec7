package cardinality

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
)

// formula is a Sink with the little reasoning that the tests need.
type formula struct{ clauses [][]cnf.Lit }

func (f *formula) AddClause(lits []cnf.Lit) { f.clauses = append(f.clauses, slices.Clone(lits)) }

// state tells for each literal whether it is known to hold.
type state []bool

func newState(variables int, assumed ...cnf.Lit) state {
	s := make(state, 2*variables+2)
	s[cnf.True] = true
	for _, l := range assumed {
		s[l] = true
	}
	return s
}

// propagate runs unit propagation on s, and reports false on a conflict.
func (f *formula) propagate(s state) bool {
	for changed := true; changed; {
		changed = false
		for _, clause := range f.clauses {
			open, last := 0, cnf.True
			for _, l := range clause {
				if !s[l.Not()] && l != last {
					open, last = open+1, l
				}
			}
			if open == 0 {
				return false
			}
			if open == 1 && !s[last] {
				s[last], changed = true, true
			}
		}
	}
	return true
}

func (f *formula) satisfiable(s state) bool {
	if !f.propagate(s) {
		return false
	}
	for l := cnf.Lit(2); int(l) < len(s); l += 2 {
		if !s[l] && !s[l.Not()] {
			other := slices.Clone(s)
			s[l.Not()], other[l] = true, true
			return f.satisfiable(s) || f.satisfiable(other)
		}
	}
	return true
}

func inputs(n int) []cnf.Lit {
	lits := make([]cnf.Lit, n)
	for i := range lits {
		lits[i] = cnf.Var(i + 1).Lit()
	}
	return lits
}

// assign returns each of lits if its bit in mask is set, or else its negation.
func assign(lits []cnf.Lit, mask uint) []cnf.Lit {
	out := slices.Clone(lits)
	for i := range out {
		if mask>>i&1 == 0 {
			out[i] = out[i].Not()
		}
	}
	return out
}

// equating is an Equater made of clauses.
type equating struct{ *ClauseBuilder }

func (b equating) Equate(x, y cnf.Lit) {
	b.clause(x.Not(), y)
	b.clause(x, y.Not())
}
