package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/app/minizinc"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/internal/base/textfile"
	"github.com/waggle-solver/waggle/lang/flatzinc"
	"github.com/waggle-solver/waggle/model"
)

func (a *app) decodeCommand() *cobra.Command {
	var v view
	cmd := &cobra.Command{
		Use:   "decode MAP SOLUTION",
		Short: "Print a solver's answer as the model's variables",
		Long: `Print a SAT, MaxSAT or pseudo-Boolean solver's answer as the model's variables.

MAP comes from 'waggle compile --map' or from BumbleBEE. SOLUTION is in the
format of those solvers' competitions or of MiniSat, or - for standard input.`,
		Example: "  cadical queens.cnf | waggle decode queens.map -",
		Args:    arguments("MAP", "SOLUTION"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkPaths(args, nil); err != nil {
				return err
			}
			return a.await(cmd.Context(), func() error { return a.decode(cmd.Context(), args[0], args[1], v) })
		},
	}
	v.add(cmd, false)
	addFlags(cmd)
	return cmd
}

func (a *app) decode(ctx context.Context, mapPath, answerPath string, v view) error {
	m, err := textfile.Open(ctx, mapPath, decode.ReadMap)
	if err != nil {
		return err
	}
	t, s := a.newTranscript(v), style{language: problem.Bee}
	var layout minizinc.Layout
	if m.Layout == "" || m.Layout == openGoalLayout {
		for i, out := range m.Outputs {
			layout.Outputs = append(layout.Outputs, flatzinc.Output{Name: out.Name, Bool: out.Bool, Enum: out.Enum, Terms: []model.Term{model.Var(i).Term()}})
		}
	} else if layout, err = minizinc.ParseLayout(m.Layout, len(m.Outputs)); err != nil {
		return problem.FileError(mapPath, "%v", err)
	} else {
		s.language = problem.FlatZinc
	}
	if s.outputs = layout.Outputs; m.Objective != nil {
		// The objectives follow the outputs. Their sense makes no difference to the text.
		s.goal, s.hiddenObjective = model.Goal{Sense: model.Minimize, Objective: model.Var(len(m.Outputs)).Term()}, true
		for i := 1; i < len(m.Priorities); i++ {
			s.goal.TieBreaks = append(s.goal.TieBreaks, model.Var(len(m.Outputs)+i).Term())
		}
		s.denominator = layout.ObjectiveDenominator
	}
	if err := t.setStyle(s); err != nil {
		return err
	}

	answer, err := textfile.Open(ctx, answerPath, decode.ReadAnswer)
	switch {
	case err != nil:
		return err
	case answer.Status == decode.Unsatisfiable && layout.Assumed:
		a.console.warnf("there is no solution within the bounds assumed for unbounded integers")
	case answer.Status == decode.Unsatisfiable:
		t.conclude(waggle.Unsatisfiable)
	case answer.Status == decode.Satisfiable:
		if err := a.printSolution(t, m, answer, layout.Assumed); err != nil {
			return problem.FileError(nameOf(answerPath), "%v", err)
		}
	}
	return t.end()
}

func (a *app) printSolution(t *transcript, m *decode.Map, answer decode.Answer, assumed bool) error {
	values, err := m.Decode(answer)
	if err != nil {
		return err
	}
	if m.Objective == nil {
		if t.solution(values); m.Layout != openGoalLayout {
			t.conclude(waggle.Satisfied)
		}
		return nil
	}
	t.solution(append(values, m.Objectives(answer.Assignment)...))
	switch optimal := m.Optimal(answer); {
	case optimal && assumed:
		a.console.warnf("the solution is optimal, but only within the bounds assumed for unbounded integers")
	case optimal:
		t.conclude(waggle.Optimal)
	}
	return nil
}
