package cardinality

// Adding two unary numbers is merging two sorted sequences. Batcher's merger
// merges the bits at even places and those at odd places apart. The first
// result has at most two more ones than the second, so one row of comparators
// sorts their interleaving. Nothing in this needs sizes that are equal or
// powers of two, and the first k outputs need only about k/2 of each half.
// Either half may be a direct adder instead, which gives the hybrid of Abío et
// al., "A parametric approach for smaller and better encodings of cardinality
// constraints", CP 2013.

import "github.com/waggle-solver/waggle/cnf"

// Merge returns the first min(limit, len(x)+len(y)) bits of the sum of two
// unary numbers. The result may share memory with x or y.
func Merge(b Builder, x, y []cnf.Lit, limit int, dir Direction, o Options) []cnf.Lit {
	e := encoder{Options: o, b: b, dir: dir}
	limit = max(0, min(limit, len(x)+len(y)))
	x, onesX := trim(x)
	y, onesY := trim(y)
	ones := min(limit, onesX+onesY)
	if s := newShape(len(x), len(y), limit-ones); e.Adder == Totalizer {
		if clauses := e.directSize(s).clauses; clauses > e.maxClauses() {
			if e.Adder = AutoAdder; !e.plan(s).direct {
				e.warnFallback("the direct adder", s.x+s.y, clauses)
			}
		}
	}
	return e.padded(ones, e.merge(x, y, limit-ones), limit)
}

// trim strips a unary number of its leading ones and trailing zeros.
func trim(x []cnf.Lit) (rest []cnf.Lit, ones int) {
	for ones < len(x) && x[ones] == cnf.True {
		ones++
	}
	for len(x) > ones && x[len(x)-1] == cnf.False {
		x = x[:len(x)-1]
	}
	return x[ones:], ones
}

func (e *encoder) merge(x, y []cnf.Lit, limit int) []cnf.Lit {
	s := newShape(len(x), len(y), limit)
	x, y = x[:s.x], y[:s.y]
	switch {
	case s.x == 0:
		return y
	case s.y == 0:
		return x
	case s.x == 1 && s.y == 1:
		return e.compare(x[0], y[0], s.limit)
	case e.Adder != Merger && e.plan(s).direct:
		return e.b.Add(x, y, s.limit, e.dir)
	}
	evenX, oddX := e.unzip(x)
	evenY, oddY := e.unzip(y)
	return e.interleave(e.merge(evenX, evenY, s.limit/2+1), e.merge(oddX, oddY, s.limit/2), s.limit)
}

// compare returns the first one or two outputs of a comparator.
func (e *encoder) compare(a, b cnf.Lit, limit int) []cnf.Lit {
	out := e.slab.Take(limit)
	out[0] = e.b.Or(a, b, e.dir)
	if limit > 1 {
		out[1] = e.and(a, b)
	}
	return out
}

// unzip returns the bits at places 0, 2, 4, … and those at 1, 3, 5, ….
func (e *encoder) unzip(x []cnf.Lit) (even, odd []cnf.Lit) {
	even, odd = e.slab.Take((len(x)+1)/2), e.slab.Take(len(x)/2)
	for i := range even {
		even[i] = x[2*i]
	}
	for i := range odd {
		odd[i] = x[2*i+1]
	}
	return even, odd
}

// interleave is the merger's last row of comparators.
func (e *encoder) interleave(even, odd []cnf.Lit, limit int) []cnf.Lit {
	out := e.slab.Take(limit)
	out[0] = even[0]
	for i := 1; 2*i <= limit; i++ {
		switch {
		case i >= len(even):
			out[2*i-1] = odd[i-1]
		case i > len(odd):
			out[2*i-1] = even[i]
		default:
			out[2*i-1] = e.b.Or(even[i], odd[i-1], e.dir)
			if 2*i < limit {
				out[2*i] = e.and(even[i], odd[i-1])
			}
		}
	}
	return out
}
