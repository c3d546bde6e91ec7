package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/analyse/simplified"
	"github.com/waggle-solver/waggle/internal/app/problem"
)

// simplifying is one run of the simplify command.
type simplifying struct {
	*app
	options encode.Options
	output  string

	symmetry waggle.Symmetry
}

func (a *app) simplifyCommand() *cobra.Command {
	s := &simplifying{app: a}
	cmd := &cobra.Command{
		Use:   "simplify MODEL",
		Short: "Print the simplified model",
		Long: `Print what simplification leaves of a model, as a .bee file with the same goal
and the same solutions on the printed variables.`,
		Example:           "  waggle simplify kakuro.bee\n  waggle simplify jobshop.fzn -o jobshop.bee",
		Args:              arguments("MODEL"),
		ValidArgsFunction: completeFiles("bee", "fzn"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.convert(cmd.Context(), args[0], s.output, s.write)
		},
	}
	cmd.Flags().StringVarP(&s.output, "output", "o", standardStream, "write the model to `FILE`")
	addEnum(cmd.Flags(), &s.symmetry, "symmetry", "on adds the constraints that break symmetry")
	s.params.add(cmd)
	addTimeLimit(cmd, &s.limit)
	addFlags(cmd, encoderFlags(&s.options))
	return cmd
}

func (s *simplifying) write(ctx context.Context, p *problem.Problem, w io.Writer) error {
	s.console.progress("simplifying", "")
	m, broken, err := withSymmetry(ctx, p.Model, s.symmetry)
	if err != nil {
		return err
	}
	for _, structure := range broken {
		if _, err := fmt.Fprintln(w, "% Symmetry broken:", structure.Describe(p.Model)); err != nil {
			return err
		}
	}
	warnings, err := simplified.Write(ctx, w, m, s.options)
	s.console.report(warnings...)
	return err
}
