// Package flatzinc reads FlatZinc, the language that MiniZinc compiles its
// models to, into a model.Model. It takes the integer and Boolean builtins and
// the predicates of waggle's own MiniZinc library, each also with _reif or _imp.
// Floats that are computed from integers are scaled to integers.
// docs/minizinc.md says how to flatten a model, and what is refused.
package flatzinc

import (
	"context"

	"github.com/waggle-solver/waggle/model"
)

// Program is a FlatZinc file.
type Program struct {
	// Model shows exactly the variables that Outputs mention.
	Model *model.Model
	// Outputs are what each solution prints, in order of declaration.
	Outputs []Output
	// Assumed lists the unbounded integers whose bounds had to be guessed.
	// If there are any, Model may lack some of the file's solutions: finding
	// none, or no more, proves nothing. But see Beyond and Wider.
	Assumed []model.Var
	// ObjectiveDenominator is not 0 if the file's objective is a float. That is
	// the objective of Model divided by it.
	ObjectiveDenominator int64

	// inferred holds the bounds that follow from the file with no guess.
	inferred *inference
	// cuts has the guess for each of Assumed, made at the given reach. Refuted
	// says that the inference found no solution within them.
	cuts    map[model.Var]interval
	reach   int64
	refuted bool
	// The first stated constraints of Model hold whatever is assumed. Those of
	// the powers follow.
	stated int
	powers []postedPower
}

// Output is a variable or an array that is marked for output.
type Output struct {
	Name string
	// Bool values print as false and true.
	Bool bool
	// Indices has an array's index range in each dimension. A scalar has none.
	Indices []model.Range
	// Terms has the value of a scalar, or an array's items row by row.
	Terms []model.Term
	// Denominator is not 0 if the values are floats. Each is its term divided by it.
	Denominator int64
	// Enum, if not nil, names the values. Only a .bee model has any.
	Enum *model.Enum
}

// Parse reads a FlatZinc file. The error is model.Diagnostics with the first
// fault of the file, or else that of ctx.
func Parse(ctx context.Context, source model.Source) (program *Program, warnings model.Diagnostics, err error) {
	return read(ctx, source, usualReach, Findings{})
}

// read cuts off unbounded integers at a reach, and leaves out the solutions
// whose objective is no better than that found.
func read(ctx context.Context, source model.Source, reach int64, found Findings) (program *Program, warnings model.Diagnostics, err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case abort:
			err = r.err
		default:
			panic(r)
		}
	}()
	p := newParser(ctx, source)
	p.file()
	p.scaleFloats()
	if better := found.better(p.model.Goal); better != everything() {
		p.restrict(p.model.Goal.Objective, better.domain())
	}
	p.program.reach = reach
	p.boundIntegers()
	// A copy, so that the parser and its symbols need not stay in memory.
	return new(p.program), p.warnings, nil
}

// abort is the panic that carries an error out to Parse.
type abort struct{ err error }

// HasInferredBounds reports whether some domain of Model is not the declared
// one but follows from constraints, and so stays when they are taken away.
func (p *Program) HasInferredBounds() bool { return p.inferred != nil }
