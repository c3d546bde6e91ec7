package cli

import (
	"context"
	"fmt"
	"math/big"
	"strings"

	"github.com/spf13/cobra"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/internal/base/interrupt"
	"github.com/waggle-solver/waggle/model"
)

// counting is one run of the count command.
type counting struct {
	*app
	options waggle.Options
	params  paramFlags
	limit   timeLimit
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
		RunE:              func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args[0]) },
	}
	c.params.add(cmd)
	addTimeLimit(cmd, &c.limit)
	a.addVerbose(cmd)
	addEnum(cmd.Flags(), &c.format, "format", "the output")
	addUpToSymmetry(cmd, &c.options)
	addEnum(cmd.Flags(), &c.options.Symmetry, "symmetry", "under --up-to-symmetry, off lists every solution on the way")
	addFlags(cmd, encoderFlags(&c.options.Encoding))
	return cmd
}

func (c *counting) run(ctx context.Context, path string) error {
	if err := checkPaths(append([]string{path}, c.params.data...), nil); err != nil {
		return err
	}
	ctx, cancel := c.limited(ctx, c.limit)
	defer cancel()
	results := make(chan waggle.CountResult, 1)
	err := c.await(ctx, func() error {
		result, err := c.count(ctx, path)
		results <- result
		return err
	})
	result := waggle.CountResult{Solutions: new(big.Int)}
	if err == nil {
		result = <-results
	} else if !interrupt.Caused(ctx, err) {
		return err
	}
	switch {
	case c.format == jsonFormat:
		_, err = fmt.Fprintf(c.console, jsonRecord+`"count","exact":%t,"solutions":"%v"}`+"\n", result.Exact, result.Solutions)
	case result.Exact:
		_, err = fmt.Fprintln(c.console, result.Solutions)
	default:
		_, err = fmt.Fprintln(c.console, "% Stopped early: this is a lower bound.\nat least", result.Solutions)
	}
	return err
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
	if p.FlatZinc != nil && len(p.FlatZinc.Assumed) > 0 {
		return waggle.CountResult{}, p.Model.Errorf(p.Model.Variables[p.FlatZinc.Assumed[0]].Statement,
			"a count is of all solutions, so every integer needs bounds; give this one some")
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
