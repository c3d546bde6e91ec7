// Package problem is a model as the command line meets it: text in either
// language with its parameters, and solutions that were printed earlier.
package problem

import (
	"context"
	"fmt"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/lang/flatzinc"
	"github.com/waggle-solver/waggle/model"
)

// Input is everything that determines a model.
type Input struct {
	Text model.Source
	// Data are files of parameters, and Defines are "name=value". Of two values
	// for one name the later wins, and Defines come last.
	Data []model.Source
	// DataNames has the parameter that each of Data is the value of. It is "", or
	// missing, for a JSON object that names its own.
	DataNames []string
	Defines   []string
	// Included has the file of each include statement, in their order; one that
	// comes again has no text. Parse fills it in, unless Stored.
	Included []model.Source
	Stored   bool
	// BumbleBEE reads the text as leniently as that program does.
	BumbleBEE bool
}

// Problem is a parsed Input.
type Problem struct {
	Input
	Model *model.Model
	// FlatZinc is nil for a .bee model.
	FlatZinc *flatzinc.Program
}

// Parse reads the model. There may be warnings even with an error.
func Parse(ctx context.Context, in Input) (*Problem, model.Diagnostics, error) {
	switch LanguageOf(in.Text) {
	case DIMACS:
		return nil, nil, FileError(in.Text.Name, "this is a CNF, but a .bee or .fzn model is needed here")
	case JSON:
		return nil, nil, FileError(in.Text.Name, "this is JSON, but a .bee or .fzn model is needed here; a data file goes after --data")
	case Weighted:
		return nil, nil, FileError(in.Text.Name, "this is for a MaxSAT or pseudo-Boolean solver; 'waggle decode' reads that solver's answer")
	case MiniZinc:
		return nil, nil, FileError(in.Text.Name,
			"MiniZinc must flatten this first: run 'waggle minizinc install' once, then 'minizinc --solver waggle' on the file")
	case FlatZinc:
		if len(in.Data)+len(in.Defines) > 0 {
			return nil, nil, &waggle.UsageError{Message: "a FlatZinc model has no parameters for -D or --data to set"}
		}
		program, warnings, err := flatzinc.Parse(ctx, in.Text)
		if err != nil {
			return nil, nil, err
		}
		return &Problem{in, program.Model, program}, warnings, nil
	}
	params, aboutData, err := in.params(ctx)
	if err != nil {
		return nil, aboutData, err
	}
	m, warnings, err := lang.Parse(ctx, in.Text, lang.Options{Params: params, Include: in.includer(), BumbleBEE: in.BumbleBEE})
	if warnings = append(aboutData, warnings...); err != nil {
		return nil, warnings, err
	}
	return &Problem{Input: in, Model: m}, warnings, nil
}

// FileError returns a fault of a file as a whole.
func FileError(name, format string, args ...any) error {
	return model.Diagnostics{{File: name, Message: fmt.Sprintf(format, args...)}}
}
