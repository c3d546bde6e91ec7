// Package textfile reads text as people save it. Whatever the compression,
// encoding and line ends of a file, the rest of the program sees UTF-8 with
// "\n" line ends and plain spaces.
package textfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/interrupt"
	"github.com/waggle-solver/waggle/model"
)

// MaxSize is the most text, after decompression, that Read accepts.
const MaxSize = 512 << 20

// StdinName stands for standard input in messages.
const StdinName = "<stdin>"

// Read returns the text of the file at path, or of standard input for "-".
// A fault of the file is an *Error.
func Read(ctx context.Context, path string) (model.Source, error) {
	// Opening or reading a pipe can block for ever.
	return interrupt.Call(ctx, func() (model.Source, error) {
		if info, err := os.Stat(path); err == nil && path != "-" && info.Size() > MaxSize {
			return model.Source{}, &Error{path, tooLarge(MaxSize)}
		}
		return Open(ctx, path, ReadAll)
	})
}

// Open gives use the bytes of the file that Read would read, and its name for messages.
func Open[T any](ctx context.Context, path string, use func(context.Context, string, io.Reader) (T, error)) (none T, _ error) {
	if path == "-" {
		return use(ctx, StdinName, os.Stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return none, &Error{path, err}
	}
	defer file.Close()
	return use(ctx, path, file)
}

// ReadAll is Read for a file that is open, and is called name in messages.
func ReadAll(ctx context.Context, name string, raw io.Reader) (model.Source, error) {
	return ReadUpTo(ctx, name, raw, MaxSize)
}

// Error is a file that cannot be read as text. errors.As also turns it into
// model.Diagnostics, so that it prints like any other fault of a file.
type Error struct {
	Name string
	Err  error
}

func (e *Error) Error() string { return e.diagnostics().Error() }

func (e *Error) Unwrap() []error { return []error{e.Err, e.diagnostics()} }

func (e *Error) diagnostics() model.Diagnostics {
	cause := e.Err
	if pathError, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = pathError.Err
	}
	return model.Diagnostics{{File: e.Name, Message: "cannot read the file: " + cause.Error()}}
}

// Blame makes err a fault of the named file, unless it comes from a context.
func Blame(name string, err error) error {
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return &Error{name, err}
}

func tooLarge(limit int) error {
	return fmt.Errorf("it holds more than %d MiB of text, which is the limit", limit>>20)
}

// ReadUpTo is ReadAll with another limit on the size. It gathers pieces and joins
// them once, so that a file past the limit never costs more memory than the limit.
func ReadUpTo(ctx context.Context, name string, raw io.Reader, limit int) (model.Source, error) {
	text, err := NewReader(raw)
	if err != nil {
		return model.Source{}, Blame(name, err)
	}
	var pieces []string
	buffer := make([]byte, bufferSize)
	for size := 0; ctx.Err() == nil; {
		n, err := text.Read(buffer)
		if size += n; size > limit {
			return model.Source{}, &Error{name, tooLarge(limit)}
		}
		pieces = append(pieces, string(buffer[:n]))
		if err == io.EOF {
			return model.Source{Name: name, Text: strings.Join(pieces, "")}, nil
		}
		if err != nil {
			return model.Source{}, Blame(name, err)
		}
	}
	return model.Source{}, ctx.Err()
}
