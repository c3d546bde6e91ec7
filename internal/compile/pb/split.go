package pb

// This file divides a model into the sums that stay whole, and the remainder
// that becomes clauses.

import (
	"math/big"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

const (
	// narrowDomain is the most values for which an integer that only whole sums
	// read gets order bits, not binary ones.
	narrowDomain = 64
	// orderedDomain is the most values for which a term of a whole sum gets order
	// bits whatever else reads it. A sum of direct bits propagates poorly.
	orderedDomain = 256
	// unaryDomain is the most values that the compiler gives a bit each.
	unaryDomain = 4096
)

func (c *compiler) chooseSums() {
	for i := range len(c.m.Constraints) {
		if c.staysWhole(i) {
			c.splitDisequality(i)
		}
	}
	c.whole = make([]bool, len(c.m.Constraints))
	for i := range c.whole {
		c.whole[i] = c.staysWhole(i)
	}
}

func (c *compiler) staysWhole(i int) bool {
	sum := &c.m.Constraints[i]
	if c.target == MaxSAT || c.Dropped[i] || sum.Op != model.Sum {
		return false
	}
	terms := sum.Args[0].Terms
	if len(terms) != 2 {
		return len(terms) > 2
	}
	// On two narrow integers, clauses need no further variables and propagate more.
	wide := slices.ContainsFunc(terms, func(t model.Term) bool { return c.m.Variables[t.Var].Domain.Size() > unaryDomain })
	return wide || c.target == PseudoBoolean && !hasDisequality(sum)
}

func hasDisequality(sum *model.Constraint) bool {
	return sum.Rel == model.Neq || sum.Rel == model.Eq && sum.Mode == model.Reified
}

// splitDisequality writes Σ ≠ k as Σ < k or Σ > k.
func (c *compiler) splitDisequality(i int) {
	sum := c.m.Constraints[i]
	if !hasDisequality(&sum) {
		return
	}
	c.Drop(i)
	var clause []model.Term
	switch sum.Mode {
	case model.Hold:
	case model.Implied:
		clause = append(clause, sum.Control.Not())
	case model.Reified:
		clause, sum.Mode = append(clause, sum.Control), model.Implied
		c.Post(sum)
	}
	for _, sign := range []int64{1, -1} {
		side := c.Declare(model.Variable{Domain: model.Interval(0, 1), Bool: true, Statement: sum.Statement})
		clause = append(clause, side)
		like := model.Constraint{Mode: model.Reified, Control: side, Statement: sum.Statement}
		c.PostAtMost(like, sum.Args[0].Terms, sign, sign*sum.Args[1].Term().Offset-1)
	}
	c.Post(model.Constraint{Op: model.Or, Statement: sum.Statement, Args: []model.Arg{model.List(clause...)}})
}

// remainder returns the model without its whole sums. Every variable that is
// read outside it is shown, so that its bits are exact. For a Counter, the
// variables without constraints are left out, and factor counts their values.
func (c *compiler) remainder() (rest *model.Model, factor *big.Int) {
	rest = &model.Model{Variables: slices.Clone(c.m.Variables), Source: c.m.Source, Statements: c.m.Statements, Groups: c.m.Groups}
	clauseUses := slices.Clone(c.Uses)
	summed := make([]bool, len(rest.Variables))
	for i, constraint := range c.m.Constraints {
		if c.whole[i] {
			for v := range constraint.Vars() {
				summed[v] = true
				clauseUses[v]--
			}
		} else if !c.Dropped[i] {
			rest.Constraints = append(rest.Constraints, constraint)
		}
	}
	for _, t := range c.substituted(c.objective).Terms {
		summed[t.Var] = true
	}
	if c.target != Counter {
		for _, definition := range c.definitions {
			for _, t := range c.substituted(definition).Terms {
				summed[t.Var] = true
			}
		}
	}
	factor = big.NewInt(1)
	for v := range rest.Variables {
		switch x := &rest.Variables[v]; {
		case summed[v]:
			x.Shown, x.Wish = true, wishInSum(x, clauseUses[v] > 0)
		case c.target == Counter && x.Shown && c.Uses[v] == 0:
			x.Shown = false
			factor.Mul(factor, ExactSize(x.Domain))
		}
	}
	return rest, factor
}

func wishInSum(x *model.Variable, inClauses bool) model.Representation {
	switch size := x.Domain.Size(); {
	case x.Bool || x.Wish != model.AnyBits:
		return x.Wish
	case size > narrowDomain && !inClauses && len(x.Domain) == 1:
		return model.BinaryBits
	case size <= orderedDomain:
		return model.OrderBits
	}
	return model.AnyBits
}

// ExactSize returns the number of values in d, which may pass 63 bits.
func ExactSize(d model.Domain) *big.Int {
	size := big.NewInt(int64(len(d)))
	for _, r := range d {
		size.Add(size, new(big.Int).SetUint64(uint64(r.Hi-r.Lo)))
	}
	return size
}
