package cli

import (
	"context"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/internal/base/interrupt"
)

// answer prints the text that work returns for the file at path, or else
// ifStopped if ctx ends first.
func (a *app) answer(ctx context.Context, path, ifStopped string, work func(context.Context) (string, error)) error {
	if err := checkPaths(a.inputs(path), nil); err != nil {
		return err
	}
	var text string
	err := a.await(ctx, func() (err error) {
		text, err = work(ctx)
		return err
	})
	switch {
	case err == nil:
		return a.console.printf("%s", text)
	case interrupt.Caused(ctx, err):
		return a.console.printf("%s", ifStopped)
	}
	return err
}

// requireBounds refuses a model with assumed bounds, for an answer that is about all solutions.
func requireBounds(p *problem.Problem, why string) error {
	if p.FlatZinc == nil || len(p.FlatZinc.Assumed) == 0 {
		return nil
	}
	return p.Model.Errorf(p.Model.Variables[p.FlatZinc.Assumed[0]].Statement, "%s, so every integer needs bounds; give this one some", why)
}

func statusText(status waggle.Status) string { return new(style).status(status, nil) }
