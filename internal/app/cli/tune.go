package cli

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/app/tune"
	"github.com/waggle-solver/waggle/internal/engine/external"
)

// tuning is one run of the tune command.
type tuning struct {
	*app
	options waggle.Options
	budget  timeLimit
	tunable *pflag.FlagSet
}

func (a *app) tuneCommand() *cobra.Command {
	t := &tuning{app: a, budget: timeLimit(time.Minute)}
	cmd := &cobra.Command{
		Use:   "tune MODEL...",
		Short: "Race encoder settings, and print the best as flags",
		Long: `Race the settings that change these models' encoding, and print the best as
flags on the last line. A flag that is given here is kept as it is.

Choose models like the one that matters but small enough to be solved in about
a hundredth of the time limit.`,
		Example:           "  waggle tune small1.bee small2.bee -t 5m",
		Args:              cobra.MinimumNArgs(1),
		ValidArgsFunction: completeFiles("bee", "fzn"),
		RunE:              func(cmd *cobra.Command, args []string) error { return t.run(cmd.Context(), args) },
	}
	addTimeLimit(cmd, &t.budget)
	t.params.add(cmd)
	a.addVerbose(cmd)
	t.tunable = tunableFlags(&t.options)
	addFlags(cmd, t.tunable, searchFlags(&t.options))
	return cmd
}

func (t *tuning) run(ctx context.Context, paths []string) error {
	if t.budget == 0 {
		return usageErrorf("tune needs a time limit")
	}
	if err := checkPaths(t.inputs(paths...), nil); err != nil {
		return err
	}
	ctx, cancel := t.limited(ctx, t.budget)
	defer cancel()
	models := &tune.Models{Options: t.options, Set: func(o *waggle.Options, s tune.Setting) error {
		return setFlag(o, s.Flag, s.Value)
	}}
	for _, path := range paths {
		p, err := t.load(ctx, path)
		if err != nil {
			return err
		}
		models.Models = append(models.Models, p.Model)
	}
	round := -1
	report, err := tune.Race(ctx, models, tune.Options{
		Models: len(paths), Candidates: t.candidates(), Seed: t.options.Seed,
		Budget: time.Duration(t.budget) - time.Since(t.started),
		Progress: func(p tune.Progress) {
			// A race is long, so even a log shows that it is moving.
			if p.Round != round && !t.console.terminal && !t.console.verbose {
				t.console.notef("%s", stageOf(p))
			}
			round = p.Round
			t.console.progress(stageOf(p), flagsOrDefaults(p.Running))
		},
	})
	if err != nil {
		return err
	}
	return t.console.printf("%s%s", standingsTable(report), t.verdict(report))
}

// setFlag changes one of the tunable flags in o, and nothing else.
func setFlag(o *waggle.Options, name, value string) error {
	kept := *o
	flags := tunableFlags(o) // declaring a flag resets its variable
	*o = kept
	return flags.Set(name, value)
}

// candidates changes one flag at a time. Most encoder flags only matter to
// clauses, so each is also tried with the eager engine.
func (t *tuning) candidates() []tune.Flags {
	var single, eager []tune.Flags
	native := external.IsNative(t.options.Solver, t.options.SolverCommand)
	t.tunable.VisitAll(func(flag *pflag.Flag) {
		value, isEnum := flag.Value.(enumFlag)
		if !isEnum || flag.Changed || flag.Name == "engine" && !native {
			return
		}
		for _, word := range value.Choices() {
			if word == flag.DefValue {
				continue
			}
			setting := tune.Setting{Flag: flag.Name, Value: word}
			single = append(single, tune.Flags{setting})
			if native && flag.Name != "engine" && !t.tunable.Lookup("engine").Changed {
				eager = append(eager, tune.Flags{{Flag: "engine", Value: "eager"}, setting})
			}
		}
	})
	return append(single, eager...)
}

func stageOf(p tune.Progress) string {
	switch p.Round {
	case 0:
		return "comparing encodings"
	case p.Rounds:
		return "final: the leader against the defaults"
	}
	return fmt.Sprintf("round %d of %d", p.Round, p.Rounds)
}

func flagsOrDefaults(flags tune.Flags) string { return cmp.Or(flags.String(), "(defaults)") }

func standingsTable(report *tune.Report) string {
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(w, "%\ttime\tfinished\tround\tclauses\t  flags")
	for _, s := range report.Standings {
		relative := "-"
		if s.Finished > 0 || s.Relative != 1 {
			relative = fmt.Sprintf("%.2f", s.Relative)
		}
		fmt.Fprintf(w, "%%\t%s\t%d/%d\t%d\t%d\t  %s\n", relative, s.Finished, s.Runs, s.Round, s.Clauses, flagsOrDefaults(s.Flags))
	}
	_ = w.Flush() // a strings.Builder does not fail
	// Right alignment indents the first column too.
	return strings.ReplaceAll("\n"+text.String(), "\n  %", "\n%")[1:] +
		fmt.Sprintf("%% Times are relative to the defaults. Left out: %d with the same encoding as another, %d too large or slow to encode.\n",
			report.Alike, report.Unusable)
}

// verdict ends with the only line that is not a comment: the flags to use.
func (t *tuning) verdict(report *tune.Report) string {
	var text string
	d, winner := report.Duel, report.Challenger
	measured := fmt.Sprintf("%% On %s, %s was %.2f times as fast as the defaults (95%% interval %.2f to %.2f).\n",
		counted(d.Trials, "fresh seed"), winner, d.Speedup, d.Low, d.High)
	switch {
	case winner == nil && report.Unusable == 0:
		text = "% No flag changes the encoding: keep the defaults.\n"
	case d.Trials < 2:
		text, winner = "% Time was too short to tell a lead from noise: keep the defaults, or allow more.\n", nil
	case d.Decisive():
		text = measured
	case d.Speedup > 1:
		text = measured + "% That lead is within noise: the defaults may be just as good.\n"
	default:
		text, winner = measured+"% Nothing leads the defaults by more than noise: keep them.\n", nil
	}
	if d.Unfinished > 0 {
		text += fmt.Sprintf("%% %d of the %d final runs met their limit, so these figures are rough. Use smaller models or a longer -t.\n", d.Unfinished, 2*d.Trials)
	}
	var flags tune.Flags
	t.tunable.VisitAll(func(flag *pflag.Flag) {
		if flag.Changed {
			flags = append(flags, tune.Setting{Flag: flag.Name, Value: flag.Value.String()})
		}
	})
	return text + append(flags, winner...).String() + "\n"
}
