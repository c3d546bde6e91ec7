package emit

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

func (e *Emitter) or(c *ir.Or) {
	down, up := e.needs(c.Out)
	if down {
		e.define(c.Out.Not(), c.Lits...)
	}
	if up {
		for _, l := range c.Lits {
			e.define(c.Out, l.Not())
		}
	}
}

// gate writes the prime implicates of g, on which unit propagation is complete.
func (e *Emitter) gate(g *ir.Gate) {
	down, up := e.needs(g.Out)
	if !down && !up {
		return
	}
	out, r := e.root(g.Out), e.p.Relation(g)
	primes, ok := e.primes[r.Allowed]
	if !ok {
		primes = primeImplicates(r.Allowed)
		e.primes[r.Allowed] = primes
	}
	for _, prime := range primes {
		head, body := cnf.False, e.body[:0]
		for i, sign := range prime[:r.Count] {
			if l := r.Vars[i] ^ cnf.Lit(sign); sign != absent && l.Var() == out.Var() {
				head = l
			} else if sign != absent {
				body = append(body, l)
			}
		}
		e.body = body
		if head == cnf.False || head == out && up || head != out && down {
			e.define(head, body...)
		}
	}
}

// implicate is a clause over the four variables of a relation.
type implicate [4]occurrence

type occurrence uint8

const (
	positive occurrence = iota
	negative
	absent
)

func (c implicate) follows(allowed ir.Rows) bool {
	for i, sign := range c {
		switch sign {
		case positive:
			allowed &^= ir.RowsWhere(i)
		case negative:
			allowed &= ir.RowsWhere(i)
		case absent:
		}
	}
	return allowed == 0
}

func primeImplicates(allowed ir.Rows) []implicate {
	var primes []implicate
	for code := range 81 {
		c := implicate{occurrence(code % 3), occurrence(code / 3 % 3), occurrence(code / 9 % 3), occurrence(code / 27)}
		shortens := func(i int) bool {
			shorter := c
			shorter[i] = absent
			return shorter != c && shorter.follows(allowed)
		}
		if c.follows(allowed) && !slices.ContainsFunc([]int{0, 1, 2, 3}, shortens) {
			primes = append(primes, c)
		}
	}
	return primes
}
