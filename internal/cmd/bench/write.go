package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/internal/base/atomicfile"
	"github.com/waggle-solver/waggle/internal/base/textfile"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

// path returns where an instance is written in the format of an extension.
func (s *suite) path(in instance, extension string) string {
	return filepath.Join(instanceDir, s.name, in.name+"."+extension)
}

// write writes the files that the suite's solvers read.
func (s *suite) write(ctx context.Context, seed uint64) error {
	if s.task.public() {
		return nil
	}
	if err := os.MkdirAll(filepath.Join(instanceDir, s.name), 0o777); err != nil {
		return err
	}
	for _, in := range s.instances {
		if err := s.writeInstance(ctx, in, seed); err != nil {
			return fmt.Errorf("%s: %w", in.name, err)
		}
	}
	return nil
}

func (s *suite) writeInstance(ctx context.Context, in instance, seed uint64) error {
	values, err := in.data(seed)
	if err != nil {
		return err
	}
	m, err := buildModel(ctx, in.family, values)
	if err != nil {
		return err
	}
	err = atomicfile.Write(s.path(in, "bee"), func(f *os.File) error { return lang.Write(ctx, f, m) })
	switch {
	case err != nil:
		return err
	case s.task == solveModel:
		return atomicfile.Write(s.path(in, "mzn"), func(f *os.File) error { return writeMiniZinc(f, m) })
	case s.task == solveFormula:
		return atomicfile.Write(s.path(in, "cnf"), func(f *os.File) error { return writeFormula(ctx, f, m) })
	}
	return nil
}

// buildModel expands a family's model, with names that BumbleBEE and MiniZinc
// can read: x[1][2] becomes x_1_2.
func buildModel(ctx context.Context, family string, values any) (*model.Model, error) {
	source, err := textfile.Read(ctx, filepath.Join(suiteDir, family+".bee"))
	if errors.Is(err, fs.ErrNotExist) {
		source, err = textfile.Read(ctx, filepath.Join(exampleDir, family+".bee"))
	}
	if err != nil {
		return nil, err
	}
	text, err := json.Marshal(values)
	if err != nil {
		return nil, err
	}
	p, warnings, err := problem.Parse(ctx, problem.Input{Text: source, Data: []model.Source{{Name: "data", Text: string(text)}}})
	if err != nil {
		return nil, err
	}
	if len(warnings) > 0 {
		return nil, warnings // such as a size that the model does not have
	}
	plain := strings.NewReplacer("[", "_", "]", "")
	for i := range p.Model.Variables {
		v := &p.Model.Variables[i]
		if v.Name = plain.Replace(v.Name); !v.Shown {
			v.Name = fmt.Sprint("hidden", i)
		}
	}
	return p.Model, nil
}

func writeFormula(ctx context.Context, f *os.File, m *model.Model) error {
	encoding, err := encode.Compile(ctx, m, encode.Options{OmitObjective: true})
	if err != nil {
		return err
	}
	w, err := cnf.NewFileWriter(f)
	if err != nil {
		return err
	}
	layout, err := encoding.Emit(ctx, w)
	if err != nil {
		return err
	}
	return w.Finish(layout.Variables)
}
