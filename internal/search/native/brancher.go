package native

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/model"
)

// Brancher is a fixed search: it makes the decisions that branchings ask for.
type Brancher struct {
	solver     *Solver
	branchings []model.Branching
	domains    []integer.Domain
	// marks save looking again at terms that a lower level had fixed.
	marks []mark
	// aim is the value that the last decision was a step toward.
	aim model.Hint
	// tried has the values at which each wide variable has been split.
	tried     []map[int64]struct{}
	mostTried int64
	// degrees is nil unless a choice needs it.
	*degrees
}

// mark says that at a level, all terms before a place were fixed.
type mark struct{ level, branching, term int }

const noVariable model.Var = -1

// NewBrancher prepares the variables of branchings for search.
func NewBrancher(s *Solver, branchings []model.Branching) *Brancher {
	b := &Brancher{
		solver: s, branchings: branchings,
		domains: make([]integer.Domain, len(s.Reduced.Variables)), aim: model.Hint{Var: noVariable},
		tried: make([]map[int64]struct{}, len(s.Reduced.Variables)),
	}
	for _, branching := range branchings {
		for _, t := range branching.Terms {
			if !t.IsConst() && b.domains[t.Var] == nil {
				b.domains[t.Var] = s.Kernel.Domain(t.Var)
			}
		}
		if p := branching.Pick; b.degrees == nil && (p == model.MostConstraints || p == model.MostConstrained || p == model.DomainOverWeightedDegree) {
			b.countDegrees()
		}
	}
	return b
}

// Next returns the next decision, if any is left.
func (b *Brancher) Next() (cnf.Lit, bool) {
	at := b.resume()
	if b.aim.Var != noVariable {
		if l, open := b.approach(b.aim.Var, b.aim.Value); open {
			return l, true
		}
	}
	for ; at.branching < len(b.branchings); at.branching, at.term = at.branching+1, 0 {
		branching := &b.branchings[at.branching]
		for at.term < len(branching.Terms) && b.fixed(branching.Terms[at.term]) {
			at.term++
		}
		if at.term < len(branching.Terms) {
			b.marks = append(b.marks, at)
			t := b.pick(branching.Terms[at.term:], branching.Pick)
			b.count(t.Var)
			return b.split(t, branching.Split)
		}
	}
	b.marks = append(b.marks, at)
	return cnf.True, false
}

// count notes the bounds at which v is about to be split.
func (b *Brancher) count(v model.Var) {
	limit := b.solver.Pool.Tuning.TriedValues
	if lo, hi := b.domains[v].Bounds(); b.mostTried <= limit && integer.Distance(lo, hi) > uint64(limit) {
		if b.tried[v] == nil {
			b.tried[v] = map[int64]struct{}{}
		}
		b.tried[v][lo+hi] = struct{}{}
		b.mostTried = max(b.mostTried, int64(len(b.tried[v])))
	}
}

// MayCreep reports whether some variable has enough values for Creeps to hold.
func (b *Brancher) MayCreep() bool {
	return slices.ContainsFunc(b.domains, func(d integer.Domain) bool { return d != nil && d.Size() > b.solver.Pool.Tuning.TriedValues })
}

// ForgetValues starts the count for Creeps again.
func (b *Brancher) ForgetValues() {
	clear(b.tried)
	b.mostTried = 0
}

// Creeps reports whether the search is going through the values of a wide integer,
// in time that depends on the width.
func (b *Brancher) Creeps() bool { return b.mostTried > b.solver.Pool.Tuning.TriedValues }

// resume returns the last mark that backtracking has left valid.
func (b *Brancher) resume() mark {
	level := b.solver.SAT.Level()
	if n := len(b.marks); n > 0 && b.marks[n-1].level >= level {
		b.aim.Var = noVariable
	}
	for len(b.marks) > 0 && b.marks[len(b.marks)-1].level >= level {
		b.marks = b.marks[:len(b.marks)-1]
	}
	if len(b.marks) == 0 {
		return mark{level: level}
	}
	last := b.marks[len(b.marks)-1]
	return mark{level, last.branching, last.term}
}

// Forget must be called before a search whose first levels are assumptions,
// since the marks would take those for their own.
func (b *Brancher) Forget() { b.marks, b.aim.Var = b.marks[:0], noVariable }

func (b *Brancher) fixed(t model.Term) bool {
	if t.IsConst() {
		return true
	}
	lo, hi := b.domains[t.Var].Bounds()
	return lo >= hi
}

// approach takes a step toward v = value, which may need several.
func (b *Brancher) approach(v model.Var, value int64) (cnf.Lit, bool) {
	b.aim.Var = noVariable
	d := b.domains[v]
	if lo, hi := d.Bounds(); lo >= hi || value < lo || value > hi {
		return cnf.True, false
	}
	l, open := d.Toward(value)
	if open {
		b.aim = model.Hint{Var: v, Value: value}
	}
	return l, open
}
