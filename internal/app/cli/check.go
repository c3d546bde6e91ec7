package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/base/textfile"
	"github.com/waggle-solver/waggle/model"
)

func (a *app) checkCommand() *cobra.Command {
	var solutionPath string
	var options waggle.Options
	cmd := &cobra.Command{
		Use:   "check MODEL",
		Short: "Report a model's errors, or the constraints that a solution breaks",
		Long: `Report every error in a model, and what solve with the same flags would refuse
as too large. With --solution, report every constraint that a solution in that
file breaks; values for the hidden variables are searched for.`,
		Example:           "  waggle solve queens.bee | waggle check queens.bee --solution -",
		Args:              arguments("MODEL"),
		ValidArgsFunction: completeFiles("bee", "fzn"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkPaths(a.inputs(args[0], solutionPath), nil); err != nil {
				return err
			}
			ctx := cmd.Context()
			return a.await(ctx, func() error {
				p, err := a.load(ctx, args[0])
				if err != nil {
					return err
				}
				if cmd.Flags().Changed("solution") {
					return a.checkSolutions(ctx, p, solutionPath)
				}
				if err := problem.Vet(ctx, p.Model, a.watched(options, model.Satisfy, nil)); err != nil {
					return err
				}
				return a.console.printf("%% %s: no errors in %s and %s\n", p.Text.Name,
					counted(len(p.Model.Variables), "variable"), counted(len(p.Model.Constraints), "constraint"))
			})
		},
	}
	cmd.Flags().StringVar(&solutionPath, "solution", "", "check the solutions in `FILE`, as solve prints them")
	a.addModelFlags(cmd)
	addFlags(cmd, tunableFlags(&options))
	return cmd
}

// checkSolutions stops at the first solution that is wrong.
func (a *app) checkSolutions(ctx context.Context, p *problem.Problem, path string) error {
	text, err := textfile.Read(ctx, path)
	if err != nil {
		return err
	}
	solutions, faults := p.ReadSolutions(text)
	if len(faults) > 0 {
		return faults
	}
	if len(solutions) == 0 {
		return problem.FileError(text.Name, "there is no solution in it to check")
	}
	for i, solution := range solutions {
		a.console.progress("checking", fmt.Sprintf("solution %d of %d", i+1, len(solutions)))
		if missing := missingFrom(p.Model, solution); len(missing) > 0 {
			return text.Errorf(solution.Offset, "this solution has no value for %s", abridged(missing))
		}
		verdict, err := problem.Verify(ctx, p.Model, solution.Values)
		if err != nil {
			return err
		}
		if faults := faultsOf(p.Model, verdict); len(faults) > 0 {
			return append(faults, text.Errorf(solution.Offset, "solution %d is wrong, with %s", i+1, counted(len(faults), "fault")))
		}
	}
	return a.console.printf("%% %s: no faults in %s\n", text.Name, counted(len(solutions), "solution"))
}

func missingFrom(m *model.Model, solution problem.Printed) (names []string) {
	for i, v := range m.Variables {
		if _, given := solution.Values[model.Var(i)]; v.Shown && !given {
			names = append(names, v.Name)
		}
	}
	return names
}

func faultsOf(m *model.Model, verdict *problem.Verdict) (faults model.Diagnostics) {
	binding := func(v model.Var) string {
		return m.Variables[v].Name + " = " + string(m.Variables[v].AppendValue(nil, verdict.Values[v]))
	}
	for _, v := range verdict.Outside {
		variable := m.Variables[v]
		faults = append(faults, m.Errorf(variable.Statement, "%s = %s is outside its domain %s",
			variable.Name, variable.Enum.Append(nil, verdict.Values[v]), variable.Enum.Describe(variable.Domain)))
	}
	for _, breach := range verdict.Broken {
		message := "this does not hold"
		if breach.Shared {
			message = "this cannot hold along with the earlier constraints on its hidden variables"
		}
		if len(breach.Given) > 0 {
			message += " when " + abridged(lists.Map(breach.Given, binding))
		}
		faults = append(faults, m.Errorf(breach.Statement, "%s", message))
	}
	return faults
}

// abridged lists the first few items, and counts the rest.
func abridged(items []string) string {
	const most = 10
	if len(items) <= most {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
}
