package cli

import (
	"cmp"
	"context"
	"io"
	"math"
	"os"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/analyse/report"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/internal/compile/symmetry"
)

// reportFormat is the value of report's --format.
type reportFormat uint8

const (
	textReport reportFormat = iota
	jsonReport
	htmlReport
)

// reporting is one run of the report command.
type reporting struct {
	*app
	options encode.Options
	engine  encode.Engine
	format  reportFormat
	output  string
	rows    int
	began   time.Time

	keepObjective bool
	symmetry      waggle.Symmetry
}

func (a *app) reportCommand() *cobra.Command {
	r := &reporting{app: a, engine: encode.Eager}
	cmd := &cobra.Command{
		Use:               "report MODEL",
		Short:             "Show what simplification did, and where the clauses come from",
		Example:           "  waggle report kakuro.bee\n  waggle report kakuro.bee -o kakuro.html",
		Args:              arguments("MODEL"),
		ValidArgsFunction: completeFiles("bee", "fzn"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if !cmd.Flags().Changed("format") {
				r.format = map[string]reportFormat{".json": jsonReport, ".html": htmlReport}[problem.Extension(r.output)]
			}
			r.began = time.Now()
			return a.convert(cmd.Context(), args[0], r.output, r.write)
		},
	}
	cmd.Flags().StringVarP(&r.output, "output", "o", standardStream, "write to `FILE`; .json and .html choose the format")
	addFormat(cmd, &r.format, "the report's form", "text", "json", "html")
	cmd.Flags().Var(naturalFlag(&r.rows, 10), "rows", "show `N` rows of each list as text, or all for 0")
	addKeepObjective(cmd, &r.keepObjective)
	addEnum(cmd.Flags(), &r.symmetry, "symmetry", "auto describes the symmetry, and on also breaks it")
	r.params.add(cmd)
	addTimeLimit(cmd, &r.limit)
	addEnum(cmd.Flags(), &r.engine, "engine", "the constraints that count as clauses")
	addFlags(cmd, encoderFlags(&r.options))
	return cmd
}

func (r *reporting) write(ctx context.Context, p *problem.Problem, w io.Writer) error {
	parsing := time.Since(r.began)
	r.console.progress("compiling", "")
	r.options.OmitObjective = !r.keepObjective && r.engine == encode.Eager
	m, group := p.Model, (*report.Symmetry)(nil)
	if r.symmetry != waggle.SymmetryOff {
		b, err := symmetry.Find(ctx, m, symmetry.Options{FreeSearch: r.symmetry == waggle.SymmetryAuto, FreeHints: r.symmetry == waggle.SymmetryAuto})
		if err != nil {
			return err
		}
		if group = report.SymmetryOf(m, b, r.symmetry == waggle.SymmetryOn); group.Added {
			m = b.Model()
		}
	}
	description, warnings, err := encode.Describe(ctx, m, r.options, r.engine)
	if err != nil {
		return err
	}
	r.console.report(warnings...)
	described, err := report.Parse(description, p.Model.Source.Text)
	if err != nil {
		return err
	}
	described.Symmetry, described.Included = group, map[string]string{}
	for _, source := range p.Included {
		described.Included[source.Name] += source.Text
	}
	described.Phases[0].Seconds = parsing.Seconds()
	switch r.format {
	case jsonReport:
		return described.WriteJSON(w)
	case htmlReport:
		return described.WriteHTML(w)
	default:
		return described.WriteText(w, r.width(), cmp.Or(r.rows, math.MaxInt))
	}
}

func (r *reporting) width() int {
	const usual, narrowest = 100, 60
	if width, _, err := term.GetSize(int(os.Stdout.Fd())); err == nil && width > 0 && r.output == standardStream {
		return max(width, narrowest)
	}
	return usual
}
