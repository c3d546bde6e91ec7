package encode

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/model"
)

// lower turns the variables and the eager constraints into primitives.
func (c *compiler) lower() {
	for v := range model.Var(len(c.variables)) {
		c.p.Origin = originOfVariable(v)
		c.declare(v)
	}
	for i, r := range c.plan.Routes {
		if r.Clauses && !c.p.Failed() {
			c.p.Origin = ir.Origin(i)
			c.charge(1)
			c.lowerConstraint(&c.m.Constraints[i])
		}
	}
}

// lowerConstraint takes a constraint in presolve's normal form.
func (c *compiler) lowerConstraint(constraint *model.Constraint) {
	control, reified, args := cnf.True, constraint.Mode == model.Reified, constraint.Args
	if constraint.Mode != model.Hold {
		control = c.lit(constraint.Control)
	}
	switch constraint.Op {
	case model.Or:
		c.or(control, args[0].Terms)
	case model.Xor:
		c.p.Assert(c.parity(c.lits(args[0].Terms)))
	case model.Ite:
		c.p.Unify(control, c.p.IfThenElse(c.lit(args[0].Term()), c.lit(args[1].Term()), c.lit(args[2].Term())))
	case model.Sum:
		if operands, named := c.plan.NamedSums[constraint]; named {
			c.sumByCases(operands[0], operands[1], operands[2])
		} else {
			c.postSum(control, reified, args[0].Terms, constraint.Rel, args[1].Term().Offset)
		}
	case model.Times:
		c.times(args[0].Term(), args[1].Term(), args[2].Term())
	case model.Div:
		c.div(args[0].Term(), args[1].Term(), args[2].Term())
	case model.Mod:
		c.mod(args[0].Term(), args[1].Term(), args[2].Term())
	case model.Abs:
		c.abs(args[0].Term(), args[1].Term())
	case model.Max:
		c.maximum(args[0].Terms, args[1].Term())
	case model.Element:
		c.element(args[0].Term(), args[1].Terms, args[2].Term())
	case model.AllDiff:
		c.allDifferent(control, args[0].Terms)
	case model.Arrays:
		c.p.Clause(control.Not(), c.lex(args[0].Terms, args[1].Terms, constraint.Rel))
	default:
		c.lowerGlobal(control, constraint)
	}
}

func (c *compiler) or(out cnf.Lit, terms []model.Term) {
	lits := c.scratch[:0]
	for _, t := range terms {
		lits = append(lits, c.lit(t))
	}
	c.scratch = lits
	if out == cnf.True {
		c.p.Clause(lits...)
	} else {
		c.p.Unify(out, c.p.Any(lits...))
	}
}

// parity returns whether an odd number of lits hold, by a tree of xor gates.
func (c *compiler) parity(lits []cnf.Lit) cnf.Lit {
	for len(lits) > 3 {
		lits = append(lits[3:], c.p.Xor(lits[0], lits[1], lits[2]))
	}
	last := [3]cnf.Lit{cnf.False, cnf.False, cnf.False}
	copy(last[:], lits)
	return c.p.Xor(last[0], last[1], last[2])
}

// lex returns xs rel ys in lexicographic order, for rel Leq or Lt. It is a
// chain with one gate for each place, which says that the rest compares well.
// Unit propagation is arc consistent on it; on Booleans it has 3n clauses.
func (c *compiler) lex(xs, ys []model.Term, rel model.Rel) cnf.Lit {
	isBoolean := func(t model.Term) bool {
		lo, hi := c.m.Bounds(t)
		return lo >= 0 && hi <= 1
	}
	rest := ir.Constant(rel == model.Leq)
	for i := len(xs) - 1; i >= 0; i-- {
		if x, y := xs[i], ys[i]; isBoolean(x) && isBoolean(y) {
			rest = c.p.Majority(c.lit(x).Not(), c.lit(y), rest)
		} else {
			rest = c.p.AndOr(c.lessEq(x, y), c.lessEq(y, x).Not(), rest)
		}
	}
	return rest
}
