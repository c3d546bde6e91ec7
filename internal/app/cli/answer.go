package cli

import (
	"context"
	"io"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/base/interrupt"
)

// answer prints the text that work returns, or that the answer is unknown if
// the limit comes first.
func (a *app) answer(ctx context.Context, limit timeLimit, inputs []string, work func(context.Context) (string, error)) error {
	if err := checkPaths(inputs, nil); err != nil {
		return err
	}
	ctx, cancel := a.limited(ctx, limit)
	defer cancel()
	texts := make(chan string, 1)
	err := a.await(ctx, func() error {
		text, err := work(ctx)
		texts <- text
		return err
	})
	text := statusText(waggle.Unknown)
	if err == nil {
		text = <-texts
	} else if !interrupt.Caused(ctx, err) {
		return err
	}
	_, err = io.WriteString(a.console, text)
	return err
}

func statusText(status waggle.Status) string { return string((&style{}).status(nil, status, nil)) }
