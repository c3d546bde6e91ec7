package cardinality

import "github.com/waggle-solver/waggle/cnf"

// Count returns how many of lits hold, as a unary number of
// min(limit, len(lits)) bits. It calls only the Or and Add methods of b.
func Count(b Builder, lits []cnf.Lit, limit int, dir Direction, o Options) []cnf.Lit {
	e := encoder{Options: o, b: b, dir: dir}
	limit = max(0, min(limit, len(lits)))
	lits, ones := e.open(lits)
	if ones >= limit {
		return e.padded(ones, nil, limit)
	}
	e.capCounter(len(lits), limit-ones)
	return e.padded(ones, e.count(lits, limit-ones), limit)
}

// capCounter gives up a forced counter or adder that would be too large.
func (e *encoder) capCounter(n, limit int) {
	var clauses float64
	name := "the direct adder"
	switch {
	case e.Counter == SequentialCounter:
		name = "the sequential counter"
		clauses = (&encoder{dir: e.dir}).chainSize(n, 1, limit).clauses
	case e.Adder != Totalizer || e.Counter == PairwiseNetwork:
		return // within n log² n already
	case e.Counter == Buckets:
		clauses = e.chainSize(n, bucketSize(limit), limit).clauses
	default:
		clauses = e.treeSize(n, limit).clauses
	}
	if clauses > e.maxClauses() && (&encoder{dir: e.dir}).treeSize(n, limit).clauses < clauses {
		e.warnFallback(name, n, clauses)
		e.Counter, e.Adder = AutoCounter, AutoAdder
	}
}

func (e *encoder) count(lits []cnf.Lit, limit int) []cnf.Lit {
	switch e.Counter {
	case Buckets:
		return e.countBuckets(lits, limit)
	case PairwiseNetwork:
		return e.sortPairwise(lits, limit)
	case SequentialCounter:
		return e.countSequentially(lits, limit)
	default:
		return e.countHalves(lits, limit)
	}
}

func (e *encoder) countHalves(lits []cnf.Lit, limit int) []cnf.Lit {
	if len(lits) <= 1 {
		return lits
	}
	half := len(lits) / 2
	return e.merge(e.countHalves(lits[:half], limit), e.countHalves(lits[half:], limit), limit)
}

func bucketSize(limit int) int { return max(limit, 2) }

func (e *encoder) countBuckets(lits []cnf.Lit, limit int) []cnf.Lit {
	var total []cnf.Lit
	for len(lits) > 0 {
		n := min(bucketSize(limit), len(lits))
		total = e.merge(total, e.countHalves(lits[:n], limit), limit)
		lits = lits[n:]
	}
	return total
}

func (e *encoder) countSequentially(lits []cnf.Lit, limit int) []cnf.Lit {
	total := lits[:min(1, len(lits))]
	for i := 1; i < len(lits); i++ {
		total = e.b.Add(total, lits[i:i+1], min(limit, i+1), e.dir)
	}
	return total
}
