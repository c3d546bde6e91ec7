package lns

// Each neighbourhood pins most of the model again, and that takes time in proportion to
// its encoding. So propagators often beat the clauses that suit the complete search.
// Where they would be much the smaller, the two race, and the one that exhausts more
// neighbourhoods for its ticks gets most of the turns.

import (
	"context"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/bandit"
	"github.com/waggle-solver/waggle/internal/search/native"
)

// Compiler returns an encoding with the same reduced variables, or nil.
type Compiler func(context.Context) (*encode.Encoding, error)

// engine is a solver of LNS's own, if memory allows. That knows no bound on the cost, so
// it can also move to a solution that is no better, and it leaves the activities and
// eliminated variables of the complete search alone.
type engine struct {
	*native.Solver
	encoding *encode.Encoding
	orders   bandit.Bandit[*native.Brancher]
	// The neighbourhoods that recent turns have exhausted, and their ticks, fading.
	exhausted, ticks float64
}

// nextEngine returns the engine that is due, loaded.
func (l *Search) nextEngine(ctx context.Context) (*bandit.Arm[*engine], error) {
	o, tuning := l.owner, &l.owner.Pool.Tuning
	if first := l.engines.Arms[0].Method; l.lazy != nil && first.Solver != nil &&
		int64(first.Layout.Clauses) > tuning.LNSLazyClauses*o.Terms && first.Ticks() > tuning.LNSLazyWait*o.Terms {
		lazy, err := l.lazy(ctx)
		if err != nil {
			return nil, err
		}
		if l.lazy = nil; lazy != nil {
			l.engines.Add(&engine{encoding: lazy}, tuning.LNSEngine)
		}
	}
	due := l.engines.Next()
	if e := due.Method; e.Solver == nil || e.Solver != o.Solver && e.bloated() {
		return due, l.load(ctx, e)
	}
	return due, nil
}

func (l *Search) load(ctx context.Context, e *engine) (err error) {
	o := l.owner
	e.Solver = o.Solver
	if o.Encoding != e.encoding || o.Layout.Clauses <= o.Pool.Tuning.LNSCopiedClauses {
		options := sat.Options{Seed: o.Random.Uint64(), Mode: sat.Focused, Disable: sat.Inprocessing | sat.LocalSearch | sat.Shrinking}
		if e.Solver, err = native.New(ctx, native.Setup{Pool: o.Pool, Encoding: e.encoding, Random: o.Random, Pause: o.Pause}, options); err != nil {
			return err
		}
	}
	e.orders = bandit.Bandit[*native.Brancher]{}
	for _, branchings := range l.branchings {
		e.orders.Add(native.NewBrancher(e.Solver, branchings), o.Pool.Tuning.Neighbourhood)
	}
	return nil
}

// bloated reports whether past neighbourhoods have left so many literals for
// their bounds and orders that a fresh solver would be quicker.
func (e *engine) bloated() bool {
	const spare = 50_000
	return e.SAT.NumVars() > 2*e.Layout.Variables+50*len(e.Reduced.Variables)+spare
}

// chargeEngine counts a turn as a success if its engine is now the quicker.
func (l *Search) chargeEngine(turn *bandit.Arm[*engine], used int64) {
	const fading = 0.9
	e, quickest := turn.Method, true
	e.exhausted, e.ticks = fading*e.exhausted, fading*(e.ticks+float64(used))
	for _, other := range l.engines.Arms {
		quickest = quickest && e.exhausted*other.Method.ticks >= other.Method.exhausted*e.ticks
	}
	turn.Charge(used, quickest)
}
