// Package cli is the waggle command: flags in, a library call, output. Each
// command has a file of its own, and a line in rootCommand.
package cli

import (
	"context"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/waggle-solver/waggle/internal/base/memory"
)

// release is set by the linker in a release build.
var release string

func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return strings.TrimPrefix(info.Main.Version, "v")
	}
	return "0.0.0-devel"
}

// app is what the commands share.
type app struct {
	// name is what the program was called, in lower case.
	name    string
	started time.Time
	// outputs are the files being written, which no included file may be.
	outputs []string
	// console is standard error, and the way to standard output.
	console *console
	// These are the flags that several commands have.
	memory memoryLimit
	limit  timeLimit
	params paramFlags
	// deposit, if not nil, takes the text to print should an allocation fail.
	deposit func(text []byte)
}

// Main runs a command line, whose first word is the program's name, and returns
// the exit code. The process should then exit: work may have been left behind.
func Main(args []string) int {
	if code, ran := runGuarded(args); ran {
		return code
	}
	a := &app{name: programName(args[0]), started: time.Now(), deposit: guardDeposit()}
	a.console = newConsole(os.Stdout, userStderr(), a.started)

	ctx, stop := signal.NotifyContext(context.Background(), endingSignals()...)
	defer stop()
	ctx, unwatch := memory.Watch(ctx, memory.Limit{})
	defer unwatch()
	// A closed pipe then fails a write, which leaves time to stop a solver and
	// remove its files. Ignoring the signal would pass that on to children.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	// Commands keep their own, shorter, deadlines. This one is a backstop.
	const patience = 5 * time.Second
	err := supervise(ctx, patience, nil, func() error { return a.execute(ctx, args) })
	a.console.close()
	defer a.console.countWithheld()
	return a.exit(a.blameMemory(ctx, err))
}

func endingSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}

func (a *app) execute(ctx context.Context, args []string) error {
	root := a.rootCommand()
	args, err := a.modernise(root, args[1:])
	if err != nil {
		return err
	}
	root.SetArgs(args)
	understood, cancel := false, func() {}
	defer func() { cancel() }()
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := cmd.ValidateRequiredFlags()
		if understood = err == nil; !understood {
			return err
		}
		a.limitMemory(ctx)
		ctx, cancel = a.limited(ctx, a.limit)
		cmd.SetContext(ctx)
		return a.printOpening(cmd)
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !understood {
		return usageErrorf("%s\nRun '%s --help' for usage.", strings.TrimSpace(err.Error()), cmd.CommandPath())
	}
	return err
}

// Commands returns the tree of commands, from which the manual page and the
// completion scripts are made.
func Commands() *cobra.Command {
	return (&app{console: newConsole(os.Stdout, os.Stderr, time.Now())}).rootCommand()
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "waggle",
		Short: "Compile constraint models to CNF, and solve them",
		Long: `waggle compiles constraint models to CNF, and solves them.

A MODEL is a .bee or .fzn file, gzipped or not, or - for standard input.
'waggle MODEL', 'waggle MODEL -check' and 'waggle MODEL -dimacs F.cnf F.map'
work as they do with BumbleBEE.`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(a.console)
	root.SetVersionTemplate("waggle {{.Version}}\n")
	root.Flags().Bool("version", false, "print the version") // without cobra's -v
	root.PersistentFlags().AddFlagSet(a.memory.flags())
	root.AddCommand(
		a.solveCommand(),
		a.countCommand(),
		a.compileCommand(),
		a.decodeCommand(),
		a.checkCommand(),
		a.backboneCommand(),
		a.explainCommand(),
		a.reportCommand(),
		a.flattenCommand(),
		a.simplifyCommand(),
		a.tuneCommand(),
		a.splitCommand(),
		a.runCommand(),
		a.mergeCommand(),
		a.constraintsCommand(),
		a.minizincCommand(),
	)
	return root
}
