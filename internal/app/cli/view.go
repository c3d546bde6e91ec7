package cli

import (
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/waggle-solver/waggle/internal/app/grid"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/internal/base/suggest"
	"github.com/waggle-solver/waggle/lang/flatzinc"
)

// view is the flags that say which solutions and variables are printed, and how.
type view struct {
	format format
	last   bool
	show   []string
}

// add leaves out --last for a command that prints at most one solution.
func (v *view) add(cmd *cobra.Command, several bool) {
	addFormat(cmd, &v.format, "the output", "text", "json", "table", "csv")
	if several {
		cmd.Flags().BoolVar(&v.last, "last", false, "print only the final solution")
	}
	cmd.Flags().StringArrayVar(&v.show, "show", nil, "print only these variables or arrays, as `NAME,…`")
}

// checkCNF refuses what a CNF's answer has no use for.
func (v *view) checkCNF(name string) error {
	if v.format == tableFormat || v.format == csvFormat || len(v.show) > 0 {
		return usageErrorf("--show and the formats table and csv are for models, and %s is a CNF", name)
	}
	return nil
}

// apply narrows and arranges the outputs of a style.
func (v *view) apply(s *style) (err error) {
	if s.format = v.format; s.language == problem.DIMACS {
		return nil
	}
	if len(v.show) > 0 {
		if s.outputs, err = selectOutputs(s.outputs, splitNames(v.show)); err != nil {
			return err
		}
	}
	if s.format == tableFormat || s.format == csvFormat {
		outputs := s.outputs
		if s.format == csvFormat && s.hiddenObjective && len(v.show) == 0 {
			outputs = slices.Concat(outputs, s.objectiveOutputs())
		}
		s.grid, s.columns = grid.New(outputs, s.axes), terminalColumns()
	}
	return nil
}

// objectiveOutputs gives the objectives names, for a format that has no comments.
func (s *style) objectiveOutputs() (outputs []flatzinc.Output) {
	objectives := s.goal.Objectives()
	for i := range objectives {
		name := "objective"
		if len(objectives) > 1 {
			name += " " + strconv.Itoa(i+1)
		}
		outputs = append(outputs, flatzinc.Output{Name: name, Terms: objectives[i : i+1], Denominator: s.denominator})
	}
	return outputs
}

// splitNames splits lists at the commas that are outside brackets and quotes.
func splitNames(lists []string) (names []string) {
	for _, list := range lists {
		start, depth, quoted := 0, 0, false
		for i := 0; i < len(list); i++ {
			switch c := list[i]; {
			case quoted && c == '\\':
				i++
			case c == '"':
				quoted = !quoted
			case quoted:
			case c == '[':
				depth++
			case c == ']':
				depth--
			case c == ',' && depth == 0:
				names, start = append(names, strings.TrimSpace(list[start:i])), i+1
			}
		}
		names = append(names, strings.TrimSpace(list[start:]))
	}
	return names
}

// selectOutputs keeps those that a name covers: x covers x[2][3], and so do x[2]
// and x[.., 3].
func selectOutputs(outputs []flatzinc.Output, names []string) (kept []flatzinc.Output, _ error) {
	type pattern struct {
		at      int
		indices []string
	}
	patterns, used := map[string][]pattern{}, make([]bool, len(names))
	for at, name := range names {
		array, indices := grid.SplitName(name)
		patterns[array] = append(patterns[array], pattern{at, indices})
	}
	var known []string
	for _, out := range outputs {
		array, indices := grid.SplitName(out.Name)
		if len(known) == 0 || known[len(known)-1] != array {
			known = append(known, array)
		}
		covered := false
		for _, p := range patterns[array] {
			if len(p.indices) <= len(indices) && slices.EqualFunc(p.indices, indices[:len(p.indices)], func(want, got string) bool { return want == got || want == ".." }) {
				covered, used[p.at] = true, true
			}
		}
		if covered {
			kept = append(kept, out)
		}
	}
	if at := slices.Index(used, false); at >= 0 {
		slices.Sort(known)
		known = slices.Compact(known)
		advice := "it prints " + abridged(known)
		if array, _ := grid.SplitName(names[at]); array != names[at] && slices.Contains(known, array) {
			first := slices.IndexFunc(outputs, func(out flatzinc.Output) bool { return out.Name == array || strings.HasPrefix(out.Name, array+"[") })
			advice = "write a name as it is printed, as in " + outputs[first].Name
		} else if nearest := suggest.Nearest(names[at], known...); nearest != "" && names[at] != "" {
			advice = "did you mean " + nearest + "?"
		} else if len(known) == 0 {
			advice = "it prints none"
		}
		return nil, usageErrorf("--show: the model prints no variable %q; %s", names[at], advice)
	}
	return kept, nil
}

// terminalColumns asks standard error too, which is the terminal under a pager.
func terminalColumns() int {
	const usual, narrowest = 80, 20
	if columns, err := strconv.Atoi(os.Getenv("COLUMNS")); err == nil && columns > 0 {
		return max(columns, narrowest)
	}
	for _, file := range []*os.File{os.Stdout, os.Stderr} {
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
			return max(columns, narrowest)
		}
	}
	return usual
}
