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
	lits, constants := append(e.body[:0], cnf.True), false
	for _, l := range c.Lits {
		l = e.Expose(l)
		lits, constants = append(lits, l), constants || l.IsConst()
	}
	e.body = lits
	if constants || guard != cnf.True || len(c.Lits) > longestPattern {
		b := cardinality.NewBuilder(guardedSink{e, e.Expose(guard)}, e.variables)
		cardinality.AtMostOne(b, lits[1:], amoOptions(c.Encoding))
		e.variables = max(e.variables, b.Variables())
		return
	}
	p := e.patternOf(patternKey{len(c.Lits), c.Encoding})
	for len(lits) <= p.variables {
		e.variables++
		lits = append(lits, cnf.Var(e.variables).Lit())
	}
	e.body = lits
	copied := e.buffer
	for clause := range p.clauses.All() {
		copied = copied[:0]
		for _, l := range clause {
			copied = append(copied, lits[l>>1]^l&1)
		}
		e.write(copied)
	}
	e.buffer = copied
}

func amoOptions(encoding cardinality.AMO) cardinality.Options {
	return cardinality.Options{AMO: encoding, MaxClauses: math.MaxInt}
}

// pattern is the at-most-one on the variables 1..n. A model has many of one
// length, and copying is faster than encoding each.
type pattern struct {
	clauses   cnf.Buffer
	variables int
}

type patternKey struct {
	length   int
	encoding cardinality.AMO
}

// longestPattern bounds the memory that patterns take.
const longestPattern = 200

func (e *Emitter) patternOf(key patternKey) *pattern {
	p := e.patterns[key]
	if p == nil {
		p = &pattern{}
		lits := make([]cnf.Lit, key.length)
		for i := range lits {
			lits[i] = cnf.Var(i + 1).Lit()
		}
		b := cardinality.NewBuilder(&p.clauses, key.length)
		cardinality.AtMostOne(b, lits, amoOptions(key.encoding))
		p.variables, e.patterns[key] = b.Variables(), p
	}
	return p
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
