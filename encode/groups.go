package encode

import (
	"context"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/cep"
	"github.com/waggle-solver/waggle/internal/compile/emit"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/model"
)

// propagateGroups runs complete equi-propagation.
func (c *compiler) propagateGroups() {
	if c.options.CEP == CEPOff || c.options.CEP == CEPGroups && len(c.m.Groups) == 0 {
		return
	}
	host := cep.Host{Model: c.m, Program: c.p, Bits: c.bitsOf, Encode: encodeGroup}
	if !c.options.NoSimplify {
		host.Simplify = func() error { return c.simplifier.Run(c.ctx) }
	}
	groups, err := cep.Propagate(c.ctx, host, c.options.CEP == CEPDiscover)
	abortIf(err)
	c.journal.groups = groups
	for _, g := range groups {
		if g.ID != 0 && g.Unfinished {
			c.p.Origin = g.Origin
			c.warn("this group is too large or too hard for complete equi-propagation to finish; smaller groups would gain more")
		}
	}
}

func (c *compiler) bitsOf(v model.Var) cep.Bits {
	x := &c.variables[v]
	bits := cep.Bits{Lit: ir.NoLit, Unary: x.unary}
	switch x.form {
	case plan.BooleanForm:
		bits.Lit = x.lit
	case plan.BinaryForm:
		bits.Binary = x.binary.bits
	default:
	}
	return bits
}

// encodeGroup compiles a group alone, and returns the literal of each atom.
func encodeGroup(ctx context.Context, q cep.Question, sink cnf.Sink) (lits []cnf.Lit, err error) {
	defer recoverAbort(&err)
	c := newCompiler(ctx, q.Model, Options{MaxClauses: q.MaxClauses})
	c.m = q.Model
	c.makePlan()
	c.lower()
	if c.p.Failed() {
		sink.AddClause(nil)
		return nil, nil
	}
	for _, a := range q.Atoms {
		switch a.Kind {
		case model.OrderBits:
			lits = append(lits, c.atLeast(a.Variable.Term(), a.Value))
		case model.DirectBits:
			lits = append(lits, c.equals(a.Variable.Term(), a.Value))
		default:
			lits = append(lits, c.variables[a.Variable].binary.bits[a.Value])
		}
	}
	for i, l := range lits {
		c.p.Unify(l, q.Known(i, lits))
	}
	c.simplify()
	if !c.p.Failed() {
		c.decompose()
	}
	out := emit.New(c.p, sink)
	for i, l := range lits {
		lits[i] = out.Expose(l)
	}
	return lits, out.Run(ctx)
}
