package cli

import (
	"context"
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/internal/base/textfile"
)

// paramFlags are -D and --data.
type paramFlags struct {
	defines []string
	// data has the paths, and names the NAME before each, or "".
	data, names []string
}

func (f *paramFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringArrayVarP(&f.defines, "define", "D", nil, "set a parameter, as `NAME=VALUE`")
	cmd.Flags().Var((*dataFlag)(f), "data", "set parameters from a CSV or JSON `FILE`, or one from NAME=FILE")
	_ = cmd.MarkFlagFilename("data", "json", "csv", "tsv") // the flag exists
}

func (f *paramFlags) given() bool { return len(f.data)+len(f.defines) > 0 }

// dataFlag is the value of --data.
type dataFlag paramFlags

func (*dataFlag) Type() string { return "stringArray" }

func (f *dataFlag) String() string { return strings.Join(f.data, ",") }

// Set takes the whole text as a path if there is such a file, as n=8.json may be.
func (f *dataFlag) Set(text string) error {
	name, path, named := strings.Cut(text, "=")
	if _, err := os.Stat(text); !named || !problem.IsName(name) || err == nil {
		name, path = "", text
	} else if path == "" {
		return errors.New("write NAME=FILE")
	}
	f.data, f.names = append(f.data, path), append(f.names, name)
	return nil
}

// read returns the text of the model at path, and of its data.
func (f *paramFlags) read(ctx context.Context, path string) (problem.Input, error) {
	text, err := textfile.Read(ctx, path)
	if err != nil {
		return problem.Input{}, err
	}
	in := problem.Input{Text: text, Defines: f.defines}
	for i, path := range f.data {
		if err := problem.CheckDataPath(path); err != nil {
			return in, err
		}
		data, err := textfile.Read(ctx, path)
		name := f.names[i]
		if err == nil && name == "" {
			name, err = problem.DataName(data)
		}
		if err != nil {
			return in, err
		}
		in.Data, in.DataNames = append(in.Data, data), append(in.DataNames, name)
	}
	return in, nil
}
