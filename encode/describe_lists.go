package encode

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/analyse/report"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/model"
)

// The lists of a report are never nil, so that its JSON has [] and not null.

func largestFirst(counts map[string]int) []report.Count {
	list := []report.Count{}
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		list = append(list, report.Count{Name: name, Count: counts[name]})
	}
	slices.SortStableFunc(list, func(a, b report.Count) int { return cmp.Compare(b.Count, a.Count) })
	return list
}

func (c *compiler) familyOf(origin ir.Origin) string {
	if origin < 0 {
		return "integers"
	}
	constraint := &c.m.Constraints[origin]
	return constraint.Op.Signature(constraint.Rel, constraint.Mode).Name
}

func (c *compiler) describeClauses(clauses map[ir.Origin]int, estimated map[ir.Origin]bool) (families []report.Count, lines []report.Line) {
	byFamily, byStatement := map[string]int{}, make([]int, len(c.m.Statements)+1)
	for origin, count := range clauses {
		byFamily[c.familyOf(origin)] += count
		byStatement[c.statementOf(origin)] += count
	}
	type tally struct{ at, heaviest int }
	byLine := map[report.Place]*tally{}
	lines = []report.Line{}
	for id, count := range byStatement {
		if count == 0 {
			continue
		}
		s := c.m.Statement(model.StatementID(id))
		at := report.PlaceOf(c.m, model.StatementID(id))
		t := byLine[at]
		if t == nil {
			t = &tally{at: len(lines)}
			byLine[at] = t
			text := c.m.SourceOf(model.StatementID(id)).Text[s.Start:s.End]
			lines = append(lines, report.Line{File: at.File, Line: at.Line, Text: opening(text)})
		}
		if lines[t.at].Clauses += count; count > t.heaviest {
			t.heaviest, lines[t.at].Heaviest = count, s.Bindings
		}
	}
	slices.SortStableFunc(lines, func(a, b report.Line) int { return cmp.Compare(b.Clauses, a.Clauses) })
	estimatedFamilies, estimatedLines := map[string]bool{}, map[report.Place]bool{}
	for origin := range estimated {
		estimatedFamilies[c.familyOf(origin)], estimatedLines[report.PlaceOf(c.m, c.statementOf(origin))] = true, true
	}
	families = largestFirst(byFamily)
	for i := range families {
		families[i].Estimated = estimatedFamilies[families[i].Name]
	}
	for i := range lines {
		lines[i].Estimated = estimatedLines[report.Place{File: lines[i].File, Line: lines[i].Line}]
	}
	return families, lines
}

// opening returns the start of a text, on one line.
func opening(text string) string {
	const most = 200
	if len(text) > most {
		text = strings.ToValidUTF8(text[:most], "") + "…"
	}
	return strings.Join(strings.Fields(text), " ")
}

func (c *compiler) describeChoices(records []choiceRecord) []report.Choice {
	choices := []report.Choice{}
	choiceOf := func(r choiceRecord) report.Choice {
		return report.Choice{Family: c.familyOf(r.origin), Choice: r.encoding, Reason: r.reason}
	}
	for _, alike := range lists.Group(records, choiceOf) {
		choice, first := choiceOf(alike[0]), report.PlaceOf(c.m, c.statementOf(alike[0].origin))
		choice.File, choice.Line, choice.Count = first.File, first.Line, len(alike)
		choices = append(choices, choice)
	}
	slices.SortStableFunc(choices, func(a, b report.Choice) int { return cmp.Compare(b.Count, a.Count) })
	return choices
}

func (c *compiler) describeGroups() []report.Group {
	groups := []report.Group{}
	for _, g := range c.journal.groups {
		at := report.PlaceOf(c.m, c.statementOf(g.Origin))
		group := report.Group{
			File: at.File, Line: at.Line, Discovered: g.ID == 0,
			Fixed: g.Fixed, Merged: g.Merged, Calls: g.Calls, Reused: g.Reused, Complete: !g.Unfinished,
		}
		if g.ID != 0 {
			group.Name = c.m.Groups[g.ID-1]
		}
		groups = append(groups, group)
	}
	slices.SortStableFunc(groups, func(a, b report.Group) int { return cmp.Compare(b.Fixed+b.Merged, a.Fixed+a.Merged) })
	return groups
}

func (c *compiler) describeVariables() []report.Variable {
	variables := []report.Variable{}
	if c.p.Failed() {
		return variables
	}
	// owners names each reduced variable after the first that it represents.
	owners := map[model.Var]string{}
	for v, declared := range c.source.Variables {
		if !declared.Shown {
			continue
		}
		t := c.reduced.Terms[v]
		at := report.PlaceOf(c.m, declared.Statement)
		row := report.Variable{Name: declared.Name, File: at.File, Line: at.Line, Before: opening(declared.Enum.Describe(declared.Domain))}
		var left int64
		row.After, left = c.remainingValues(t, declared.Enum)
		row.Removed = declared.Domain.Size() - left
		switch owner, shared := owners[t.Var]; {
		case left == 1:
			row.Representation, row.Reason = "none", "its value is fixed"
		case shared:
			row.Representation, row.Reason = "view", "it shares the bits of another"
			row.After += " (from " + owner + ")"
		default:
			owners[t.Var] = declared.Name
			row.Representation, row.Reason = c.variables[t.Var].describeBits(), c.plan.Forms[t.Var].Reason
		}
		variables = append(variables, row)
	}
	return variables
}

// remainingValues returns the values that simplification has left to t.
func (c *compiler) remainingValues(t model.Term, e *model.Enum) (text string, count int64) {
	if t.IsConst() {
		return string(e.Append(nil, t.Offset)), 1
	}
	x, domain := &c.variables[t.Var], c.m.Variables[t.Var].Domain
	if x.form == plan.BooleanForm && c.p.Find(x.lit).IsConst() {
		domain = model.DomainOf(int64(cnf.False - c.p.Find(x.lit)))
	} else if x.unary != nil {
		domain = model.DomainOf(x.unary.Values...)
	}
	const mostListed = 50
	if t.Scale != 1 && t.Scale != -1 && domain.Size() > mostListed {
		return opening(fmt.Sprintf("%d·(%v)%+d", t.Scale, domain, t.Offset)), domain.Size()
	}
	return opening(e.Describe(t.Image(domain))), domain.Size()
}

func (v *variable) describeBits() string {
	switch v.form {
	case plan.NoForm:
		if v.sum != nil {
			return "none"
		}
		return "lazy"
	case plan.BooleanForm:
		return "Boolean"
	default:
	}
	var kinds []string
	if v.unary != nil && v.unary.AtLeast != nil {
		kinds = append(kinds, "order")
	}
	if v.unary != nil && v.unary.Equals != nil {
		kinds = append(kinds, "direct")
	}
	if v.binary != nil {
		kinds = append(kinds, "binary")
	}
	return strings.Join(kinds, "+")
}
