package cli

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/base/suggest"
	"github.com/waggle-solver/waggle/model"
)

// entry is one line of the language's reference.
type entry struct{ family, name, params, help string }

const referenceNotes = `
Every constraint c(…) also exists as c_reif(…,b), b ⇔ c, and as c_implied(…,b),
b ⇒ c, and may stand wherever a Boolean may. 'waggle constraints NAME' has more.
`

func declarations() []entry {
	const family = "Declarations"
	return []entry{
		{family, "new_bool", "b", "a Boolean"},
		{family, "new_int", "x,lo,hi", "an integer from lo to hi, or with a list of values and ranges: new_int(x,[1,3-5])"},
		{family, "new_int_direct", "x,lo,hi", "new_int, asking for a bit for each value"},
		{family, "new_direct", "x,lo,hi", "another name of new_int_direct"},
		{family, "new_int_dual", "x,lo,hi", "new_int, asking for order and direct bits"},
		{family, "new_binary", "x,lo,hi", "new_int, asking for binary bits"},
		{family, "new_temp_bool", "b", "a Boolean that is not printed"},
		{family, "new_temp_int", "x,lo,hi", "an integer that is not printed"},
		{family, "new_temp_int_direct", "x,lo,hi", "new_int_direct, not printed"},
		{family, "new_temp_int_dual", "x,lo,hi", "new_int_dual, not printed"},
		{family, "new_temp_binary", "x,lo,hi", "new_binary, not printed"},
		{family, "new_int_plusK", "y,x,k", "y is x + k, with no bits of its own"},
		{family, "new_int_mulK", "y,x,k", "y is x · k, with no bits of its own"},
		{family, "new_int_divK", "y,x,k", "y is x ÷ k, rounded toward zero"},
		{family, "new_int_direct_plusK", "y,x,k", "the same as new_int_plusK"},
		{family, "new_int_dual_plusK", "y,x,k", "the same as new_int_plusK"},
	}
}

func reference() []entry {
	return append(declarations(), lists.Map(model.Signatures(), entryOf)...)
}

func entryOf(s model.Signature) entry {
	names := lists.Map(s.Params, func(p model.Param) string { return p.Name })
	help := s.Help
	switch s.Mode {
	case model.Reified:
		names, help = append(names, "holds"), "holds ⇔ "+help
	case model.Implied:
		names, help = append(names, "holds"), "holds ⇒ "+help
	}
	return entry{s.Family, s.Name, strings.Join(names, ","), help}
}

func (a *app) constraintsCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "constraints [NAME]",
		Short:   "Print the language's reference",
		Long:    "List the declarations and constraints, describe one, or list those with NAME in their names.",
		Example: "  waggle constraints int_array_cumulative\n  waggle constraints sum",
		Args:    cobra.MaximumNArgs(1),
		ValidArgsFunction: func(*cobra.Command, []string, string) (names []string, _ cobra.ShellCompDirective) {
			for _, e := range reference() {
				names = append(names, cobra.CompletionWithDesc(e.name, e.help))
			}
			return names, cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, args []string) error {
			text, err := lookUp(strings.Join(args, ""))
			if err != nil {
				return err
			}
			return a.console.printf("%s", text)
		},
	}
}

func lookUp(name string) (string, error) {
	if s, ok := model.Lookup(name); ok {
		return describeConstraint(s), nil
	}
	matches := slices.DeleteFunc(reference(), func(e entry) bool {
		return !strings.Contains(strings.ToLower(e.name), strings.ToLower(name))
	})
	if name == "" {
		return listEntries(matches) + referenceNotes, nil
	} else if len(matches) > 0 {
		return listEntries(matches), nil
	}
	if near := suggest.Call(name); near != "" {
		return "", usageErrorf("there is no constraint %q; did you mean %s?", name, near)
	}
	return "", usageErrorf("there is no constraint %q; 'waggle constraints' lists them all", name)
}

func listEntries(entries []entry) string {
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for i, e := range entries {
		if i == 0 || e.family != entries[i-1].family {
			fmt.Fprintf(w, "\n%s\n", e.family)
		}
		fmt.Fprintf(w, "  %s(%s)\t%s\n", e.name, e.params, e.help)
	}
	_ = w.Flush() // a strings.Builder does not fail
	return text.String()[1:]
}

func describeConstraint(s model.Signature) string {
	kinds := [...]string{
		model.BoolParam: "a Boolean", model.IntParam: "an integer", model.ConstParam: "a constant",
		model.BoolList: "a list of Booleans", model.IntList: "a list of integers", model.ConstList: "a list of constants",
		model.BoolMatrix: "a list of lists of Booleans", model.ConstMatrix: "a list of lists of constants",
	}
	e := entryOf(s)
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "%s(%s)\n  %s\n\n", e.name, e.params, e.help)
	for _, p := range s.Params {
		fmt.Fprintf(w, "  %s\t%s\n", p.Name, kinds[p.Kind])
	}
	if s.Mode == model.Hold {
		fmt.Fprintf(w, "\nAlso as %s_reif and %[1]s_implied, with a Boolean last.\n", s.Name)
	} else {
		fmt.Fprintf(w, "  holds\t%s\n", kinds[model.BoolParam])
	}
	_ = w.Flush() // a strings.Builder does not fail
	return text.String()
}
