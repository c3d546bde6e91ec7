package facts

import (
	"fmt"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// Lines states what r adds to the declarations of m, one fact a line.
func (r Result) Lines(m *model.Model) []string {
	var lines []string
	for i, domain := range r.Domains {
		if v := m.Variables[i]; v.Shown {
			lines = append(lines, domainLines(v, domain)...)
		}
	}
	for _, view := range r.Views {
		lines = append(lines, m.Variables[view.Var].Name+" = "+termText(m, view.Term))
	}
	for _, class := range r.Classes {
		texts := lists.Map(class, func(a Atom) string { return atomText(m.Variables[a.Var], a, r.Domains[a.Var]) })
		lines = append(lines, strings.Join(texts, " ⇔ "))
	}
	return lines
}

func domainLines(v model.Variable, domain model.Domain) []string {
	lo, hi := domain.Min(), domain.Max()
	if lo == hi {
		return []string{fmt.Sprintf("%s = %s", v.Name, v.AppendValue(nil, lo))}
	}
	var lines []string
	if lo > v.Domain.Min() {
		lines = append(lines, fmt.Sprintf("%s ≥ %s", v.Name, v.AppendValue(nil, lo)))
	}
	if hi < v.Domain.Max() {
		lines = append(lines, fmt.Sprintf("%s ≤ %s", v.Name, v.AppendValue(nil, hi)))
	}
	for _, gap := range v.Domain.Intersect(model.Interval(lo, hi)).Without(domain) {
		if gap.Lo == gap.Hi {
			lines = append(lines, fmt.Sprintf("%s ≠ %s", v.Name, v.AppendValue(nil, gap.Lo)))
		} else {
			lines = append(lines, fmt.Sprintf("%s ∉ %s..%s", v.Name, v.AppendValue(nil, gap.Lo), v.AppendValue(nil, gap.Hi)))
		}
	}
	return lines
}

func termText(m *model.Model, t model.Term) string {
	x := m.Variables[t.Var].Name
	if size := max(t.Scale, -t.Scale); size != 1 {
		x = fmt.Sprintf("%d*%s", size, x)
	}
	switch {
	case t.Scale < 0 && t.Offset == 0:
		return "-" + x
	case t.Scale < 0:
		return fmt.Sprintf("%d - %s", t.Offset, x)
	case t.Offset < 0:
		return fmt.Sprintf("%s - %d", x, uint64(-t.Offset))
	case t.Offset > 0:
		return fmt.Sprintf("%s + %d", x, t.Offset)
	}
	return x
}

func atomText(v model.Variable, a Atom, domain model.Domain) string {
	switch {
	case v.Bool && a.Rel == model.Geq:
		return v.Name
	case v.Bool:
		return "¬" + v.Name
	case a.Rel == model.Geq:
		return fmt.Sprintf("%s ≥ %s", v.Name, v.AppendValue(nil, a.Value))
	case a.Rel == model.Lt:
		below := domain.Intersect(model.Interval(domain.Min(), a.Value-1))
		return fmt.Sprintf("%s ≤ %s", v.Name, v.AppendValue(nil, below.Max()))
	case a.Rel == model.Eq:
		return fmt.Sprintf("%s = %s", v.Name, v.AppendValue(nil, a.Value))
	}
	return fmt.Sprintf("%s ≠ %s", v.Name, v.AppendValue(nil, a.Value))
}
