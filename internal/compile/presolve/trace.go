package presolve

import "github.com/waggle-solver/waggle/model"

// Step is one change to a variable, by a rule at work on a statement. The source's
// variables keep their numbers, and presolve's own come after them.
type Step struct {
	Variable  model.Var
	Rule      string
	Statement model.StatementID
	// Replaces says that Variable became a view of By, and Renames that By is only
	// a new Boolean for its two values. Any other step took values away, and Fixes
	// says that it left one.
	Replaces, Renames, Fixes bool
	By                       model.Var
}

func (p *presolver) traceNarrowing(x model.Var, d model.Domain) {
	if p.options.Trace {
		p.steps = append(p.steps, Step{Variable: x, Rule: string(p.cause), Statement: p.statement, Fixes: d.Size() == 1})
	}
}

func (p *presolver) traceLink(x model.Var, view model.Term, r rule) {
	if p.options.Trace {
		p.steps = append(p.steps, Step{Variable: x, Rule: string(r), Statement: p.statement, Replaces: true, Renames: r == twoValued, By: view.Var})
	}
}
