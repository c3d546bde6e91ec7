package problem

import (
	"context"
	"errors"

	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

// includer returns a lang.Options.Include. It reads files and adds them to
// in.Included, or if in.Stored gives those back.
func (in *Input) includer() func(context.Context, string) (model.Source, error) {
	if stored := in.Included; in.Stored {
		return func(context.Context, string) (next model.Source, err error) {
			if len(stored) == 0 {
				return next, errors.New("it was not stored with the model")
			}
			next, stored = stored[0], stored[1:]
			return next, nil
		}
	}
	in.Included = nil
	read := lang.IncludeFiles(in.Text.Name)
	return func(ctx context.Context, path string) (model.Source, error) {
		source, err := read(ctx, path)
		in.Included = append(in.Included, source)
		return source, err
	}
}
