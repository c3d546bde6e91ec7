package simplified

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/presolve"
	"github.com/waggle-solver/waggle/internal/compile/substitute"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

// writer prints a reduced model in the names of its source.
type writer struct {
	out     *bufio.Writer
	source  *model.Model
	reduced *presolve.Result
	// owners has, for each reduced variable, the declared one that stands for it.
	owners []owner
}

// owner is a declared variable that equals scale·r + offset, for a reduced
// variable r. Unless r has just two values, scale is ±1.
type owner struct {
	name          string
	isBool        bool
	scale, offset int64
	enum          *model.Enum
}

// value writes a value of o. The name of one is a string, which no variable can hide.
func (o owner) value(k int64) string {
	text := string(o.enum.Append(nil, k))
	if text == digits(k) || text[0] == '"' {
		return text
	}
	return `"` + text + `"`
}

func newWriter(out io.Writer, source *model.Model, reduced *presolve.Result) *writer {
	return &writer{bufio.NewWriter(out), source, reduced, make([]owner, len(reduced.Model.Variables))}
}

func (w *writer) line(text string) { w.out.WriteString(text + "\n") }

func (w *writer) write(ctx context.Context) error {
	w.line("% A simplified .bee model, language version 1.")
	declared, terms, owned := w.declarations()
	names, err := lang.WriteDeclarations(ctx, w.out, declared)
	if err != nil {
		return err
	}
	for v, t := range terms {
		if owned[v] {
			w.owners[t.Var] = owner{names[v], declared.Variables[v].Bool, t.Scale, t.Offset, declared.Variables[v].Enum}
		}
	}
	opening := "\n% Equations\n"
	for v, t := range terms {
		if isBool := declared.Variables[v].Bool; !owned[v] && (isBool || !t.IsConst()) && !w.reduced.Unsat {
			w.line(opening + w.equation(names[v], isBool, t))
			opening = ""
		}
	}
	if err := w.constraints(ctx); err != nil {
		return err
	}
	w.line("\n" + w.goal())
	return w.out.Flush()
}

// declarations returns the shown variables, and a hidden one for each reduced
// variable that none of them can stand for. Each comes with its term, and whether
// it is the owner. Any other has an equation, so its bounds are enough.
func (w *writer) declarations() (declared *model.Model, terms []model.Term, owned []bool) {
	declared = &model.Model{}
	m := w.reduced.Model
	hasOwner := make([]bool, len(m.Variables))
	for v, variable := range w.source.Variables {
		if !variable.Shown {
			continue
		}
		t := w.reduced.Terms[v]
		owns := !t.IsConst() && !hasOwner[t.Var] && !isWord(variable.Name) && (arith.Abs(t.Scale) == 1 || m.Variables[t.Var].Bool)
		variable.Domain, variable.Wish = model.Interval(m.Bounds(t)), model.AnyBits
		if owns {
			hasOwner[t.Var], variable.Domain, variable.Wish = true, t.Image(m.Variables[t.Var].Domain), m.Variables[t.Var].Wish
		}
		if variable.Bool {
			variable.Domain = model.Interval(0, 1)
		}
		declared.Declare(variable)
		terms, owned = append(terms, t), append(owned, owns)
	}
	// A reduced variable may only have borrowed its name from a view of it.
	names := make([]string, len(m.Variables))
	for v, t := range w.reduced.Terms {
		if name := w.source.Variables[v].Name; t == t.Var.Term() && name == m.Variables[t.Var].Name && !isWord(name) {
			names[t.Var] = name
		}
	}
	for r, variable := range m.Variables {
		if !hasOwner[r] {
			variable.Name, variable.Shown = names[r], false
			declared.Declare(variable)
			terms, owned = append(terms, model.Var(r).Term()), append(owned, true)
		}
	}
	return declared, terms, owned
}

// isWord reports whether an expression could mistake a name for something else.
func isWord(name string) bool {
	base, _, _ := strings.Cut(name, "[")
	return slices.Contains([]string{
		"not", "and", "or", "div", "mod", "in", "for", "where", "if", "then", "else", "solve", "group", "param", "enum", "include", "def", "assert",
	}, base)
}

func (w *writer) equation(name string, isBool bool, t model.Term) string {
	switch {
	case isBool && isWord(name):
		return "bool_eq(" + name + ", " + w.boolean(t) + ")"
	case isWord(name):
		return "int_eq(" + name + ", " + w.integer(t) + ")"
	case isBool && (t.IsConst() || w.owners[t.Var].isBool) && t.Scale >= 0:
		return name + " = " + w.boolean(t)
	case isBool:
		return name + " <-> " + w.boolean(t)
	}
	return name + " = " + w.integer(t)
}

// constraints writes them in the order of the source, each run under its line.
func (w *writer) constraints(ctx context.Context) error {
	m := w.reduced.Model
	if w.reduced.Unsat {
		w.line("\n% There is no solution.\nbool_array_or([])")
		return nil
	}
	slices.SortStableFunc(m.Constraints, func(a, b model.Constraint) int {
		first, second := m.Statement(a.Statement), m.Statement(b.Statement)
		return cmp.Or(cmp.Compare(first.Group, second.Group), cmp.Compare(first.Line, second.Line), cmp.Compare(a.Statement, b.Statement))
	})
	var last model.Statement
	for i := range m.Constraints {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		s := m.Statement(m.Constraints[i].Statement)
		if s.Group != last.Group && last.Group != 0 {
			w.line("}")
		}
		// In a flat model each constraint has a line of its own, and needs no heading.
		if i == 0 || s.Group != last.Group || s.Line != last.Line && (s.Bindings != "" || last.Bindings != "") {
			w.line("")
			if s.Bindings != "" {
				heading := fmt.Sprint("% From line ", s.Line)
				if s.File != nil {
					heading += fmt.Sprintf(" of %q", s.File.Name)
				}
				w.line(heading)
			}
		}
		if s.Group != last.Group {
			w.line("group {")
		}
		w.line(w.constraint(&m.Constraints[i]))
		last = s
	}
	if last.Group != 0 {
		w.line("}")
	}
	return nil
}

func (w *writer) goal() string {
	goal, source := w.reduced.Model.Goal, w.source.Goal
	verbs := map[model.Sense]string{model.Minimize: "solve minimize ", model.Maximize: "solve maximize "}
	switch {
	case source.Sense != model.Satisfy && len(source.TieBreaks) > 0 && !w.reduced.Unsat:
		return verbs[source.Sense] + list(lists.Map(source.Objectives(), func(t model.Term) string {
			return w.integer(substitute.Term(t, func(v model.Var) model.Term { return w.reduced.Terms[v] }))
		}))
	case goal.Sense != model.Satisfy:
		return verbs[goal.Sense] + w.integer(goal.Objective)
	case goal.Count != 0:
		return "solve satisfy(" + digits(max(goal.Count, 0)) + ")"
	}
	return "solve satisfy"
}
