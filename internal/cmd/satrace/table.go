package main

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"
	"text/tabwriter"
)

// penalised is the time of a run for PAR-2: twice the limit if it did not solve.
func (r *race) penalised(got result) float64 {
	if got.solved() {
		return got.seconds
	}
	return 2 * float64(r.limit)
}

func (r *race) writeTable(w io.Writer, results [][]result) error {
	var table strings.Builder
	row := func(title string, answer outcome, cell func(solver int) string) {
		fmt.Fprintf(&table, "%s\t%s", title, answer)
		for solver := range r.solvers {
			fmt.Fprintf(&table, "\t%8s", cell(solver))
		}
		table.WriteByte('\n')
	}
	total := func(title, format string, term func(result) float64, finish func(sum float64) float64) {
		row(title, "", func(solver int) string {
			sum := 0.0
			for _, runs := range results {
				sum += term(runs[solver])
			}
			return fmt.Sprintf(format, finish(sum))
		})
	}
	row("formula", "answer", func(solver int) string { return filepath.Base(r.solvers[solver]) })
	for i, runs := range results {
		row(filepath.Base(r.files[i]), answerAmong(runs), func(solver int) string {
			if got := runs[solver]; !got.solved() {
				return string(got.outcome)
			}
			return fmt.Sprintf("%.2f", runs[solver].seconds)
		})
	}
	asIs := func(sum float64) float64 { return sum }
	total("solved", "%.0f", func(got result) float64 {
		if got.solved() {
			return 1
		}
		return 0
	}, asIs)
	total("PAR-2", "%.1f", r.penalised, asIs)
	// Adding a second keeps the easy formulas from deciding the mean.
	total("shifted geometric mean", "%.2f",
		func(got result) float64 { return math.Log1p(r.penalised(got)) },
		func(sum float64) float64 { return math.Expm1(sum / float64(len(results))) })

	aligned := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(aligned, table.String()); err != nil {
		return err
	}
	return aligned.Flush()
}

func answerAmong(runs []result) outcome {
	for _, got := range runs {
		if got.solved() {
			return got.outcome
		}
	}
	return "?"
}
