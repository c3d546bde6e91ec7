package cli

import (
	"context"
	"io"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/model"
)

func (s *solving) solveCNFFile(ctx context.Context, path string) error {
	_, err := stream(ctx, path, func(ctx context.Context, name string, r io.Reader) (struct{}, error) {
		return struct{}{}, s.solveCNF(ctx, name, r)
	})
	return err
}

func (s *solving) solveCNFText(ctx context.Context, text model.Source) error {
	s.transcript.setStyle(style{format: s.format, language: problem.DIMACS})
	return s.solveCNF(ctx, text.Name, strings.NewReader(text.Text))
}

func (s *solving) solveCNF(ctx context.Context, name string, r io.Reader) error {
	if s.options.Count != 0 && s.options.Count != 1 || s.hint != "" || len(s.params.data)+len(s.params.defines) > 0 {
		return usageErrorf("-a, -n, -D, --data and --hint are for models, and %s is a CNF", name)
	}
	var header cnf.Header
	result, err := waggle.SolveCNF(ctx, func(sink cnf.Sink) (err error) {
		var warnings model.Diagnostics
		header, warnings, err = cnf.Read(ctx, name, r, sink)
		s.console.report(warnings...)
		return err
	}, s.watched(s.options, model.Satisfy, s.transcript))
	if err != nil {
		return err
	}
	t := s.transcript
	t.update(func() {
		t.status, t.statistics = result.Status, result.Statistics
		if result.Status == waggle.Satisfied {
			t.assignment(result.Assignment, header.Variables)
		}
	})
	return nil
}

// assignment writes the solution of a CNF. The caller holds the lock.
func (t *transcript) assignment(a cnf.Assignment, variables int) {
	const perLine = 10
	asJSON := t.style.format == jsonFormat
	t.solutions++
	if asJSON {
		t.text = append(t.text, jsonRecord+`"solution","literals":[`...)
	} else {
		t.text = append(t.text, "s SATISFIABLE\nv"...)
	}
	for i := range variables {
		lit := cnf.Var(i + 1).Lit()
		if !a.Holds(lit) {
			lit = lit.Not()
		}
		switch {
		case asJSON:
			t.text = appendComma(t.text, i)
		case i > 0 && i%perLine == 0:
			t.text = append(t.text, "\nv "...)
		default:
			t.text = append(t.text, ' ')
		}
		if t.text = strconv.AppendInt(t.text, int64(lit.DIMACS()), 10); len(t.text) >= flushSize {
			t.flush()
		}
	}
	if asJSON {
		t.text = append(t.text, "]}\n"...)
	} else {
		t.text = append(t.text, " 0\n"...)
	}
}

func competitionCode(status waggle.Status) error {
	switch status {
	case waggle.Satisfied:
		return exitCode(exitSatisfiable)
	case waggle.Unsatisfiable:
		return exitCode(exitUnsatisfiable)
	}
	return nil
}
