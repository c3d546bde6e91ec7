package integer

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/grow"
	"github.com/waggle-solver/waggle/internal/engine/sat"
)

// literals is what the solver's literals mean to the kernel.
type literals struct {
	firstHook  []hookID // by literal
	hooks      []hook
	freeHook   hookID
	equalities map[equality]cnf.Lit
	made       int

	standsFor      []Side // by variable: the side of a placeholder
	spares         []cnf.Lit
	temporaries    int
	nextCollection int // in temporaries
}

// hookID indexes hooks; 0 ends a list.
type hookID int32

// hook is one thing to do when a literal becomes true.
type hook struct {
	value  int64
	target int32
	next   hookID
	kind   hookKind
}

type hookKind uint8

const (
	raisesSide        hookKind = iota // side target is value or more
	wakesPropagator                   // propagator target has the event value
	enablesDifference                 // difference target now holds
)

// IsTrue reports whether lit holds now.
func (s *store) IsTrue(lit cnf.Lit) bool { return s.sat.Value(lit) == sat.True }

// IsFalse reports whether the negation of lit holds now.
func (s *store) IsFalse(lit cnf.Lit) bool { return s.sat.Value(lit) == sat.False }

// Assigned reports whether lit has a value.
func (s *store) Assigned(lit cnf.Lit) bool { return s.sat.Value(lit) != sat.Unassigned }

// NewLit returns a fresh literal.
func (s Builder) NewLit() cnf.Lit {
	s.made++
	lit := s.sat.NewVar().Lit()
	s.freeze(lit)
	return lit
}

// freeze keeps the solver from eliminating a literal that the kernel uses.
func (s *store) freeze(lit cnf.Lit) {
	v := lit.Var()
	if !lit.IsConst() {
		s.sat.Freeze(v)
	}
	for int(v) >= len(s.standsFor) {
		s.standsFor = grow.Append(s.standsFor, constantSide)
		s.firstHook = append(grow.Room(s.firstHook), 0, 0)
	}
}

func (s *store) addHook(lit cnf.Lit, h hook) {
	s.freeze(lit)
	id := s.freeHook
	if id == 0 {
		id = hookID(len(s.hooks))
		s.hooks = grow.Append(s.hooks, hook{})
	}
	s.freeHook = s.hooks[id].next
	h.next = s.firstHook[lit]
	s.hooks[id], s.firstHook[lit] = h, id
}

func (s *store) unhook(lit cnf.Lit) {
	for id := s.firstHook[lit]; id != 0; id = s.firstHook[lit] {
		s.firstHook[lit] = s.hooks[id].next
		s.hooks[id].next, s.freeHook = s.freeHook, id
	}
}

// hookBound makes lit mean x ≥ value.
func (s *store) hookBound(lit cnf.Lit, x Side, value int64) {
	s.addHook(lit, hook{kind: raisesSide, target: int32(x), value: value})
	if s.sat.Level() == 0 && s.IsTrue(lit) && value > s.lower[x] {
		s.unread = append(s.unread, rootBound{x, value})
	}
}

// boundOf returns a bound x ≥ value that lit stands for, if there is one.
func (s *store) boundOf(lit cnf.Lit) (x Side, value int64, isBound bool) {
	if int(lit) < len(s.firstHook) {
		for id := s.firstHook[lit]; id != 0; id = s.hooks[id].next {
			if h := &s.hooks[id]; h.kind == raisesSide {
				return Side(h.target), h.value, true
			}
		}
	}
	return 0, 0, false
}

// Clause adds a clause.
func (s Builder) Clause(lits ...cnf.Lit) { s.sat.AddClause(lits) }

// Conjunction returns a literal for a ∧ b.
func (s Builder) Conjunction(a, b cnf.Lit) cnf.Lit {
	lit := conjunction(s.sat, a, b)
	if lit != a && lit != b {
		s.made++
		s.freeze(lit)
	}
	return lit
}

func conjunction(f Formula, a, b cnf.Lit) cnf.Lit {
	switch {
	case a == cnf.True || b == cnf.False:
		return b
	case b == cnf.True || a == cnf.False:
		return a
	}
	lit := f.NewVar().Lit()
	defineAnd(f, lit, a, b)
	return lit
}

// defineAnd makes lit ⇔ a ∧ b.
func defineAnd(sink cnf.Sink, lit, a, b cnf.Lit) {
	sink.AddClause([]cnf.Lit{lit.Not(), a})
	sink.AddClause([]cnf.Lit{lit.Not(), b})
	sink.AddClause([]cnf.Lit{lit, a.Not(), b.Not()})
}
