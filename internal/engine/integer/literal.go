package lazy

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/sat"
)

// literals is what the engine's literals mean to the store.
type literals struct {
	firstHook []hookID // by literal
	hooks     []hook
	freeHook  hookID
	points    map[point]cnf.Lit
	made      int

	standsFor  []side // by variable: the side of a placeholder
	spares     []cnf.Lit
	looseRungs int
	// A sweep is due at nextSweep loose rungs, which is at least sweepAfter more
	// than the last one left.
	nextSweep, sweepAfter int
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
	wakesJob                          // job target should run
	enablesDifference                 // difference target now holds
)

func (s *Store) isTrue(lit cnf.Lit) bool { return s.sat.Value(lit) == sat.True }

func (s *Store) isFalse(lit cnf.Lit) bool { return s.sat.Value(lit) == sat.False }

func (s *Store) assigned(lit cnf.Lit) bool { return s.sat.Value(lit) != sat.Unassigned }

func (s *Store) newLit() cnf.Lit {
	s.made++
	lit := s.sat.NewVar().Lit()
	s.freeze(lit)
	return lit
}

// freeze keeps the engine from eliminating a literal that the store uses.
func (s *Store) freeze(lit cnf.Lit) {
	v := lit.Var()
	if !lit.IsConst() {
		s.sat.Freeze(v)
	}
	for int(v) >= len(s.standsFor) {
		s.standsFor = append(s.standsFor, constantSide)
		s.firstHook = append(s.firstHook, 0, 0)
	}
}

func (s *Store) addHook(lit cnf.Lit, h hook) {
	s.freeze(lit)
	id := s.freeHook
	if id == 0 {
		id = hookID(len(s.hooks))
		s.hooks = append(s.hooks, hook{})
	}
	s.freeHook = s.hooks[id].next
	h.next = s.firstHook[lit]
	s.hooks[id], s.firstHook[lit] = h, id
}

func (s *Store) unhook(lit cnf.Lit) {
	for id := s.firstHook[lit]; id != 0; id = s.firstHook[lit] {
		s.firstHook[lit] = s.hooks[id].next
		s.hooks[id].next, s.freeHook = s.freeHook, id
	}
}

// hookBound makes lit mean x ≥ value.
func (s *Store) hookBound(lit cnf.Lit, x side, value int64) {
	s.addHook(lit, hook{kind: raisesSide, target: int32(x), value: value})
	if s.sat.Level() == 0 && s.isTrue(lit) && value > s.lower[x] {
		s.overdue = append(s.overdue, lit)
	}
}

func (s *Store) clause(lits ...cnf.Lit) { s.sat.AddClause(lits) }

// conjunction returns a literal for a ∧ b.
func (s *Store) conjunction(a, b cnf.Lit) cnf.Lit {
	switch {
	case a == cnf.True || b == cnf.False:
		return b
	case b == cnf.True || a == cnf.False:
		return a
	}
	lit := s.newLit()
	s.define(lit, a, b)
	return lit
}

// define makes lit ⇔ a ∧ b.
func (s *Store) define(lit, a, b cnf.Lit) {
	s.clause(lit.Not(), a)
	s.clause(lit.Not(), b)
	s.clause(lit, a.Not(), b.Not())
}
