package cli

import (
	"cmp"
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/external"
)

// encoderFlags returns the flags of every command that compiles.
func encoderFlags(o *encode.Options) *pflag.FlagSet {
	flags := pflag.NewFlagSet("encoder", pflag.ContinueOnError)
	flags.SortFlags = false
	addEnum(flags, (*offSwitch)(&o.NoSimplify), "simplify", "equi-propagation and partial evaluation")
	addEnum(flags, &o.CEP, "cep", "complete equi-propagation")
	addEnum(flags, &o.Adder, "adder", "unary adders")
	addEnum(flags, &o.SumBits, "sum-bits", "sums of Booleans")
	addEnum(flags, &o.AMO, "amo", "at most one")
	addEnum(flags, &o.Linear, "linear", "weighted sums")
	addEnum(flags, &o.AllDiff, "alldiff", "all different")
	addEnum(flags, &o.Integers, "integers", "the bits of an integer")
	flags.Var(naturalFlag(&o.MaxClauses, 0), "max-clauses", "refuse a CNF of more than `N` clauses, in place of the usual limit")
	return flags
}

// searchFlags returns the flags of every command that searches.
func searchFlags(o *waggle.Options) *pflag.FlagSet {
	flags := pflag.NewFlagSet("search", pflag.ContinueOnError)
	flags.SortFlags = false
	flags.VarP(naturalFlag(&o.Threads, 1), "parallel", "p", "search on `N` threads")
	flags.VarP((*seed)(&o.Seed), "seed", "r", "random seed")
	flags.BoolVarP(&o.FreeSearch, "free", "f", false, "need not follow the model's search annotations")
	flags.StringVar(&o.Solver, "solver", "", "the SAT solver's `NAME`: "+strings.Join(solverNames(), ", ")+" (default native)")
	flags.StringVar(&o.SolverCommand, "solver-command", "", "run this `COMMAND` as the solver, with {} for the CNF file")
	addEnum(flags, &o.Engine, "engine", "clauses or propagators")
	addEnum(flags, &o.LP, "lp", "bounds from a linear relaxation")
	addEnum(flags, &o.Symmetry, "symmetry", "find and break symmetry, for one solution or an optimum")
	return flags
}

// tunableFlags returns the flags that decide what the solver is given.
func tunableFlags(o *waggle.Options) *pflag.FlagSet {
	flags := encoderFlags(&o.Encoding)
	flags.AddFlag(searchFlags(o).Lookup("engine"))
	return flags
}

func solverNames() []string { return append([]string{"native"}, external.Names()...) }

// addFlags gives cmd some sets of flags, and completes their values.
func addFlags(cmd *cobra.Command, sets ...*pflag.FlagSet) {
	cmd.Flags().SortFlags = false
	for _, set := range sets {
		cmd.Flags().AddFlagSet(set)
	}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		var words []string
		if value, ok := flag.Value.(enumFlag); ok {
			words = value.Choices()
		} else if flag.Name == "solver" {
			words = solverNames()
		} else {
			return
		}
		// This fails only for a flag that has its completion already.
		_ = cmd.RegisterFlagCompletionFunc(flag.Name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
	})
}

func addTimeLimit(cmd *cobra.Command, limit *timeLimit) {
	cmd.Flags().VarP(limit, "time-limit", "t", "stop after this long, such as 30s; a bare number is milliseconds")
}

// addModelFlags adds the flags of the commands that read one model and work on it.
func (a *app) addModelFlags(cmd *cobra.Command) {
	a.params.add(cmd)
	addTimeLimit(cmd, &a.limit)
	a.addVerbose(cmd)
}

func (a *app) addVerbose(cmd *cobra.Command) {
	cmd.Flags().BoolVarP(&a.console.verbose, "verbose", "v", false, "log progress to standard error")
}

// countFlags are -a and -n.
type countFlags struct {
	all bool
	n   int64
}

func (f *countFlags) add(cmd *cobra.Command) {
	cmd.Flags().BoolVarP(&f.all, "all", "a", false, "find all solutions")
	cmd.Flags().VarP(naturalFlag(&f.n, 0), "count", "n", "find `N` solutions, or all for 0")
}

// count returns the flags as a waggle.Options.Count.
func (f *countFlags) count(cmd *cobra.Command) int64 {
	if f.all || cmd.Flags().Changed("count") {
		return cmp.Or(f.n, waggle.All)
	}
	return 0
}

// arguments checks that a command has one argument for each name.
func arguments(names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return errors.New("missing " + strings.Join(names[len(args):], " and "))
		case len(args) > len(names):
			return errors.New("unexpected argument " + strconv.Quote(args[len(names)]))
		}
		return nil
	}
}

// completeFiles offers the files with these extensions.
func completeFiles(extensions ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(append(extensions, "gz"), cobra.ShellCompDirectiveFilterFileExt)
}
