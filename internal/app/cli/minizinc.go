package cli

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/app/minizinc"
	"github.com/waggle-solver/waggle/internal/app/problem"
)

func (a *app) minizincCommand() *cobra.Command {
	var dir string
	install := &cobra.Command{
		Use:   "install",
		Short: "Register with MiniZinc as the solver waggle",
		Long: `Write waggle's MiniZinc library and solver configuration, so that
'minizinc --solver waggle' runs this program. Run it again after moving or
upgrading waggle.`,
		Example: "  waggle minizinc install\n  minizinc --solver waggle model.mzn data.dzn",
		Args:    arguments(),
		RunE:    func(*cobra.Command, []string) error { return a.installSolver(dir) },
	}
	install.Flags().StringVar(&dir, "dir", "", "install into `DIR` instead of the user's MiniZinc solvers")
	_ = install.MarkFlagDirname("dir") // the flag exists
	cmd := &cobra.Command{
		Use:   "minizinc",
		Short: "Work as a MiniZinc solver",
		Args:  arguments(),
		RunE:  func(*cobra.Command, []string) error { return usageErrorf("did you mean 'waggle minizinc install'?") },
	}
	cmd.AddCommand(install)
	return cmd
}

func (a *app) installSolver(dir string) error {
	program, err := ownPath()
	if err != nil {
		return err
	}
	if dir == "" {
		if dir, err = minizinc.UserDir(); err != nil {
			return usageErrorf("%v; choose a folder with --dir", err)
		}
	}
	path, err := minizinc.Install(dir, minizinc.Solver{Command: []string{program, "solve"}, Version: version(), Flags: passedFlags()})
	if err != nil {
		return problem.FileError(dir, "cannot install there: %v", err)
	}
	return a.console.printf("%% wrote %s\n", path)
}

// ownPath prefers the name on PATH, which a package manager's link keeps
// valid across upgrades.
func ownPath() (string, error) {
	program, err := os.Executable()
	if err != nil {
		return "", fmt.Errorf("finding this program: %w", err)
	}
	if onPath, err := exec.LookPath("waggle"); err == nil && sameFile(onPath, program) {
		return filepath.Abs(onPath)
	}
	return program, nil
}

// passedFlags lists the flags of solve that MiniZinc hands on beside its
// standard ones. It has a --solver of its own.
func passedFlags() (passed []minizinc.Flag) {
	var o waggle.Options
	for _, set := range []*pflag.FlagSet{searchFlags(&o), encoderFlags(&o.Encoding), new(memoryLimit).flags()} {
		set.VisitAll(func(flag *pflag.Flag) {
			if flag.Shorthand != "" || slices.Contains([]string{"solver", "solver-command"}, flag.Name) {
				return
			}
			_, help := pflag.UnquoteUsage(flag)
			f := minizinc.Flag{Name: flag.Name, Help: help, Default: flag.DefValue}
			if value, ok := flag.Value.(enumFlag); ok {
				f.Choices = value.Choices()
			}
			passed = append(passed, f)
		})
	}
	return passed
}
