package cli

import (
	"context"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/backbone"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/lists"
)

// backboning is one run of the backbone command.
type backboning struct {
	*app
	options waggle.BackboneOptions
}

func (a *app) backboneCommand() *cobra.Command {
	b := &backboning{app: a}
	cmd := &cobra.Command{
		Use:   "backbone FILE",
		Short: "Print what holds in every solution of a model or a CNF",
		Long: `Print what holds in every solution, one fact a line: of a model's printed
variables, whatever its goal, or of a CNF's literals. ========== ends a whole
list. At a time limit or Ctrl-C, print the facts that are proved so far.`,
		Example:           "  waggle backbone kakuro.bee --equalities\n  waggle backbone formula.cnf",
		Args:              arguments("FILE"),
		ValidArgsFunction: completeFiles("bee", "fzn", "cnf"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.answer(cmd.Context(), args[0], statusText(waggle.Unknown), func(ctx context.Context) (string, error) {
				return b.find(ctx, args[0])
			})
		},
	}
	cmd.Flags().BoolVar(&b.options.Equalities, "equalities", false, "also print what is always equal")
	a.addModelFlags(cmd)
	addFlags(cmd, encoderFlags(&b.options.Encoding))
	return cmd
}

func (b *backboning) find(ctx context.Context, path string) (string, error) {
	var text string
	p, err := b.loadOrStream(ctx, path, func(ctx context.Context, name string, r io.Reader) (err error) {
		text, err = b.ofCNF(ctx, name, r)
		return err
	})
	if p == nil || err != nil {
		return text, err
	}
	if err := requireBounds(p, "a backbone is about all solutions"); err != nil {
		return "", err
	}
	b.console.progress("searching", "")
	found, err := waggle.Wrap(p.Model).Backbone(ctx, b.options)
	return factsText(found.Facts, found.Status), err
}

func (b *backboning) ofCNF(ctx context.Context, name string, r io.Reader) (string, error) {
	if b.params.given() {
		return "", usageErrorf("-D and --data are for models, and %s is a CNF", name)
	}
	var formula cnf.Buffer
	_, warnings, err := cnf.Read(ctx, name, r, &formula)
	if b.console.report(warnings...); err != nil {
		return "", err
	}
	b.console.progress("searching", "")
	found := backbone.Find(ctx, &formula, backbone.Options{Equalities: b.options.Equalities})
	b.console.logf("%s and %s", counted(found.SatCalls+found.UnsatCalls, "SAT call"), counted(found.Conflicts, "conflict"))

	facts := lists.Map(found.Fixed, cnf.Lit.String)
	for _, class := range found.Classes {
		facts = append(facts, strings.Join(lists.Map(class, cnf.Lit.String), " ⇔ "))
	}
	status := waggle.Unknown
	switch {
	case found.Unsatisfiable:
		status = waggle.Unsatisfiable
	case found.Complete:
		status = waggle.Exhausted
	case found.SatCalls > 0:
		status = waggle.Feasible
	}
	return factsText(facts, status), nil
}

func factsText(facts []string, status waggle.Status) string {
	last := statusText(status)
	if status == waggle.Feasible {
		last = "% Stopped early: more may hold in every solution.\n"
	}
	return strings.Join(append(facts, last), "\n")
}
