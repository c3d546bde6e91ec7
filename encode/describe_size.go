package encode

// A report builds a CNF to count it only if that takes about as much memory as
// solving does. Of a larger one it builds what solving would, and estimates the rest.

import (
	"context"
	"errors"
	"math"

	"github.com/waggle-solver/waggle/internal/analyse/report"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/model"
)

const (
	// A CNF is built if its estimate is within countedClauses, or within
	// countedFactor times that of what solving builds.
	countedClauses = 1_000_000
	countedFactor  = 2
	// It is given up if it grows to misjudgement times that allowance.
	misjudgement = 2
	// clausesPerVariable turns an estimate of clauses into one of variables.
	clausesPerVariable = 3
)

// estimatedClauses returns, for the reduced model, the estimate of what an
// engine makes clauses of.
func (c *compiler) estimatedClauses(engine Engine) (total int64) {
	sizes := plan.Estimate(c.reduced.Model)
	p, _ := plan.Make(c.reduced.Model, c.options.forPlan(engine)) // the plan phase reports an error
	for i, route := range p.Routes {
		if route.Clauses {
			total = arith.SatAdd(total, sizes.Constraints[i])
		}
	}
	for v, choice := range p.Forms {
		if choice.Form != plan.NoForm {
			total += sizes.Variables[v]
		}
	}
	return total
}

// addEstimates adds the clauses of all that was left to propagators, and returns
// their origins.
func (c *compiler) addEstimates(clauses map[ir.Origin]int, size *report.Size) map[ir.Origin]bool {
	sizes, estimated, total := plan.Estimate(c.reduced.Model), map[ir.Origin]bool{}, 0
	add := func(origin ir.Origin, count int64) {
		n := printable(count)
		clauses[origin], estimated[origin], total = clauses[origin]+n, true, total+n
	}
	for i, route := range c.plan.Routes {
		if !route.Clauses {
			add(ir.Origin(i), sizes.Constraints[i])
		}
	}
	for v, choice := range c.plan.Forms {
		if choice.Form == plan.NoForm {
			add(originOfVariable(model.Var(v)), sizes.Variables[v])
		}
	}
	*size = report.Size{Variables: size.Variables + total/clausesPerVariable, Clauses: size.Clauses + total, Estimated: true}
	return estimated
}

// printable cuts an estimate off where sums of many still fit an int.
func printable(clauses int64) int { return int(min(clauses, max(math.MaxInt>>20, math.MaxInt32>>2))) }

func estimatedSize(clauses int64) *report.Size {
	return &report.Size{Variables: printable(clauses) / clausesPerVariable, Clauses: printable(clauses), Estimated: true}
}

// weighPhases fills in the clauses of each phase. With an allowance of 0, every
// CNF is built that the options allow.
func weighPhases(ctx context.Context, m *model.Model, options settings, allowance int64, r *report.Report) error {
	var size *report.Size
	for i := range r.Phases {
		var err error
		switch name := r.Phases[i].Name; {
		case name == "parse":
			size, err = sizeSimplifiedUntil(ctx, m, options, allowance, name)
			r.Unsimplified = size
		case i >= len(r.Phases)-2 || r.Size.Estimated:
			size = &r.Size
		case name == "presolve" || name == "simplify" || name == "cep" && (len(m.Groups) > 0 || options.CEP == CEPDiscover):
			size, err = sizeSimplifiedUntil(ctx, m, options, allowance, name)
		}
		if err != nil {
			return err
		}
		if size != nil {
			r.Phases[i].Clauses, r.Phases[i].Estimated = &size.Clauses, size.Estimated
		}
	}
	return nil
}

var errPastAllowance = errors.New("the CNF is too large to be counted")

// sizeSimplifiedUntil compiles with nothing simplified after a phase. Past the
// allowance it returns an estimate, and without one, nil past the size limit.
func sizeSimplifiedUntil(ctx context.Context, m *model.Model, options settings, allowance int64, last string) (*report.Size, error) {
	c := newCompiler(ctx, m, options.Options)
	c.options.Search, c.options.compact = options.Search, options.compact && last != "parse"
	var estimate int64
	after := func(phase string) {
		if phase == last {
			c.options.NoSimplify, c.options.CEP = true, CEPOff
		}
		switch {
		case allowance == 0 || c.p.Failed():
		case phase == "presolve":
			if estimate = c.estimatedClauses(options.Engine); estimate > allowance {
				abortIf(errPastAllowance)
			}
		case phase == "plan":
			c.keepWithin(allowance)
		}
	}
	after("parse")
	switch err := c.run(after); {
	case isRefusal(err) && allowance == 0:
		return nil, nil
	case isRefusal(err) || errors.Is(err, errPastAllowance):
		return estimatedSize(max(estimate, c.size)), nil
	case err != nil:
		return nil, err
	}
	size, err := c.countCNF()
	return &size, err
}

// keepWithin lowers the size limit. It comes after the plan, which reads the limit.
func (c *compiler) keepWithin(allowance int64) {
	c.options.MaxClauses = min(c.options.MaxClauses, arith.SatMul(misjudgement, allowance))
}

func isRefusal(err error) bool {
	_, refused := errors.AsType[model.Diagnostics](err)
	return refused
}
