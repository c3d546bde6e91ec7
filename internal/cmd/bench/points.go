package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/lists"
)

// level is the share of a point that two equal runs get.
const level = 0.5

// points is our share of the point for one instance, much as the Challenge gives it.
// The Challenge gives none to two runs without an answer; here they are level.
func points(ours, theirs result) float64 {
	switch {
	case ours.finished() && theirs.finished() && ours.seconds+theirs.seconds > 0:
		return theirs.seconds / (ours.seconds + theirs.seconds)
	case ours.finished() != theirs.finished():
		return oneIf(ours.finished())
	case ours.beats(theirs) != theirs.beats(ours):
		return oneIf(ours.beats(theirs))
	}
	return level
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// rivals are the results of a row that ours, the first, is scored against.
func rivals(row []result) []result {
	return slices.DeleteFunc(slices.Clone(row[1:]), func(r result) bool { return r.solver == recordHolder })
}

// bestRival is the one that leaves ours the fewest points. Without a rival, ours is its own.
func bestRival(row []result) result {
	if len(rivals(row)) == 0 {
		return row[0]
	}
	return slices.MinFunc(rivals(row), func(a, b result) int {
		// Of two that take the whole point, the one that would win between them.
		return cmp.Or(cmp.Compare(points(row[0], a), points(row[0], b)), cmp.Compare(level, points(a, b)))
	})
}

// A pick chooses one result of a row.
type pick func(row []result) result

func inColumn(column int) pick { return func(row []result) result { return row[column] } }

// score is how the picked results did on some rows.
type score struct {
	finished, bestKnown, noAnswer, refuted int
	ourPoints                              float64 // against them, as a mean
}

func scoreOf(rows [][]result, picked pick) (s score) {
	for _, row := range rows {
		r := picked(row)
		s.ourPoints += points(row[0], r) / float64(len(rows))
		if r.finished() {
			s.finished++
		}
		switch {
		case r.answer == wrong:
			s.refuted++
		case !r.finished() && r.cost == nil:
			s.noAnswer++
		case !slices.ContainsFunc(row, func(other result) bool { return other.beats(r) }):
			s.bestKnown++
		}
	}
	return s
}

// scores has a row for each solver of a Challenge, and one for the best rival on each instance.
func scores(t standings) string {
	rows := [][]string{{
		fmt.Sprintf("%s: %d instances", t.year, len(t.rows)),
		"Finished", "Best known value", "No answer", "Contradicted", t.names[0] + "'s points against it",
	}}
	add := func(name string, picked pick, scored bool) {
		s, share := scoreOf(t.rows, picked), ""
		if scored {
			share = fmt.Sprintf("%.2f", s.ourPoints)
		}
		counts := lists.Map([]int{s.finished, s.bestKnown, s.noAnswer, s.refuted}, strconv.Itoa)
		rows = append(rows, slices.Concat([]string{name}, counts, []string{share}))
	}
	for column, name := range t.names {
		if name != recordHolder {
			add(name, inColumn(column), column > 0)
		}
	}
	add("the best entrant on each instance", bestRival, true)
	if column := slices.Index(t.names, recordHolder); column >= 0 {
		add(recordHolder, inColumn(column), false)
	}
	return table(rows)
}

// lostFamilies lists the families on which ours is behind the best rival on each instance, the worst first.
func lostFamilies(t standings) string {
	byFamily := map[string][][]result{}
	for _, row := range t.rows {
		family, _, _ := strings.Cut(row[0].instance, "/")
		byFamily[family] = append(byFamily[family], row)
	}
	var lost [][]string
	for family, rows := range byFamily {
		ours, best := scoreOf(rows, inColumn(0)), scoreOf(rows, bestRival)
		var winners []string
		for _, row := range rows {
			if rival := bestRival(row); points(row[0], rival) < level {
				winners = append(winners, rival.solver)
			}
		}
		slices.Sort(winners)
		if share := fmt.Sprintf("%.2f", best.ourPoints); share < fmt.Sprintf("%.2f", level) {
			lost = append(lost, []string{
				family, share, fmt.Sprintf("%d of %d", len(winners), len(rows)),
				fmt.Sprintf("%d (%d)", ours.finished, best.finished), fmt.Sprintf("%d (%d)", ours.noAnswer, best.noAnswer),
				strings.Join(slices.Compact(winners), ", "),
			})
		}
	}
	if len(lost) == 0 {
		return fmt.Sprintf("%s loses no family of %s.\n", t.names[0], t.year)
	}
	slices.SortFunc(lost, func(a, b []string) int { return cmp.Or(cmp.Compare(a[1], b[1]), cmp.Compare(a[0], b[0])) })
	return table(append([][]string{{"Family, " + t.year, "Points", "Lost", "Finished", "No answer", "Lost to"}}, lost...))
}
