package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/analyse/simplified"
)

// simplifying is one run of the simplify command.
type simplifying struct {
	*app
	options encode.Options
	params  paramFlags
	limit   timeLimit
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
			if err := checkPaths(append([]string{args[0]}, s.params.data...), []string{s.output}); err != nil {
				return err
			}
			ctx, cancel := a.limited(cmd.Context(), s.limit)
			defer cancel()
			return a.create(cmp.Or(s.output, standardStream), func(w io.Writer) error {
				return a.await(ctx, func() error { return s.write(ctx, args[0], w) })
			})
		},
	}
	cmd.Flags().StringVarP(&s.output, "output", "o", standardStream, "write the model to `FILE`")
	addEnum(cmd.Flags(), &s.symmetry, "symmetry", "on adds the constraints that break symmetry")
	s.params.add(cmd)
	addTimeLimit(cmd, &s.limit)
	addFlags(cmd, encoderFlags(&s.options))
	return cmd
}

func (s *simplifying) write(ctx context.Context, path string, w io.Writer) error {
	p, err := s.load(ctx, path, &s.params)
	if err != nil {
		return err
	}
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
