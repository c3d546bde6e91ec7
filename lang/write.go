package lang

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/base/spell"
	"github.com/waggle-solver/waggle/model"
)

// Write prints m as a flat model with the same solutions and goal. A variable
// whose name the language cannot spell gets another, and advice to the search
// is left out. Enums stay, so that solutions print the same.
func Write(ctx context.Context, out io.Writer, m *model.Model) error {
	w := newWriter(out, m)
	w.line("% A flat .bee model, language version 1.")
	if err := w.declareAll(ctx); err != nil {
		return err
	}
	for _, c := range m.Constraints {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err := m.Check(c); err != nil {
			return err
		}
		w.enterGroup(m.Statement(c.Statement).Group)
		w.constraint(w.plainest(c))
	}
	w.enterGroup(0)
	w.goal()
	return w.out.Flush()
}

// WriteDeclarations prints only the enums and variables of m, as [Write] does, for
// a program that adds statements of its own. It returns how the text spells each
// variable.
func WriteDeclarations(ctx context.Context, out io.Writer, m *model.Model) (names []string, err error) {
	w := newWriter(out, m)
	if err := w.declareAll(ctx); err != nil {
		return nil, err
	}
	return w.names, w.out.Flush()
}

func newWriter(out io.Writer, m *model.Model) *writer {
	return &writer{m: m, out: bufio.NewWriter(out), taken: map[string]bool{}, standIns: map[standIn]string{}, enums: map[*model.Enum]writtenEnum{}}
}

func (w *writer) declareAll(ctx context.Context) error {
	w.chooseNames()
	for v := range w.m.Variables {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if d := w.m.Variables[v].Domain; len(d) > 0 && d.Min() == math.MinInt64 {
			return fmt.Errorf("cannot write %s: the language's least integer is %d", w.names[v], int64(-math.MaxInt64))
		}
		w.declare(model.Var(v))
	}
	return nil
}

type writer struct {
	m     *model.Model
	out   *bufio.Writer
	names []string
	taken map[string]bool
	fresh int
	group model.GroupID
	// standIns are the variables declared for terms that flat syntax cannot spell.
	standIns map[standIn]string
	enums    map[*model.Enum]writtenEnum
}

type standIn struct {
	term   model.Term
	isBool bool
}

// line leaves errors to Flush.
func (w *writer) line(text string) { _, _ = w.out.WriteString(text + "\n") }

func (w *writer) call(name string, args ...string) {
	w.line(name + "(" + strings.Join(args, ",") + ")")
}

func digits(k int64) string { return strconv.FormatInt(k, 10) }

func (w *writer) declare(v model.Var) {
	variable, name, declarer := w.m.Variables[v], w.names[v], "new_temp_"
	if variable.Shown {
		declarer = "new_"
	}
	kind := [...]string{
		model.AnyBits: "int", model.OrderBits: "int", model.DirectBits: "int_direct", model.DualBits: "int_dual", model.BinaryBits: "binary",
	}[variable.Wish]
	switch d := variable.Domain; {
	case len(d) == 0:
		w.call(declarer+"bool", name)
		w.call("bool_array_or", "[]")
	case variable.Bool:
		if w.call(declarer+"bool", name); d.Size() == 1 {
			w.call("bool_eq", name, strconv.FormatBool(d.Min() == 1))
		}
	case variable.Enum != nil && d.Min() >= 0 && d.Max() < int64(len(variable.Enum.Names)):
		w.call(declarer+kind, name, w.enumDomain(variable.Enum, d))
	case len(d) == 1:
		w.call(declarer+kind, name, digits(d.Min()), digits(d.Max()))
	default:
		w.call(declarer+kind, name, domainList(d))
	}
}

func domainList(d model.Domain) string {
	bracketed := func(k int64) string {
		if k < 0 {
			return "(" + digits(k) + ")"
		}
		return digits(k)
	}
	return rangeList(d, bracketed, "-")
}

func rangeList(d model.Domain, value func(int64) string, to string) string {
	return listText(lists.Map(d, func(r model.Range) string {
		if r.Lo == r.Hi {
			return value(r.Lo)
		}
		return value(r.Lo) + to + value(r.Hi)
	}))
}

func listText(items []string) string { return "[" + strings.Join(items, ",") + "]" }

func (w *writer) enterGroup(group model.GroupID) {
	if group == w.group {
		return
	}
	if w.group != 0 {
		w.line("}")
	}
	if w.group = group; group == 0 {
		return
	}
	if name := w.m.Groups[group-1]; isFlatName(name) {
		w.line("group " + name + " {")
	} else {
		w.line("group {")
	}
}

// plainest rewrites a comparison or sum of views as one weighted sum, which
// needs no variables to stand in for them.
func (w *writer) plainest(c model.Constraint) model.Constraint {
	if c.Op != model.Compare && c.Op != model.Sum && c.Op != model.Total {
		return c
	}
	left, right := c.Args[0].Terms, c.Args[1].Term()
	if w.isPlainInteger(right) && !slices.ContainsFunc(left, func(t model.Term) bool { return !w.isPlainInteger(t) }) {
		return c
	}
	var difference linearSum
	for _, t := range left {
		difference.add(t, 1)
	}
	difference.add(right, -1)
	plain := c
	plain.Op, plain.Args = w.weightedSum(w.separateTotal(&difference, &plain.Rel))
	if difference.overflown || w.m.Check(plain) != nil {
		return c
	}
	return plain
}

// separateTotal turns s rel 0 into terms rel total. An integer that stands
// alone reads best as the total.
func (w *writer) separateTotal(s *linearSum, rel *model.Rel) (terms []model.Term, total model.Term) {
	for i, t := range slices.Backward(s.terms) {
		if s.offset != 0 || len(s.terms) == 1 || arith.Abs(t.Scale) != 1 || w.m.Variables[t.Var].Bool {
			continue
		}
		terms = slices.Delete(s.terms, i, i+1)
		if t.Scale == 1 {
			*rel = mirror(*rel)
			for k := range terms {
				terms[k] = terms[k].Times(-1)
			}
		}
		return terms, t.Var.Term()
	}
	return s.terms, model.Const(-s.offset)
}

func (w *writer) weightedSum(terms []model.Term, total model.Term) (model.Op, []model.Arg) {
	var weights, variables []model.Term
	allBool, allOne := true, true
	for _, t := range terms {
		weights, variables = append(weights, model.Const(t.Scale)), append(variables, t.Var.Term())
		allBool, allOne = allBool && w.m.Variables[t.Var].Bool, allOne && t.Scale == 1
	}
	switch args := []model.Arg{model.List(weights...), model.List(variables...), model.Scalar(total)}; {
	case allBool && allOne:
		return model.BoolSum, args[1:]
	case allBool:
		return model.PseudoBoolean, args
	case allOne:
		return model.Sum, args[1:]
	default:
		return model.Linear, args
	}
}

func (w *writer) isPlainInteger(t model.Term) bool {
	return t.IsConst() || t == t.Var.Term() && !w.m.Variables[t.Var].Bool
}

func (w *writer) constraint(c model.Constraint) {
	s := c.Op.Signature(c.Rel, c.Mode)
	args := make([]string, len(c.Args), len(c.Args)+1)
	for i, arg := range c.Args {
		kind, term := s.Params[i].Kind, w.integer
		if kind.Element() == model.BoolParam {
			term = w.boolean
		}
		args[i] = spell.Argument(arg, kind, term, listText)
	}
	if c.Mode != model.Hold {
		args = append(args, w.boolean(c.Control))
	}
	w.call(s.Name, args...)
}

func (w *writer) boolean(t model.Term) string {
	switch {
	case t.IsConst():
		return strconv.FormatBool(t.Offset == 1)
	case w.m.Variables[t.Var].Bool && t == t.Var.Term():
		return w.names[t.Var]
	case w.m.Variables[t.Var].Bool && t == t.Var.Term().Not():
		return "-" + w.names[t.Var]
	}
	return w.standIn(standIn{t, true}, func(name string) {
		w.call("new_temp_bool", name)
		w.call("bool2int", name, w.integer(t))
	})
}

func (w *writer) integer(t model.Term) string {
	if t.IsConst() {
		return digits(t.Offset)
	}
	if w.isPlainInteger(t) {
		return w.names[t.Var]
	}
	return w.standIn(standIn{t, false}, func(name string) {
		lo, hi := w.m.Bounds(t)
		w.call("new_temp_int", name, digits(lo), digits(hi))
		switch {
		case t.Offset != 0:
			w.call("int_plus", w.integer(t.Plus(-t.Offset)), digits(t.Offset), name)
		case t.Scale != 1:
			w.call("int_times", w.integer(t.Var.Term()), digits(t.Scale), name)
		default:
			w.call("bool2int", w.names[t.Var], name)
		}
	})
}

func (w *writer) standIn(key standIn, define func(name string)) string {
	name, ok := w.standIns[key]
	if !ok {
		name = w.freshName()
		w.standIns[key] = name
		define(name)
	}
	return name
}

func (w *writer) goal() {
	goal := w.m.Goal
	if goal.Sense == model.Satisfy {
		if goal.Count == 0 {
			w.line("solve satisfy")
		} else {
			w.call("solve satisfy", digits(max(goal.Count, 0)))
		}
		return
	}
	var names []string
	for _, t := range goal.Objectives() {
		name := w.integer(t)
		if t.IsConst() {
			name = w.freshName()
			w.call("new_temp_int", name, digits(t.Offset), digits(t.Offset))
		}
		names = append(names, name)
	}
	objective := names[0]
	if len(names) > 1 {
		objective = listText(names)
	}
	if goal.Sense == model.Minimize {
		w.line("solve minimize " + objective)
	} else {
		w.line("solve maximize " + objective)
	}
}
