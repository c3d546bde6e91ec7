// Package lang reads .bee models, flat or structured, and writes flat ones.
// docs/language.md describes the language.
package lang

import (
	"context"
	"io"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/grow"
	"github.com/waggle-solver/waggle/internal/base/textfile"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// Options are the settings of Parse.
type Options struct {
	// Params gives values to the model's parameters, in place of their defaults.
	Params map[string]Value
	// Include returns the text of a file that the model includes, once for each
	// include statement, in their order. The path is relative to the same folder
	// as the Name of the including text. Texts with one Name are one file, which
	// is read once. [IncludeFiles] makes such a function; if it is nil, an
	// include is an error.
	Include func(ctx context.Context, path string) (model.Source, error)
	// BumbleBEE also accepts what that program does: text that cannot be read
	// after a statement on its line, lines after the goal, and a second
	// declaration of a name, which hides the first.
	BumbleBEE bool
}

// ReadSource reads a model or data file as the command does: gzipped or not, in
// UTF-8, UTF-16 or Latin-1, and with any line ends. It serves FlatZinc too. The
// name is for messages. A fault of the file is an error that errors.As turns
// into model.Diagnostics.
func ReadSource(ctx context.Context, name string, r io.Reader) (model.Source, error) {
	return textfile.ReadAll(ctx, name, r)
}

// Parse turns a text into a model, expanding its loops and expressions.
//
// If the text has errors, they are all in the model.Diagnostics that is
// returned as the error, and there is no model. Any other error is that of ctx.
func Parse(ctx context.Context, source model.Source, options Options) (m *model.Model, warnings model.Diagnostics, err error) {
	return parse(ctx, source, options, defaultLimits())
}

func parse(ctx context.Context, source model.Source, options Options, l limits) (*model.Model, model.Diagnostics, error) {
	if err := checkSize(source); err != nil {
		return nil, nil, err
	}
	x := newExpander(ctx, source, l)
	x.options = options
	x.run()
	if ctx.Err() != nil {
		return nil, nil, ctx.Err()
	}
	warnings, errs := x.diagnostics()
	if errs != nil {
		return nil, warnings, errs
	}
	return x.m, warnings, nil
}

func checkSize(source model.Source) error {
	if len(source.Text) > textfile.MaxSize {
		return model.Diagnostics{{File: source.Name, Message: "the text is longer than 512 MiB, which is the limit"}}
	}
	return nil
}

// expander runs the statements of a text, and so builds its model.
type expander struct {
	ctx     context.Context
	m       *model.Model
	options Options

	files files
	names
	problems
	budget
	slabs

	// blocks are the open groups and loops, outermost first.
	blocks []block
	group  model.GroupID
	// bindings are the variables of the running loops, outermost first.
	bindings []binding
	// calls are the running functions. The innermost sees the bindings from frame on.
	calls []activeCall
	frame int
	// defining counts the definitions and arguments that are being evaluated.
	defining int
	// current is the running statement, and currentID its entry in the model,
	// which is made only when something refers to it.
	current   *syntax.Statement
	currentID model.StatementID
	// statementBindings counts the bindings that are not a comprehension's.
	statementBindings int
	context           booleanContext
	goal              goalState

	signatures    map[string]*model.Signature
	lastSignature *model.Signature
	// derived keeps what was worked out from lists with derivedItems items in all.
	derived      map[derivedKey]any
	derivedItems int
	// positions is scratch space, by variable, for merging like terms.
	positions []int32
}

func newExpander(ctx context.Context, source model.Source, l limits) *expander {
	// A flat model has a declaration or a constraint on each line.
	const shortestLine, mostReserved = 10, 1 << 20
	lines := min(strings.Count(source.Text, "\n")+1, len(source.Text)/shortestLine, mostReserved)
	declarations := min(strings.Count(source.Text, "new_"), lines)
	return &expander{
		ctx: ctx,
		m: &model.Model{
			Source:      source,
			Variables:   make([]model.Variable, 0, declarations),
			Constraints: make([]model.Constraint, 0, lines-declarations),
			Statements:  make([]model.Statement, 0, lines),
		},
		files:      files{all: []*sourceFile{{Source: source}}, fetched: map[syntax.Offset]fetchedFile{}},
		names:      newNames(declarations),
		problems:   problems{reported: map[place]bool{}},
		budget:     budget{limits: l},
		signatures: map[string]*model.Signature{},
	}
}

// slabs hand out the model's many small slices from few allocations.
type slabs struct {
	termSlab  grow.Slab[model.Term]
	argSlab   grow.Slab[model.Arg]
	rangeSlab grow.Slab[model.Range]
}
