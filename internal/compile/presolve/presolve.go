// Package presolve rewrites a model into a few kinds of constraint, and
// simplifies it while integers are still words, not bits.
//
// docs/presolve.md lists the rules and the form of the result, which
// normalform_test.go defines exactly.
package presolve

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// Options says how far to go. The zero value only rewrites to the normal form.
type Options struct {
	// Simplify applies the rules. The solutions stay the same on the shown
	// variables, and each shown variable stays a term of the reduced model.
	Simplify bool
	// Relax lets the rules treat shown variables as hidden ones, and loosen the
	// objective's definition to a bound. What is kept is whether there is a
	// solution, and the optimum.
	Relax bool
	// Uniform leaves out the rules whose result depends on the order of the
	// constraints, and which would so hide symmetry. Reified globals stay whole.
	Uniform bool
	// Trace fills in Result.Firings and Result.Steps.
	Trace bool
}

// Result is a reduced model, and the way back from it.
type Result struct {
	// Model is in normal form. It shares Source, Statements and Groups with
	// the source model.
	Model *model.Model
	// Unsat reports that there is no solution. Model is then an empty clause.
	Unsat bool
	// Terms has, for each source variable, its term in Model. That gives its
	// value if it is branched on or hinted, or if it is shown and Relax is off;
	// for the others, and for the objective under Relax, only Restore does.
	Terms []model.Term
	// Firings counts how often each rule applied, by name.
	Firings map[string]int
	// Steps lists what became of the variables, in order.
	Steps []Step

	restorer
}

// Run presolves m, which it does not change. Its error is the context's, or
// model.Diagnostics for numbers that are too large.
func Run(ctx context.Context, m *model.Model, o Options) (*Result, error) {
	result, err := run(ctx, m, o)
	if err != nil && o.Simplify && ctx.Err() == nil {
		// Substitution can make coefficients grow; the model as written may fit.
		return run(ctx, m, Options{})
	}
	return result, err
}

func run(ctx context.Context, m *model.Model, o Options) (*Result, error) {
	p := newPresolver(ctx, m, o)
	p.normalise()
	p.propagate()
	if o.Uniform {
		p.removeIntermediates()
	} else {
		p.reduce()
	}
	result := p.result()
	if p.err != nil && !errors.Is(p.err, errUnsat) {
		return nil, p.err
	}
	return result, nil
}

func (p *presolver) reduce() {
	if p.simplifying() {
		p.joinBranches()
		p.propagate()
	}
	if p.simplifying() {
		p.boundDifferences()
	}
	p.simplify()
	if p.splitReifiedGlobals() {
		p.simplify()
	}
	p.recoverStructure()
	if p.simplifying() {
		p.anchorShifts()
	}
}

// maxRounds limits how often the rules that look at the whole model take turns
// with those that look at one constraint.
const maxRounds = 4

func (p *presolver) simplify() {
	p.propagate()
	for round := 0; round < maxRounds && p.simplifying() && p.usePolarity(); round++ {
		p.propagate()
	}
}

// recoverStructure comes last, since the globals that it makes lock all their
// variables both ways.
func (p *presolver) recoverStructure() {
	if p.options.Simplify && p.work >= p.budget && p.err == nil {
		p.refuteDifferenceCycle()
	}
	if !p.simplifying() {
		return
	}
	p.mergeAlternatives()
	p.propagate()
	p.dropImpliedPrecedences()
	if !p.simplifying() {
		return
	}
	if slices.ContainsFunc(p.constraints, func(c model.Constraint) bool { return c.Mode == model.Implied }) {
		p.countLocks().recoverDisjunctives()
	}
	p.tabulateIndices()
	p.recoverCliques()
	p.propagate()
	if p.simplifying() {
		p.boundLoads()
		p.propagate()
	}
}

// presolver is the model as it is being rewritten.
type presolver struct {
	ctx     context.Context
	source  *model.Model
	options Options

	vars        []variable
	constraints []model.Constraint
	agenda
	arena
	// byShape finds a constraint with a given hash of its inputs.
	byShape map[uint64]constraintID
	repairs []repair

	// statement is what new variables and constraints are charged to, and
	// cause is the rule that narrowed domains are credited to.
	statement model.StatementID
	cause     rule
	fired     int
	firings   map[string]int
	steps     []Step

	// work counts terms and ranges visited. Past budget, bounds are no longer
	// tightened; past twice that, only the normal form is kept up.
	work, budget, nextPoll int64
	// err ends the run. Every step is still safe to take once it is set.
	err error
}

var errUnsat = errors.New("no solution")

func newPresolver(ctx context.Context, m *model.Model, o Options) *presolver {
	// A reified constraint is likely to be replaced by one of its halves.
	size := len(m.Constraints) + len(m.Constraints)/4
	for i := range m.Constraints {
		if m.Constraints[i].Mode == model.Reified && o.Simplify {
			size++
		}
	}
	p := &presolver{
		ctx: ctx, source: m, options: o, firings: map[string]int{},
		vars:        make([]variable, len(m.Variables), len(m.Variables)+len(m.Variables)/8),
		constraints: make([]model.Constraint, 0, size),
	}
	if o.Simplify {
		p.byShape = make(map[uint64]constraintID, len(m.Constraints))
	}
	p.states = make([]state, 0, size)
	p.watches = make([]watch, 1, 1+3*size)
	p.budget, p.booleans = baseBudget, model.Interval(0, 1)
	p.loadVariables()
	return p
}

// The budget of work is baseBudget, plus budgetPerTerm for each term posted
// while rewriting the source.
const (
	baseBudget    = 1 << 20
	budgetPerTerm = 24
)

func (p *presolver) simplifying() bool {
	return p.options.Simplify && p.work < 2*p.budget && p.err == nil
}

// tightens reports whether c may narrow the domains of its arguments.
func (p *presolver) tightens(c *model.Constraint) bool {
	return c.Mode == model.Hold && p.work < p.budget
}

// stopped reports whether the run is over, and now and then asks the context.
func (p *presolver) stopped() bool {
	if p.work >= p.nextPoll && p.err == nil {
		p.nextPoll = p.work + 1<<14
		p.err = p.ctx.Err()
	}
	return p.err != nil
}

func (p *presolver) fail() { p.err = cmp.Or(p.err, errUnsat) }

func (p *presolver) overflow() {
	if p.err == nil {
		p.err = model.Diagnostics{p.source.Errorf(p.statement,
			"values, sums or products here could pass ±2^62; narrow the domains or scale the numbers down")}
	}
}
