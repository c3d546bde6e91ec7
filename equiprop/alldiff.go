package equiprop

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/compile/ir"
)

func (s *Simplifier) allDiff(c *ir.AllDiff) {
	switch {
	case s.removeFixedValues(c):
		// The changed domains wake this primitive again.
	case len(c.Terms) <= 1:
		s.finish(allDiffFixed)
	case mayHaveHallSet(c.Terms):
		s.removeHallSets(c)
	}
}

// removeFixedValues drops each fixed term, and its value from the others. It
// reports whether a domain changed.
func (s *Simplifier) removeFixedValues(c *ir.AllDiff) (changed bool) {
	for i := 0; i < len(c.Terms); {
		if !c.Terms[i].Fixed() {
			i++
			continue
		}
		value := c.Terms[i].Min()
		c.Terms = slices.Delete(c.Terms, i, i+1)
		c.Needed = nil
		s.note(allDiffFixed, true)
		for _, t := range c.Terms {
			if at, ok := t.Index(value); ok {
				s.p.Exclude(t, at)
				changed = true
			}
		}
	}
	return changed
}

// mayHaveHallSet reports whether some k terms have at most k values each. A set
// of all the terms matters only if it has fewer values than that.
func mayHaveHallSet(terms []ir.View) bool {
	withSize := make([]int, len(terms))
	for _, t := range terms {
		if t.Len() < len(terms) {
			withSize[t.Len()]++
		}
	}
	count := 0
	for size, n := range withSize {
		if count += n; n > 0 && count >= size {
			return true
		}
	}
	return false
}

// removeHallSets removes every value that is in no maximum matching of terms to
// values (Régin, AAAI 1994), and notes the values that are in all.
func (s *Simplifier) removeHallSets(c *ir.AllDiff) {
	m := &s.matching
	if !m.solve(c.Terms) {
		s.note(allDiffHall, true)
		s.p.Fail()
		return
	}
	for i, t := range c.Terms {
		for at, value := range m.edges[i] {
			if !m.possible(i, value) {
				s.note(allDiffHall, s.p.Exclude(t, at))
			}
		}
	}
	c.Needed = c.Needed[:0]
	for value, number := range m.values {
		if m.needed(int32(value)) {
			c.Needed = append(c.Needed, number)
		}
	}
}
