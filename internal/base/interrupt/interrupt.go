// Package interrupt ends the wait for work that takes no context, such as a read
// from a silent pipe.
package interrupt

import (
	"context"
	"errors"
	"io"
)

// Caused reports whether err only says that ctx has ended.
func Caused(ctx context.Context, err error) bool {
	return ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, context.Cause(ctx)))
}

// Call returns what work does, or the error of ctx as soon as that ends. The work
// is then left to finish alone, so it must not write to the caller's memory.
func Call[T any](ctx context.Context, work func() (T, error)) (none T, _ error) {
	var result T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

// Reader returns a reader that fails as soon as ctx ends, even while r blocks.
func Reader(ctx context.Context, r io.Reader) io.Reader {
	if ctx.Done() == nil {
		return r
	}
	return &reader{ctx, r, make([]byte, 64<<10)}
}

type reader struct {
	ctx    context.Context
	in     io.Reader
	buffer []byte // an abandoned read writes here
}

func (r *reader) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	buffer := r.buffer[:min(len(p), len(r.buffer))]
	n, err := Call(r.ctx, func() (int, error) { return r.in.Read(buffer) })
	return copy(p, buffer[:n]), err
}
