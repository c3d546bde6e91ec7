package symmetry

// The leader of a sparse matrix should have its few ones as early as it can, not
// as late. Its first rows then meet as much as possible, which is where the
// constraints bite, and a design is refuted some tens of times sooner.

import (
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// leanings says of each Boolean how much more the clauses and the counts that
// hold want it true than false.
func leanings(m *model.Model) []int64 {
	const unit = 1 << 20
	lean := make([]int64, len(m.Variables))
	isInteger := func(t model.Term) bool { return !isUnit(t.Scale) || !m.Variables[t.Var].Bool }
	for i := range m.Constraints {
		c := &m.Constraints[i]
		if c.Mode != model.Hold || c.Op != model.Or && c.Op != model.Sum || slices.ContainsFunc(c.Args[0].Terms, isInteger) {
			continue
		}
		terms := c.Args[0].Terms
		// The pull is how far the constraint keeps the sum of its terms from
		// where chance would leave it.
		pull := int64(unit) >> min(len(terms), 20)
		if c.Op == model.Sum {
			twiceMean := int64(0)
			for _, t := range terms {
				twiceMean += t.Scale + 2*t.Offset
			}
			bound := max(-unit, min(c.Args[1].Term().Offset, unit))
			pull = unit * (2*bound - twiceMean) / int64(len(terms)+1)
			if c.Rel != model.Eq && (c.Rel != model.Leq || pull > 0) {
				continue
			}
		}
		for _, t := range terms {
			lean[t.Var] += pull * t.Scale
		}
	}
	return lean
}
