package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/app/minizinc"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/model"
)

// openGoalLayout marks the map of a .bee model whose goal one solution does not
// meet, so that decode does not call it optimal or the only one.
const openGoalLayout = "open goal"

// compiling is one run of the compile command.
type compiling struct {
	*app
	options          waggle.Options
	cnfPath, mapPath string
	bumblebee        bool
	keepObjective    bool
	format           formulaFormat
	projection       bool
}

func (a *app) compileCommand() *cobra.Command {
	c := &compiling{app: a}
	cmd := &cobra.Command{
		Use:   "compile MODEL",
		Short: "Write a model as DIMACS, WCNF or OPB, with the map that decodes a solution",
		Long: `Write a model's constraints for another solver, and the map that decodes a
solution.

DIMACS has every solution of the model, and says nothing of an objective. WCNF,
for MaxSAT solvers, has the objective as soft clauses; wcnf-old is its form with
a "p wcnf" header. OPB, for pseudo-Boolean solvers, also keeps sums linear.`,
		Example:           "  waggle compile queens.bee -o queens.cnf --map queens.map\n  waggle compile knapsack.bee -o knapsack.opb --map knapsack.map",
		Args:              arguments("MODEL"),
		ValidArgsFunction: completeFiles("bee", "fzn"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if !cmd.Flags().Changed("format") && !c.bumblebee {
				c.format = map[string]formulaFormat{".wcnf": wcnfFormat, ".opb": opbFormat}[problem.Extension(c.cnfPath)]
			}
			return c.run(cmd.Context(), args[0])
		},
	}
	cmd.Flags().StringVarP(&c.cnfPath, "output", "o", standardStream, "write the formula to `FILE`; .wcnf and .opb choose the format")
	addFormat(cmd, &c.format, "the formula's form", formulaFormatNames()...)
	cmd.Flags().BoolVar(&c.projection, "projection", false, `add the "c p show" line that model counters read`)
	cmd.Flags().StringVar(&c.mapPath, "map", "", "write the map to `FILE`")
	cmd.Flags().BoolVar(&c.bumblebee, "bumblebee", false, "number the variables and write the map as BumbleBEE does")
	addKeepObjective(cmd, &c.keepObjective)
	addEnum(cmd.Flags(), &c.options.Symmetry, "symmetry", "on breaks symmetry, and keeps at least one solution of each class")
	a.addModelFlags(cmd)
	addFlags(cmd, encoderFlags(&c.options.Encoding))
	return cmd
}

func addKeepObjective(cmd *cobra.Command, keep *bool) {
	cmd.Flags().BoolVar(keep, "keep-objective", false, "give the objective bits, so that added clauses can bound it")
}

func (c *compiling) run(ctx context.Context, path string) error {
	if c.cnfPath == "" {
		return usageErrorf("the CNF needs a file name, or - for standard output")
	}
	if c.format != dimacsFormat && (c.projection || c.bumblebee || c.keepObjective) {
		return usageErrorf("--projection, --bumblebee and --keep-objective are for DIMACS, not for %s", formulaFormatNames()[c.format])
	}
	if err := checkPaths(c.inputs(path), []string{c.cnfPath, c.mapPath}); err != nil {
		return err
	}
	return c.create(c.cnfPath, func(cnfFile io.Writer) error {
		return c.create(c.mapPath, func(mapFile io.Writer) error {
			return c.await(ctx, func() error { return c.compile(ctx, path, cnfFile, mapFile) })
		})
	})
}

func (c *compiling) compile(ctx context.Context, path string, cnfFile, mapFile io.Writer) error {
	p, err := c.load(ctx, path)
	if err != nil {
		return err
	}
	layout := ""
	if mapFile != nil {
		if layout, err = c.layout(p); err != nil {
			return err
		}
	}
	if c.format != dimacsFormat {
		return c.compileWeighted(ctx, p, layout, cnfFile, mapFile)
	}
	c.options.Encoding.OmitObjective = !c.keepObjective && !c.bumblebee
	if c.projection && c.options.Encoding.OmitObjective {
		// A printed objective needs bits to be counted by, as any variable does.
		p.Model.Goal = model.Goal{}
	}
	formula, err := waggle.Wrap(p.Model).Compile(ctx, c.watched(c.options, model.Satisfy, nil))
	if err != nil {
		return err
	}
	decoder, err := c.writeCNF(ctx, p, formula, cnfFile)
	if err != nil {
		return err
	}
	if c.projection {
		if decoder.SymmetryBroken {
			c.console.warnf("symmetry is broken, so the projected count is less than the model's")
		}
		if err := c.writeProjection(cnfFile, decoder); err != nil {
			return err
		}
	}
	c.console.logf("wrote %s and %s", counted(decoder.Variables, "variable"), counted(decoder.Clauses, "clause"))
	if c.bumblebee && formula.Unsatisfiable() && c.cnfPath != standardStream && c.mapPath != standardStream {
		if err := c.console.printf("=====UNSATISFIABLE=====\n"); err != nil {
			return err
		}
	}
	if mapFile == nil {
		return nil
	}
	decoder.Layout = layout
	if !c.bumblebee {
		return decoder.Write(mapFile)
	}
	fits, err := decoder.WriteBumbleBEE(mapFile)
	if err == nil && !fits {
		c.console.warnf("BumbleBEE's map cannot describe this model, so %s is in waggle's format, which decode and BumbleSol read too", c.mapPath)
	}
	return err
}

func (c *compiling) layout(p *problem.Problem) (string, error) {
	goal := p.Model.Goal
	switch {
	case p.FlatZinc != nil:
		return minizinc.FormatLayout(p.FlatZinc)
	case c.bumblebee || goal.Sense == model.Satisfy && (goal.Count == 0 || goal.Count == 1):
		return "", nil
	}
	return openGoalLayout, nil
}

// writeCNF takes one pass if it can go back to the header, and else two.
func (c *compiling) writeCNF(ctx context.Context, p *problem.Problem, formula *waggle.Formula, w io.Writer) (*decode.Map, error) {
	extra, emit := 0, formula.Emit
	if c.bumblebee {
		extra, emit = 1, emitAsBumbleBEE(p, formula)
	}
	if file := seekingWriter(w); file != nil {
		decoder, err := emit(ctx, file)
		if err != nil {
			return nil, err
		}
		return decoder, file.Finish(decoder.Variables + extra)
	}
	size, err := emit(ctx, nil)
	if err != nil {
		return nil, err
	}
	writer := cnf.NewWriter(w, cnf.Header{Variables: size.Variables + extra, Clauses: size.Clauses + extra})
	decoder, err := emit(ctx, writer)
	if err != nil {
		return nil, err
	}
	return decoder, writer.Flush()
}
