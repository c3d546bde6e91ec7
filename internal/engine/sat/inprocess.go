package sat

// Inprocessing (Järvisalo, Heule and Biere, IJCAR 2012) simplifies the formula
// between stretches of search. Each step may spend a share of the ticks that
// the search spent, so an easy formula pays for none of it. All steps keep the
// solutions over the variables that remain, so they are sound beside a theory,
// later clauses and clauses from other solvers.

import (
	"math"

	"github.com/waggle-solver/waggle/cnf"
)

// effort is the tick count at which a step must stop.
type effort int64

func (s *Solver) allow(share float64, searched int64) effort {
	return effort(s.ticks + max(int64(share*float64(searched)), s.tuning.LeastEffort))
}

func (s *Solver) spent(e effort) bool { return s.ticks >= int64(e) || s.refuted || s.Interrupted() }

// formulaTicks estimates the cost of one pass over the whole formula.
func (s *Solver) formulaTicks() int64 {
	return s.stats.Clauses + s.stats.Learnt + s.stats.Binary/2 + int64(len(s.vars))
}

// periodic is when a step that passes over the whole formula last ran.
type periodic struct {
	due         int64 // conflicts
	rounds      int64
	searchTicks int64
}

// isDue also waits until the search has cost several such passes.
func (s *Solver) isDue(p *periodic, passes int64) bool {
	return s.stats.Conflicts >= p.due && (s.options.Stress || s.searchTicks()-p.searchTicks >= passes*s.formulaTicks())
}

// inprocess runs step at the root, giving it the ticks searched since it last
// ran.
func (s *Solver) inprocess(p *periodic, step func(searched int64)) {
	s.backtrack(0)
	if !s.propagateRoot() {
		return
	}
	searched, before := s.searchTicks()-p.searchTicks, s.ticks
	s.probing = true
	if s.cleanRoot() {
		step(searched)
	}
	s.probing = false
	s.schedule.inprocessingTicks += s.ticks - before
	p.searchTicks = s.searchTicks()
	p.rounds++
}

// probeRound runs the steps that work by propagation.
func (s *Solver) probeRound(searched int64) {
	steps := [...]struct {
		technique Technique
		run       func()
	}{
		{Substitution, s.substitute},
		{Probing, func() { s.probe(s.allow(s.tuning.ProbeShare, searched)) }},
		{Vivification, func() { s.vivify(searched) }},
		{Probing, func() { s.reduceTransitively(s.allow(s.tuning.TransitiveShare, searched)) }},
	}
	for _, step := range steps {
		if s.uses(step.technique) && !s.refuted && !s.Interrupted() {
			step.run()
		}
	}
	s.cleanRoot()
}

// sizeFactor stretches the intervals for formulas with many clauses a variable.
func (s *Solver) sizeFactor() float64 {
	open := max(1, s.NumVars()-s.rootSize()-s.removed.count)
	f := math.Log10(float64(s.stats.Clauses+s.stats.Binary)/float64(open) + 9)
	return f * f
}

// cleanRoot propagates the root's literals and takes them out of the clauses.
// It returns false if the formula is refuted.
func (s *Solver) cleanRoot() bool {
	s.compact()
	for s.propagateRoot() && s.rootClean < len(s.trail) {
		fixed := s.trail[s.rootClean:]
		s.rootClean = len(s.trail)
		s.dropBinariesOf(fixed, func(a, b cnf.Lit) { s.proveDeletion([]cnf.Lit{a, b}) })
		for ref := range s.arena.all() {
			s.cleanClause(ref)
		}
		s.compact()
	}
	return !s.refuted
}

func (s *Solver) cleanClause(ref clauseRef) {
	old := s.arena.lits(ref)
	for _, l := range old {
		if s.value(l) == Unassigned {
			continue
		}
		if lits, satisfied := s.normalize(old); satisfied {
			s.deleteClause(ref)
		} else {
			s.rewrite(ref, lits)
		}
		return
	}
}

// dropBinariesOf removes every binary clause that has the variable of one of
// lits, and shows each to dropped, which must not add a clause.
func (s *Solver) dropBinariesOf(lits []cnf.Lit, dropped func(a, b cnf.Lit)) {
	var neighbours []cnf.Lit
	leaving := func(l cnf.Lit) bool { return s.info(l).mark != 0 }
	for _, l := range lits {
		s.info(l).mark = seen
	}
	for _, l := range lits {
		for _, a := range [2]cnf.Lit{l, l.Not()} {
			for _, b := range s.watches.binaries(a) {
				if !leaving(b) && !s.marks[b] {
					s.marks[b] = true
					neighbours = append(neighbours, b)
				}
				if !leaving(b) || a < b {
					s.stats.Binary--
					dropped(a, b)
				}
			}
			s.watches.lists[a].begin = s.watches.lists[a].middle
		}
	}
	for _, l := range neighbours {
		s.watches.filterBinaries(l, func(other cnf.Lit) bool { return !leaving(other) })
	}
	s.setMarks(neighbours, false)
	s.flagAll(neighbours, lostClause)
	for _, l := range lits {
		s.info(l).mark = 0
	}
}

// rewrite replaces a clause by lits, which follow from the formula, are
// unassigned, and are no more than it had. It reports whether the clause is
// still in the arena. The watches are the caller's to mend, or compact's.
func (s *Solver) rewrite(ref clauseRef, lits []cnf.Lit) bool {
	if len(lits) < 3 {
		s.addShort(lits)
		s.deleteClause(ref)
		return false
	}
	old := s.arena.lits(ref)
	s.proveClause(lits)
	s.proveDeletion(old)
	if !s.arena.header(ref).is(learnt) {
		s.flagAll(old, lostClause)
		s.flagAll(lits, gainedClause)
	}
	copy(old, lits)
	s.arena.truncate(ref, len(lits))
	s.arena.firstDead = min(s.arena.firstDead, ref)
	return true
}

// addShort adds a derived clause of at most two unassigned literals.
func (s *Solver) addShort(lits []cnf.Lit) {
	switch len(lits) {
	case 0:
		s.refute()
	case 1:
		s.proveClause(lits)
		s.assignUnit(lits[0])
	default:
		s.proveClause(lits)
		s.newBinary(lits[0], lits[1])
	}
}

// deleteBinary removes a binary clause from the formula and from the proof.
func (s *Solver) deleteBinary(a, b cnf.Lit) {
	s.watches.removeBinary(a, b)
	s.watches.removeBinary(b, a)
	s.forgetBinary(a, b)
}

// forgetBinary does the bookkeeping for a binary clause whose watches are gone.
func (s *Solver) forgetBinary(a, b cnf.Lit) {
	lits := [2]cnf.Lit{a, b}
	s.proveDeletion(lits[:])
	s.flagAll(lits[:], lostClause)
	s.stats.Binary--
}
