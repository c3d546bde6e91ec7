package encode

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/model"
)

// allDifferent says that if guard holds, no two terms are equal.
func (c *compiler) allDifferent(guard cnf.Lit, terms []model.Term) {
	if slices.ContainsFunc(terms, c.isWide) {
		c.differIfPresent(guard, terms, slices.Repeat([]cnf.Lit{cnf.True}, len(terms)))
		return
	}
	views := lists.Map(terms, c.unary)
	if guard == cnf.True {
		c.p.PostAllDiff(views)
	} else {
		c.differ(guard, &ir.AllDiff{Terms: views})
	}
}

func (c *compiler) differ(guard cnf.Lit, all *ir.AllDiff) {
	var values int64
	for _, t := range all.Terms {
		values += int64(t.Len())
	}
	pairs := values * int64(len(all.Terms)) / 2
	switch {
	case len(all.Terms) <= 2:
		c.differPairwise(guard, all.Terms)
	case c.options.AllDiff == Pairwise && pairs <= forcedLimit:
		c.chose("pairwise", "--alldiff asks for it")
		c.charge(pairs)
		c.differPairwise(guard, all.Terms)
	default:
		if c.options.AllDiff == Pairwise {
			c.warn("--alldiff pairwise would be too large here, so dual is used")
		}
		c.chose("dual", "it is the smaller and the stronger")
		c.charge(values)
		c.differByValue(guard, all, int(values))
	}
}

// differPairwise has n²d/2 clauses. Unit propagation removes the value of a
// fixed term from the others.
func (c *compiler) differPairwise(guard cnf.Lit, terms []ir.View) {
	for i, x := range terms {
		for _, y := range terms[:i] {
			c.p.Clause(guard.Not(), c.p.Same(x, y).Not())
		}
	}
}

// differByValue gives each value to at most one term, and to exactly one where
// it is needed, as all are in a permutation. It has about 3nd clauses. Unit
// propagation also places a needed value that only one term can still take.
// takings counts the values of all the terms.
func (c *compiler) differByValue(guard cnf.Lit, all *ir.AllDiff, takings int) {
	values := ir.UnionOfValues(all.Terms)
	if len(values) < len(all.Terms) {
		c.p.Assert(guard.Not())
		return
	}
	takers := make([][]int32, len(values))
	// One block gives each value room for the average number of takers.
	room := (takings + len(values) - 1) / max(len(values), 1)
	block := make([]int32, room*len(values))
	for at := range takers {
		takers[at] = block[at*room:][:0:room]
	}
	for i, t := range all.Terms {
		for j, at := 0, 0; j < t.Len(); j, at = j+1, at+1 {
			if values[at] != t.Value(j) {
				skip, _ := slices.BinarySearch(values[at:], t.Value(j))
				at += skip
			}
			takers[at] = append(takers[at], int32(i))
		}
	}
	var lits []cnf.Lit
	for at, value := range values {
		_, needed := slices.BinarySearch(all.Needed, value)
		if needed = needed || len(values) == len(all.Terms); !needed && len(takers[at]) < 2 {
			continue
		}
		lits = lits[:0]
		for _, i := range takers[at] {
			lits = append(lits, c.p.Equals(all.Terms[i], value))
		}
		c.p.PostAtMostOne(guard, lits, needed)
	}
}
