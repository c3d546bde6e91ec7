package lp

import (
	"context"
	"math"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/internal/engine/lp/simplex"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// Propagator solves a program once all other propagators are at their fixpoint.
// It only adds strength to them, so it may skip any run.
type Propagator struct {
	*Program
	solver  *sat.Solver
	kernel  integer.Kernel
	watcher integer.Watcher
	columns []column

	changes []change
	height  integer.Reversible
	started bool
	reasons

	// rootTicks is what is left for solving and cutting the root.
	rootTicks int64
	// idle counts the recent solves that inferred nothing, and skips the runs still to sit out.
	idle, skips int
	// brancher is told of each solve while it is in charge, and then no run is skipped.
	brancher *Brancher
	// solves numbers the points, and conflicts counts the nodes that the program has refuted.
	solves, conflicts int64
}

// Attach makes a program a propagator of a solver at its root, whose model it
// must be the relaxation of. A program has one solver at most. Attach fails only if ctx ends.
func Attach(ctx context.Context, p *Program, solver *sat.Solver, kernel integer.Kernel, m *model.Model) (*Propagator, error) {
	l := &Propagator{Program: p, solver: solver, kernel: kernel, rootTicks: p.tuning.RootTicks}
	l.watcher = kernel.Add(l, cnf.True, integer.Last)
	return l, l.watchColumns(ctx, m)
}

// AllowRoot sets the ticks that the next searches may spend on the root.
func (l *Propagator) AllowRoot(ticks int64) {
	l.rootTicks = ticks
	l.kernel.Wake(l.watcher)
}

// Conflicts counts the nodes that the program has refuted.
func (l *Propagator) Conflicts() int64 { return l.conflicts }

// Propagate implements integer.Propagator.
func (l *Propagator) Propagate(s integer.State) bool {
	before := l.Ticks()
	defer func() { l.solver.Charge(int(l.Ticks() - before)) }()
	atRoot := l.solver.Level() == 0
	if !atRoot && l.brancher == nil && l.skips > 0 {
		l.skips--
		return true
	}
	if !l.follow(s) {
		l.result, l.current = simplex.Stopped, false
		return true
	}
	switch {
	case atRoot && l.rootTicks > 0 && (!l.current || !l.settled || l.result == simplex.Stopped || l.restartIsDue()):
		if l.restartIsDue() {
			l.rebuild()
		}
		l.Tighten(l.rootTicks, l.solver.Interrupted)
		l.rootTicks -= l.Ticks() - before
	case l.current:
		return true
	default:
		l.optimiseNode()
	}
	l.solves++
	assigned := len(l.solver.Trail())
	consistent := !atRoot && !l.promising() || l.infer(s, atRoot)
	if !consistent {
		l.conflicts++
	}
	if l.brancher != nil {
		l.brancher.observe(consistent)
	}
	l.backOff(!consistent, len(l.solver.Trail()) > assigned)
	return consistent
}

func (l *Propagator) restartIsDue() bool {
	return l.fixed > 0 && float64(l.fixed) >= l.tuning.RestartShare*float64(len(l.live))
}

// backOff skips more runs the longer the program has been of no use.
func (l *Propagator) backOff(refuted, inferred bool) {
	const patience, longest = 16, 255
	switch {
	case refuted:
		l.idle /= 4
	case !inferred:
		l.idle = min(l.idle+1, patience*longest)
	}
	l.skips = l.idle / patience
}

// promising reports whether floating point expects the exact sum to infer anything.
func (l *Propagator) promising() bool {
	if l.result != simplex.Optimal {
		return l.result != simplex.Stopped
	}
	gap := l.cutoff() - l.simplex.Objective()
	l.work += int64(len(l.live))
	for _, c := range l.live {
		if width := l.box.Upper[c] - l.box.Lower[c]; width > 0 && c != l.objective &&
			math.Abs(l.simplex.ReducedCost(int(c)))*float64(worthwhileWidth(width)+1) > gap {
			return true
		}
	}
	return false
}

// worthwhileWidth is the width to which a column must shrink, below the root, for that to be worth a literal.
func worthwhileWidth(width int64) int64 { return width / 2 }
