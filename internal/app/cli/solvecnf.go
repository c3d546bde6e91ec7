package cli

import (
	"context"
	"io"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/internal/base/textfile"
	"github.com/waggle-solver/waggle/lang/flatzinc"
	"github.com/waggle-solver/waggle/model"
)

func (s *solving) solveCNFFile(ctx context.Context, path string) error {
	_, err := textfile.Open(ctx, path, func(ctx context.Context, name string, r io.Reader) (struct{}, error) {
		return struct{}{}, s.solveCNF(ctx, name, r)
	})
	return err
}

func (s *solving) solveCNFText(ctx context.Context, text model.Source) error {
	if err := s.transcript.setStyle(style{language: problem.DIMACS}); err != nil {
		return err
	}
	return s.solveCNF(ctx, text.Name, strings.NewReader(text.Text))
}

func (s *solving) solveCNF(ctx context.Context, name string, r io.Reader) error {
	if s.hint != "" || len(s.params.data)+len(s.params.defines) > 0 {
		return usageErrorf("-D, --data and --hint are for models, and %s is a CNF", name)
	}
	if err := s.view.checkCNF(name); err != nil {
		return err
	}
	if s.options.Count != 0 && s.options.Count != 1 {
		return s.listCNF(ctx, name, r)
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

// listCNF finds several solutions, by way of a model of the clauses.
func (s *solving) listCNF(ctx context.Context, name string, r io.Reader) error {
	if s.options.Proof != nil {
		return usageErrorf("a proof for a CNF is that it has no solution, so it does not go with -a or -n")
	}
	m, warnings, err := problem.ReadCNF(ctx, name, r)
	if s.console.report(warnings...); err != nil {
		return err
	}
	listing := style{language: problem.DIMACS}
	for v, variable := range m.Variables {
		if variable.Shown {
			listing.outputs = append(listing.outputs, flatzinc.Output{Name: variable.Name, Terms: []model.Term{model.Var(v).Term()}})
		}
	}
	if err := s.transcript.setStyle(listing); err != nil {
		return err
	}
	search := waggle.Wrap(m).Solve(ctx, s.watched(s.options, model.Satisfy, s.transcript))
	for solution := range search.Solutions() {
		s.transcript.solution(solution.Values())
	}
	result, err := search.Result()
	s.transcript.measure(result.Statistics)
	s.transcript.conclude(result.Status)
	return err
}

// literals writes one of several solutions of a CNF, on one line.
func (s *style) literals(text []byte, values []int64) []byte {
	opening, separator, closing := "s SATISFIABLE\nv", byte(' '), " 0\n"
	if s.format == jsonFormat {
		opening, separator, closing = jsonRecord+`"solution","literals":[`, ',', "]}\n"
	}
	text = append(text, opening...)
	for i := range s.outputs {
		if i > 0 || s.format != jsonFormat {
			text = append(text, separator)
		}
		if s.outputs[i].Terms[0].Value(values) == 0 {
			text = append(text, '-')
		}
		text = append(text, s.outputs[i].Name...)
	}
	return append(text, closing...)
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
	case waggle.Satisfied, waggle.Feasible, waggle.Exhausted:
		return exitCode(exitSatisfiable)
	case waggle.Unsatisfiable:
		return exitCode(exitUnsatisfiable)
	}
	return nil
}
