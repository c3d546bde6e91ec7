package waggle

import (
	"context"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/model"
)

// Formula is a compiled model, ready to become clauses. On the shown variables
// it has exactly the model's solutions, whatever the goal, unless it was compiled
// with [SymmetryOn].
type Formula struct {
	data     *model.Model
	encoding *encode.Encoding
	options  Options

	symmetryBroken bool
}

// Compile simplifies and encodes the model as it is now. Of the options it uses
// Encoding, Symmetry, Progress and Warn. If ctx ends first, it returns the context's
// error.
func (m *Model) Compile(ctx context.Context, options Options) (*Formula, error) {
	if m.err != nil {
		return nil, m.err
	}
	f := &Formula{data: m.Data(), options: options}
	err := runPhase(ctx, Compiling, func() (err error) {
		options.report(Compiling, Statistics{})
		if err = f.breakSymmetry(ctx); err != nil {
			return err
		}
		if f.encoding, err = encode.Compile(ctx, f.data, options.Encoding); err == nil {
			options.warn(f.encoding.Warnings()...)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return f, nil
}

// Unsatisfiable reports whether compiling alone showed that there is no solution.
func (f *Formula) Unsatisfiable() bool { return f.encoding.Unsatisfiable() }

// Emit streams the clauses into sink, with variables numbered from 1. The map
// that it returns counts them, and turns their solutions into the values of the
// shown variables. Every call gives the same clauses, so a first call with a nil
// sink can count them for a header.
func (f *Formula) Emit(ctx context.Context, sink cnf.Sink) (*decode.Map, error) {
	var decoder *decode.Map
	err := runPhase(ctx, Loading, func() error {
		f.options.report(Loading, Statistics{})
		if sink == nil {
			sink = &cnf.Header{}
		}
		layout, err := f.encoding.Emit(ctx, sink)
		if err == nil {
			decoder = f.mapOf(layout)
		}
		return err
	})
	return decoder, err
}

func (f *Formula) mapOf(layout *encode.Layout) *decode.Map {
	m := &decode.Map{Variables: layout.Variables, Clauses: layout.Clauses, Used: layout.Used, SymmetryBroken: f.symmetryBroken}
	m.Outputs = make([]decode.Output, 0, len(f.data.Variables))
	for i, v := range f.data.Variables {
		if !v.Shown {
			continue
		}
		output := decode.Output{Name: v.Name, Bool: v.Bool, Enum: v.Enum, Offset: v.Domain.Min()}
		if !f.encoding.Unsatisfiable() {
			f.fillOutput(&output, f.encoding.Term(model.Var(i)), layout)
		}
		m.Outputs = append(m.Outputs, output)
	}
	return m
}

func (f *Formula) fillOutput(output *decode.Output, term model.Term, layout *encode.Layout) {
	if term.IsConst() || layout.Integers[term.Var].Spelled() {
		output.Scale, output.Offset = term.Scale, term.Offset
		if !term.IsConst() {
			output.Integer = layout.Integers[term.Var]
		}
		return
	}
	output.Offset = 0
	for _, t := range f.encoding.Addends(term) {
		output.Offset += t.Offset
		if !t.IsConst() {
			output.Sum = append(output.Sum, decode.Addend{Scale: t.Scale, Integer: layout.Integers[t.Var]})
		}
	}
}
