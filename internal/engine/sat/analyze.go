package sat

// Conflict analysis (Marques-Silva and Sakallah, 1999; Zhang et al., 2001).
// Resolving the conflict with the reasons of its latest literals, until one
// literal of the conflict's level is left, gives a clause that propagates that
// literal's negation at an earlier level.

import "github.com/waggle-solver/waggle/cnf"

// mark is what the current analysis knows of a variable.
type mark uint8

const (
	seen      mark = 1 << iota // met while resolving
	removable                  // implied by the learnt clause's other literals
	poisoned                   // found not to be removable
	inBlock                    // met while shrinking the current level
)

// analysis is the scratch space of conflict analysis.
type analysis struct {
	learnt     []cnf.Lit // the asserting literal comes first
	seen       []cnf.Lit // literals marked seen
	tested     []cnf.Lit // literals marked removable or poisoned
	block      []cnf.Lit // literals marked inBlock
	levels     []int32   // the levels of learnt[1:]
	floor      int32     // the learnt clause covers the levels up to this: 1 if it has the selector
	sorter     sorter
	stamp      uint64
	binary     [1]cnf.Lit
	usedLearnt bool    // see decisionsBehind
	reasons    backoff // of bumpReasons

	explained       []explanation
	explanations    []cnf.Lit
	explanationSize average
}

// reasonFor returns the false literals that forced the variable of l. A long
// clause comes whole, with the forced literal. The reason of a binary clause
// lasts only until the next call.
func (s *Solver) reasonFor(l cnf.Lit) []cnf.Lit {
	info := s.info(l)
	switch info.cause {
	case byBinary:
		s.analysis.binary[0] = cnf.Lit(info.reason)
		return s.analysis.binary[:]
	case byClause:
		return s.arena.lits(clauseRef(info.reason))
	case byDecision:
		return nil
	default:
		return s.theoryReason(l.Var())
	}
}

// resolveConflict learns from the raised conflict and backtracks, or refutes
// the formula.
func (s *Solver) resolveConflict() {
	s.conflict.raised = false
	s.stats.Conflicts++
	level, count := s.highestLevel(s.conflict.lits)
	if level == 0 {
		s.refute()
		return
	}
	if count == 1 && s.conflict.ref != noClause {
		s.repairMissedImplication(s.conflict.ref, level)
		return
	}
	s.backtrack(level)
	if s.stable {
		s.rememberTrail()
	}
	s.deriveFirstUIP()
	glue := len(s.analysis.levels)
	s.restarts.observe(s.stable, glue)
	if s.observer != nil {
		s.observer(s.analysis.seen)
	}
	s.minimizeLearnt()
	s.bumpVariables()
	s.clearAnalysis()
	s.learn(glue)
}

// highestLevel returns the highest level among lits, and how many have it.
func (s *Solver) highestLevel(lits []cnf.Lit) (level int32, count int) {
	for _, l := range lits {
		if own := s.info(l).level; own > level {
			level, count = own, 1
		} else if own == level {
			count++
		}
	}
	return level, count
}

// repairMissedImplication handles a conflicting clause that was already unit
// below level: there is nothing to learn, only a literal to flip.
func (s *Solver) repairMissedImplication(ref clauseRef, level int32) {
	lits := s.arena.lits(ref)
	s.unwatch(ref)
	s.moveBestWatchesFirst(lits)
	s.watch(ref)
	unitLevel := s.info(lits[1]).level
	if s.theory != nil {
		level = unitLevel + 1
	}
	s.backtrack(level - 1)
	s.assign(lits[0], unitLevel, byClause, uint32(ref))
}

// deriveFirstUIP fills analysis.learnt, and notes its levels.
func (s *Solver) deriveFirstUIP() {
	a := &s.analysis
	a.learnt, a.floor = append(a.learnt[:0], noLit), 0
	level, vars := s.level(), s.vars
	if s.conflict.ref != noClause {
		s.noteUse(s.conflict.ref)
	}
	reason, open, position := s.conflict.lits, 0, len(s.trail)
	for {
		for _, l := range reason {
			info := at(vars, l.Var())
			if info.mark != 0 || info.level <= a.floor {
				continue
			}
			if info.level == 1 && level > 1 && s.pinned() {
				l, a.floor = s.selector.Not(), 1
				info = s.info(l)
			}
			info.mark = seen
			a.seen = append(a.seen, l)
			if info.level == level {
				open++
			} else {
				s.addToLearnt(l, info)
			}
		}
		var latest cnf.Lit
		var info *varInfo
		for {
			position--
			latest = s.trail[position]
			if info = at(vars, latest.Var()); info.mark != 0 && info.level == level {
				break
			}
		}
		if open--; open == 0 {
			a.learnt[0] = latest.Not()
			return
		}
		if info.cause == byClause {
			s.noteUse(clauseRef(info.reason))
		}
		reason = s.reasonFor(latest)
	}
}

func (s *Solver) addToLearnt(l cnf.Lit, info *varInfo) {
	a := &s.analysis
	a.learnt = append(a.learnt, l)
	f := at(s.frames, info.level)
	if f.count == 0 {
		a.levels = append(a.levels, info.level)
		f.earliest = info.position
	}
	f.count++
	f.earliest = min(f.earliest, info.position)
}

func (s *Solver) clearAnalysis() {
	a := &s.analysis
	for _, l := range a.seen {
		s.info(l).mark = 0
	}
	for _, l := range a.tested {
		s.info(l).mark = 0
	}
	for _, level := range a.levels {
		s.frames[level].count = 0
	}
	a.seen, a.tested, a.levels = a.seen[:0], a.tested[:0], a.levels[:0]
	s.forgetExplanations()
}

// learn stores analysis.learnt, whose second literal has the highest level of
// the rest, backtracks, and asserts the first.
func (s *Solver) learn(glue int) {
	lits := s.analysis.learnt
	s.proveClause(lits)
	if s.options.Export != nil {
		s.options.Export(lits, glue)
	}
	if s.learner != nil {
		s.learner.Learnt(lits)
	}
	if len(lits) == 1 {
		s.backtrack(s.backjumpLevel(0))
		s.assignUnit(lits[0])
		return
	}
	level := s.info(lits[1]).level
	s.backtrack(s.backjumpLevel(level))
	if len(lits) == 2 {
		s.newBinary(lits[0], lits[1])
		s.assign(lits[0], level, byBinary, uint32(lits[1]))
	} else {
		s.assign(lits[0], level, byClause, uint32(s.newLearnt(lits, glue)))
	}
}

// backjumpLevel returns where to go to assert a literal at level. A very long
// jump would throw away work that is mostly redone, so one step is taken
// instead. A theory is spared the trail out of order that this makes.
func (s *Solver) backjumpLevel(level int32) int32 {
	previous := s.level() - 1
	if previous-level >= s.tuning.LongestBackjump && s.theory == nil && s.uses(ChronologicalBacktracking) {
		return previous
	}
	return level
}
