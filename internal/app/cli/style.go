package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/app/grid"
	"github.com/waggle-solver/waggle/internal/app/minizinc"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/lang/flatzinc"
	"github.com/waggle-solver/waggle/model"
)

// format is the value of --format.
type format uint8

const (
	textFormat format = iota
	jsonFormat
	// Only solutions have these.
	tableFormat
	csvFormat
)

// jsonRecord opens every line of JSON, up to its type.
const jsonRecord = `{"version":1,"type":`

// style says how answers are written. Most of its methods append to text.
type style struct {
	format   format
	language problem.Language
	outputs  []flatzinc.Output
	goal     model.Goal
	// hiddenObjective says that no line of a solution shows its objective.
	hiddenObjective bool
	// denominator is not 0 if the objective stands for a float.
	denominator int64
	// several says that the solutions are alternatives, not steps toward a best one.
	several bool

	// For tables and CSV: the axes by array, the arrangement, and the terminal's width.
	axes    map[string][]model.Axis
	grid    *grid.Layout
	columns int
	// rows counts the solutions that were written as rows of CSV.
	rows int
}

// styleOf takes the number of solutions that replaces the goal's, or 0.
func styleOf(p *problem.Problem, count int64) style {
	s := style{language: problem.Bee, outputs: p.Outputs(), goal: p.Model.Goal, axes: map[string][]model.Axis{}}
	s.several = s.goal.Sense == model.Satisfy && cmp.Or(count, s.goal.Count, 1) != 1
	for i := range p.Model.Variables {
		if array := p.Model.Variables[i].Array; array != nil {
			s.axes[array.Name] = array.Axes
		}
	}
	if p.FlatZinc != nil {
		s.language, s.denominator = problem.FlatZinc, p.FlatZinc.ObjectiveDenominator
	} else {
		s.hiddenObjective = slices.ContainsFunc(s.goal.Objectives(), func(t model.Term) bool {
			return !t.IsConst() && (t != t.Var.Term() || !p.Model.Variables[t.Var].Shown)
		})
	}
	return s
}

func (s *style) solution(text []byte, values []int64) []byte {
	switch {
	case s.language == problem.DIMACS:
		return s.literals(text, values)
	case s.format == jsonFormat:
		return s.jsonSolution(text, values)
	case s.format == csvFormat && s.several:
		s.rows++
		return s.grid.AppendCSVRow(text, values, s.rows == 1)
	case s.format == csvFormat:
		return s.grid.AppendCSV(text, values)
	case s.format == tableFormat:
		text = s.grid.AppendTable(text, values, s.columns)
	case s.language == problem.FlatZinc:
		text = minizinc.AppendSolution(text, s.outputs, values)
	default:
		for i := range s.outputs {
			out := &s.outputs[i]
			text = append(append(text, out.Name...), " = "...)
			text = append(minizinc.AppendValue(text, out, out.Terms[0].Value(values)), '\n')
		}
	}
	if s.hiddenObjective {
		text = append(s.appendObjectives(append(text, "% objective: "...), values), '\n')
	}
	return append(text, "----------\n"...)
}

// appendObjectives writes the objective, or a list if there are several.
func (s *style) appendObjectives(text []byte, values []int64) []byte {
	if len(s.goal.TieBreaks) == 0 {
		return minizinc.AppendNumber(text, s.goal.Objective.Value(values), s.denominator)
	}
	text = append(text, '[')
	for i, t := range s.goal.Objectives() {
		text = strconv.AppendInt(appendComma(text, i), t.Value(values), 10)
	}
	return append(text, ']')
}

func (s *style) jsonSolution(text []byte, values []int64) []byte {
	text = append(text, jsonRecord+`"solution","values":{`...)
	for i := range s.outputs {
		out := &s.outputs[i]
		text = append(appendJSONString(appendComma(text, i), out.Name), ':')
		if out.Enum != nil {
			text = appendJSONString(text, out.Enum.NameOf(out.Terms[0].Value(values)))
			continue
		}
		if len(out.Indices) == 0 {
			text = minizinc.AppendValue(text, out, out.Terms[0].Value(values))
			continue
		}
		text = append(text, '[')
		for j, t := range out.Terms {
			text = minizinc.AppendValue(appendComma(text, j), out, t.Value(values))
		}
		text = append(text, ']')
	}
	text = append(text, '}')
	if s.goal.Sense != model.Satisfy {
		text = minizinc.AppendNumber(append(text, `,"objective":`...), s.goal.Objective.Value(values), s.denominator)
	}
	if len(s.goal.TieBreaks) > 0 {
		text = s.appendObjectives(append(text, `,"objectives":`...), values)
	}
	return append(text, "}\n"...)
}

// status returns the last line. In JSON, that of a search that was stopped also has the bound.
func (s *style) status(status waggle.Status, bound []statistic) string {
	switch {
	case s.format == jsonFormat:
		if status != waggle.Feasible {
			bound = nil
		}
		return fmt.Sprintf(jsonRecord+`"status","status":%q%s}`+"\n", status, appendFields(nil, bound))
	case s.format == csvFormat && status == waggle.Satisfied:
		return ""
	case s.format == csvFormat:
		return fmt.Sprintf("%% status: %s\n", status)
	case s.language == problem.DIMACS && status == waggle.Unsatisfiable:
		return "s UNSATISFIABLE\n"
	case s.language == problem.DIMACS && status == waggle.Unknown:
		return "s UNKNOWN\n"
	case s.language == problem.DIMACS && status == waggle.Exhausted:
		return "c there are no more solutions\n"
	case status == waggle.Unsatisfiable:
		return "=====UNSATISFIABLE=====\n"
	case status == waggle.Unknown:
		return "=====UNKNOWN=====\n"
	// To MiniZinc the line means that nothing is left to find.
	case status == waggle.Feasible, status == waggle.Satisfied && s.language != problem.Bee:
		return ""
	}
	return "==========\n"
}

// statistic is a number with its name, as MiniZinc spells it if it has one.
type statistic struct {
	name  string
	value any
}

func appendFields(text []byte, statistics []statistic) []byte {
	for _, stat := range statistics {
		text = fmt.Appendf(text, ",%q:%v", stat.name, stat.value)
	}
	return text
}

func (s *style) statistics(text []byte, statistics []statistic) []byte {
	switch {
	case s.format == jsonFormat:
		return append(appendFields(append(text, jsonRecord+`"statistics"`...), statistics), "}\n"...)
	case s.language == problem.DIMACS:
		for _, stat := range statistics {
			text = fmt.Appendf(text, "c %s=%v\n", stat.name, stat.value)
		}
		return text
	}
	for _, stat := range statistics {
		text = fmt.Appendf(text, "%%%%%%mzn-stat: %s=%v\n", stat.name, stat.value)
	}
	return append(text, "%%%mzn-stat-end\n"...)
}

// objective writes a value of the objective for the statistics.
func (s *style) objective(value int64) string {
	return string(minizinc.AppendNumber(nil, value, s.denominator))
}

// appendComma comes before item i of a list.
func appendComma(text []byte, i int) []byte {
	if i == 0 {
		return text
	}
	return append(text, ',')
}

// appendJSONString spares ordinary names the cost of package json.
func appendJSONString(text []byte, s string) []byte {
	for i := range len(s) {
		if c := s[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			quoted, _ := json.Marshal(s) // a string always can be
			return append(text, quoted...)
		}
	}
	return append(append(append(text, '"'), s...), '"')
}
