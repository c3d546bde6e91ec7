package native

import (
	"slices"
	"sync"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/pool"
)

// A solver that falls further behind than this misses some clauses.
const exchangeCapacity = 1 << 14

// Exchange passes learnt clauses between solvers that have the same formula. Those
// of low LBD are few, and nearly as useful to another solver as to the one that learnt
// them (Audemard and Simon, SAT 2014).
type Exchange struct {
	mu      sync.Mutex
	members int
	ring    [exchangeCapacity]sharedClause
	written int
}

type sharedClause struct {
	lits         []cnf.Lit
	glue, author int
}

// Join makes a solver a member, unless x is nil. Variables above *common are each solver's own,
// so clauses that have them are not shared.
func (x *Exchange) Join(options *sat.Options, common *int, tuning *pool.Tuning) {
	if x == nil {
		return
	}
	x.mu.Lock()
	defer x.mu.Unlock()
	member, read := x.members, 0
	x.members++
	options.Export = func(lits []cnf.Lit, glue int) {
		if glue > tuning.SharedLBD || len(lits) > tuning.SharedLength || len(lits) == 0 || int(slices.Max(lits).Var()) > *common {
			return
		}
		x.mu.Lock()
		defer x.mu.Unlock()
		x.ring[x.written%exchangeCapacity] = sharedClause{slices.Clone(lits), glue, member}
		x.written++
	}
	var inbox []sharedClause
	options.Import = func(add func([]cnf.Lit, int)) {
		x.mu.Lock()
		for read = max(read, x.written-exchangeCapacity); read < x.written; read++ {
			if clause := x.ring[read%exchangeCapacity]; clause.author != member {
				inbox = append(inbox, clause)
			}
		}
		x.mu.Unlock()
		for _, clause := range inbox {
			add(clause.lits, clause.glue)
		}
		inbox = inbox[:0]
	}
}
