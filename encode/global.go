package encode

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

// lowerGlobal says guard ⇒ constraint, and reports whether it knows how.
func (c *compiler) lowerGlobal(guard cnf.Lit, constraint *model.Constraint) bool {
	switch args := constraint.Args; constraint.Op {
	case model.Element:
		for i, x := range args[1].Terms {
			c.require(c.equals(args[0].Term(), int64(i)), x, model.Eq, args[2].Term())
		}
	case model.AllDiffCond:
		xs, present := args[0].Terms, c.lits(args[1].Terms)
		for i := range xs {
			for j := range i {
				c.require(c.p.All(guard, present[i], present[j]), xs[i], model.Neq, xs[j])
			}
		}
	default:
		return false
	}
	return true
}
