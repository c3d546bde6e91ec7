package modeltest

import (
	"fmt"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/spell"
	"github.com/waggle-solver/waggle/model"
)

// Format writes m for a person to read. Variables are named by their index: b3
// is a Boolean, and x4 an integer.
func Format(m *model.Model) string {
	var text strings.Builder
	for i, v := range m.Variables {
		fmt.Fprintf(&text, "%s in %s%s", formatTerm(m, model.Var(i).Term()), v.Domain,
			[...]string{"", " order", " direct", " dual", " binary"}[v.Wish])
		if !v.Shown {
			text.WriteString(" hidden")
		}
		text.WriteByte('\n')
	}
	for _, c := range m.Constraints {
		text.WriteString(FormatConstraint(m, c) + "\n")
	}
	if sense := m.Goal.Sense; sense != model.Satisfy {
		fmt.Fprintln(&text, [...]string{model.Minimize: "minimize", model.Maximize: "maximize"}[sense], formatTerm(m, m.Goal.Objective))
	}
	return text.String()
}

// FormatConstraint writes one constraint of m as Format does.
func FormatConstraint(m *model.Model, c model.Constraint) string {
	signature := c.Op.Signature(c.Rel, c.Mode)
	term := func(t model.Term) string { return formatTerm(m, t) }
	list := func(items []string) string { return "[" + strings.Join(items, ",") + "]" }
	var args []string
	for i, arg := range c.Args {
		args = append(args, spell.Argument(arg, signature.Params[i].Kind, term, list))
	}
	if c.Mode != model.Hold {
		args = append(args, formatTerm(m, c.Control))
	}
	return signature.Name + "(" + strings.Join(args, ",") + ")"
}

func formatTerm(m *model.Model, t model.Term) string {
	if t.IsConst() {
		return fmt.Sprint(t.Offset)
	}
	name := fmt.Sprint("x", t.Var)
	if m.Variables[t.Var].Bool {
		name = fmt.Sprint("b", t.Var)
		if t == t.Var.Term().Not() {
			return "!" + name
		}
	}
	if t.Scale == -1 {
		name = "-" + name
	} else if t.Scale != 1 {
		name = fmt.Sprint(t.Scale, "*", name)
	}
	if t.Offset != 0 {
		name += fmt.Sprintf("%+d", t.Offset)
	}
	return name
}
