package encode

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

// element says z = entries[index], for an index that is in range.
//
// On constants, z = v is the disjunction of the indices that hold v: n + d
// clauses at most, none for a value that occurs once, and unit propagation is
// arc consistent. On variables, each index implies its equation, in 2nd clauses;
// unit propagation drops an index whose entry differs from z, and once the index
// is fixed, makes z follow its entry.
func (c *compiler) element(index model.Term, entries []model.Term, z model.Term) {
	choices := slices.Collect(c.indices(index, len(entries)))
	c.charge(int64(len(choices)))
	if slices.ContainsFunc(choices, func(i int) bool { return !entries[i].IsConst() }) {
		c.chose("equation for each index", "the entries are variables")
		c.variableElement(index, choices, entries, z)
		return
	}
	c.chose("supports", "the entries are constants")
	var supports byValue
	for _, i := range choices {
		if chosen := c.equals(index, int64(i)); c.canEqual(z, entries[i].Offset) {
			supports.add(entries[i].Offset, chosen)
		} else {
			c.p.Assert(chosen.Not())
		}
	}
	for _, v := range supports.keys {
		c.p.Unify(c.equals(z, v), c.p.Any(supports.lits[v]...))
	}
	c.forbidOthers(cnf.True, z, &supports)
}

func (c *compiler) variableElement(index model.Term, choices []int, entries []model.Term, z model.Term) {
	// An entry that occurs at several indices needs only one equation.
	var chosen keyedLits[model.Term]
	for _, i := range choices {
		chosen.add(entries[i], c.equals(index, int64(i)))
	}
	for _, x := range chosen.keys {
		c.require(c.p.Any(chosen.lits[x]...), x, model.Eq, z)
	}
}
