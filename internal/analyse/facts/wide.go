package facts

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// boundWide finds the least and greatest value of each wide integer, and
// reports whether it had time for all.
func (f *finder) boundWide(ctx context.Context) bool {
	f.bounds = map[model.Var]model.Range{}
	solver := sat.New(sat.Options{})
	if len(f.wide) > 0 && ctx.Err() == nil {
		f.formula.Replay(solver)
	}
	complete := true
	for _, v := range f.wide {
		domain := f.encoding.Reduced().Variables[v].Domain
		lo, loProved := f.extreme(ctx, solver, f.integers[v], false)
		hi, hiProved := f.extreme(ctx, solver, f.integers[v], true)
		if !loProved || !hiProved {
			lo, hi, complete = domain.Min(), domain.Max(), false
		}
		f.bounds[v] = model.Range{Lo: lo, Hi: hi}
	}
	return complete
}

// extreme gives each bit of x the wanted value where it can, from the top down.
func (f *finder) extreme(ctx context.Context, solver *sat.Solver, x decode.Integer, wanted bool) (value int64, proved bool) {
	var chosen []cnf.Lit
	var solution cnf.Assignment // of chosen, once there is one
	value = x.Base
	for i, bit := range slices.Backward(x.Bits) {
		l := bit
		if !wanted {
			l = l.Not()
		}
		switch {
		case f.root(l) == cnf.False:
			l = l.Not()
		case f.root(l) == cnf.True || solution != nil && solution.Holds(l):
		case ctx.Err() != nil:
			return 0, false
		default:
			switch solver.Solve(ctx, append(chosen, l), sat.Budget{}) {
			case sat.Sat:
				solution = solver.Model()
			case sat.Unsat:
				l = l.Not()
			case sat.Unknown:
				return 0, false
			}
		}
		if chosen = append(chosen, l); l == bit {
			value += 1 << i
		}
	}
	return value, true
}
