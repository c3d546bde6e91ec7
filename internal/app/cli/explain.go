package cli

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/model"
)

func (a *app) explainCommand() *cobra.Command {
	var options waggle.Options
	cmd := &cobra.Command{
		Use:   "explain MODEL",
		Short: "Show why a model has no solution",
		Long: `Print a minimal set of statements that cannot hold together, and the
declarations that they use. At a time limit or Ctrl-C, print the smallest set
so far.`,
		Example:           "  waggle explain timetable.bee -t 1m",
		Args:              arguments("MODEL"),
		ValidArgsFunction: completeFiles("bee", "fzn"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.answer(cmd.Context(), args[0], statusText(waggle.Unknown), func(ctx context.Context) (string, error) {
				p, err := a.load(ctx, args[0])
				if err != nil {
					return "", err
				}
				a.console.progress("explaining", "")
				found, err := waggle.Wrap(p.Model).Explain(ctx, options)
				found.Status = p.Claim(found.Status, 0)
				if found.Status == waggle.Unsatisfiable && p.FlatZinc != nil && p.FlatZinc.HasInferredBounds() {
					a.console.warnf("the constraints that bound each 'var int' are taken as given, and may be missing from this list")
				}
				return explanationText(p.Model, found), err
			})
		},
	}
	a.addModelFlags(cmd)
	addEnum(cmd.Flags(), &options.Engine, "engine", "clauses or propagators")
	addFlags(cmd, encoderFlags(&options.Encoding))
	return cmd
}

func explanationText(m *model.Model, found waggle.Explanation) string {
	switch found.Status {
	case waggle.Unsatisfiable:
	case waggle.Satisfied:
		return "% The model is satisfiable, so there is nothing to explain.\n"
	default:
		return statusText(waggle.Unknown)
	}
	var statements, declarations []model.StatementID
	conflicts := map[model.StatementID]bool{}
	for _, i := range found.Constraints {
		id := m.Constraints[i].Statement
		statements, conflicts[id] = append(statements, id), true
	}
	for _, v := range found.Variables {
		// A hidden Boolean may be declared by no more than being used.
		if x := m.Variables[v]; !conflicts[x.Statement] && x.Name != "" && (x.Shown || !x.Bool || declaresTemporary(m, x)) {
			declarations = append(declarations, x.Statement)
		}
	}
	text := "% These statements cannot hold together:\n"
	if len(conflicts) == 1 {
		text = "% This statement cannot hold:\n"
	}
	text += statementLines(m, statements, false)
	if len(declarations) > 0 {
		text += "% Declarations involved:\n" + statementLines(m, declarations, true)
	}
	if !found.Minimal {
		text += "% This is the smallest set found so far; it may not be minimal.\n"
	}
	return text
}

func declaresTemporary(m *model.Model, x model.Variable) bool {
	text := m.SourceOf(x.Statement).Text[m.Statement(x.Statement).Start:]
	return strings.HasPrefix(text, "new_temp_") || strings.HasPrefix(text, "var ")
}

// statementLines lists statements in the order of the source, one a line. If
// abridge is set, many passes of one loop share a line.
func statementLines(m *model.Model, ids []model.StatementID, abridge bool) string {
	slices.SortFunc(ids, func(a, b model.StatementID) int {
		return cmp.Or(cmp.Compare(m.SourceOf(a).Name, m.SourceOf(b).Name), cmp.Compare(m.Statement(a).Start, m.Statement(b).Start), cmp.Compare(a, b))
	})
	comments := regexp.MustCompile(`("(?:[^"\\\n]|\\.)*")|%.*`)       // and the strings, in which % starts none
	word := regexp.MustCompile(`(?:"(?:[^"\\\n]|\\.)*"|[^\s\p{Z}])+`) // a string keeps its spaces
	var text strings.Builder
	for ids = slices.Compact(ids); len(ids) > 0; {
		s, source, passes := m.Statement(ids[0]), m.SourceOf(ids[0]), 1
		for abridge && passes < len(ids) && m.Statement(ids[passes]).Start == s.Start && m.SourceOf(ids[passes]).Name == source.Name {
			passes++
		}
		words := word.FindAllString(comments.ReplaceAllString(source.Text[s.Start:s.End], "$1"), -1)
		if s.Bindings != "" {
			words = append(words, " % with", s.Bindings)
		}
		const mostListed = 3
		if passes > mostListed && s.Bindings != "" {
			words = append(words, fmt.Sprintf("and %d more, up to %s", passes-1, m.Statement(ids[passes-1]).Bindings))
		} else {
			passes = 1
		}
		ids = ids[passes:]
		fmt.Fprintf(&text, "%s:%d: %s\n", source.Name, s.Line, strings.Join(words, " "))
	}
	return text.String()
}
