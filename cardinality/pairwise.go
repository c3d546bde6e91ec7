package cardinality

// The pairwise sorting network (Parberry, "The pairwise sorting network", 1992)
// compares its inputs in pairs, then sorts the winners and the losers apart.
// There are never more ones among the losers than among the winners, so the
// merger that joins them needs no first row of comparators, and the first k
// outputs need only k/2 losers (Codish and Zazon-Ivry, "Pairwise cardinality
// networks", LPAR 2010).

import "github.com/waggle-solver/waggle/cnf"

func (e *encoder) sortPairwise(lits []cnf.Lit, limit int) []cnf.Lit {
	if len(lits) <= 1 {
		return lits
	}
	winners := e.slab.Take((len(lits) + 1) / 2)
	winners[len(winners)-1] = lits[len(lits)-1] // an odd one out has a bye
	for i := range len(lits) / 2 {
		winners[i] = e.b.Or(lits[2*i], lits[2*i+1], e.dir)
	}
	if limit == 1 {
		return e.sortPairwise(winners, limit)
	}
	losers := e.slab.Take(len(lits) / 2)
	for i := range losers {
		losers[i] = e.and(lits[2*i], lits[2*i+1])
	}
	return e.mergeDominated(e.sortPairwise(winners, limit), e.sortPairwise(losers, limit/2), limit)
}

// mergeDominated adds two unary numbers of which x is known to be the larger.
func (e *encoder) mergeDominated(x, y []cnf.Lit, limit int) []cnf.Lit {
	s := newShape(len(x), min(len(y), limit/2), limit)
	x, y = x[:s.x], y[:s.y]
	if s.y == 0 {
		return x
	}
	if s.x == 1 {
		return append(e.slab.Take(2)[:0], x[0], y[0])
	}
	evenX, oddX := e.unzip(x)
	evenY, oddY := e.unzip(y)
	even := e.mergeDominated(evenX, evenY, s.limit/2+1)
	return e.interleave(even, e.mergeDominated(oddX, oddY, s.limit/2), s.limit)
}
