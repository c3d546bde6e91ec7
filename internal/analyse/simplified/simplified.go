// Package simplified writes what the compiler's simplification leaves of a
// model, as a .bee file for a person to read.
package simplified

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/compile/presolve"
	"github.com/waggle-solver/waggle/model"
)

// Write simplifies m, and writes a model with the same goal, and the same
// solutions on the shown variables. Advice to the search is left out.
func Write(ctx context.Context, out io.Writer, m *model.Model, options encode.Options) (warnings model.Diagnostics, err error) {
	source := *m
	source.Goal.Branchings, source.Goal.Hints = nil, nil
	if len(m.Goal.TieBreaks) > 0 {
		// Presolve knows one objective, but keeps every value of what is shown.
		source.Goal, source.Variables = model.Goal{}, slices.Clone(m.Variables)
		for _, t := range m.Goal.Objectives() {
			if !t.IsConst() {
				source.Variables[t.Var].Shown = true
			}
		}
	}
	if !options.NoSimplify {
		if warnings, err = addBitFacts(ctx, &source, options); err != nil {
			return nil, err
		}
	}
	reduced, err := presolve.Run(ctx, &source, presolve.Options{Simplify: !options.NoSimplify})
	if err != nil {
		return nil, err
	}
	return warnings, newWriter(out, m, reduced).write(ctx)
}

// addBitFacts gives m what equi-propagation finds among the bits of its shown
// variables, as far as presolve can use it: values that are gone, and variables
// that share all their bits.
func addBitFacts(ctx context.Context, m *model.Model, options encode.Options) (model.Diagnostics, error) {
	encoding, err := encode.Compile(ctx, m, options)
	if _, tooLarge := errors.AsType[model.Diagnostics](err); tooLarge {
		encoding, err = encode.CompileForSearch(ctx, m, options, encode.Search{Engine: encode.Auto})
	}
	if err != nil {
		return nil, err
	}
	layout, err := encoding.Emit(ctx, &cnf.Header{})
	if err != nil {
		return nil, err
	}
	m.Variables, m.Constraints = slices.Clone(m.Variables), slices.Clip(m.Constraints)
	if encoding.Unsatisfiable() {
		m.Constraints = append(m.Constraints, model.Constraint{Op: model.Or, Args: []model.Arg{{}}})
		return encoding.Warnings(), nil
	}
	// first has, for the variable of a lowest open bit, the first to have it there.
	first := map[cnf.Var]ladder{}
	seen := map[model.Var]bool{}
	for v := range m.Variables {
		variable, t := &m.Variables[v], encoding.Term(model.Var(v))
		if !variable.Shown || t.IsConst() || seen[t.Var] {
			continue
		}
		seen[t.Var] = true
		x := ladderOf(model.Var(v), t, layout.Integers[t.Var])
		if len(x.values) > 0 {
			variable.Domain = model.DomainOf(x.values...)
		}
		if len(x.steps) == 0 {
			continue
		}
		for _, end := range []cnf.Lit{x.steps[0], x.steps[len(x.steps)-1]} {
			if other, found := first[end.Var()]; !found {
				first[end.Var()] = x
			} else if equation, tied := tie(other, x); tied && m.Post(equation) == nil {
				break
			}
		}
	}
	return encoding.Warnings(), nil
}

// ladder is the values left to a variable, and the literal of each step from one
// to the next. Either may be unknown, and is then empty.
type ladder struct {
	variable model.Var
	values   []int64
	steps    []cnf.Lit
}

func ladderOf(v model.Var, t model.Term, x decode.Integer) ladder {
	l := ladder{variable: v}
	for i, value := range x.Values {
		above := cnf.False
		if i+1 < len(x.AtLeast) {
			above = x.AtLeast[i+1]
		}
		if x.Equals != nil && x.Equals[i] == cnf.False || x.AtLeast != nil && (x.AtLeast[i] == cnf.False || above == cnf.True || x.AtLeast[i] == above) {
			continue
		}
		if l.values = append(l.values, t.Scale*value+t.Offset); len(l.values) > 1 && x.AtLeast != nil {
			l.steps = append(l.steps, x.AtLeast[i])
		} else if len(l.values) == 2 && len(x.Values) == 2 {
			l.steps = append(l.steps, x.Equals[i])
		}
	}
	return l
}

// reversed is the same variable, with its values in the opposite order.
func (l ladder) reversed() ladder {
	r := ladder{l.variable, slices.Clone(l.values), make([]cnf.Lit, 0, len(l.steps))}
	slices.Reverse(r.values)
	for _, step := range slices.Backward(l.steps) {
		r.steps = append(r.steps, step.Not())
	}
	return r
}

// tie returns the linear equation between two variables that step together, if
// their values lie on a line.
func tie(x, y ladder) (_ model.Constraint, tied bool) {
	if !slices.Equal(x.steps, y.steps) {
		y = y.reversed()
	}
	const safe = 1 << 30 // products of differences then fit
	isLarge := func(value int64) bool { return value < -safe || value > safe }
	if x.variable == y.variable || !slices.Equal(x.steps, y.steps) || slices.ContainsFunc(slices.Concat(x.values, y.values), isLarge) {
		return model.Constraint{}, false
	}
	run, rise := x.values[1]-x.values[0], y.values[1]-y.values[0]
	k := rise*x.values[0] - run*y.values[0]
	for i := range x.values {
		if rise*x.values[i]-run*y.values[i] != k {
			return model.Constraint{}, false
		}
	}
	terms := model.List(x.variable.Term().Times(rise), y.variable.Term().Times(-run))
	return model.Constraint{Op: model.Sum, Rel: model.Eq, Args: []model.Arg{terms, model.Scalar(model.Const(k))}}, true
}
