package cli

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"github.com/waggle-solver/waggle/lang"
)

func (a *app) flattenCommand() *cobra.Command {
	var params paramFlags
	var output string
	cmd := &cobra.Command{
		Use:               "flatten MODEL",
		Short:             "Print a model without parameters, loops or expressions",
		Example:           "  waggle flatten queens.bee -D n=4",
		Args:              arguments("MODEL"),
		ValidArgsFunction: completeFiles("bee", "fzn"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkPaths(append([]string{args[0]}, params.data...), []string{output}); err != nil {
				return err
			}
			ctx := cmd.Context()
			return a.create(cmp.Or(output, standardStream), func(w io.Writer) error {
				return a.await(ctx, func() error {
					p, err := a.load(ctx, args[0], &params)
					if err != nil {
						return err
					}
					return lang.Write(ctx, w, p.Model)
				})
			})
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", standardStream, "write the model to `FILE`")
	params.add(cmd)
	addFlags(cmd)
	return cmd
}
