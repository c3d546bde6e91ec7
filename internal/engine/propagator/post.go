package lazy

import (
	"fmt"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

// post turns a constraint in normal form into propagators and clauses.
func (s *Store) post(c model.Constraint) {
	guard := s.guardOf(c)
	one := func(i int) view { return s.view(c.Args[i].Term()) }
	all := func(i int) []view { return s.views(c.Args[i].Terms) }
	switch c.Op {
	case model.Sum:
		xs, k := all(0), c.Args[1].Term().Offset
		s.postSum(xs, c.Rel, k, guard)
		if c.Mode == model.Reified {
			s.postSum(xs, c.Rel.Not(), k, guard.Not())
		}
	case model.Times:
		s.postTimes(one(0), one(1), one(2))
	case model.Div:
		s.postDiv(one(0), one(1), one(2))
	case model.Mod:
		s.postMod(one(0), one(1), one(2))
	case model.Abs:
		s.postAbs(one(0), one(1))
	case model.Max:
		s.postMax(all(0), one(1))
	case model.Element:
		s.postElement(one(0), all(1), one(2))
	case model.AllDiff:
		s.postAllDiff(all(0), guard)
	case model.GCC:
		s.postGCC(all(0), c.Args[1].Terms, all(2), guard)
	case model.Table:
		s.postTable(all(0), c.Args[1], guard)
	case model.Arrays:
		s.postLex(all(0), all(1), c.Rel == model.Lt, guard)
	case model.Circuit:
		s.postCircuit(all(0), guard)
	case model.Disjunctive:
		s.postDisjunctive(s.newTasks(all(0), all(1), nil), guard)
	case model.Cumulative:
		s.postCumulative(s.newTasks(all(0), all(1), all(2)), one(3), guard)
	default:
		panic(fmt.Sprintf("lazy: %s has no propagator", c.Op.Signature(c.Rel, c.Mode).Name))
	}
}

func (s *Store) guardOf(c model.Constraint) cnf.Lit {
	if c.Mode == model.Hold {
		return cnf.True
	}
	return s.boolean(c.Control)
}

func (s *Store) postSum(xs []view, rel model.Rel, k int64, guard cnf.Lit) {
	switch rel {
	case model.Eq:
		if len(xs) == 1 {
			s.clause(guard.Not(), s.equals(xs[0], k))
		} else {
			s.postEqual(xs, k, guard)
		}
	case model.Neq:
		s.postUnequal(xs, k, guard)
	case model.Leq:
		s.postAtMost(xs, k, guard)
	case model.Lt:
		s.postAtMost(xs, k-1, guard)
	case model.Geq:
		s.postAtMost(negated(xs), -k, guard)
	case model.Gt:
		s.postAtMost(negated(xs), ^k, guard)
	}
}

// isLiteral reports whether c is b ⇔ x ≤ k or b ⇔ x = k.
func isLiteral(c model.Constraint) bool {
	return c.Op == model.Sum && c.Mode == model.Reified && len(c.Args[0].Terms) == 1 && (c.Rel == model.Leq || c.Rel == model.Eq)
}

// postLiteral lets the Boolean of such a constraint be the integer's own
// literal, unless it has one already.
func (s *Store) postLiteral(c model.Constraint) {
	x, k, lit := s.view(c.Args[0].Terms[0]), c.Args[1].Term().Offset, s.boolean(c.Control)
	if c.Rel == model.Eq && !s.adoptPoint(x, k, lit) || c.Rel == model.Leq && !s.adoptRung(x, k, lit.Not()) {
		s.post(c)
	}
}

// adoptPoint makes lit the literal for x = v, if there is none.
func (s *Store) adoptPoint(x view, v int64, lit cnf.Lit) bool {
	value, ok := s.preimage(x, v)
	p := point{x.side &^ 1, value}
	if _, known := s.points[p]; !ok || known || s.integers[p.x.integer()].equals != nil {
		return false
	}
	s.points[p] = lit
	atLeast, atMost := s.fence(p.x, value)
	s.define(lit, atLeast, atMost)
	return true
}

// adoptRung makes lit the literal for x > v, if there is none.
func (s *Store) adoptRung(x view, v int64, lit cnf.Lit) bool {
	b := &s.bounds[x.side]
	if b.complete || v < s.min(x) || v >= s.max(x) || s.assigned(lit) {
		return false
	}
	value := b.roundUp(x.reaching(v+1, s.lower[x.side]))
	if b.has(b.find(value), value) {
		return false
	}
	s.insertRung(x.side, rung{value: value, lit: lit})
	return true
}
