package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/lang"
)

func (a *app) flattenCommand() *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:               "flatten MODEL",
		Short:             "Print a model without parameters, loops or expressions",
		Example:           "  waggle flatten queens.bee -D n=4",
		Args:              arguments("MODEL"),
		ValidArgsFunction: completeFiles("bee", "fzn"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.convert(cmd.Context(), args[0], output, func(ctx context.Context, p *problem.Problem, w io.Writer) error {
				return lang.Write(ctx, w, p.Model)
			})
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", standardStream, "write the model to `FILE`")
	a.params.add(cmd)
	addFlags(cmd)
	return cmd
}
