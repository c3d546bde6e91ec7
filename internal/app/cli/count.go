package cli

import (
	"context"
	"fmt"
	"math/big"
	"strings"

	"github.com/spf13/cobra"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/model"
)

// counting is one run of the count command.
type counting struct {
	*app
	options waggle.Options
	format  format
}

func (a *app) countCommand() *cobra.Command {
	c := &counting{app: a}
	cmd := &cobra.Command{
		Use:   "count FILE",
		Short: "Print the number of solutions of a model or a CNF",
		Long: `Print the exact number of solutions: of a model, on its printed variables and
whatever its goal, or of a CNF, on the variables of its "c p show" lines if it
has any. At a time limit or Ctrl-C, print "at least" and a lower bound.`,
		Example:           "  waggle count queens.bee -D n=10\n  waggle count formula.cnf -t 1m",
		Args:              arguments("FILE"),
		ValidArgsFunction: completeFiles("bee", "fzn", "cnf"),
		RunE: func(cmd *cobra.Command, args []string) error {
			none := waggle.CountResult{Solutions: new(big.Int)}
			return a.answer(cmd.Context(), args[0], c.text(none), func(ctx context.Context) (string, error) {
				result, err := c.count(ctx, args[0])
				return c.text(result), err
			})
		},
	}
	a.addModelFlags(cmd)
	addFormat(cmd, &c.format, "the output", "text", "json")
	addUpToSymmetry(cmd, &c.options)
	addEnum(cmd.Flags(), &c.options.Symmetry, "symmetry", "under --up-to-symmetry, off lists every solution on the way")
	addFlags(cmd, encoderFlags(&c.options.Encoding))
	return cmd
}

func (c *counting) text(result waggle.CountResult) string {
	switch {
	case c.format == jsonFormat:
		return fmt.Sprintf(jsonRecord+`"count","exact":%t,"solutions":"%v"}`+"\n", result.Exact, result.Solutions)
	case result.Exact:
		return fmt.Sprintln(result.Solutions)
	}
	return fmt.Sprintln("% Stopped early: this is a lower bound.\nat least", result.Solutions)
}

func (c *counting) count(ctx context.Context, path string) (waggle.CountResult, error) {
	c.console.progress("reading", "")
	in, err := c.params.read(ctx, path)
	if err != nil {
		return waggle.CountResult{}, err
	}
	parse := c.parse
	if problem.LanguageOf(in.Text) == problem.DIMACS {
		parse = c.parseCNF
	}
	p, err := parse(ctx, in)
	if err != nil {
		return waggle.CountResult{}, err
	}
	if err := requireBounds(p, "a count is of all solutions"); err != nil {
		return waggle.CountResult{}, err
	}
	return waggle.Wrap(p.Model).Count(ctx, c.watched(c.options, model.Satisfy, nil))
}

// parseCNF is parse for the text of a CNF.
func (a *app) parseCNF(ctx context.Context, in problem.Input) (*problem.Problem, error) {
	if len(in.Data)+len(in.Defines) > 0 {
		return nil, usageErrorf("-D and --data are for models, and %s is a CNF", in.Text.Name)
	}
	m, warnings, err := problem.ReadCNF(ctx, in.Text.Name, strings.NewReader(in.Text.Text))
	a.console.report(warnings...)
	return &problem.Problem{Input: in, Model: m}, err
}
