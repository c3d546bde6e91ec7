package cli

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/compile/symmetry"
	"github.com/waggle-solver/waggle/model"
)

func addUpToSymmetry(cmd *cobra.Command, o *waggle.Options) {
	cmd.Flags().BoolVar(&o.UpToSymmetry, "up-to-symmetry", false, "take exactly one solution of each class under the model's symmetries")
}

// campaignFlags returns the flags that the runs of a campaign inherit from split.
func campaignFlags(o *waggle.Options) *pflag.FlagSet {
	flags := tunableFlags(o)
	flags.AddFlag(searchFlags(o).Lookup("symmetry"))
	return flags
}

// withSymmetry returns m with its symmetry broken if the setting is on, and the
// structures that were broken.
func withSymmetry(ctx context.Context, m *model.Model, setting waggle.Symmetry) (*model.Model, []symmetry.Structure, error) {
	if setting != waggle.SymmetryOn {
		return m, nil, nil
	}
	b, err := symmetry.Find(ctx, m, symmetry.Options{})
	if err != nil {
		return nil, nil, err
	}
	return b.Model(), b.Structures, nil
}
