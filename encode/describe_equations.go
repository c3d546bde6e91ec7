package encode

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/analyse/equations"
	"github.com/waggle-solver/waggle/internal/analyse/report"
	"github.com/waggle-solver/waggle/internal/compile/plan"
)

// tracePhase credits a phase with the merges that no rule has claimed, and keeps
// the bits as lowering made them.
func (c *compiler) tracePhase(name string) {
	rule := map[string]string{"lower": "definition", "cep": equations.GroupRule, "decompose": "encoding"}[name]
	for i := range c.p.Merges {
		if merge := &c.p.Merges[i]; merge.Rule == "" {
			merge.Rule = rule
		}
	}
	if name == "lower" {
		c.journal.lowered = c.unaryBits()
	}
}

func (c *compiler) unaryBits() []decode.Integer {
	bits := make([]decode.Integer, len(c.reduced.Model.Variables))
	for v := range bits {
		if x := &c.variables[v]; x.form == plan.BooleanForm {
			bits[v] = decode.Integer{Values: []int64{0, 1}, AtLeast: []cnf.Lit{cnf.True, x.lit}}
		} else if x.unary != nil {
			bits[v] = decode.Integer{Values: x.unary.Values, AtLeast: slices.Clone(x.unary.AtLeast), Equals: slices.Clone(x.unary.Equals)}
		}
	}
	return bits
}

func (c *compiler) describeEquations() []report.Equation {
	if c.p.Failed() {
		return []report.Equation{}
	}
	return equations.List(equations.Compilation{
		Source: c.source, Reduced: c.reduced, Program: c.p,
		Lowered: c.journal.lowered, Final: c.unaryBits(), StatementOf: c.statementOf,
	})
}
