package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/lists"
)

// A part is Markdown about some suites.
type part func(suites ...standings) string

var parts = map[string]part{
	"totals":   totals,
	"losses":   losses,
	"times":    forEach(times),
	"sizes":    forEach(compiledSizes),
	"ratios":   forEach(ratios),
	"measured": measured,
	"scores":   forEach(scores),
	"families": forEach(lostFamilies),
}

func forEach(one func(standings) string) part {
	return func(suites ...standings) string { return strings.Join(lists.Map(suites, one), "\n") }
}

// table aligns the first column left, and the others right.
func table(rows [][]string) string {
	lines := lists.Map(rows, func(cells []string) string { return "| " + strings.Join(cells, " | ") + " |\n" })
	rule := "|---|" + strings.Repeat("--:|", len(rows[0])-1) + "\n"
	return lines[0] + rule + strings.Join(lines[1:], "")
}

func solverNames(suites []standings) (names []string) {
	for _, t := range suites {
		for _, name := range t.names {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// totals gives the instances finished and PAR-2, with the best PAR-2 in bold.
func totals(suites ...standings) string {
	names := solverNames(suites)
	rows := [][]string{append([]string{"Suite", "Instances", "Limit"}, names...)}
	for _, t := range suites {
		best := math.Inf(1)
		for column := range t.names {
			best = min(best, t.par2(column))
		}
		cells := lists.Map(names, func(name string) string {
			column := slices.Index(t.names, name)
			if column < 0 {
				return ""
			}
			cell := fmt.Sprintf("%d (%.0f s)", len(t.finishes(column)), t.par2(column))
			if t.par2(column) == best {
				return "**" + cell + "**"
			}
			return cell
		})
		rows = append(rows, append([]string{t.title, strconv.Itoa(len(t.rows)), fmt.Sprint(t.limit, " s")}, cells...))
	}
	return table(rows)
}

func losses(suites ...standings) string {
	ours := suites[0].names[0]
	rows := [][]string{{"Instance", "Suite", ours, "Best peer"}}
	for _, t := range suites {
		for _, row := range t.rows {
			if peer, lost := t.winner(row); lost {
				rows = append(rows, []string{peer.instance, t.name, outcome(row[0]), peer.solver + " " + outcome(peer)})
			}
		}
	}
	if len(rows) == 1 {
		return ours + " has no such loss.\n"
	}
	return table(rows)
}

func outcome(r result) string {
	switch {
	case r.finished():
		return fmt.Sprintf("%.2f", r.seconds)
	case r.cost != nil:
		return fmt.Sprintf("%s at cost %d", r.answer, *r.cost)
	}
	return string(r.answer)
}

func times(t standings) string {
	rows := [][]string{append([]string{"Instance", "Answer"}, t.names...)}
	for _, row := range t.rows {
		found := "unknown"
		if i := slices.IndexFunc(row, result.finished); i >= 0 {
			found = string(row[i].answer)
		}
		rows = append(rows, append([]string{row[0].instance, found}, lists.Map(row, outcome)...))
	}
	return table(rows)
}

// measures are what is compared of compilers.
var measures = []struct {
	title    string
	decimals int
	of       func(result) float64
}{
	{"Clauses", 0, func(r result) float64 { return float64(r.clauses) }},
	{"Seconds", 3, func(r result) float64 { return r.seconds }},
	{"MB", 0, func(r result) float64 { return r.megabytes }},
}

func compiledSizes(t standings) string {
	rows := [][]string{{"Instance"}}
	for _, row := range t.rows {
		rows = append(rows, []string{row[0].instance})
	}
	for _, measure := range measures {
		for column, name := range t.names {
			rows[0] = append(rows[0], measure.title+", "+name)
			for i, row := range t.rows {
				cell := string(row[column].answer)
				if row[column].finished() {
					cell = withCommas(strconv.FormatFloat(measure.of(row[column]), 'f', measure.decimals, 64))
				}
				rows[i+1] = append(rows[i+1], cell)
			}
		}
	}
	return table(rows)
}

func withCommas(number string) string {
	whole, _, _ := strings.Cut(number, ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		number = number[:i] + "," + number[i:]
	}
	return number
}

// ratios compares the first compiler with each other, where both finished.
func ratios(t standings) (text string) {
	for column := 1; column < len(t.names); column++ {
		both := slices.DeleteFunc(slices.Clone(t.rows), func(row []result) bool { return !row[0].finished() || !row[column].finished() })
		if len(both) == 0 {
			continue
		}
		mean, larger := [3]float64{1, 1, 1}, 0
		for _, row := range both {
			for i, measure := range measures {
				mean[i] *= math.Pow(measure.of(row[0])/measure.of(row[column]), 1/float64(len(both)))
			}
			if row[0].clauses > row[column].clauses {
				larger++
			}
		}
		text += fmt.Sprintf("In geometric mean over %d models, %s writes **%.2f** of %s's clauses, **%.0f times** as fast, in **%.2f** of its memory.\n"+
			"Its CNF is the larger on %d of them.\n", len(both), t.names[0], mean[0], t.names[column], 1/mean[1], mean[2], larger)
	}
	return text
}

// measured lists the circumstances of the runs, each with its suites and solvers.
func measured(suites ...standings) (text string) {
	var order []string
	runs := map[string][]string{}
	for _, t := range suites {
		solvers := map[string][]string{}
		for _, r := range slices.Concat(t.rows...) {
			if !slices.Contains(order, r.measured) {
				order = append(order, r.measured)
			}
			if !slices.Contains(solvers[r.measured], r.solver) {
				solvers[r.measured] = append(solvers[r.measured], r.solver)
			}
		}
		for where, names := range solvers {
			runs[where] = append(runs[where], fmt.Sprintf("`%s` (%s)", t.name, strings.Join(names, ", ")))
		}
	}
	for _, where := range order {
		text += "- " + where + ": " + strings.Join(runs[where], "; ") + "\n"
	}
	return text
}
