package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/internal/base/interrupt"
	"github.com/waggle-solver/waggle/internal/base/textfile"
)

// solving is one run of the solve command.
type solving struct {
	*app
	options      waggle.Options
	count        countFlags
	proof        proofFlags
	view         view
	statistics   bool
	intermediate bool
	hint         string

	transcript *transcript
}

func (a *app) solveCommand() *cobra.Command {
	s := &solving{app: a}
	cmd := &cobra.Command{
		Use:   "solve MODEL",
		Short: "Solve a model or a CNF",
		Long: `Solve a model, and print each solution, or each better one.

A .cnf file is answered in the SAT competition's format, with exit codes 10 and
20. A time limit, Ctrl-C or SIGTERM keeps the best solution and claims no more.`,
		Example:           "  waggle solve queens.bee -D n=12 -a\n  waggle solve jobshop.fzn -t 30s -p 4 -s",
		Args:              arguments("MODEL"),
		ValidArgsFunction: completeFiles("bee", "fzn", "cnf"),
		RunE: func(cmd *cobra.Command, args []string) error {
			s.options.Count = s.count.count(cmd)
			return s.run(cmd.Context(), args[0])
		},
	}
	s.params.add(cmd)
	s.count.add(cmd)
	addUpToSymmetry(cmd, &s.options)
	addTimeLimit(cmd, &s.limit)
	cmd.Flags().BoolVarP(&s.statistics, "statistics", "s", false, "print statistics")
	cmd.Flags().BoolVarP(&s.intermediate, "intermediate", "i", false, "print each better solution of a .fzn model too, not only the best")
	a.addVerbose(cmd)
	s.view.add(cmd, true)
	cmd.Flags().StringVar(&s.hint, "hint", "", "start from the last solution in `FILE`")
	s.proof.add(cmd)
	addFlags(cmd, searchFlags(&s.options), encoderFlags(&s.options.Encoding))
	return cmd
}

func (s *solving) run(ctx context.Context, path string) error {
	language := problem.LanguageByName(path)
	if err := s.proof.settle(language); err != nil {
		return err
	}
	if err := checkPaths(s.inputs(path, s.hint), []string{s.proof.drat, s.proof.cnf}); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	t := s.newTranscript(s.view)
	t.abort, t.style.language = cancel, language
	t.intermediate = s.intermediate || s.options.Count != 0
	if s.transcript = t; s.statistics {
		t.started = s.started
	}

	err := s.withProof(s.proof, func(proof *waggle.Proof) (waggle.Status, error) {
		s.options.Proof = proof
		err := s.await(ctx, func() error { return s.solve(ctx, path) })
		if err != nil {
			return waggle.Unknown, err
		}
		return t.status, nil
	})
	if err != nil && !interrupt.Caused(ctx, err) {
		return cmp.Or(t.cutShort(), err)
	}
	if err := t.end(); err != nil || t.style.language != problem.DIMACS {
		return err
	}
	return competitionCode(t.status)
}

func (s *solving) solve(ctx context.Context, path string) error {
	p, err := s.loadOrStream(ctx, path, s.solveCNF)
	if p == nil || err != nil {
		return err
	}
	if err := s.transcript.setStyle(styleOf(p, s.options.Count)); err != nil {
		return err
	}
	hint, err := s.readHint(ctx, p, s.hint)
	if err != nil {
		return err
	}
	s.options.Hints = hint.Hints()
	return s.search(ctx, p)
}

func (s *solving) search(ctx context.Context, p *problem.Problem) error {
	outcome, err := p.Solve(ctx, s.watched(s.options, p.Model.Goal.Sense, s.transcript), s.transcript.solution)
	s.transcript.measure(outcome.Statistics)
	s.transcript.conclude(outcome.Status)
	s.warnIfUnproved(outcome.Searched, outcome.Status)
	return err
}

// warnIfUnproved explains a status that says less than the search found.
func (a *app) warnIfUnproved(searched, proved waggle.Status) {
	if searched != proved {
		a.console.warnf("the search ended %s, but only within the bounds assumed for unbounded integers", searched)
	}
}

// readHint returns the last solution in the file at path, which may be "". It
// forgives what does not fit: the model may have changed since.
func (a *app) readHint(ctx context.Context, p *problem.Problem, path string) (problem.Printed, error) {
	if path == "" {
		return problem.Printed{}, nil
	}
	text, err := textfile.Read(ctx, path)
	if err != nil {
		return problem.Printed{}, err
	}
	solutions, faults := p.ReadSolutions(text)
	switch {
	case len(solutions) == 0 && len(faults) > 0:
		return problem.Printed{}, faults[:1]
	case len(solutions) == 0:
		a.console.warnf("%s holds no solution to start from", text.Name)
		return problem.Printed{}, nil
	case len(faults) > 0:
		faults[0].Warning = true
		faults[0].Message += "; such hints are ignored"
		a.console.report(faults[0])
	}
	// A run that was killed may have left its last solution half written.
	last := len(solutions) - 1
	if last > 0 && len(solutions[last].Values) < len(solutions[last-1].Values) {
		last--
	}
	return solutions[last], nil
}
