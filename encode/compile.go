// Package encode compiles a model to clauses.
//
// Compile runs the phases: presolve on whole integers, a plan of engines and
// representations, lowering to bit-level primitives, equi-propagation, and
// decomposition. Encoding.Emit then streams the clauses to a sink.
package encode

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/equiprop"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/internal/compile/presolve"
	"github.com/waggle-solver/waggle/model"
)

// compiler is the state that the phases share.
type compiler struct {
	ctx     context.Context
	options settings
	source  *model.Model
	reduced *presolve.Result
	// m is the reduced model, plus the helper variables that lowering adds.
	m         *model.Model
	variables []variable
	plan      plan.Plan
	omitted   []omittedSum

	p          *ir.Program
	simplifier *equiprop.Simplifier
	// size estimates the clauses so far.
	size int64
	// spent is the part of size that compact encodings would save, and risked
	// the part that an unsimplified model might.
	spent, budget, risked int64
	// ceiling, unless it is 0, ends a compile whose size cannot come below it.
	ceiling int64

	warnings model.Diagnostics
	warned   map[string]bool
	journal  journal

	// These remember what is built, for constraints that need the same again.
	digitsOf    map[digitsKey]digits
	comparisons map[comparison]cnf.Lit
	upperSums   map[[2]model.Term]model.Term
	twoDigits   map[*ir.Integer]twoDigits

	scratch []cnf.Lit
}

type phase struct {
	name string
	run  func(*compiler)
}

// phases is the pipeline. It stops once the model is known to have no solution.
var phases = [...]phase{
	{"presolve", (*compiler).presolve},
	{"plan", (*compiler).makePlan},
	{"lower", (*compiler).lower},
	{"simplify", (*compiler).simplify},
	{"cep", (*compiler).propagateGroups},
	{"decompose", (*compiler).decompose},
}

// Compile encodes all of m, which it does not change, as clauses that keep every
// solution. A model that is too large for the options gives an error of type
// [model.Diagnostics].
func Compile(ctx context.Context, m *model.Model, options Options) (*Encoding, error) {
	return newCompiler(ctx, m, options).encoding()
}

// CompileForSearch is [Compile] for a solver that enforces the deferred
// constraints itself, or wants just one solution or a best one.
func CompileForSearch(ctx context.Context, m *model.Model, options Options, search Search) (*Encoding, error) {
	c := newCompiler(ctx, m, options)
	c.options.Search, c.options.OmitObjective = search, false
	return c.encoding()
}

func (c *compiler) encoding() (*Encoding, error) {
	err := c.run(func(string) {})
	if err == nil && c.options.Search == (Search{Engine: Eager}) {
		c, err = c.heldToUnsimplified()
	}
	if err != nil {
		return nil, err
	}
	return &Encoding{c}, nil
}

// run goes through the phases, and calls done after each. It may start again.
func (c *compiler) run(done func(phase string)) error {
	options := c.options
	c.budget = options.strengthBudget()
	err := c.runPhases(done)
	if errors.Is(err, errOverBudget) {
		c.options = options
		c.options.compact = true
		*c = *c.again()
		return c.runPhases(done)
	}
	return err
}

// again returns a compiler for the same task that has done nothing yet.
func (c *compiler) again() *compiler {
	fresh := newCompiler(c.ctx, c.source, c.options.Options)
	fresh.options, fresh.ceiling, fresh.p.Tracing = c.options, c.ceiling, c.p.Tracing
	return fresh
}

func (c *compiler) runPhases(done func(phase string)) (err error) {
	defer recoverAbort(&err)
	abortIf(c.options.check())
	for _, phase := range phases {
		if c.p.Failed() {
			break
		}
		phase.run(c)
		done(phase.name)
	}
	return nil
}

func newCompiler(ctx context.Context, m *model.Model, options Options) *compiler {
	options.MaxClauses = cmp.Or(options.MaxClauses, defaultMaxClauses)
	c := &compiler{ctx: ctx, options: settings{Options: options, Search: Search{Engine: Eager}}, source: m, p: ir.NewProgram(), warned: map[string]bool{}}
	c.digitsOf, c.simplifier = map[digitsKey]digits{}, equiprop.New(c.p)
	return c
}

func (c *compiler) presolve() {
	source := c.source
	if c.options.OmitObjective {
		source = withoutHiddenObjective(source)
	}
	reduced, err := presolve.Run(c.ctx, source, presolve.Options{Simplify: !c.options.NoSimplify, Relax: c.options.Relax, Trace: c.p.Tracing})
	abortIf(err)
	c.reduced = reduced
	if c.options.OmitObjective {
		c.omitObjective()
	}
	extended := *reduced.Model
	extended.Variables = slices.Clip(extended.Variables)
	c.m = &extended
	if reduced.Unsat {
		c.p.Fail()
	}
}

func (c *compiler) makePlan() {
	var err error
	c.plan, err = plan.Make(c.m, c.options.forPlan(c.options.Engine))
	abortIf(err)
	c.variables = make([]variable, len(c.plan.Forms))
	for v, chosen := range c.plan.Forms {
		c.variables[v].form = chosen.Form
		if chosen.Overruled {
			c.p.Origin = originOfVariable(model.Var(v))
			c.warn("this domain is too wide for order or direct bits, so it gets binary ones")
		}
	}
	for _, sum := range c.omitted {
		c.variables[sum.variable] = variable{form: plan.NoForm, sum: sum.terms}
		c.plan.Forms[sum.variable] = plan.FormChoice{Form: plan.NoForm, Reason: "only the objective reads it, and the map adds it up"}
	}
}

func (c *compiler) simplify() {
	if !c.options.NoSimplify {
		abortIf(c.simplifier.Run(c.ctx))
	}
}
