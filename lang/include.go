package lang

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sort"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/textfile"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// maxIncludeDepth bounds the files within each other.
const maxIncludeDepth = 100

// IncludeFiles returns an [Options.Include] that reads from the file system, for
// one parse of the model at path. It lets that model read any regular file.
func IncludeFiles(path string) func(context.Context, string) (model.Source, error) {
	type known struct {
		info fs.FileInfo
		name string
	}
	var seen []known
	if info, err := os.Stat(path); err == nil {
		seen = append(seen, known{info, path})
	}
	return func(ctx context.Context, path string) (model.Source, error) {
		info, err := os.Stat(path)
		if err != nil {
			return model.Source{}, err
		}
		if !info.Mode().IsRegular() {
			return model.Source{}, errors.New("it is not a regular file")
		}
		if i := slices.IndexFunc(seen, func(k known) bool { return os.SameFile(k.info, info) }); i >= 0 {
			return model.Source{Name: seen[i].name}, nil
		}
		file, err := os.Open(path)
		if err != nil {
			return model.Source{}, err
		}
		defer file.Close()
		seen = append(seen, known{info, path})
		return textfile.ReadAll(ctx, path, file)
	}
}

// sourceFile is a text of the model. Each has its own range of offsets.
type sourceFile struct {
	model.Source
	start syntax.Offset
	// parent is the file that includes it, at includedAt.
	parent     *sourceFile
	includedAt syntax.Offset
	// lineStarts is made when a message needs it.
	lineStarts []int32
}

// files is the texts read so far.
type files struct {
	all     []*sourceFile
	reading *sourceFile
	// fetched keeps what Options.Include gave for each include statement, since
	// an expander that skims reads them too.
	fetched map[syntax.Offset]fetchedFile
}

type fetchedFile struct {
	source model.Source
	err    error
}

func (x *expander) include(s *syntax.Statement) {
	path, at := filepath.FromSlash(s.Head.Name), s.Head.At
	if len(x.blocks) > 0 {
		x.refuse(s.Start, "include must stand outside loops and groups")
		return
	}
	if x.options.Include == nil {
		x.refuse(s.Start, "no file can be included here; a program allows it with lang.Options.Include")
		return
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(x.files.reading.Name), path)
	}
	got, done := x.files.fetched[at]
	if !done {
		got.source, got.err = x.options.Include(x.ctx, path)
		x.files.fetched[at] = got
	}
	if got.err != nil {
		x.refuse(at, "cannot read %s: %s", phrase(path), rootCause(got.err))
		return
	}
	chain := []string{got.source.Name}
	for f := x.files.reading; f != nil; f = f.parent {
		if chain = append(chain, f.Name); f.Name == got.source.Name {
			slices.Reverse(chain)
			x.errorf(at, "this makes a cycle: %s", phrase(strings.Join(chain, " includes ")))
			return
		}
	}
	last := x.files.all[len(x.files.all)-1]
	start := int(last.start) + len(last.Text) + 1
	switch {
	case slices.ContainsFunc(x.files.all, func(f *sourceFile) bool { return f.Name == got.source.Name }):
	case len(chain) > maxIncludeDepth+1:
		x.refuse(at, "files are included more than %d deep, which is the limit", maxIncludeDepth)
	case start+len(got.source.Text) > textfile.MaxSize:
		x.refuse(at, "the model's files together are longer than 512 MiB, which is the limit")
	default:
		f := &sourceFile{Source: got.source, start: syntax.Offset(start), parent: x.files.reading, includedAt: s.Start}
		x.files.all = append(x.files.all, f)
		x.readFile(f)
		x.files.reading = f.parent
	}
}

// rootCause leaves out the file's name, which the message has already.
func rootCause(err error) phrase {
	if unreadable, ok := errors.AsType[*textfile.Error](err); ok {
		err = unreadable.Err
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return phrase(err.Error())
}

func (fs *files) holding(at syntax.Offset) *sourceFile {
	return fs.all[sort.Search(len(fs.all), func(i int) bool { return fs.all[i].start > at })-1]
}

// lineAt returns the line of an offset, counting from 1, and where that starts in f.Text.
func (f *sourceFile) lineAt(at syntax.Offset) (line, start int) {
	if f.lineStarts == nil {
		f.lineStarts = []int32{0}
		for i := range len(f.Text) {
			if f.Text[i] == '\n' {
				f.lineStarts = append(f.lineStarts, int32(i+1))
			}
		}
	}
	line, _ = slices.BinarySearch(f.lineStarts, int32(at-f.start)+1)
	return line, int(f.lineStarts[line-1])
}

// diagnostic returns a message with the place of an offset.
func (fs *files) diagnostic(at syntax.Offset, message string) model.Diagnostic {
	f := fs.holding(at)
	line, start := f.lineAt(at)
	d := model.Source{Name: f.Name, Text: f.Text[start:]}.Errorf(int(at-f.start)-start, "%s", message)
	d.Line = line
	return d
}

// lineName writes "line 3" for a message at from, with the file if that is another.
func (x *expander) lineName(at, from syntax.Offset) phrase {
	f := x.files.holding(at)
	line, _ := f.lineAt(at)
	if f == x.files.holding(from) {
		return phrase(fmt.Sprintf("line %d", line))
	}
	return phrase(fmt.Sprintf("line %d of %s", line, f.Name))
}

// declaredAt returns the start of the statement that made v.
func (x *expander) declaredAt(v model.Var) syntax.Offset {
	s := x.m.Statement(x.m.Variables[v].Statement)
	for _, f := range x.files.all {
		if s.File == &f.Source {
			return f.start + syntax.Offset(s.Start)
		}
	}
	return syntax.Offset(s.Start)
}
