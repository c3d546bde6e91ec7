// Package explain finds a minimal set of a model's statements that cannot hold
// together.
//
// It keeps a set that is known to conflict, and tries to do without each member:
// if the rest still conflict the member goes, and if they have a solution it is
// needed for good. Three judges take turns, the cheapest first. The compiler
// settles conflicts that simplification finds, however hard the rest of the
// model is. One incremental SAT solver, with a switch on each statement, drops
// many at once by its cores, but sees only weakened encodings and so has a
// budget. A full search of each smaller model decides whatever is left.
package explain

import (
	"context"
	"errors"
	"slices"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// Judge says whether a model has a solution, or Unknown if it cannot tell.
type Judge func(context.Context, *model.Model) (sat.Status, error)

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
	hidden  []model.Variable // the source's, none shown, so that the compiler has a free hand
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
}

func newExplainer(m *model.Model, options encode.Options, engine encode.Engine) *explainer {
	e := &explainer{source: m, hidden: slices.Clone(m.Variables), options: options, engine: engine}
	declares := map[model.StatementID]bool{}
	for i, v := range m.Variables {
		e.hidden[i].Shown = false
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
	var suspects []*suspect
	known := map[model.StatementID]*suspect{}
	for _, i := range constraints {
		id := m.Constraints[i].Statement
		s := known[id]
		if s == nil || id == 0 {
			s = &suspect{}
			known[id], suspects = s, append(suspects, s)
		}
		s.constraints = append(s.constraints, i)
	}
	return suspects
}

func (e *explainer) run(ctx context.Context, search Judge) (Result, error) {
	whole := e.modelOf(e.suspects)
	status, err := e.simplify(ctx, whole)
	if status == sat.Unsat {
		err = e.shrink(ctx, e.simplify)
	} else if err == nil {
		status, err = search(ctx, whole)
	}
	if status != sat.Unsat {
		return Result{Status: status}, unlessStopped(ctx, err)
	}
	if err == nil {
		err = e.shrinkByCores(ctx)
	}
	if err == nil {
		err = e.shrink(ctx, search)
	}
	return e.result(), unlessStopped(ctx, err)
}

func unlessStopped(ctx context.Context, err error) error {
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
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

// simplify is the Judge that only compiles.
func (e *explainer) simplify(ctx context.Context, m *model.Model) (sat.Status, error) {
	encoding, err := encode.CompileForSearch(ctx, m, e.options, encode.Search{Engine: e.engine, Relax: true})
	if err == nil && encoding.Unsatisfiable() {
		return sat.Unsat, nil
	}
	return sat.Unknown, unlessRefused(err)
}

func (e *explainer) modelOf(suspects []*suspect) *model.Model {
	m := &model.Model{Variables: slices.Clip(e.hidden), Source: e.source.Source, Statements: e.source.Statements, Groups: e.source.Groups}
	kept := slices.Concat(e.given, constraintsOf(suspects))
	slices.Sort(kept)
	for _, i := range kept {
		m.Constraints = append(m.Constraints, e.source.Constraints[i])
	}
	return m
}

func constraintsOf(suspects []*suspect) []int {
	var constraints []int
	for _, s := range suspects {
		constraints = append(constraints, s.constraints...)
	}
	return constraints
}

func (e *explainer) undecided() []*suspect {
	return slices.DeleteFunc(slices.Clone(e.suspects), func(s *suspect) bool { return s.needed })
}

// shrink drops suspects by halves, then quarters and so on, so that k needed
// ones among n take about 2k log(n/k) judgements.
func (e *explainer) shrink(ctx context.Context, judge Judge) error {
	for blocks := [][]*suspect{e.undecided()}; len(blocks) > 0 && len(blocks[0]) > 0; blocks = blocks[1:] {
		if err := ctx.Err(); err != nil {
			return err
		}
		block := blocks[0]
		rest := without(e.suspects, block)
		switch status, err := judge(ctx, e.modelOf(rest)); {
		case unlessRefused(err) != nil:
			return err
		case status == sat.Unsat:
			e.suspects = rest
		case len(block) == 1:
			block[0].needed = status == sat.Sat
		default:
			blocks = append(blocks, block[:len(block)/2], block[len(block)/2:])
		}
	}
	return nil
}

// without returns all but the block, which must be in the same order.
func without(all, block []*suspect) []*suspect {
	var rest []*suspect
	for _, s := range all {
		if len(block) > 0 && s == block[0] {
			block = block[1:]
		} else {
			rest = append(rest, s)
		}
	}
	return rest
}

func (e *explainer) result() Result {
	r := Result{Status: sat.Unsat, Constraints: constraintsOf(e.suspects), Minimal: len(e.undecided()) == 0}
	slices.Sort(r.Constraints)

	involved, declared := make([]bool, len(e.hidden)), map[model.StatementID]bool{}
	involve := func(constraint int) {
		for v := range e.source.Constraints[constraint].Vars() {
			involved[v], declared[e.hidden[v].Statement] = true, true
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
