package simplified

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/compile/presolve"
	"github.com/waggle-solver/waggle/model"
)

// writer prints a reduced model in the names of its source.
type writer struct {
	out     *bufio.Writer
	source  *model.Model
	reduced *presolve.Result
	// owners has, for each reduced variable, the declared one that stands for it.
	owners []owner
	taken  map[string]bool
	fresh  int
}

// owner is a declared variable that equals scale·r + offset, for a reduced
// variable r. Unless r has just two values, scale is ±1.
type owner struct {
	name          string
	isBool        bool
	scale, offset int64
}

func newWriter(out io.Writer, source *model.Model, reduced *presolve.Result) *writer {
	return &writer{
		out: bufio.NewWriter(out), source: source, reduced: reduced,
		owners: make([]owner, len(reduced.Model.Variables)), taken: map[string]bool{},
	}
}

func (w *writer) line(text string) { w.out.WriteString(text + "\n") }

func (w *writer) write(ctx context.Context) error {
	w.line("% A simplified .bee model, language version 1.")
	names := w.chooseNames()
	var equations []string
	for v, name := range names {
		if name == "" {
			continue
		}
		variable, t := w.source.Variables[v], w.reduced.Terms[v]
		owned := !t.IsConst() && w.owners[t.Var].name == name
		w.declare("new_", name, variable.Bool, t, owned)
		if !owned && (variable.Bool || !t.IsConst()) {
			equations = append(equations, name)
		}
	}
	w.declareHidden()
	if len(equations) > 0 && !w.reduced.Unsat {
		w.line("\n% Equations")
		for v, name := range names {
			if len(equations) > 0 && name == equations[0] {
				w.line(w.equation(name, w.source.Variables[v].Bool, w.reduced.Terms[v]))
				equations = equations[1:]
			}
		}
	}
	if err := w.constraints(ctx); err != nil {
		return err
	}
	w.line("\n" + w.goal())
	return w.out.Flush()
}

var namePattern = regexp.MustCompile(`^_*[A-Za-z]\w*(\[(0|-?[1-9]\d{0,17})\])*$`)

func baseOf(name string) string {
	base, _, _ := strings.Cut(name, "[")
	return base
}

// isWord reports whether an expression could mistake a name for something else.
func isWord(name string) bool {
	return slices.Contains([]string{
		"not", "and", "or", "xor", "div", "mod", "in", "for", "where", "if", "then", "else",
		"solve", "group", "param", "enum", "include", "def", "assert", "output", "show",
	}, baseOf(name))
}

func (w *writer) isFree(name string) bool {
	return !w.taken[name] && namePattern.MatchString(name) && baseOf(name) != "true" && baseOf(name) != "false"
}

func (w *writer) freshName() string {
	for {
		w.fresh++
		if name := "_t" + strconv.Itoa(w.fresh); !w.taken[name] {
			w.taken[name] = true
			return name
		}
	}
}

// chooseNames returns the name of each shown source variable, and makes the first
// that can the owner of its reduced variable.
func (w *writer) chooseNames() []string {
	names := make([]string, len(w.source.Variables))
	for v, variable := range w.source.Variables {
		if variable.Shown && w.isFree(variable.Name) {
			names[v], w.taken[variable.Name] = variable.Name, true
		}
	}
	for v, variable := range w.source.Variables {
		if !variable.Shown {
			continue
		}
		if names[v] == "" {
			names[v] = w.freshName()
		}
		t := w.reduced.Terms[v]
		if !t.IsConst() && w.owners[t.Var].name == "" && !isWord(names[v]) && (arith.Abs(t.Scale) == 1 || w.reduced.Model.Variables[t.Var].Bool) {
			w.owners[t.Var] = owner{names[v], variable.Bool, t.Scale, t.Offset}
		}
	}
	return names
}

func (w *writer) declareHidden() {
	for r, variable := range w.reduced.Model.Variables {
		if w.owners[r].name != "" {
			continue
		}
		name := variable.Name
		// The name is only borrowed if the variable is a view of another.
		if !w.isFree(name) || isWord(name) || strings.HasPrefix(name, "_t") {
			name = w.freshName()
		}
		w.owners[r], w.taken[name] = owner{name, variable.Bool, 1, 0}, true
		w.declare("new_temp_", name, variable.Bool, model.Var(r).Term(), true)
	}
}

// declare gives a variable the values of t. One that is not the owner has an
// equation too, so its bounds are enough.
func (w *writer) declare(prefix, name string, isBool bool, t model.Term, owned bool) {
	if isBool {
		w.line(prefix + "bool(" + name + ")")
		return
	}
	kind := "int"
	lo, hi := w.reduced.Model.Bounds(t)
	values := digits(lo) + ", " + digits(hi)
	if owned {
		variable := w.reduced.Model.Variables[t.Var]
		kind = [...]string{
			model.AnyBits: "int", model.OrderBits: "int", model.DirectBits: "int_direct", model.DualBits: "int_dual", model.BinaryBits: "binary",
		}[variable.Wish]
		if domain := t.Image(variable.Domain); len(domain) > 1 {
			ranges := make([]string, len(domain))
			for i, r := range domain {
				if ranges[i] = digits(r.Lo); r.Hi > r.Lo {
					ranges[i] += ".." + digits(r.Hi)
				}
			}
			values = list(ranges)
		}
	}
	w.line(prefix + kind + "(" + name + ", " + values + ")")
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
	switch goal := w.reduced.Model.Goal; {
	case goal.Sense == model.Minimize:
		return "solve minimize " + w.integer(goal.Objective)
	case goal.Sense == model.Maximize:
		return "solve maximize " + w.integer(goal.Objective)
	case goal.Count != 0:
		return "solve satisfy(" + digits(max(goal.Count, 0)) + ")"
	}
	return "solve satisfy"
}
