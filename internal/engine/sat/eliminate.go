package sat

// Bounded variable elimination (Eén and Biere, SAT 2005) replaces the clauses of
// a variable by their resolvents, if those are not many more. The allowed growth
// rises each time no variable is left to try (Nabeshima, Iwanuma and Inoue,
// 2015).

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
)

// eliminator is one round of subsumption and elimination. While it lasts, the
// long watches of a literal are all the irredundant clauses that it occurs in,
// dead ones included, with a signature in place of the blocking literal. Units
// are assigned but not propagated.
type eliminator struct {
	*Solver
	limit      effort
	counts     []int32 // by literal: live long clauses
	candidates heap    // cheapest first
	sides      [2]side // the clauses of the variable at hand, by its sign
	resolvents []cnf.Lit
	scratch    []cnf.Lit
	refs       []clauseRef
}

// side holds the clauses of one literal, without it and without false literals.
type side struct {
	clauses []antecedent
	lits    []cnf.Lit
}

type antecedent struct {
	lits []cnf.Lit
	gate bool // part of the variable's definition
}

func (s *Solver) eliminateRounds(searched int64) {
	const rounds = 2
	limit := s.allow(s.tuning.EliminateShare, searched)
	if s.schedule.eliminate.rounds == 0 {
		limit += effort(firstEliminationPasses * s.formulaTicks())
	}
	for range rounds {
		if s.spent(limit) {
			return
		}
		if complete := s.eliminateRound(limit); complete && s.schedule.growth < s.tuning.MostGrowth {
			s.schedule.growth = max(1, 2*s.schedule.growth)
			for v := range s.flags {
				s.flags[v] |= lostClause
			}
		} else if complete {
			return
		}
	}
}

// firstEliminationPasses is the extra effort of the first round, which has the
// most to gain, in passes over the formula.
const firstEliminationPasses = 50

// eliminateRound reports whether it tried every variable worth trying.
func (s *Solver) eliminateRound(limit effort) (complete bool) {
	e := &eliminator{Solver: s, limit: limit}
	e.connect()
	if s.uses(Subsumption) {
		e.subsume(effort(s.ticks + (int64(limit)-s.ticks)/2))
	}
	complete = !s.uses(Elimination) || e.eliminateCandidates()
	for ref, c := range s.arena.from(s.arena.firstLearnt) {
		if c.is(learnt) && slices.ContainsFunc(s.arena.lits(ref), s.isGone) {
			s.deleteClause(ref)
		}
	}
	s.compactFrom(firstClause)
	s.watches.repack(nil)
	s.cleanRoot()
	return complete
}

func (s *Solver) isGone(l cnf.Lit) bool { return *at(s.flags, l.Var())&gone != 0 }

// connect turns the watch lists into occurrence lists.
func (e *eliminator) connect() {
	e.watches.dropLongFrom(firstClause)
	e.counts = make([]int32, e.endLit())
	sizes := make([]room, e.endLit())
	for ref, c := range e.arena.all() {
		if !c.is(learnt) {
			for _, l := range e.arena.lits(ref) {
				sizes[l].long++
			}
		}
	}
	e.watches.repack(sizes)
	for ref, c := range e.arena.all() {
		if !c.is(learnt) {
			e.connectClause(ref)
		}
	}
}

func (e *eliminator) connectClause(ref clauseRef) {
	lits := e.arena.lits(ref)
	signature := signatureOf(lits)
	for _, l := range lits {
		e.watches.addLong(l, cnf.Lit(signature), ref)
		e.counts[l]++
	}
}

// occurrences returns the live long clauses of l, until its next call.
func (e *eliminator) occurrences(l cnf.Lit) []clauseRef {
	e.refs = e.refs[:0]
	list, pool := &e.watches.lists[l], e.watches.pool
	kept := list.middle
	for i := list.middle; i < list.end; i += watchWords {
		if ref := clauseRef(pool[i+1]); !e.arena.header(ref).is(dead) {
			e.refs = append(e.refs, ref)
			pool[kept], pool[kept+1] = pool[i], pool[i+1]
			kept += watchWords
		}
	}
	e.ticks += 1 + int64((list.end-list.middle)/watchWords)
	list.end = kept
	return e.refs
}

func (e *eliminator) count(l cnf.Lit) int { return int(e.counts[l]) + len(e.watches.binaries(l)) }

// reconsider queues the variable of l, by the number of its resolutions.
func (e *eliminator) reconsider(l cnf.Lit) {
	v := l.Var()
	e.flags[v] |= lostClause
	if e.candidates.places == nil || !e.active(v) || e.flags[v]&frozen != 0 {
		return
	}
	positive, negative := float64(e.count(l)), float64(e.count(l.Not()))
	e.candidates.setScore(v, -(positive*negative + positive + negative))
	if !e.candidates.contains(v) {
		e.candidates.push(v)
	}
}

// uncount notes that a long clause no longer has lits.
func (e *eliminator) uncount(lits ...cnf.Lit) {
	for _, l := range lits {
		e.counts[l]--
		e.reconsider(l)
	}
}

func (e *eliminator) delete(ref clauseRef) {
	e.deleteClause(ref)
	e.uncount(e.arena.lits(ref)...)
}

func (e *eliminator) eliminateCandidates() (complete bool) {
	e.candidates.growTo(cnf.Var(e.NumVars()))
	for l := firstLit; l < e.endLit(); l += 2 {
		if e.flags[l.Var()]&lostClause != 0 {
			e.reconsider(l)
		}
	}
	for !e.candidates.empty() {
		if e.spent(e.limit) {
			return false
		}
		v := e.candidates.pop()
		e.flags[v] &^= lostClause
		if e.active(v) {
			e.tryToEliminate(v.Lit())
		}
	}
	return true
}

func (e *eliminator) tryToEliminate(pivot cnf.Lit) {
	if e.count(pivot) > e.count(pivot.Not()) {
		pivot = pivot.Not()
	}
	if e.count(pivot) > 0 && e.count(pivot)+e.count(pivot.Not()) > e.tuning.MostOccurrences {
		return
	}
	e.gather(&e.sides[0], pivot)
	e.gather(&e.sides[1], pivot.Not())
	defined := e.findGate()
	if !e.resolve(defined) {
		return
	}
	e.stats.Eliminated++
	if defined {
		e.stats.Gates++
	}
	e.remove(pivot, e.setAside)
	firstNew := e.arena.end()
	for rest := e.resolvents; len(rest) > 0 && !e.refuted; {
		end := slices.Index(rest, noLit)
		e.addResolvent(rest[:end])
		rest = rest[end+1:]
	}
	if e.uses(Subsumption) {
		for ref := range e.arena.from(firstNew) {
			e.subsumeWith(ref)
		}
	}
}

func (e *eliminator) gather(side *side, pivot cnf.Lit) {
	side.clauses, side.lits = side.clauses[:0], side.lits[:0]
	add := func(lits []cnf.Lit) {
		e.ticks += int64(len(lits) / 16) // beyond the visit to the clause
		start := len(side.lits)
		for _, l := range lits {
			if value := e.value(l); value == True {
				return
			} else if value == Unassigned && l != pivot {
				side.lits = append(side.lits, l)
			}
		}
		side.clauses = append(side.clauses, antecedent{lits: side.lits[start:]})
	}
	binaries := e.watches.binaries(pivot)
	e.ticks += int64(len(binaries) / 4)
	for i := range binaries {
		add(binaries[i : i+1])
	}
	for _, ref := range e.occurrences(pivot) {
		add(e.arena.lits(ref))
	}
}

// resolve fills resolvents, and reports whether they are within the bounds. If
// the variable is defined by a gate, two clauses outside it need no resolvent.
func (e *eliminator) resolve(defined bool) bool {
	e.resolvents = e.resolvents[:0]
	left := len(e.sides[0].clauses) + len(e.sides[1].clauses) + e.schedule.growth
	for _, first := range e.sides[0].clauses {
		e.setMarks(first.lits, true)
		e.ticks += 1 + int64(len(e.sides[1].clauses)/2)
		for _, second := range e.sides[1].clauses {
			if defined && !first.gate && !second.gate {
				continue
			}
			if size, ok := e.appendResolvent(first.lits, second.lits); ok {
				if left--; left < 0 || size > e.tuning.LongestResolvent {
					e.setMarks(first.lits, false)
					return false
				}
			}
		}
		e.setMarks(first.lits, false)
	}
	return true
}

// appendResolvent appends the union of marked and other unless it always holds.
func (e *eliminator) appendResolvent(marked, other []cnf.Lit) (size int, ok bool) {
	out := e.resolvents
	for _, l := range other {
		if *at(e.marks, l.Not()) {
			return 0, false
		}
		if !*at(e.marks, l) {
			out = append(out, l)
		}
	}
	out = append(out, marked...)
	size = len(out) - len(e.resolvents)
	e.resolvents = append(out, noLit)
	return size, true
}

// setAside moves the clauses of pivot out of the formula, but not the proof.
func (e *eliminator) setAside(pivot cnf.Lit) {
	for _, other := range e.watches.binaries(pivot) {
		e.removed.keep(pivot, other)
		e.ticks += 1 + int64(len(e.watches.binaries(other))/wordsPerTick)
		e.watches.removeBinary(other, pivot)
		e.stats.Binary--
		e.reconsider(other)
	}
	e.watches.lists[pivot].begin = e.watches.lists[pivot].middle
	for _, ref := range e.occurrences(pivot) {
		e.removed.keep(pivot, e.arena.lits(ref)...)
		e.discard(ref)
		e.uncount(e.arena.lits(ref)...)
	}
}

func (e *eliminator) addResolvent(resolvent []cnf.Lit) {
	lits, satisfied := e.normalize(resolvent)
	if satisfied || len(lits) == 2 && e.hasBinary(lits[0], lits[1]) {
		return
	}
	e.ticks += int64(len(lits))
	if len(lits) < 3 {
		e.addShort(lits)
	} else {
		e.proveClause(lits)
		e.flagAll(lits, gainedClause)
		e.connectClause(e.newClause(lits))
	}
	for _, l := range lits {
		if e.candidates.contains(l.Var()) {
			e.reconsider(l)
		}
	}
}

func (e *eliminator) hasBinary(a, b cnf.Lit) bool {
	if len(e.watches.binaries(a)) > len(e.watches.binaries(b)) {
		a, b = b, a
	}
	e.ticks += int64(len(e.watches.binaries(a)) / wordsPerTick)
	return slices.Contains(e.watches.binaries(a), b)
}
