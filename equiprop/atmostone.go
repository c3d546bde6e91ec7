package equiprop

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

func (s *Simplifier) atMostOne(c *ir.AtMostOne) {
	before := len(c.Lits)
	c.Lits = slices.DeleteFunc(c.Lits, func(l cnf.Lit) bool { return s.p.Find(l) == cnf.False })
	s.note(atMostOneShrink, len(c.Lits) < before)
	guard := s.p.Find(c.Guard)
	switch {
	case guard == cnf.False || len(c.Lits) <= 1 && !c.Exact:
		s.finish(atMostOneShort)
	case len(c.Lits) <= 1:
		s.p.Clause(append(c.Lits, guard.Not())...)
		s.finish(atMostOneShort)
	case guard != cnf.True:
	case len(c.Lits) == 2 && c.Exact:
		s.p.Unify(c.Lits[0], c.Lits[1].Not())
		s.finish(atMostOneShort)
	default:
		s.findTheOne(c.Lits)
	}
}

// findTheOne looks for a true literal, or an opposite pair, which leaves no
// room for the others. A repeated literal would count twice, so it is false.
func (s *Simplifier) findTheOne(lits []cnf.Lit) {
	if s.monotone(lits) {
		return
	}
	s.seen.reset(len(lits))
	for i, l := range lits {
		l = s.p.Find(l)
		partner, opposite := s.seen.find(l.Not())
		if _, repeated := s.seen.find(l); repeated {
			s.assert(atMostOneRepeat, l.Not())
			return
		}
		if l == cnf.True || opposite {
			for j, other := range lits {
				if j != i && (!opposite || j != partner) {
					s.p.Assert(other.Not())
				}
			}
			s.finish(atMostOneTrue)
			return
		}
		s.seen.add(l, i)
	}
}
