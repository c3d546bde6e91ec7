package emit

import (
	"math"

	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

// atMostOne encodes straight into the output. Its clauses are many, and the
// rules could learn nothing from them that they did not learn from the whole.
func (e *Emitter) atMostOne(c *ir.AtMostOne) {
	guard := e.root(c.Guard)
	if guard == cnf.False {
		return
	}
	if c.Exact {
		e.define(guard.Not(), c.Lits...)
	}
	e.body = e.body[:0]
	for _, l := range c.Lits {
		e.body = append(e.body, e.Expose(l))
	}
	b := cardinality.NewBuilder(guardedSink{e, e.Expose(guard)}, e.variables)
	cardinality.AtMostOne(b, e.body, cardinality.Options{AMO: c.Encoding, MaxClauses: math.MaxInt})
	e.variables = max(e.variables, b.Variables())
}

// guardedSink writes clauses that need hold only if guard does.
type guardedSink struct {
	e     *Emitter
	guard cnf.Lit
}

func (s guardedSink) AddClause(lits []cnf.Lit) {
	if s.guard != cnf.True {
		s.e.buffer = append(append(s.e.buffer[:0], lits...), s.guard.Not())
		lits = s.e.buffer
	}
	s.e.write(lits)
}
