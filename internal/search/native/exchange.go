package search

import (
	"slices"
	"sync"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
)

// Clauses of low glue are few, and nearly as useful to another solver as to the
// one that learnt them (Audemard and Simon, SAT 2014).
const (
	sharedGlue   = 3
	sharedLength = 30
	// A solver that falls further behind than this misses some clauses.
	exchangeCapacity = 1 << 14
)

// exchange passes learnt clauses between solvers that have the same formula.
type exchange struct {
	mu      sync.Mutex
	members int
	ring    [exchangeCapacity]sharedClause
	written int
}

type sharedClause struct {
	lits         []cnf.Lit
	glue, author int
}

// exchangeFor returns nil if there is only one thread.
func (t *team) exchangeFor(encoding *encode.Encoding) *exchange {
	if t.options.Threads == 1 {
		return nil
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.exchanges[encoding] == nil {
		t.exchanges[encoding] = &exchange{}
	}
	return t.exchanges[encoding]
}

// join makes a solver a member. Variables above *common are each solver's own,
// so clauses that have them stay at home.
func (x *exchange) join(options *sat.Options, common *int) {
	x.mu.Lock()
	defer x.mu.Unlock()
	member, read := x.members, 0
	x.members++
	options.Export = func(lits []cnf.Lit, glue int) {
		if glue > sharedGlue || len(lits) > sharedLength || len(lits) == 0 || int(slices.Max(lits).Var()) > *common {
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
