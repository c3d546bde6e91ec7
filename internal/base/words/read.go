package words

import (
	"context"
	"errors"
	"io"

	"github.com/waggle-solver/waggle/internal/base/textfile"
)

// ReadError blames the named file for err, unless it comes from a context.
func ReadError(name string, err error) error {
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return &textfile.Error{Name: name, Err: err}
}

// Interruptible returns a reader that fails as soon as ctx ends, even while r
// is blocked on a silent pipe. That last read of r is then left to finish alone.
func Interruptible(ctx context.Context, r io.Reader) io.Reader {
	if ctx.Done() == nil {
		return r
	}
	return &interruptible{ctx, r, make([]byte, bufferSize)}
}

type interruptible struct {
	ctx context.Context
	in  io.Reader
	own []byte // an abandoned read must not write to the caller's memory
}

func (r *interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	var n int
	own, done := r.own[:min(len(p), len(r.own))], make(chan error, 1)
	go func() {
		var err error
		n, err = r.in.Read(own)
		done <- err
	}()
	select {
	case err := <-done:
		return copy(p, own[:n]), err
	case <-r.ctx.Done():
		return 0, r.ctx.Err()
	}
}
