package simplified

import (
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/base/spell"
	"github.com/waggle-solver/waggle/model"
)

// longestChain is the most operands of "+" or "or". More make a list.
const longestChain = 12

func digits(k int64) string { return strconv.FormatInt(k, 10) }

// list breaks its lines, which brackets allow.
func list(items []string) string {
	const width = 100
	var text strings.Builder
	column := 0
	for i, item := range items {
		switch {
		case i > 0 && column+len(item) > width:
			text.WriteString(",\n  ")
			column = 0
		case i > 0:
			text.WriteString(", ")
		}
		text.WriteString(item)
		column += len(item) + len(", ")
	}
	return "[" + text.String() + "]"
}

// boolean writes a term whose values are 0 and 1. It binds as tightly as "not".
func (w *writer) boolean(t model.Term) string {
	if t.IsConst() {
		return strconv.FormatBool(t.Offset == 1)
	}
	o := w.owners[t.Var]
	value := o.offset + o.scale*(1-t.Offset)
	switch {
	case !o.isBool:
		return o.name + " = " + o.value(value)
	case value == 0:
		return "not " + o.name
	}
	return o.name
}

// isInteger is false of the terms that read best as Booleans.
func (w *writer) isInteger(t model.Term) bool {
	if t.IsConst() {
		return t.Offset != 0 && t.Offset != 1
	}
	return !w.owners[t.Var].isBool || t != t.Var.Term() && t != t.Var.Term().Not()
}

// addend is a factor, and what it multiplies.
type addend struct {
	factor int64
	text   string
	isBool bool
}

// addendOf returns t, which is not constant, as an addend and a constant.
func (w *writer) addendOf(t model.Term) (a addend, constant int64) {
	o := w.owners[t.Var]
	if t.Scale%o.scale != 0 {
		return addend{t.Scale, "(" + w.boolean(t.Var.Term()) + ")", true}, t.Offset
	}
	factor := t.Scale / o.scale
	return addend{factor, o.name, o.isBool}, t.Offset - factor*o.offset
}

func (a addend) magnitude() string {
	if arith.Abs(a.factor) == 1 {
		return a.text
	}
	return digits(arith.Abs(a.factor)) + " * " + a.text
}

// integer writes a term as an integer expression.
func (w *writer) integer(t model.Term) string {
	if t.IsConst() {
		return digits(t.Offset)
	}
	a, constant := w.addendOf(t)
	switch {
	case a.factor < 0 && constant == 0 && !a.isBool:
		return "-" + a.magnitude()
	case a.factor < 0:
		return digits(constant) + " - " + a.magnitude()
	case a.factor == 1 && constant == 0 && a.isBool:
		return "1 * " + a.text
	}
	return plus(a.magnitude(), constant)
}

func plus(text string, constant int64) string {
	switch {
	case text == "":
		return digits(constant)
	case constant > 0:
		return text + " + " + digits(constant)
	case constant < 0:
		return text + " - " + digits(-constant)
	}
	return text
}

// operand is integer, in brackets if it has an operator.
func (w *writer) operand(t model.Term) string {
	if text := w.integer(t); strings.Contains(text, " ") || text[0] == '-' {
		return "(" + text + ")"
	}
	return w.integer(t)
}

// comparison writes a sum with its negative terms moved to the right.
func (w *writer) comparison(c *model.Constraint) string {
	var left, right []string
	k := c.Args[1].Term().Offset
	for _, t := range c.Args[0].Terms {
		a, constant := w.addendOf(t)
		if k -= constant; a.factor > 0 {
			left = append(left, a.magnitude())
		} else {
			right = append(right, a.magnitude())
		}
	}
	total := func(addends []string) string {
		if len(addends) > longestChain {
			return "sum(" + list(addends) + ")"
		}
		return strings.Join(addends, " + ")
	}
	relation := [...]string{model.Eq: " = ", model.Neq: " != ", model.Leq: " <= "}[c.Rel]
	constant := digits
	if terms := c.Args[0].Terms; len(terms) == 1 && slices.Contains(slices.Concat(left, right), w.owners[terms[0].Var].name) {
		constant = w.owners[terms[0].Var].value
	}
	switch {
	case len(right) == 0:
		return total(left) + relation + constant(k)
	case len(left) == 0:
		return total(right) + strings.Replace(relation, "<", ">", 1) + constant(-k)
	case c.Rel == model.Leq && k == -1:
		return total(left) + " < " + total(right)
	case k < 0:
		return plus(total(left), -k) + relation + total(right)
	}
	return total(left) + relation + plus(total(right), k)
}

func (w *writer) constraint(c *model.Constraint) string {
	if c.Op == model.Sum && c.Rel == model.Leq && c.Mode == model.Reified && strings.HasPrefix(w.boolean(c.Control), "not ") {
		negated := lists.Map(c.Args[0].Terms, func(t model.Term) model.Term { return t.Times(-1) })
		opposite := model.Constraint{Rel: model.Leq, Args: []model.Arg{model.List(negated...), model.Scalar(model.Const(-c.Args[1].Term().Offset - 1))}}
		return w.boolean(c.Control.Not()) + " <-> " + w.comparison(&opposite)
	}
	switch body := w.body(c); c.Mode {
	case model.Implied:
		return w.boolean(c.Control) + " -> " + body
	case model.Reified:
		return w.boolean(c.Control) + " <-> " + body
	default:
		return body
	}
}

// body writes a constraint in normal form, without its control.
func (w *writer) body(c *model.Constraint) string {
	arg := func(i int) model.Term { return c.Args[i].Term() }
	operators := map[model.Op]string{model.Times: " * ", model.Div: " div ", model.Mod: " mod "}
	switch c.Op {
	case model.Sum:
		return w.comparison(c)
	case model.Times, model.Div, model.Mod:
		return w.integer(arg(2)) + " = " + w.operand(arg(0)) + operators[c.Op] + w.operand(arg(1))
	case model.Abs:
		return w.integer(arg(1)) + " = abs(" + w.integer(arg(0)) + ")"
	case model.Max:
		return w.integer(arg(1)) + " = max(" + list(lists.Map(c.Args[0].Terms, w.integer)) + ")"
	case model.Or:
		if terms := c.Args[0].Terms; len(terms) > 1 && len(terms) <= longestChain {
			return strings.Join(lists.Map(terms, w.boolean), " or ")
		}
	default:
	}
	signature := c.Op.Signature(c.Rel, model.Hold)
	if c.Op == model.Arrays && !slices.ContainsFunc(slices.Concat(c.Args[0].Terms, c.Args[1].Terms), w.isInteger) {
		signature = model.BoolArrays.Signature(c.Rel, model.Hold)
	}
	args := make([]string, len(c.Args))
	for i, arg := range c.Args {
		kind, term := signature.Params[i].Kind, w.integer
		if kind.Element() == model.BoolParam {
			term = w.boolean
		}
		args[i] = spell.Argument(arg, kind, term, list)
	}
	return signature.Name + "(" + strings.Join(args, ", ") + ")"
}
