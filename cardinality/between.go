package cardinality

import "github.com/waggle-solver/waggle/cnf"

// Between asserts that at least lo and at most hi of lits hold. It counts the
// true literals or the false ones, whichever needs the shorter network, and
// only in the directions that the bounds need. A bound that amounts to a clause
// becomes one, and a bound that amounts to at-most-one follows o.AMO.
func Between(b Builder, lits []cnf.Lit, lo, hi int, o Options) {
	e := encoder{Options: o, b: b}
	lits, ones := e.open(lits)
	n := len(lits)
	lo, hi = max(lo, ones)-ones, min(max(hi, -1)-ones, n)
	if lo > hi {
		e.clause()
		return
	}
	negations := e.negated(lits)
	if e.easyAtMost(lits, negations, hi) {
		hi = n
	}
	if e.easyAtMost(negations, lits, n-lo) {
		lo = 0
	}
	if lo == 0 && hi == n {
		return
	}
	if bitsNeeded(n, n-hi, n-lo) < bitsNeeded(n, lo, hi) {
		lits, negations, lo, hi = negations, lits, n-hi, n-lo
	}
	if lo > 0 {
		e.dir |= Down
	}
	if hi < n {
		e.dir |= Up
	}
	if e.useBinomial(n, lo, hi) {
		e.someOfEach(negations, hi+1)
		e.someOfEach(lits, n-lo+1)
		return
	}
	e.boundByNetwork(lits, lo, hi)
}

// easyAtMost asserts that at most k of lits hold, if that needs no counting.
func (e *encoder) easyAtMost(lits, negations []cnf.Lit, k int) bool {
	switch k {
	case len(lits):
	case 0:
		for _, l := range negations {
			e.clause(l)
		}
	case len(lits) - 1:
		e.b.AddClause(negations)
	case 1:
		e.cappedAtMostOne(lits)
	default:
		return false
	}
	return true
}

// bitsNeeded is how far n literals must be counted to check the bounds.
func bitsNeeded(n, lo, hi int) int {
	if hi < n {
		return hi + 1
	}
	return lo
}

// fewLiterals is the most that AutoCounter gives to Binomial, whose clauses
// grow long even where they are few.
const fewLiterals = 8

func (e *encoder) useBinomial(n, lo, hi int) bool {
	automatic := e.Counter == AutoCounter && e.Adder == AutoAdder && n <= fewLiterals
	if !automatic && e.Counter != Binomial {
		return false
	}
	limit := bitsNeeded(n, lo, hi)
	clauses := binomial(n, hi+1) + binomial(n, n-lo+1)
	left, right := e.treeSize(n/2, limit), e.treeSize(n-n/2, limit)
	if clauses <= left.plus(right).clauses+float64(limit) {
		return true
	}
	if !automatic && clauses > e.maxClauses() {
		e.warnFallback("the binomial encoding", n, clauses)
		return false
	}
	return !automatic
}

// someOfEach adds every k of lits as a clause.
func (e *encoder) someOfEach(lits []cnf.Lit, k int) {
	if k <= len(lits) {
		e.extendSubset(e.slab.Take(k)[:0], lits)
	}
}

// extendSubset fills chosen to its capacity from rest, in every way.
func (e *encoder) extendSubset(chosen, rest []cnf.Lit) {
	missing := cap(chosen) - len(chosen)
	if missing == 0 {
		e.b.AddClause(chosen)
		return
	}
	for i := 0; i+missing <= len(rest); i++ {
		e.extendSubset(append(chosen, rest[i]), rest[i+1:])
	}
}

// boundByNetwork counts two parts of lits. Their sum is never built: a bound
// on it is one binary clause for each value of a part.
func (e *encoder) boundByNetwork(lits []cnf.Lit, lo, hi int) {
	n := len(lits)
	limit := bitsNeeded(n, lo, hi)
	e.capCounter(n, limit)
	cut := n / 2
	switch e.Counter {
	case SequentialCounter:
		cut = n - 1
	case PairwiseNetwork:
		cut = n // its last merger is what sets it apart
	default:
	}
	x, y := e.count(lits[:cut], limit), e.count(lits[cut:], limit)

	if equater, ok := e.b.(Equater); ok && lo == hi {
		for i := max(0, hi-len(y)); i <= min(len(x), hi)+1; i++ {
			equater.Equate(atLeast(x, i), atLeast(y, hi+1-i).Not())
		}
		return
	}
	for i := max(0, hi+1-len(y)); hi < n && i <= len(x); i++ {
		e.clause(atLeast(x, i).Not(), atLeast(y, hi+1-i).Not())
	}
	for i := max(1, lo-len(y)); i <= min(lo, len(x)+1); i++ {
		e.clause(atLeast(x, i), atLeast(y, lo+1-i))
	}
}
