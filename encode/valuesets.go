package encode

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/model"
)

// The sum of n terms that all differ depends only on the set of values that
// they take, and few sets of n may have the right sum: seven different digits
// add up to 29 in one way. So the equation becomes a table over the literals
// "some term takes v", on which unit propagation is arc consistent. It needs no
// adder, and it rules out values that bounds cannot.

func (c *compiler) replaceByValueSets() {
	for id := ir.NodeID(0); id < c.p.End() && !c.p.Failed() && c.options.Linear == AutoLinear; id++ {
		if l, ok := c.p.Node(id).Primitive.(*ir.Linear); ok {
			c.p.Origin = c.p.Node(id).Origin
			if c.postValueSets(l) {
				c.p.Delete(id)
				c.simplify()
			}
		}
	}
}

// postValueSets encodes l by its sets of values, and reports whether it did. It
// does if an all-different covers l, and the table is no larger than a tree of adders.
func (c *compiler) postValueSets(l *ir.Linear) bool {
	if l.Rel != model.Eq || c.p.Find(l.Control) != cnf.True {
		return false
	}
	terms, total, ok := c.asDistinctTerms(l)
	if !ok {
		return false
	}
	sum, constant := c.normalize(l.Terms)
	k := max(min(l.Bound-constant, sum.most()-l.Bound+constant), 1)
	values, clauses := ir.UnionOfValues(terms), 2*c.leavesCost(sum.leafShapes(), k, sum.networkHandicap())
	for _, t := range terms {
		clauses -= int64(t.Len())
	}
	sets, ok := setsWithSum(values, len(terms), total, clauses/int64(len(values)))
	if !ok {
		return false
	}
	c.chose("sets of values", "the terms all differ, and few sets have this sum")
	c.charge(int64((len(sets) + len(terms)) * len(values)))

	taken, lits := make([]cnf.Lit, len(values)), make([]cnf.Lit, 0, len(values))
	for i, v := range values {
		lits = lits[:0]
		for _, t := range terms {
			lits = append(lits, c.p.Equals(t, v))
		}
		taken[i] = c.p.Any(lits...)
	}
	chosen := make([]cnf.Lit, len(sets))
	for s, set := range sets {
		lits = lits[:0]
		for i, l := range taken {
			lits = append(lits, signed(l, set>>i&1 == 1))
		}
		chosen[s] = c.p.All(lits...)
	}
	for i, l := range taken {
		for _, member := range [2]bool{true, false} {
			lits = append(lits[:0], signed(l, !member))
			for s, set := range sets {
				if set>>i&1 == 1 == member {
					lits = append(lits, chosen[s])
				}
			}
			c.p.Clause(lits...)
		}
	}
	return true
}

// asDistinctTerms restates the equation l on the terms of an all-different.
func (c *compiler) asDistinctTerms(l *ir.Linear) (terms []ir.View, total int64, ok bool) {
	if len(l.Terms) == 0 || slices.ContainsFunc(l.Terms, func(t ir.View) bool { return t.Len() > mostSetValues }) {
		return nil, 0, false
	}
	// An integer in very many constraints would make this search quadratic.
	const mostUsers = 32
	users := l.Terms[0].X.Users()
	for _, id := range users[:min(len(users), mostUsers)] {
		all, isAllDiff := c.p.Node(id).Primitive.(*ir.AllDiff)
		if !isAllDiff || len(all.Terms) < len(l.Terms) || len(all.Terms) > mostSetValues {
			continue
		}
		for _, sign := range [2]int64{1, -1} {
			terms, total = terms[:0], sign*l.Bound
			for _, t := range l.Terms {
				at := slices.IndexFunc(all.Terms, func(a ir.View) bool { return a.X == t.X && a.Scale == sign*t.Scale })
				if at < 0 || slices.Contains(terms, all.Terms[at]) || max(all.Terms[at].Max(), -all.Terms[at].Min()) > smallMagnitude/mostSetValues {
					break
				}
				terms, total = append(terms, all.Terms[at]), total+all.Terms[at].Offset-sign*t.Offset
			}
			if len(terms) == len(l.Terms) {
				return terms, total, true
			}
		}
	}
	return nil, 0, false
}

// valueSet has bit i for the value with index i.
type valueSet uint64

const mostSetValues = 64

// setsWithSum lists the sets of n of the ascending values that add up to total.
// It gives up if there are more than limit, or if they are hard to find.
func setsWithSum(values []int64, n int, total, limit int64) (sets []valueSet, ok bool) {
	if len(values) > mostSetValues || limit <= 0 {
		return nil, false
	}
	before := make([]int64, len(values)+1) // sums of the first values
	for i, v := range values {
		before[i+1] = before[i] + v
	}
	steps := 4 * limit * int64(len(values))
	// extend adds n of the first end values to set.
	var extend func(set valueSet, end, n int, total int64) bool
	extend = func(set valueSet, end, n int, total int64) bool {
		switch steps--; {
		case n > end || total < before[n] || total > before[end]-before[end-n]:
			return true
		case n == 0:
			sets = append(sets, set)
			return int64(len(sets)) <= limit
		}
		return steps > 0 && extend(set|1<<(end-1), end-1, n-1, total-values[end-1]) && extend(set, end-1, n, total)
	}
	ok = extend(0, len(values), n, total)
	return sets, ok
}
