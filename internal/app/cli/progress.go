package cli

import (
	"fmt"
	"math"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/model"
)

// watched returns o with its warnings and progress sent to the console, and its
// statistics to t, which may be nil.
func (a *app) watched(o waggle.Options, sense model.Sense, t *transcript) waggle.Options {
	o.Warn = func(warning model.Diagnostic) { a.console.report(warning) }
	o.Progress = func(p waggle.Progress) {
		a.console.progress(p.Phase.String(), progressText(p.Statistics, sense))
		if t != nil {
			t.measure(p.Statistics)
		}
	}
	return o
}

// progressText writes a search's progress for the live line.
func progressText(s waggle.Statistics, sense model.Sense) string {
	text := ""
	if s.Conflicts > 0 {
		text = counted(s.Conflicts, "conflict") + "  "
	} else if s.Clauses > 0 {
		text = counted(s.Clauses, "clause") + "  "
	}
	if s.Solutions > 0 && sense == model.Satisfy {
		text += counted(s.Solutions, "solution") + "  "
	} else if s.Solutions > 0 {
		text += fmt.Sprintf("best %d  ", s.Objective)
	}
	if s.Bounded {
		text += fmt.Sprintf("bound %d", s.Bound)
	}
	if s.Bounded && s.Solutions > 0 {
		text += fmt.Sprintf("  gap %.3g%%", 100*gap(s.Objective, s.Bound))
	}
	return text
}

// gap is the distance from an objective to its bound, as a part of the objective.
func gap(objective, bound int64) float64 {
	return float64(uint64(max(objective, bound)-min(objective, bound))) / max(math.Abs(float64(objective)), 1)
}
