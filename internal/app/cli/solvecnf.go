package cli

import (
	"context"
	"io"
	"strconv"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/model"
)

func (s *solving) solveCNF(ctx context.Context, name string, r io.Reader) error {
	if err := s.transcript.setStyle(style{language: problem.DIMACS}); err != nil {
		return err
	}
	if s.hint != "" || s.params.given() {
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
	p := &problem.Problem{Model: m}
	if err := s.transcript.setStyle(style{language: problem.DIMACS, outputs: p.Outputs()}); err != nil {
		return err
	}
	return s.search(ctx, p)
}

// literalsFrame returns what stands before and after the literals of a solution.
func (s *style) literalsFrame() (opening, closing string) {
	if s.format == jsonFormat {
		return jsonRecord + `"solution","literals":[`, "]}\n"
	}
	return "s SATISFIABLE\nv", " 0\n"
}

// literals writes one of several solutions of a CNF, on one line.
func (s *style) literals(text []byte, values []int64) []byte {
	opening, closing := s.literalsFrame()
	text = append(text, opening...)
	for i := range s.outputs {
		if s.format == jsonFormat {
			text = appendComma(text, i)
		} else {
			text = append(text, ' ')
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
	opening, closing := t.style.literalsFrame()
	t.solutions++
	t.text = append(t.text, opening...)
	for i := range variables {
		lit := cnf.Var(i + 1).Lit()
		if !a.Holds(lit) {
			lit = lit.Not()
		}
		switch {
		case t.style.format == jsonFormat:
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
	t.text = append(t.text, closing...)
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
