package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/lists"
)

// WriteText writes the report for a terminal of the given width, with at most
// rows rows in each list.
func (r *Report) WriteText(w io.Writer, width, rows int) error {
	var out strings.Builder
	fmt.Fprintf(&out, "%s\n%s%s\n", clip(r.File, width), gutter, r.Size)
	if r.Unsimplified != nil {
		fmt.Fprintf(&out, "%s%s without simplification\n", gutter, r.Unsimplified)
	} else {
		fmt.Fprintf(&out, "%spast the size limit without simplification\n", gutter)
	}
	if r.Size.Estimated || slices.ContainsFunc(r.Phases, func(p Phase) bool { return p.Estimated }) {
		fmt.Fprintf(&out, "%s~ marks an estimate; --max-clauses N counts up to N\n", gutter)
	}
	if r.Unsatisfiable {
		fmt.Fprintf(&out, "%sunsatisfiable; 'waggle explain' says why\n", gutter)
	}
	for _, t := range r.tables(rows) {
		t.write(&out, width)
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func (s Size) String() string {
	return figure(s.Variables, s.Estimated) + " variables, " + figure(s.Clauses, s.Estimated) + " clauses"
}

// figure writes an estimate with a mark, and with two significant digits.
func figure(n int, estimated bool) string {
	if !estimated {
		return number(n)
	}
	unit := 1
	for n/unit >= 100 {
		unit *= 10
	}
	return "~" + number((n+unit/2)/unit*unit)
}

func (r *Report) tables(most int) []table {
	share := func(clauses int) string {
		percent := 100 * float64(clauses) / float64(max(r.Size.Clauses, 1))
		if r.Size.Estimated {
			return fmt.Sprintf("~%.0f%%", percent)
		}
		return fmt.Sprintf("%.1f%%", percent)
	}
	choiceHeader := []string{">count", "family", "choice", "because"}
	choice := func(c Choice) []string { return []string{number(c.Count), c.Family, c.Choice, c.Reason} }
	narrowed := lists.Filter(r.Variables, func(v Variable) bool { return v.Removed != 0 })
	slices.SortStableFunc(narrowed, func(a, b Variable) int { return cmp.Compare(b.Removed, a.Removed) })

	return []table{
		tabulate("Phases", []string{"after", ">ms", ">variables", ">constraints", ">clauses"}, r.Phases, len(r.Phases), phaseRow),
		r.Symmetry.table(most),
		tabulate("Equations", []string{"equation", "rule", "lines"}, r.Equations, most, equationRow),
		tabulate("Clauses by family", []string{">clauses", ">share", "family"}, r.Families, most,
			func(c Count) []string { return []string{figure(c.Count, c.Estimated), share(c.Count), c.Name} }),
		tabulate("Clauses by line", []string{">clauses", ">share", ">line", "source"}, r.Lines, most,
			func(l Line) []string {
				return []string{figure(l.Clauses, l.Estimated), share(l.Clauses), place(l.File, l.Line), l.describe()}
			}),
		tabulate("Rules", []string{">firings", "rule"}, r.Rules, most,
			func(c Count) []string { return []string{number(c.Count), c.Name} }),
		tabulate("Complete equi-propagation", []string{">line", ">fixed", ">merged", ">SAT calls", "group"}, r.Groups, most, groupRow),
		tabulate("Narrowed domains", []string{"variable", "before", "after"}, narrowed, most,
			func(v Variable) []string { return []string{v.Name, v.Before, v.After} }),
		tabulate("Representations", []string{">count", "first", "bits", "because"}, r.representations(), most, choice),
		tabulate("Encodings", choiceHeader, r.Encodings, most, choice),
		tabulate("Engines when solving", choiceHeader, r.Engines, most, choice),
	}
}

func place(file string, line int) string {
	if file == "" {
		return strconv.Itoa(line)
	}
	return file + ":" + strconv.Itoa(line)
}

func phaseRow(p Phase) []string {
	clauses := "too many"
	if p.Clauses != nil {
		clauses = figure(*p.Clauses, p.Estimated)
	}
	return []string{p.Name, fmt.Sprintf("%.1f", 1000*p.Seconds), number(p.Variables), number(p.Constraints), clauses}
}

func (l Line) describe() string {
	if l.Heaviest == "" {
		return l.Text
	}
	return l.Text + " (most for " + l.Heaviest + ")"
}

func equationRow(e Equation) []string {
	lines := lists.Map(e.Lines, strconv.Itoa)
	for _, at := range e.Included {
		lines = append(lines, place(at.File, at.Line))
	}
	return []string{e.Text, e.Rule, strings.Join(lines, ", ")}
}

func groupRow(g Group) []string {
	notes := []string{cmp.Or(g.Name, "unnamed")}
	if g.Discovered {
		notes[0] = "discovered"
	}
	if g.Reused > 0 {
		notes = append(notes, "shares a shape")
	}
	if !g.Complete {
		notes = append(notes, "cut short")
	}
	return []string{place(g.File, g.Line), number(g.Fixed), number(g.Merged), number(g.Calls), strings.Join(notes, ", ")}
}

// representations counts the variables that got the same bits for one reason.
// Each row is named after its first variable.
func (r *Report) representations() []Choice {
	var choices []Choice
	for _, alike := range lists.Group(r.Variables, func(v Variable) [2]string { return [2]string{v.Representation, v.Reason} }) {
		choices = append(choices, Choice{Family: alike[0].Name, Choice: alike[0].Representation, Reason: alike[0].Reason, Count: len(alike)})
	}
	slices.SortStableFunc(choices, func(a, b Choice) int { return cmp.Compare(b.Count, a.Count) })
	return choices
}
