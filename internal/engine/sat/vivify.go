package sat

// Vivification (Piette, Hamadi and Saïs, ECAI 2008; Luo et al., IJCAI 2017)
// falsifies the literals of a clause one by one and propagates the other
// clauses. If a conflict comes early, or a literal gets a value, part of the
// clause is enough. Candidates are sorted to share their first decisions.

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
)

// candidate is a clause with its literals in the order they are to be decided,
// each under a key that is lower for literals common among the candidates.
type candidate struct {
	ref  clauseRef
	lits []keyed
}

func (s *Solver) vivify(searched int64) {
	s.updateTiers()
	first, second := s.tiers.first, s.tiers.second
	groups := [...]struct {
		share float64
		holds func(*clause) bool
	}{
		{0.3, func(c *clause) bool { return c.is(learnt) && c.glue <= first }},
		{0.35, func(c *clause) bool { return c.is(learnt) && c.glue > first && c.glue <= second }},
		{0.1, func(c *clause) bool { return c.is(learnt) && c.glue > second && c.life >= fullLife-1 }},
		{0.25, func(c *clause) bool { return !c.is(learnt) }},
	}
	var unused int64
	for _, group := range groups {
		limit := s.allow(s.tuning.VivifyShare*group.share, searched) + effort(unused)
		for _, c := range s.vivifyCandidates(group.holds, int64(limit)-s.ticks) {
			if s.spent(limit) {
				break
			}
			s.vivifyClause(c)
		}
		s.backtrack(0)
		unused = max(0, int64(limit)-s.ticks)
	}
}

// vivifyCandidates returns about as many of a group's clauses as ticks can pay
// for. A clause gets a second turn only when all have had their first.
func (s *Solver) vivifyCandidates(holds func(*clause) bool, ticks int64) []candidate {
	const leastTicksPerLiteral = 16
	var fresh, tried []clauseRef
	left := ticks / leastTicksPerLiteral
	for ref, c := range s.arena.all() {
		if left <= 0 {
			break
		}
		if holds(c) && c.is(vivified) {
			tried = append(tried, ref)
		} else if holds(c) {
			fresh = append(fresh, ref)
			left -= int64(c.size)
		}
	}
	if len(fresh) == 0 {
		for _, ref := range tried {
			s.arena.header(ref).flags &^= vivified
		}
		return nil
	}
	counts, total := make([]uint32, s.endLit()), 0
	for _, ref := range fresh {
		for _, l := range s.arena.lits(ref) {
			counts[l]++
			total++
		}
	}
	s.ticks += int64(total)
	candidates, lits := make([]candidate, len(fresh)), make([]keyed, 0, total)
	for i, ref := range fresh {
		start := len(lits)
		for _, l := range s.arena.lits(ref) {
			lits = append(lits, withKey(^counts[l], l))
		}
		slices.Sort(lits[start:])
		candidates[i] = candidate{ref, lits[start:]}
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return slices.Compare(a.lits, b.lits) })
	return candidates
}

func (s *Solver) vivifyClause(c candidate) {
	header := s.arena.header(c.ref)
	header.flags |= vivified
	lits := s.arena.lits(c.ref)
	if slices.ContainsFunc(lits, func(l cnf.Lit) bool { return s.Fixed(l) == True }) {
		return
	}
	if info := s.forcedBy(c.ref); info != nil {
		s.backtrack(info.level - 1)
	}
	s.ignored = c.ref
	implied := s.falsify(c.lits)
	s.ignored = noClause
	switch {
	case s.conflict.raised:
		s.conflict.raised = false
		s.vivifyImplied(c.ref, s.conflict.ref, s.conflict.lits, noLit)
	case implied != noLit:
		reason := noClause
		if info := s.info(implied); info.cause == byClause {
			reason = clauseRef(info.reason)
		}
		s.clause = append(append(s.clause[:0], s.reasonFor(implied)...), implied)
		s.vivifyImplied(c.ref, reason, s.clause, implied)
	case int(s.level()) < len(lits):
		s.shortenTo(c.ref, s.negatedDecisionsBehind(lits))
	default:
		s.tryWithoutLast(c.ref)
	}
}

// falsify decides the negations of lits, keeping the levels that do so already,
// until a conflict is raised or one of lits is true, which it returns.
func (s *Solver) falsify(lits []keyed) (implied cnf.Lit) {
	level := int32(0)
	for _, item := range lits {
		l := cnf.Lit(item.payload())
		if s.value(l) != Unassigned && s.info(l).level <= level {
			if s.value(l) == False {
				continue
			}
			s.backtrack(level)
			return l
		}
		if level++; level <= s.level() && s.frames[level].decision == l.Not() {
			continue
		}
		s.backtrack(level - 1)
		s.openLevel(l.Not())
		if !s.propagate() {
			return noLit
		}
	}
	s.backtrack(level)
	return noLit
}

// vivifyImplied handles a clause that the others imply. The last step was the
// clause with lastLits: a conflict, or the reason of the true literal implied.
func (s *Solver) vivifyImplied(ref, last clauseRef, lastLits []cnf.Lit, implied cnf.Lit) {
	c := s.arena.header(ref)
	lits := s.arena.lits(ref)
	s.setMarks(lits, true)
	subsumed := !slices.ContainsFunc(lastLits, func(l cnf.Lit) bool { return !s.marks[l] })
	s.setMarks(lits, false)

	var shorter []cnf.Lit
	if !subsumed {
		shorter = s.negatedDecisionsBehind(lastLits)
		if implied != noLit {
			shorter = append(shorter, implied)
		}
	}
	usedLearnt := s.analysis.usedLearnt || last != noClause && s.arena.header(last).is(learnt)
	if implied == noLit {
		s.backtrack(s.level() - 1)
	}
	switch {
	case subsumed:
		s.inherit(last, c)
	case len(shorter) < len(lits):
		s.shortenTo(ref, shorter)
		return
	case c.is(learnt) || usedLearnt:
		return // it is a useful shortcut, or what implies it may be forgotten
	}
	s.stats.Vivified++
	s.unwatch(ref)
	s.deleteClause(ref)
}

// inherit gives heir the standing of a clause that it subsumes.
func (s *Solver) inherit(heir clauseRef, subsumed *clause) {
	if heir == noClause {
		return
	}
	c := s.arena.header(heir)
	switch {
	case subsumed.is(learnt):
		c.glue, c.life = min(c.glue, subsumed.glue), max(c.life, subsumed.life)
	case c.is(learnt):
		c.flags &^= learnt
		s.stats.Learnt--
		s.stats.Clauses++
		s.flagAll(s.arena.lits(heir), gainedClause)
	}
}

// negatedDecisionsBehind returns a clause in analysis.learnt.
func (s *Solver) negatedDecisionsBehind(lits []cnf.Lit) []cnf.Lit {
	clause := s.decisionsBehind(s.analysis.learnt[:0], lits...)
	s.clearAnalysis()
	for i, l := range clause {
		clause[i] = l.Not()
	}
	s.analysis.learnt = clause
	return clause
}

// tryWithoutLast is for a clause whose literals have all been decided false. If
// making the last one true instead is a conflict, the clause can do without it.
func (s *Solver) tryWithoutLast(ref clauseRef) {
	level := s.level() - 1
	last := s.frames[level+1].decision.Not()
	s.backtrack(level)
	s.openLevel(last)
	consistent := s.propagate()
	s.conflict.raised = false
	s.backtrack(level)
	if !consistent {
		shorter := s.analysis.learnt[:0]
		for _, f := range s.frames[1:] {
			shorter = append(shorter, f.decision.Not())
		}
		s.analysis.learnt = shorter
		s.shortenTo(ref, shorter)
	}
}

// shortenTo rewrites a watched clause to some of its literals, keeping the
// levels on which two of those are still unassigned.
func (s *Solver) shortenTo(ref clauseRef, lits []cnf.Lit) {
	s.stats.Vivified++
	level := int32(0)
	if len(lits) > 1 {
		s.moveBestWatchesFirst(lits)
		level = s.level()
		for _, l := range lits[:2] {
			if s.value(l) != Unassigned {
				level = min(level, s.info(l).level-1)
			}
		}
	}
	s.backtrack(level)
	s.unwatch(ref)
	if s.rewrite(ref, lits) {
		s.watch(ref)
	} else if len(lits) == 1 {
		s.propagateRoot()
	}
}
