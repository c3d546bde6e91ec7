package equiprop

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/model"
)

func (s *Simplifier) linear(c *ir.Linear) {
	var lo, hi int64
	open := c.Terms[:0]
	for _, t := range c.Terms {
		if t.Fixed() {
			s.note(linearFixedTerm, true)
			c.Bound -= t.Min()
			continue
		}
		open = append(open, t)
		lo, hi = lo+t.Min(), hi+t.Max()
	}
	c.Terms = open

	control := s.p.Find(c.Control)
	switch {
	case control == cnf.False && !c.Reified:
		s.finish(linearDecided)
	case c.Bound < lo || c.Bound > hi || c.Bound == hi && c.Rel == model.Leq:
		s.p.Tie(control, ir.Constant(c.Rel.Holds(lo, c.Bound)), c.Reified)
		s.finish(linearDecided)
	case len(open) <= 2:
		// For x + y = k this unifies the bits of x with those of y, reversed and negated.
		s.p.Tie(control, s.p.ShortLinear(open, c.Rel, c.Bound), c.Reified)
		s.finish(linearShort)
	case control == cnf.True:
		s.boundTerms(c, c.Rel, lo, hi)
	case control == cnf.False:
		s.boundTerms(c, c.Rel.Not(), lo, hi)
	}
}

// boundTerms narrows each term to what the others, which with it range over
// lo..hi, leave for it.
func (s *Simplifier) boundTerms(c *ir.Linear, rel model.Rel, lo, hi int64) {
	least, most := lo, hi
	switch rel {
	case model.Eq:
		least, most = c.Bound, c.Bound
	case model.Leq:
		most = c.Bound
	case model.Gt:
		least = c.Bound + 1
	default:
		return
	}
	for _, t := range c.Terms {
		s.bound(linearBounds, t, t.Max()-(hi-least), t.Min()+(most-lo))
	}
}
