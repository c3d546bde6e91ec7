package sat

import (
	"math"

	"github.com/waggle-solver/waggle/cnf"
)

// pending holds the clauses added since the last propagation, which are not
// watched yet. Watching them together lets the lists be sized exactly.
type pending struct {
	binaries []cnf.Lit // in pairs
	first    clauseRef // the clauses from here on, unless it is noClause
}

// AddClause adds a clause for good. Variables come into being as they are
// mentioned, and constants are allowed.
//
// A Theory or a brancher may call it during search, over frozen variables. If
// the clause is then unit it propagates, and if false it is a conflict.
func (s *Solver) AddClause(lits []cnf.Lit) {
	if s.searching {
		s.addDuringSearch(lits)
		return
	}
	var largest cnf.Lit
	for _, l := range lits {
		if l < 0 {
			panic("sat: invalid literal")
		}
		largest = max(largest, l)
	}
	if largest >= s.endLit() {
		s.growTo(largest.Var())
	}
	if s.removed.count > 0 {
		for _, l := range lits {
			if s.flags[l.Var()]&gone != 0 {
				s.Freeze(l.Var())
			}
		}
	}
	s.addAtRoot(lits)
}

// addAtRoot adds a clause that the proof already has, and leaves it pending.
func (s *Solver) addAtRoot(given []cnf.Lit) {
	lits, satisfied := s.normalize(given)
	if satisfied || s.refuted {
		return
	}
	if len(lits) < len(given) && len(lits) > 0 {
		s.proveClause(lits)
	}
	switch len(lits) {
	case 0:
		s.refute()
	case 1:
		s.assignUnit(lits[0])
	case 2:
		p := &s.pending
		p.binaries = append(withRoom(p.binaries, len(p.binaries)+2), lits[0], lits[1])
		s.stats.Binary++
	default:
		ref := s.newClause(lits)
		if s.pending.first == noClause {
			s.pending.first = ref
		}
	}
	if s.schedule.eliminate.rounds > 0 {
		s.flagAll(lits, gainedClause)
	}
}

// normalize returns lits without repeats and without literals that are false at
// the root, in s.clause, or reports that the clause always holds.
func (s *Solver) normalize(lits []cnf.Lit) (kept []cnf.Lit, satisfied bool) {
	kept = s.clause[:0]
	for _, l := range lits {
		if value := s.values[l]; value != Unassigned && s.info(l).level == 0 {
			satisfied = satisfied || value == True
		} else if !s.marks[l] {
			satisfied = satisfied || s.marks[l.Not()]
			s.marks[l] = true
			kept = append(kept, l)
		}
	}
	s.setMarks(kept, false)
	s.clause = kept
	return kept, satisfied
}

func (s *Solver) setMarks(lits []cnf.Lit, to bool) {
	for _, l := range lits {
		*at(s.marks, l) = to
	}
}

func (s *Solver) flagAll(lits []cnf.Lit, flags varFlags) {
	for _, l := range lits {
		*at(s.flags, l.Var()) |= flags
	}
}

// watchPending makes all that was added since the last propagation take part.
func (s *Solver) watchPending() {
	if int(s.ordered) < s.NumVars() || len(s.watches.lists) == 0 {
		s.orderNewVariables()
	}
	binaries, first := s.pending.binaries, s.pending.first
	if first == noClause {
		first = s.arena.end()
	}
	s.pending = pending{}
	if len(binaries)+int(s.arena.end()-first) > len(s.watches.pool)/2+len(s.values)/2 {
		extra := allocate[room](len(s.values))
		for _, l := range binaries {
			extra[l].binary++
		}
		for ref := range s.arena.from(first) {
			lits := s.arena.lits(ref)
			extra[lits[0]].long++
			extra[lits[1]].long++
		}
		s.watches.repack(extra)
	}
	for i := len(binaries) - 1; i >= 0; i-- {
		s.watches.addBinary(binaries[i], binaries[i^1])
	}
	for ref := range s.arena.from(first) {
		s.watch(ref)
	}
}

// newBinary adds and watches a binary clause. Learnt ones are kept for good.
func (s *Solver) newBinary(a, b cnf.Lit) {
	s.watches.addBinary(a, b)
	s.watches.addBinary(b, a)
	s.flags[a.Var()] |= gainedClause
	s.flags[b.Var()] |= gainedClause
	s.stats.Binary++
}

// newClause stores an irredundant clause, without watching it.
func (s *Solver) newClause(lits []cnf.Lit) clauseRef {
	s.stats.Clauses++
	return s.arena.add(lits)
}

// newLearnt stores and watches a redundant clause.
func (s *Solver) newLearnt(lits []cnf.Lit, glue int) clauseRef {
	ref := s.arena.add(lits)
	c := s.arena.header(ref)
	c.flags, c.glue, c.life = learnt, uint16(min(glue, math.MaxUint16)), fullLife
	s.arena.firstLearnt = min(s.arena.firstLearnt, ref)
	s.stats.Learnt++
	s.watch(ref)
	return ref
}

// deleteClause removes a clause from the formula and from the proof.
func (s *Solver) deleteClause(ref clauseRef) {
	s.proveDeletion(s.arena.lits(ref))
	s.discard(ref)
}

// discard marks a clause as dead. Its watches stay until the next compaction.
func (s *Solver) discard(ref clauseRef) {
	c := s.arena.header(ref)
	c.flags |= dead
	s.arena.firstDead = min(s.arena.firstDead, ref)
	if c.is(learnt) {
		s.stats.Learnt--
	} else {
		s.stats.Clauses--
		s.flagAll(s.arena.lits(ref), lostClause)
	}
}

// addDuringSearch adds a clause under the current assignment, without
// backtracking.
func (s *Solver) addDuringSearch(given []cnf.Lit) {
	for _, l := range given {
		if s.flags[l.Var()]&gone != 0 {
			panic("sat: a clause added during search has a variable that was not frozen")
		}
	}
	lits, satisfied := s.normalize(given)
	if satisfied {
		return
	}
	if len(lits) < 2 {
		// It must hold at the root, where the search goes as soon as it can.
		s.lemmas = append(s.lemmas, append(lits, cnf.False)[0])
		return
	}
	s.moveBestWatchesFirst(lits)
	why, reason, ref := byBinary, uint32(lits[1]), noClause
	if len(lits) == 2 {
		s.newBinary(lits[0], lits[1])
	} else {
		ref = s.newClause(lits)
		s.watch(ref)
		why, reason = byClause, uint32(ref)
	}
	switch {
	case s.value(lits[1]) != False || s.value(lits[0]) == True:
	case s.value(lits[0]) == Unassigned:
		s.assign(lits[0], s.level(), why, reason)
	default:
		s.raiseConflict(lits, ref)
	}
}

// moveBestWatchesFirst puts first the two literals that will be false for the
// shortest time.
func (s *Solver) moveBestWatchesFirst(lits []cnf.Lit) {
	rank := func(l cnf.Lit) int32 {
		if value := s.value(l); value != False {
			return math.MaxInt32 - 1 + int32(value)
		}
		return s.info(l).level
	}
	for i := range 2 {
		best := i
		for j := i + 1; j < len(lits); j++ {
			if rank(lits[j]) > rank(lits[best]) {
				best = j
			}
		}
		lits[i], lits[best] = lits[best], lits[i]
	}
}
