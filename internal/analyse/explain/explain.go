// Package explain finds a minimal set of a model's statements that cannot hold
// together.
//
// It keeps a set that is known to conflict, and tries to do without each member:
// if the rest still conflict the member goes, and if they have a solution it is
// needed for good. Three judges take turns, the cheapest first. The compiler
// settles conflicts that simplification finds, however hard the rest of the
// model is. One incremental SAT solver, with a switch on each statement, drops
// many at once by its cores, but sees only weakened encodings and so has a
// budget. A full search of each smaller model decides whatever is left. Each
// solution is rotated into others, so a long conflict takes few searches.
package explain

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/base/interrupt"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// Judge says whether a model has a solution, and gives one if so. The status is
// Unknown if it cannot tell.
type Judge func(context.Context, *model.Model) (sat.Status, []int64, error)

// Result is an explanation, if Status is Unsat.
type Result struct {
	Status sat.Status
	// Constraints lists, in order, the indices of all the constraints of the
	// conflicting statements.
	Constraints []int
	// Variables lists, in order, those that they depend on.
	Variables []model.Var
	// Minimal is false if some statement could not be shown to be needed.
	Minimal bool
}

// Run explains m, whatever its goal. Declarations are taken as given. If ctx
// ends, the result is the smallest conflict so far.
func Run(ctx context.Context, m *model.Model, options encode.Options, engine encode.Engine, search Judge) (Result, error) {
	e := newExplainer(m, options, engine)
	result, err := e.run(ctx, search)
	if err == nil && result.Status == sat.Unsat && len(result.Constraints) == 0 && len(e.given) > 0 {
		e.suspects, e.given = byStatement(m, e.given), nil // the declarations alone conflict
		return e.run(ctx, search)
	}
	return result, err
}

type explainer struct {
	source  *model.Model
	options encode.Options
	engine  encode.Engine
	// given and the suspects' constraints, together, have no solution.
	given    []int
	suspects []*suspect
}

// suspect is one statement, or one constraint that has none.
type suspect struct {
	constraints []int
	needed      bool
	dropped     bool // by a search, so that another block may still list it
}

func newExplainer(m *model.Model, options encode.Options, engine encode.Engine) *explainer {
	e := &explainer{source: m, options: options, engine: engine}
	declares := map[model.StatementID]bool{}
	for _, v := range m.Variables {
		// A hidden Boolean may owe its existence to a constraint that names it.
		if v.Statement != 0 && v.Name != "" && (v.Shown || !v.Bool) {
			declares[v.Statement] = true
		}
	}
	var open []int
	for i, c := range m.Constraints {
		if declares[c.Statement] {
			e.given = append(e.given, i)
		} else {
			open = append(open, i)
		}
	}
	e.suspects = byStatement(m, open)
	return e
}

func byStatement(m *model.Model, constraints []int) []*suspect {
	groups := lists.Group(constraints, func(i int) int { return cmp.Or(int(m.Constraints[i].Statement), ^i) })
	return lists.Map(groups, func(group []int) *suspect { return &suspect{constraints: group} })
}

func (e *explainer) run(ctx context.Context, search Judge) (Result, error) {
	whole := &e.partOf(e.suspects).Model
	refuted, err := e.refutedByCompiler(ctx, whole)
	status := sat.Unknown
	if refuted {
		status = sat.Unsat
	} else if err == nil {
		status, _, err = search(ctx, whole)
	}
	if status != sat.Unsat {
		return Result{Status: status}, unlessStopped(ctx, err)
	}
	if err == nil {
		err = e.shrink(ctx, search, refuted)
	}
	return e.result(), unlessStopped(ctx, err)
}

// shrink lets the judges take their turns.
func (e *explainer) shrink(ctx context.Context, search Judge, refutedByCompiler bool) (err error) {
	compilerFinished := !refutedByCompiler
	if refutedByCompiler {
		if compilerFinished, err = e.shrinkByCompiler(ctx, false); err != nil {
			return err
		}
	}
	// Propagators find a first witness of a long conflict sooner than many clauses.
	const manySuspects = 200
	mayBeLong := !compilerFinished || !refutedByCompiler && len(e.suspects) > manySuspects
	if mayBeLong && e.partOf(e.suspects).isLargeAsClauses() {
		if err := e.shrinkBySearch(ctx, search, 3*bits.Len(uint(len(e.suspects))), forRotation(e.undecided())...); err != nil {
			return err
		}
	}
	if err := e.shrinkByCores(ctx); err != nil {
		return err
	}
	if !compilerFinished {
		if _, err := e.shrinkByCompiler(ctx, true); err != nil {
			return err
		}
	}
	return e.shrinkBySearch(ctx, search, math.MaxInt, e.undecided())
}

func unlessStopped(ctx context.Context, err error) error {
	if interrupt.Caused(ctx, err) {
		return nil
	}
	return err
}

// unlessRefused drops the compiler's refusal of a model that is ours, not the
// user's: leaving out a bound can make an encoding too large.
func unlessRefused(err error) error {
	_, one := errors.AsType[model.Diagnostic](err)
	if _, many := errors.AsType[model.Diagnostics](err); one || many {
		return nil
	}
	return err
}

func (e *explainer) undecided() []*suspect {
	return lists.Filter(e.suspects, func(s *suspect) bool { return !s.needed })
}

func (e *explainer) result() Result {
	r := Result{Status: sat.Unsat, Minimal: len(e.undecided()) == 0}
	for _, s := range e.suspects {
		r.Constraints = append(r.Constraints, s.constraints...)
	}
	slices.Sort(r.Constraints)

	involved, declared := make([]bool, len(e.source.Variables)), map[model.StatementID]bool{}
	involve := func(constraint int) {
		for v := range e.source.Constraints[constraint].Vars() {
			involved[v], declared[e.source.Variables[v].Statement] = true, true
		}
	}
	for _, i := range r.Constraints {
		involve(i)
	}
	for _, i := range slices.Backward(e.given) { // a view depends on earlier variables
		if declared[e.source.Constraints[i].Statement] {
			involve(i)
		}
	}
	for v, is := range involved {
		if is {
			r.Variables = append(r.Variables, model.Var(v))
		}
	}
	return r
}
