package integer

// A wrong explanation cuts off solutions without a trace. So a test may give the
// kernel solutions that it knows, and have every explanation, conflict and learnt
// clause checked against them, as CP-SAT does with its debug solution.

import (
	"fmt"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/engine/sat"
)

// Witness is a solution, extended to the kernel's own integers and literals.
type Witness struct {
	integers []int64
	literals cnf.Assignment
}

// Witness returns the solver's last solution.
func (k Kernel) Witness() Witness { return Witness{slices.Clone(k.solution), k.sat.Model()} }

// Audit makes the search panic at any nogood that excludes one of the witnesses. They
// must come from a kernel that was built in the same way up to now.
func (k Kernel) Audit(witnesses []Witness) {
	k.installed = true
	k.sat.SetTheory(&auditor{theory: theory{k.store}, witnesses: witnesses, shared: cnf.Var(k.sat.NumVars())})
}

// auditor asks for the explanation of every inference, at once and again from
// deeper in the search.
type auditor struct {
	theory
	witnesses []Witness
	shared    cnf.Var // the variables up to this are the same for the witnesses
	implied   []int   // positions on the trail
}

// holds reports whether a witness is known to satisfy lit.
func (a *auditor) holds(w *Witness, lit cnf.Lit) bool {
	atLeast := func(x Side, value int64) bool {
		if x.Mirrored() {
			return ^w.integers[x.integer()] >= value
		}
		return w.integers[x.integer()] >= value
	}
	switch {
	case a.isPlaceholder(lit):
		x := a.standsFor[lit.Var()]
		history := a.bounds[x].history
		st := history[slices.IndexFunc(history, func(st step) bool { return st.lit.Var() == lit.Var() })]
		return atLeast(x, st.value) == (st.lit == lit)
	case lit.Var() <= a.shared:
		return w.literals.Holds(lit)
	}
	x, value, isBound := a.boundOf(lit)
	return isBound && x.integer() < len(w.integers) && atLeast(x, value)
}

func (a *auditor) checkNogood(lits []cnf.Lit) {
	for i := range a.witnesses {
		if w := &a.witnesses[i]; !slices.ContainsFunc(lits, func(lit cnf.Lit) bool { return !a.holds(w, lit) }) {
			panic(fmt.Sprintf("the nogood %v excludes the known solution %v", lits, w.integers))
		}
	}
}

func (a *auditor) checkImplied(positions []int) {
	for _, position := range positions {
		lit := a.sat.Trail()[position]
		because := a.Explain(lit, sat.Token(position), nil)
		for _, l := range because {
			if !a.IsTrue(l) || (Explanation{a.store}).Position(l) >= position {
				panic(fmt.Sprintf("%v is explained by %v, which was not true yet", lit, l))
			}
		}
		a.checkNogood(append(because, lit.Not()))
	}
}

func (a *auditor) Propagate() {
	before, known := len(a.sat.Trail()), len(a.implied)
	if a.theory.Propagate(); a.failed {
		a.checkNogood(slices.Clone(a.needed))
		a.checkImplied(a.implied)
	}
	for position := before; position < len(a.sat.Trail()) && a.sat.Level() > 0; position++ {
		a.implied = append(a.implied, position)
	}
	a.checkImplied(a.implied[known:])
}

func (a *auditor) Complete() (cnf.Lit, bool) {
	a.checkImplied(a.implied)
	return a.theory.Complete()
}

func (a *auditor) Learnt(clause []cnf.Lit) {
	nogood := lists.Map(clause, cnf.Lit.Not)
	a.checkNogood(nogood)
	a.theory.Learnt(clause)
}

func (a *auditor) Backtrack(level int) {
	a.theory.Backtrack(level)
	a.implied = slices.DeleteFunc(a.implied, func(position int) bool { return position >= len(a.sat.Trail()) })
}
