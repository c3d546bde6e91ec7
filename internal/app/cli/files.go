package cli

import (
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/internal/base/atomicfile"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/base/textfile"
	"github.com/waggle-solver/waggle/model"
)

// standardStream is the path of standard input or output.
const standardStream = "-"

// load reads and parses the model at path, and prints its warnings.
func (a *app) load(ctx context.Context, path string) (*problem.Problem, error) {
	a.console.progress("reading", "")
	in, err := a.params.read(ctx, path)
	if err != nil {
		return nil, err
	}
	return a.parse(ctx, in)
}

// loadOrStream is load, except that a CNF goes to ofCNF and the model is nil. A
// file that is named as a CNF is never held in memory whole.
func (a *app) loadOrStream(ctx context.Context, path string, ofCNF func(context.Context, string, io.Reader) error) (*problem.Problem, error) {
	a.console.progress("reading", "")
	if problem.LanguageByName(path) == problem.DIMACS {
		return textfile.Open(ctx, path, func(ctx context.Context, name string, r io.Reader) (*problem.Problem, error) {
			return nil, ofCNF(ctx, name, r)
		})
	}
	in, err := a.params.read(ctx, path)
	if err != nil {
		return nil, err
	}
	if problem.LanguageOf(in.Text) == problem.DIMACS {
		return nil, ofCNF(ctx, in.Text.Name, strings.NewReader(in.Text.Text))
	}
	return a.parse(ctx, in)
}

func (a *app) parse(ctx context.Context, in problem.Input) (*problem.Problem, error) {
	a.console.progress("parsing", "")
	in.BumbleBEE = a.name == bumbleBEE
	p, warnings, err := problem.Parse(ctx, in)
	if a.console.report(warnings...); err != nil {
		return nil, err
	}
	included := lists.Map(p.Included, func(source model.Source) string { return source.Name })
	return p, checkPaths(included, a.outputs)
}

// convert loads the model at path, and gives write the output.
func (a *app) convert(ctx context.Context, path, output string, write func(context.Context, *problem.Problem, io.Writer) error) error {
	if err := checkPaths(a.inputs(path), []string{output}); err != nil {
		return err
	}
	return a.create(cmp.Or(output, standardStream), func(w io.Writer) error {
		return a.await(ctx, func() error {
			p, err := a.load(ctx, path)
			if err != nil {
				return err
			}
			return write(ctx, p, w)
		})
	})
}

// inputs returns paths, and those of --data.
func (a *app) inputs(paths ...string) []string { return slices.Concat(paths, a.params.data) }

// nameOf returns what messages call the input at path.
func nameOf(path string) string {
	if path == standardStream {
		return textfile.StdinName
	}
	return path
}

// checkPaths refuses outputs that would replace an input or each other, and
// two uses of one standard stream. Empty paths are flags that were not given.
func checkPaths(inputs, outputs []string) error {
	for _, paths := range [][]string{inputs, outputs} {
		if i := slices.Index(paths, standardStream); i >= 0 && slices.Contains(paths[i+1:], standardStream) {
			return usageErrorf("only one file can be -")
		}
	}
	for i, output := range outputs {
		if output == "" || output == standardStream {
			continue
		}
		if slices.ContainsFunc(inputs, func(input string) bool { return replaces(output, input) }) {
			return usageErrorf("%s is an input, and will not be overwritten; choose another name", output)
		}
		if slices.ContainsFunc(outputs[:i], func(other string) bool { return other != standardStream && replaces(output, other) }) {
			return usageErrorf("two outputs cannot both be %s", output)
		}
	}
	return nil
}

// replaces reports whether writing output would destroy the file at path.
func replaces(output, path string) bool {
	if path == "" {
		return false
	}
	target, err := os.Stat(output)
	if errors.Is(err, fs.ErrNotExist) {
		return filepath.Base(output) == filepath.Base(path) && sameFile(filepath.Dir(output), filepath.Dir(path))
	}
	if err != nil || !target.Mode().IsRegular() {
		return false
	}
	if path == standardStream {
		source, err := os.Stdin.Stat()
		return err == nil && os.SameFile(target, source)
	}
	return sameFile(output, path)
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

// create gives fill the output at path: standard output for "-", nil for "",
// and else a file that appears whole or not at all, gzipped if its name says
// so. The writer is an io.WriteSeeker only if it is safe to seek in.
func (a *app) create(path string, fill func(io.Writer) error) error {
	switch path {
	case "":
		return fill(nil)
	case standardStream:
		return fill(a.console)
	}
	a.outputs = append(a.outputs, path)
	return atomicfile.Write(path, func(file *os.File) error {
		if strings.HasSuffix(path, ".gz") {
			zipped, _ := gzip.NewWriterLevel(file, gzip.BestSpeed) // the level is valid
			if err := fill(zipped); err != nil {
				return err
			}
			return zipped.Close()
		}
		if file.Name() == path { // a device or a pipe, not a file of our own
			return fill(struct{ io.Writer }{file})
		}
		return fill(file)
	})
}
