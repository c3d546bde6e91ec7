package cardinality

import (
	"math"
	"math/bits"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
)

// AtMostOne asserts that no two of lits hold. It calls only the NewLit and
// AddClause methods of b.
func AtMostOne(b Builder, lits []cnf.Lit, o Options) {
	e := encoder{Options: o, b: b}
	switch lits, ones := e.open(lits); ones {
	case 0:
		e.cappedAtMostOne(lits)
	case 1:
		for _, l := range lits {
			e.clause(l.Not())
		}
	default:
		e.clause()
	}
}

// Where AutoAMO changes encoding. Up to maxPairwise, variables would save three
// clauses at most; from minProduct on, the grid has the fewest clauses.
const (
	maxPairwise = 6
	minProduct  = 36
)

func (e *encoder) cappedAtMostOne(lits []cnf.Lit) {
	n := len(lits)
	if clauses := binomial(n, 2); e.AMO == Pairwise && n > maxPairwise && clauses > e.maxClauses() {
		e.warnFallback("pairwise at-most-one", n, clauses)
		e.AMO = AutoAMO
	}
	e.atMostOne(lits)
}

func (e *encoder) atMostOne(lits []cnf.Lit) {
	n, auto := len(lits), e.AMO == AutoAMO
	switch {
	case e.AMO == Pairwise || n <= 2 || auto && n <= maxPairwise:
		e.pairwise(lits)
	case e.AMO == Sequential:
		e.sequential(lits)
	case e.AMO == Bitwise:
		e.bitwise(lits)
	case e.AMO == Commander:
		e.commander(lits)
	case e.AMO == Product || auto && n >= minProduct:
		e.product(lits)
	default:
		e.heule(lits)
	}
}

func (e *encoder) pairwise(lits []cnf.Lit) {
	for i, a := range lits {
		for _, b := range lits[i+1:] {
			e.clause(a.Not(), b.Not())
		}
	}
}

// summary allows at most one of group, and returns a literal that each implies.
func (e *encoder) summary(group []cnf.Lit) cnf.Lit {
	if len(group) == 1 {
		return group[0]
	}
	e.pairwise(group)
	some := e.b.NewLit()
	for _, l := range group {
		e.clause(l.Not(), some)
	}
	return some
}

func (e *encoder) sequential(lits []cnf.Lit) {
	soFar, last := lits[0], len(lits)-1
	for _, l := range lits[1:last] {
		soFar = e.summary([]cnf.Lit{soFar, l})
	}
	e.clause(soFar.Not(), lits[last].Not())
}

func (e *encoder) bitwise(lits []cnf.Lit) {
	index := e.newLits(bits.Len(uint(len(lits) - 1)))
	for i, l := range lits {
		for place, bit := range index {
			if i>>place&1 == 0 {
				bit = bit.Not()
			}
			e.clause(l.Not(), bit)
		}
	}
}

// heule puts each summary at the back of the queue, which keeps the chains of
// propagation logarithmic.
func (e *encoder) heule(lits []cnf.Lit) {
	queue := append(e.slab.Take(len(lits) * 3 / 2)[:0], lits...)
	for len(queue) > 4 {
		queue = append(queue[3:], e.summary(queue[:3]))
	}
	e.pairwise(queue)
}

func (e *encoder) commander(lits []cnf.Lit) {
	for len(lits) > 3 {
		commanders := e.slab.Take((len(lits) + 2) / 3)[:0]
		for group := range slices.Chunk(lits, 3) {
			commander := e.summary(group)
			if len(group) > 1 {
				e.clause(append([]cnf.Lit{commander.Not()}, group...)...)
			}
			commanders = append(commanders, commander)
		}
		lits = commanders
	}
	e.pairwise(lits)
}

func (e *encoder) product(lits []cnf.Lit) {
	if len(lits) <= 4 {
		e.pairwise(lits)
		return
	}
	width := int(math.Ceil(math.Sqrt(float64(len(lits)))))
	columns, rows := e.newLits(width), e.newLits((len(lits)+width-1)/width)
	for i, l := range lits {
		e.clause(l.Not(), rows[i/width])
		e.clause(l.Not(), columns[i%width])
	}
	e.atMostOne(rows)
	e.atMostOne(columns)
}
