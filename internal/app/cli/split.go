package cli

import (
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/waggle-solver/waggle/internal/app/campaign"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/model"
)

// splitting is one run of the split command.
type splitting struct {
	*app
	campaign.SplitOptions
	count     countFlags
	dir, hint string
	part      int
	// inherited are the flags that every run starts from.
	inherited *pflag.FlagSet
}

func (a *app) splitCommand() *cobra.Command {
	s := &splitting{app: a}
	cmd := &cobra.Command{
		Use:   "split {MODEL -o DIR | DIR --part PART} --parts N",
		Short: "Divide a model into parts, to be solved on many machines",
		Long: `Divide a model into parts that 'waggle run' solves and 'waggle merge' puts
together. The folder has all that they need, and a script for Slurm.

With --part, divide one part of a campaign again, into DIR/part-PART.`,
		Example:           "  waggle split hard.bee --parts 256 -o hard\n  waggle split hard --part 17 --parts 16",
		Args:              arguments("MODEL"),
		ValidArgsFunction: completeFiles("bee", "fzn"),
		RunE: func(cmd *cobra.Command, args []string) error {
			s.Options.Count = s.count.count(cmd)
			return s.run(cmd.Context(), args[0], cmd.Flags().Changed("part"))
		},
	}
	flags := cmd.Flags()
	flags.Var(naturalFlag(&s.Parts, 0), "parts", "make `N` parts")
	_ = cmd.MarkFlagRequired("parts") // the flag exists
	flags.StringVarP(&s.dir, "output", "o", "", "write the campaign to the new folder `DIR`")
	flags.Var(naturalFlag(&s.part, 0), "part", "divide this `PART` of a campaign")
	s.params.add(cmd)
	s.count.add(cmd)
	flags.StringVar(&s.hint, "hint", "", "look only for solutions better than the last in `FILE`")
	flags.BoolVar(&s.Settings.Proofs, "proofs", false, "have every run write a DRAT proof into DIR/proofs")
	flags.Var(naturalFlag(&s.Tasks, campaign.DefaultTasks), "array-size", "the most tasks, `N`, that Slurm allows in a job array")
	flags.VarP((*seed)(&s.Options.Seed), "seed", "r", "random seed")
	a.addVerbose(cmd)
	s.inherited = campaignFlags(&s.Options)
	addFlags(cmd, s.inherited)
	return cmd
}

// inherit sets the flags that the command line did not to a campaign's values.
func inherit(flags *pflag.FlagSet, c *campaign.Campaign) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		if value, saved := c.Flags[flag.Name]; saved && !flag.Changed && err == nil {
			if err = flags.Set(flag.Name, value); err != nil {
				err = problem.FileError(c.Dir, "%v; override it on the command line", err)
			}
		}
	})
	return err
}

func (s *splitting) run(ctx context.Context, path string, again bool) error {
	info, err := os.Stat(path)
	switch {
	case s.Tasks < 1:
		return usageErrorf("--array-size must be at least 1")
	case !again && err == nil && info.IsDir():
		return usageErrorf("%s is a folder; say which part of it to divide with --part", path)
	case !again && s.dir == "":
		return usageErrorf("name the campaign's folder with -o DIR")
	case again && (s.dir != "" || s.Options.Count != 0 || s.params.given()):
		return usageErrorf("a part keeps its campaign's folder, parameters and goal, so --part excludes -o, -D, --data, -a and -n")
	}
	if err := checkPaths(s.inputs(path, s.hint), nil); err != nil {
		return err
	}
	if s.Program, err = os.Executable(); err != nil {
		s.Program = "waggle"
	}
	s.Progress = func(parts int) { s.console.progress("splitting", fmt.Sprintf("%d of %d parts", parts, s.Parts)) }
	split := s.splitModel
	if again {
		split = s.splitPart
	}
	c, err := split(ctx, path)
	if err != nil {
		return err
	}
	return s.advise(c, again)
}

func (s *splitting) splitModel(ctx context.Context, path string) (*campaign.Campaign, error) {
	p, err := s.load(ctx, path)
	if err != nil {
		return nil, err
	}
	if err := s.prepare(ctx, p); err != nil {
		return nil, err
	}
	return campaign.Split(ctx, p, s.dir, s.SplitOptions)
}

func (s *splitting) splitPart(ctx context.Context, dir string) (*campaign.Campaign, error) {
	c, err := campaign.Open(ctx, dir)
	if err != nil {
		return nil, err
	}
	if err := inherit(s.inherited, c); err != nil {
		return nil, err
	}
	s.Settings.Proofs = s.Settings.Proofs || c.Proofs
	if err := s.prepare(ctx, c.Problem); err != nil {
		return nil, err
	}
	return c.SplitPart(ctx, s.part, s.SplitOptions)
}

// prepare completes the options.
func (s *splitting) prepare(ctx context.Context, p *problem.Problem) error {
	s.Options = s.watched(s.Options, model.Satisfy, nil)
	s.Settings.Flags = map[string]string{}
	s.inherited.VisitAll(func(flag *pflag.Flag) {
		if flag.Changed {
			s.Settings.Flags[flag.Name] = flag.Value.String()
		}
	})
	hint, err := s.readHint(ctx, p, s.hint)
	if err != nil || len(hint.Values) == 0 {
		return err
	}
	verdict, err := problem.Verify(ctx, p.Model, hint.Values)
	if err != nil {
		return err
	}
	if faults := faultsOf(p.Model, verdict); len(faults) > 0 {
		return append(faults, model.Diagnostic{File: nameOf(s.hint), Message: "split needs a true solution to start from"})
	}
	s.Known = verdict.Values
	return nil
}

// advise prints the commands that come next, so that they can be pasted.
func (s *splitting) advise(c *campaign.Campaign, again bool) error {
	here, err := c.ParallelCommand(s.Program, "")
	if err != nil {
		return err
	}
	there, err := c.ParallelCommand(s.Program, "hosts.txt")
	if err != nil {
		return err
	}
	last := "% Then see the answer:\nwaggle merge " + campaign.QuotePath(c.Dir)
	if again {
		last = "% Then merge the folder that was split first."
	}
	return s.console.printf(`%% Wrote %s. Run them on this machine:
%s
%% or on the hosts in hosts.txt, if they all see these paths:
%s
%% or under Slurm:
%s
%s
`, counted(c.Parts(), "part"), here, there, c.SlurmCommand(), last)
}
