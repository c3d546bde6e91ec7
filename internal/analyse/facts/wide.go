package facts

// The extreme of a binary integer is found a bit at a time, from the top. All the
// wide integers go together: each call asks that any of them beat its record in
// its next bit, so one refutation settles a bit of each.

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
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
	lows, highs := make([]*extreme, len(f.wide)), make([]*extreme, len(f.wide))
	for i, v := range f.wide {
		x, domain := f.integers[v], f.encoding.Reduced().Variables[v].Domain
		all := uint64(1)<<len(x.Bits) - 1
		lows[i] = &extreme{open: len(x.Bits), limit: all - uint64(domain.Min()-x.Base)}
		highs[i] = &extreme{open: len(x.Bits), limit: uint64(domain.Max() - x.Base), bits: x.Bits}
		for _, l := range x.Bits {
			solver.Freeze(l.Var())
			lows[i].bits = append(lows[i].bits, l.Not())
		}
	}
	complete := maximise(ctx, solver, lows) && maximise(ctx, solver, highs)
	for i, v := range f.wide {
		x := f.integers[v]
		all := uint64(1)<<len(x.Bits) - 1
		f.bounds[v] = model.Range{Lo: x.Base + int64(all-lows[i].bound()), Hi: x.Base + int64(highs[i].bound())}
	}
	return complete
}

// extreme is the search for the greatest number that some bits encode.
type extreme struct {
	bits []cnf.Lit // the least significant first
	// record is the greatest so far, and limit the greatest in the domain.
	record, limit uint64
	// open counts the low bits of the record that are not proved.
	open int
}

func (e *extreme) bound() uint64 { return min(e.limit, e.record|(1<<e.open-1)) }

// settled passes over the bits that cannot be beaten, and reports whether none is left.
func (e *extreme) settled() bool {
	for ; e.open > 0; e.open-- {
		if bit := uint64(1) << (e.open - 1); e.record&bit == 0 && e.record&^(bit-1)|bit <= e.limit {
			return false
		}
	}
	return true
}

// beaten returns a new literal that makes the bits beat the record in the highest open one.
func (e *extreme) beaten(solver *sat.Solver) cnf.Lit {
	beaten := solver.NewVar().Lit()
	solver.Freeze(beaten.Var())
	for i := e.open - 1; i < len(e.bits); i++ {
		if i < e.open || e.record>>i&1 == 1 {
			solver.AddClause([]cnf.Lit{beaten.Not(), e.bits[i]})
		}
	}
	return beaten
}

func (e *extreme) note(solution cnf.Assignment) {
	var value uint64
	for i, l := range e.bits {
		if solution.Holds(l) {
			value |= 1 << i
		}
	}
	e.record = max(e.record, value)
}

// maximise reports whether it settled all before ctx ended.
func maximise(ctx context.Context, solver *sat.Solver, all []*extreme) bool {
	open := slices.Clone(all)
	for {
		if open = slices.DeleteFunc(open, (*extreme).settled); len(open) == 0 {
			return true
		}
		var beaten, decisions []cnf.Lit
		for _, e := range open {
			beaten = append(beaten, e.beaten(solver))
			decisions = append(decisions, beaten[len(beaten)-1])
			for _, l := range slices.Backward(e.bits[:e.open]) {
				decisions = append(decisions, l)
			}
		}
		active := solver.NewVar().Lit()
		solver.AddClause(append(beaten, active.Not()))
		solver.DecideFirst(decisions)
		status := solver.Solve(ctx, []cnf.Lit{active}, sat.Budget{})
		if status == sat.Unknown {
			return false
		}
		for _, e := range open {
			if status == sat.Sat {
				e.note(solver.Model())
			} else {
				e.open--
			}
		}
		for _, l := range append(beaten, active) {
			solver.AddClause([]cnf.Lit{l.Not()})
		}
	}
}
