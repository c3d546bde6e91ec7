package encode

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/model"
)

// This file is the vocabulary in which constraints are lowered. Each function
// takes any term, whatever its bits.

// variable holds the bits of a model variable.
type variable struct {
	form   plan.Form
	lit    cnf.Lit // of a Boolean
	unary  *ir.Integer
	binary *binaryInteger
	// sum is what a variable without bits is added up from.
	sum []model.Term
}

// declare makes the bits that the form of v calls for.
func (c *compiler) declare(v model.Var) {
	x, domain := &c.variables[v], c.m.Variables[v].Domain
	switch x.form {
	case plan.NoForm:
	case plan.BooleanForm:
		x.lit = c.p.NewLit()
	case plan.BinaryForm:
		x.binary = c.newBinary(domain)
	case plan.DirectForm:
		x.unary = c.p.NewDirect(c.listValues(domain))
	case plan.OrderForm, plan.DualForm:
		x.unary = c.p.NewOrdered(c.listValues(domain))
		if x.form == plan.DualForm {
			c.p.NeedDirect(x.unary)
		}
	}
}

func (c *compiler) listValues(domain model.Domain) []int64 {
	c.charge(arith.SatMul(domain.Size(), 2))
	return slices.AppendSeq(make([]int64, 0, domain.Size()), domain.Values())
}

// newInt returns a helper variable: in binary if it is wide, and else with order
// bits, or with direct bits if preferred is plan.DirectForm.
func (c *compiler) newInt(domain model.Domain, preferred plan.Form) model.Term {
	if len(domain) == 0 {
		c.p.Fail()
		return model.Const(0)
	}
	if domain.Size() == 1 {
		return model.Const(domain.Min())
	}
	if domain.Size() > plan.UnaryLimit || c.options.Integers == Binary {
		preferred = plan.BinaryForm
	}
	v := c.addVariable(domain, variable{form: preferred})
	c.declare(v)
	return v.Term()
}

// boolTerm returns a literal as a term that counts 0 or 1.
func (c *compiler) boolTerm(l cnf.Lit) model.Term {
	if l = c.p.Find(l); l.IsConst() {
		return model.Const(int64(1 - l))
	}
	return c.addVariable(model.Interval(0, 1), variable{form: plan.BooleanForm, lit: l}).Term()
}

func (c *compiler) addVariable(domain model.Domain, bits variable) model.Var {
	c.variables = append(c.variables, bits)
	return c.m.Declare(model.Variable{Domain: domain})
}

// valueCount returns the number of values in the domain of t.
func (c *compiler) valueCount(t model.Term) int64 { return plan.ValueCount(c.m, t) }

// values returns the values of t, ascending, and charges for them.
func (c *compiler) values(t model.Term) []int64 {
	if t.IsConst() {
		return []int64{t.Offset}
	}
	values := c.listValues(c.m.Variables[t.Var].Domain)
	for i, v := range values {
		values[i] = t.Scale*v + t.Offset
	}
	if t.Scale < 0 {
		slices.Reverse(values)
	}
	return values
}

// isBinary reports whether arithmetic on t should be done in base two.
func (c *compiler) isBinary(t model.Term) bool {
	return !t.IsConst() && c.variables[t.Var].form == plan.BinaryForm
}

// isWide reports whether a bit for each value of t would be too many.
func (c *compiler) isWide(t model.Term) bool {
	return c.isBinary(t) && c.valueCount(t) > plan.UnaryLimit
}

// unary returns t with a bit for each value, channelled if t is binary.
func (c *compiler) unary(t model.Term) ir.View {
	if t.IsConst() {
		return c.p.Counter().Plus(t.Offset)
	}
	x := &c.variables[t.Var]
	switch {
	case x.unary != nil:
	case x.form == plan.BooleanForm:
		x.unary = c.p.Counter(x.lit).X
	default:
		x.unary = c.p.NewOrdered(c.listValues(c.m.Variables[t.Var].Domain))
		c.channel(x.unary.View(), x.binary)
	}
	return ir.View{X: x.unary, Scale: t.Scale, Offset: t.Offset}
}

// lit returns the literal of a Boolean term.
func (c *compiler) lit(t model.Term) cnf.Lit { return c.atLeast(t, 1) }

func (c *compiler) lits(terms []model.Term) []cnf.Lit { return lists.Map(terms, c.lit) }

// atLeast returns the literal t ≥ k.
func (c *compiler) atLeast(t model.Term, k int64) cnf.Lit {
	if lo, hi := c.m.Bounds(t); k <= lo || k > hi {
		return ir.Constant(k <= lo)
	}
	if t.Scale < 0 {
		return c.atLeast(t.Times(-1), 1-k).Not()
	}
	switch x := &c.variables[t.Var]; {
	case x.form == plan.BooleanForm:
		return x.lit
	case x.unary == nil:
		return c.binaryAtLeast(x.binary, arith.CeilDiv(k-t.Offset, t.Scale))
	}
	return c.p.AtLeast(c.unary(t), k)
}

// atMost returns the literal t ≤ k.
func (c *compiler) atMost(t model.Term, k int64) cnf.Lit {
	return c.atLeast(t.Times(-1), -k)
}

// equals returns the literal t = k.
func (c *compiler) equals(t model.Term, k int64) cnf.Lit {
	if possible := c.canEqual(t, k); !possible || c.valueCount(t) == 1 {
		return ir.Constant(possible)
	}
	value := (k - t.Offset) / t.Scale
	switch x := &c.variables[t.Var]; {
	case x.form == plan.BooleanForm && value == 0:
		return x.lit.Not()
	case x.form == plan.BooleanForm:
		return x.lit
	case x.unary == nil:
		return c.binaryEquals(x.binary, value)
	}
	return c.p.Equals(c.unary(t), k)
}
