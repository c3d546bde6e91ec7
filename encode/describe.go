package encode

import (
	"context"
	"encoding/json"
	"maps"
	"time"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/analyse/report"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/compile/emit"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/model"
)

// Describe compiles m and says what happened, as the JSON object of the command
// "waggle report"; docs/report.md lists its keys. The constraints that the
// engine leaves to propagators give no clauses. It compiles several times, to
// weigh what each phase saves. Unless options.MaxClauses is set, a CNF that is
// much larger than what solving builds is estimated, and marked so.
func Describe(ctx context.Context, m *model.Model, options Options, engine Engine) (description json.RawMessage, warnings model.Diagnostics, err error) {
	d := &describer{settings: settings{Options: options, Search: Search{Engine: engine}}}
	r, err := d.describe(ctx, m)
	if isRefusal(err) && d.allowance > 0 && engine == Eager && !d.estimating {
		d.estimating = true
		r, err = d.describe(ctx, m)
	}
	if err == nil {
		err = weighPhases(ctx, m, d.settings, d.allowance, r)
	}
	if err == nil && engine == Eager && r.Unsimplified != nil && !r.Size.Estimated && r.Size.Clauses > r.Unsimplified.Clauses {
		r, err = d.describeAsCompiled(ctx, m, r)
	}
	if err != nil {
		return nil, nil, err
	}
	description, err = json.Marshal(r)
	return description, d.warnings, err
}

type describer struct {
	settings
	// allowance is the largest estimate of a CNF that is built, or 0 for any.
	allowance int64
	// estimating says that propagators stand in for clauses that were asked for.
	estimating bool
	warnings   model.Diagnostics
}

// describeAsCompiled takes the settings by which Compile keeps a CNF from growing.
// What simplifying found is still true of the model, even if the CNF does without it.
func (d *describer) describeAsCompiled(ctx context.Context, m *model.Model, simplified *report.Report) (*report.Report, error) {
	encoding, err := Compile(ctx, m, d.Options)
	if err != nil {
		return nil, err
	}
	d.NoSimplify, d.compact = encoding.c.options.NoSimplify, encoding.c.options.compact
	r, err := d.describe(ctx, m)
	if err != nil {
		return nil, err
	}
	if d.NoSimplify {
		r.Rules, r.Equations = simplified.Rules, simplified.Equations
	}
	return r, weighPhases(ctx, m, d.settings, d.allowance, r)
}

// steer decides after a phase how much of the CNF is built.
func (d *describer) steer(c *compiler, phase string) {
	switch {
	case d.MaxClauses != 0:
	case phase == "presolve" && c.p.Failed():
		d.allowance = countedClauses
	case phase == "presolve":
		d.allowance = max(countedClauses, arith.SatMul(countedFactor, c.estimatedClauses(Auto)))
		if d.estimating = d.estimating || d.Engine == Eager && c.estimatedClauses(Eager) > d.allowance; d.estimating {
			c.options.Engine = Auto
		}
	case phase == "plan" && c.options.Engine == Eager:
		c.keepWithin(d.allowance)
	}
}

// describe returns all of the report but the clauses of its phases.
func (d *describer) describe(ctx context.Context, m *model.Model) (*report.Report, error) {
	r := &report.Report{Version: report.Version, File: m.Source.Name}
	r.Phases = []report.Phase{{Name: "parse", Variables: len(m.Variables), Constraints: len(m.Constraints)}}
	c, start := newCompiler(ctx, m, d.Options), time.Now()
	c.options.Engine, c.options.compact, c.p.Tracing = d.Engine, d.compact, true
	err := c.run(func(name string) {
		phase := report.Phase{Name: name, Seconds: time.Since(start).Seconds()}
		phase.Variables, phase.Constraints = c.census()
		c.tracePhase(name)
		d.steer(c, name)
		if name == phases[0].name {
			r.Phases = r.Phases[:1] // the compile may have started again
		}
		r.Phases, start = append(r.Phases, phase), time.Now()
	})
	if err != nil {
		return nil, err
	}

	out, clauses := emit.New(c.p, &cnf.Header{}), map[ir.Origin]int{}
	out.Tally = func(origin ir.Origin, count int) { clauses[origin] += count }
	layout, err := c.emit(ctx, out)
	if err != nil {
		return nil, err
	}
	r.Size, r.Unsatisfiable = report.Size{Variables: layout.Variables, Clauses: layout.Clauses}, c.p.Failed()
	r.Phases = append(r.Phases, report.Phase{Name: "emit", Seconds: time.Since(start).Seconds(), Variables: layout.Variables, Constraints: layout.Clauses})
	var estimated map[ir.Origin]bool
	if d.estimating && !r.Unsatisfiable {
		estimated = c.addEstimates(clauses, &r.Size)
	}

	firings := c.simplifier.Firings()
	for name, count := range c.reduced.Firings {
		firings["presolve: "+name] = count
	}
	maps.DeleteFunc(firings, func(_ string, count int) bool { return count == 0 })
	r.Rules, r.Equations = largestFirst(firings), c.describeEquations()
	r.Families, r.Lines = c.describeClauses(clauses, estimated)
	r.Groups, r.Variables = c.describeGroups(), c.describeVariables()
	r.Encodings, r.Engines = c.describeChoices(c.journal.choices), c.describeChoices(c.routesWhenSolving())
	d.warnings = c.warnings
	return r, nil
}

// census counts integers and constraints before lowering, and open bits and
// primitives after.
func (c *compiler) census() (variables, constraints int) {
	switch {
	case c.p.Failed():
		return 0, 0
	case c.p.End() == 0 && c.p.Variables() == 1:
		return len(c.m.Variables), len(c.m.Constraints)
	}
	for v := cnf.Var(1); int(v) < c.p.Variables(); v++ {
		if c.p.Find(v.Lit()) == v.Lit() {
			variables++
		}
	}
	for id := range c.p.End() {
		switch c.p.Node(id).Primitive.(type) {
		case nil, *ir.Integer:
		default:
			constraints++
		}
	}
	return variables, constraints
}

// routesWhenSolving returns the engine of each constraint. Where all were made
// clauses, it returns what Auto, which solving uses, would choose.
func (c *compiler) routesWhenSolving() (choices []choiceRecord) {
	routes := c.plan.Routes
	if c.options.Engine == Eager && len(routes) > 0 {
		auto, _ := plan.Make(c.reduced.Model, c.options.forPlan(Auto)) // an error has ended the compile already
		routes = auto.Routes
	}
	for i, r := range routes {
		engine := "clauses"
		if r.Propagator && r.Clauses {
			engine = "both"
		} else if r.Propagator {
			engine = "propagator"
		}
		choices = append(choices, choiceRecord{ir.Origin(i), engine, r.Reason})
	}
	return choices
}
