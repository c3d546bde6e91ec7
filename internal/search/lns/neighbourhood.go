package lns

import (
	"math"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/model"
)

// neighbourhood is a way to pick variables to free, and to hold the others.
type neighbourhood struct {
	pool   []model.Var
	choose chooser
	keep   keeper
	// The odds of freeing a variable are the product of these. The family's is
	// shared by all choosers over one pool, so that each learns from the others.
	own    adaptiveSize
	family *adaptiveSize
}

// adaptiveSize moves toward the setting at which half the searches finish, in steps
// that get smaller.
type adaptiveSize struct {
	odds    float64
	updates int
}

func (d *adaptiveSize) adapt(up bool, step float64) {
	d.updates++
	factor := 1 + step*max(1/math.Sqrt(float64(d.updates)), 0.1)
	if !up {
		factor = 1 / factor
	}
	d.odds *= factor
}

// size is how many variables to free.
func (n *neighbourhood) size() int {
	odds := n.own.odds * n.family.odds
	return max(2, int(float64(len(n.pool))*odds/(1+odds)))
}

func (n *neighbourhood) adapt(exhausted bool) {
	if size := n.size(); exhausted && size < len(n.pool)-1 || !exhausted && size > 2 {
		n.own.adapt(exhausted, 0.3)
		n.family.adapt(exhausted, 0.7)
	}
}

// pins completes a selection that has been reset, and returns the literals that hold the rest.
func (n *neighbourhood) pins(e *native.Solver, s *selection) []cnf.Lit {
	n.choose(s)
	chooseAtRandom(s) // makes up the number
	e.SAT.Charge(10 * len(n.pool))
	return n.keep(e, s)
}

// keeper returns the literals that hold on to what a selection leaves.
type keeper func(*native.Solver, *selection) []cnf.Lit

func keepValues(e *native.Solver, s *selection) []cnf.Lit {
	var kept []cnf.Lit
	for _, v := range shuffled(s.random, s.pool) {
		if !s.free[v] {
			kept = e.Kernel.AppendEqual(kept, v, s.values[v])
		}
	}
	return kept
}

// keepChosen keeps only Booleans that are true. Where few are, as in a cover or
// an assignment, any of the others may then take the place of a freed one.
func keepChosen(e *native.Solver, s *selection) []cnf.Lit {
	var kept []cnf.Lit
	for _, v := range shuffled(s.random, s.pool) {
		if !s.free[v] && (s.values[v] != 0 || !s.Model.Variables[v].Bool) {
			kept = e.Kernel.AppendEqual(kept, v, s.values[v])
		}
	}
	return kept
}
