package equiprop

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

func (s *Simplifier) or(c *ir.Or) {
	out := s.p.Find(c.Out)
	if out == cnf.True && len(c.Lits) > 1 && s.monotone(c.Lits) {
		return
	}
	s.seen.reset(len(c.Lits))
	open := c.Lits[:0]
	for _, l := range c.Lits {
		l = s.p.Find(l)
		if _, opposite := s.seen.find(l.Not()); l == cnf.True || opposite {
			s.replace(orSatisfied, out, cnf.True)
			return
		}
		if _, repeated := s.seen.find(l); l != cnf.False && !repeated {
			s.seen.add(l, 0)
			open = append(open, l)
		}
	}
	s.note(orShrink, len(open) < len(c.Lits))
	c.Lits = open
	_, negatesItself := s.seen.find(out.Not())
	switch {
	case out == cnf.False || len(open) == 0:
		for _, l := range open {
			s.p.Assert(l.Not())
		}
		s.replace(orFalse, out, cnf.False)
	case len(open) == 1:
		s.replace(orUnit, out, open[0])
	case negatesItself:
		s.assert(orSatisfied, out)
	}
}

// gate is complete: it reads every constant and equality off the truth table.
func (s *Simplifier) gate(g *ir.Gate) {
	r := s.p.Relation(g)
	switch r.Allowed {
	case 0:
		s.p.Fail()
		return
	case ir.AllRows:
		s.finish(gateEntailed)
		return
	}
	for i, v := range r.Vars[:r.Count] {
		s.unifyIfAlways(gateConstant, r.Allowed, ir.RowsWhere(i), v, cnf.True)
		for j, w := range r.Vars[:i] {
			s.unifyIfAlways(gateEquality, r.Allowed, ^(ir.RowsWhere(i) ^ ir.RowsWhere(j)), v, w)
		}
	}
}

// unifyIfAlways takes the rows in which a equals b.
func (s *Simplifier) unifyIfAlways(r rule, allowed, equal ir.Rows, a, b cnf.Lit) {
	switch allowed & equal {
	case allowed:
		s.unify(r, a, b)
	case 0:
		s.unify(r, a, b.Not())
	}
}
