package emit

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

// differs is two literals, one of which holds unless an integer has some value.
type differs [2]cnf.Lit

func differsAt(x ir.View, i int) differs {
	if direct := x.DirectBit(i); direct != ir.NoLit {
		return differs{direct.Not(), cnf.False}
	}
	return differs{x.Bit(i).Not(), x.Bit(i + 1)}
}

// apart writes for each value that a taker on the left implies a new variable,
// and one on the right its negation; or a clause for each pair, if that is fewer.
func (e *Emitter) apart(c *ir.Apart) {
	takers := func(found []differs, terms []ir.View, value int64) []differs {
		for _, t := range terms {
			if i, ok := t.Index(value); ok {
				found = append(found, differsAt(t, i))
			}
		}
		return found
	}
	var left, right []differs
	for _, value := range ir.UnionOfValues(c.Left) {
		left, right = takers(left[:0], c.Left, value), takers(right[:0], c.Right, value)
		if len(left)*len(right) <= len(left)+len(right) {
			for _, x := range left {
				for _, y := range right {
					e.clause(x[0], x[1], y[0], y[1])
				}
			}
			continue
		}
		onLeft := e.freshLit()
		for _, x := range left {
			e.clauseOf(onLeft, x)
		}
		for _, y := range right {
			e.clauseOf(onLeft.Not(), y)
		}
	}
}

func (e *Emitter) clauseOf(l cnf.Lit, d differs) {
	if d[1] == cnf.False {
		e.clause(d[0], l)
	} else {
		e.define(l, d[0], d[1])
	}
}
