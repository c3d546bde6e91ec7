package cardinality

import (
	"cmp"
	"fmt"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/grow"
)

// encoder is the state of one call to the package.
type encoder struct {
	Options
	b   Builder
	dir Direction

	plans map[shape]plan     // made on first need: small adders are not planned
	slab  grow.Slab[cnf.Lit] // nothing from it is reused, since the Builder may keep it
	short []cnf.Lit          // the clause being passed to b
}

// clause copies lits, so that its callers' arguments stay off the heap.
func (e *encoder) clause(lits ...cnf.Lit) {
	if e.short == nil {
		e.short = e.slab.Take(4)
	}
	e.short = append(e.short[:0], lits...)
	e.b.AddClause(e.short)
}

func (e *encoder) and(a, b cnf.Lit) cnf.Lit {
	return e.b.Or(a.Not(), b.Not(), e.dir.flip()).Not()
}

func (e *encoder) newLits(n int) []cnf.Lit {
	lits := e.slab.Take(n)
	for i := range lits {
		lits[i] = e.b.NewLit()
	}
	return lits
}

func (e *encoder) negated(lits []cnf.Lit) []cnf.Lit {
	out := e.slab.Take(len(lits))
	for i, l := range lits {
		out[i] = l.Not()
	}
	return out
}

// open returns a copy of lits without the constants, and how many were true.
func (e *encoder) open(lits []cnf.Lit) (rest []cnf.Lit, ones int) {
	rest = e.slab.Take(len(lits))[:0]
	for _, l := range lits {
		if l == cnf.True {
			ones++
		} else if l != cnf.False {
			rest = append(rest, l)
		}
	}
	return rest, ones
}

// padded returns ones+x as a unary number of n bits.
func (e *encoder) padded(ones int, x []cnf.Lit, n int) []cnf.Lit {
	if ones == 0 && len(x) == n {
		return x[:n:n]
	}
	out := e.slab.Take(n)
	for i := range out {
		out[i] = atLeast(x, i+1-ones)
	}
	return out
}

func (e *encoder) maxClauses() float64 { return float64(cmp.Or(e.MaxClauses, defaultMaxClauses)) }

func (e *encoder) warnFallback(encoding string, inputs int, clauses float64) {
	if e.Warn == nil {
		return
	}
	size := fmt.Sprintf("about %.3g", clauses)
	if clauses >= astronomical {
		size = fmt.Sprintf("over %g", astronomical)
	}
	e.Warn(fmt.Sprintf("%s would take %s clauses for %d literals; using auto instead", encoding, size, inputs))
}
