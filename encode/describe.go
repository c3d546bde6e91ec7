package encode

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"time"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/analyse/report"
	"github.com/waggle-solver/waggle/internal/compile/emit"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/model"
)

// Describe compiles m and says what happened, as the JSON object of the command
// "waggle report"; docs/report.md lists its keys. The constraints that the
// engine leaves to propagators give no clauses. It compiles several times, to
// weigh what each phase saves.
func Describe(ctx context.Context, m *model.Model, options Options, engine Engine) (description json.RawMessage, warnings model.Diagnostics, err error) {
	r := &report.Report{Version: report.Version, File: m.Source.Name}
	r.Phases = []report.Phase{{Name: "parse", Variables: len(m.Variables), Constraints: len(m.Constraints)}}
	c, start := newCompiler(ctx, m, options), time.Now()
	c.options.Engine = engine
	err = c.run(func(name string) {
		phase := report.Phase{Name: name, Seconds: time.Since(start).Seconds()}
		phase.Variables, phase.Constraints = c.census()
		r.Phases, start = append(r.Phases, phase), time.Now()
	})
	if err != nil {
		return nil, nil, err
	}

	out, clauses := emit.New(c.p, &cnf.Header{}), map[ir.Origin]int{}
	out.Tally = func(origin ir.Origin, count int) { clauses[origin] += count }
	layout, err := c.emit(ctx, out)
	if err != nil {
		return nil, nil, err
	}
	r.Size, r.Unsatisfiable = report.Size{Variables: layout.Variables, Clauses: layout.Clauses}, c.p.Failed()
	r.Phases = append(r.Phases, report.Phase{Name: "emit", Seconds: time.Since(start).Seconds(), Variables: layout.Variables, Constraints: layout.Clauses})
	if err := weighPhases(ctx, m, settings{options, Search{Engine: engine}}, r); err != nil {
		return nil, nil, err
	}

	firings := c.simplifier.Firings()
	for name, count := range c.reduced.Firings {
		firings["presolve: "+name] = count
	}
	maps.DeleteFunc(firings, func(_ string, count int) bool { return count == 0 })
	r.Rules = largestFirst(firings)
	r.Families, r.Lines = c.describeClauses(clauses)
	r.Groups, r.Variables = c.describeGroups(), c.describeVariables()
	r.Encodings, r.Engines = c.describeChoices(c.journal.choices), c.describeChoices(c.routesWhenSolving())
	description, err = json.Marshal(r)
	return description, c.warnings, err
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

// weighPhases fills in the clauses of each phase.
func weighPhases(ctx context.Context, m *model.Model, options settings, r *report.Report) error {
	var size *report.Size
	for i := range r.Phases {
		var err error
		switch name := r.Phases[i].Name; {
		case name == "parse":
			size, err = sizeSimplifiedUntil(ctx, m, options, name)
			r.Unsimplified = size
		case i >= len(r.Phases)-2:
			size = &r.Size
		case name == "presolve" || name == "simplify" || name == "cep" && (len(m.Groups) > 0 || options.CEP == CEPDiscover):
			size, err = sizeSimplifiedUntil(ctx, m, options, name)
		}
		if err != nil {
			return err
		}
		if size != nil {
			r.Phases[i].Clauses = &size.Clauses
		}
	}
	return nil
}

// sizeSimplifiedUntil compiles with nothing simplified after a phase. It returns
// nil if the CNF is then past the size limit.
func sizeSimplifiedUntil(ctx context.Context, m *model.Model, options settings, last string) (*report.Size, error) {
	c := newCompiler(ctx, m, options.Options)
	c.options.Search = options.Search
	stopAfter := func(phase string) {
		if phase == last {
			c.options.NoSimplify, c.options.CEP = true, CEPOff
		}
	}
	stopAfter("parse")
	var refusal model.Diagnostics
	if err := c.run(stopAfter); errors.As(err, &refusal) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	layout, err := (&Encoding{c}).Emit(ctx, &cnf.Header{})
	if err != nil {
		return nil, err
	}
	return &report.Size{Variables: layout.Variables, Clauses: layout.Clauses}, nil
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
