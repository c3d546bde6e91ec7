package sat

// Failed-literal probing (Freeman, 1995): a literal whose propagation ends in a
// conflict is false. And transitive reduction of the binary implication graph
// (Heule, Järvisalo and Biere, SAT 2011): an edge that a longer path repeats
// only slows propagation down.

import "github.com/waggle-solver/waggle/cnf"

// nextInTurn advances a cursor that goes round the literals from one call of a
// step to the next.
func (s *Solver) nextInTurn(cursor *cnf.Lit) cnf.Lit {
	if *cursor++; *cursor < firstLit || *cursor >= s.endLit() {
		*cursor = firstLit
	}
	return *cursor
}

func (s *Solver) probe(limit effort) {
	// What a harmless literal implies is harmless too.
	harmless := make([]bool, s.endLit())
	for range s.endLit() - firstLit {
		l := s.nextInTurn(&s.schedule.probeCursor)
		if harmless[l] || !s.active(l.Var()) || len(s.watches.binaries(l.Not())) == 0 {
			continue
		}
		s.openLevel(l)
		if s.propagate() {
			for _, implied := range s.trail[s.rootSize():] {
				harmless[implied] = true
			}
			s.backtrack(0)
		} else {
			s.learnFailedLiteral()
		}
		if s.spent(limit) {
			return
		}
	}
}

// learnFailedLiteral fixes the negation of the last literal that the conflict
// of a probe hangs on, which gives at least as much as the probe's own.
func (s *Solver) learnFailedLiteral() {
	s.stats.Failed++
	s.conflict.raised = false
	if level, _ := s.highestLevel(s.conflict.lits); level == 0 {
		s.backtrack(0)
		s.refute()
		return
	}
	s.deriveFirstUIP()
	s.clearAnalysis()
	s.backtrack(0)
	s.addShort(s.analysis.learnt)
	s.propagateRoot()
}

func (s *Solver) reduceTransitively(limit effort) {
	var reached, direct []cnf.Lit
	for range s.endLit() - firstLit {
		from := s.nextInTurn(&s.schedule.transitiveCursor)
		if !s.active(from.Var()) || len(s.watches.binaries(from.Not())) < 2 {
			continue
		}
		// An edge is redundant if its end was reached from another's. Taking
		// the edges one by one keeps cycles from justifying themselves.
		direct = append(direct[:0], s.watches.binaries(from.Not())...)
		reached = append(reached[:0], from, from.Not())
		s.setMarks(reached, true)
		for _, to := range direct {
			if s.marks[to] {
				s.ticks += int64(len(direct) / wordsPerTick)
				s.deleteBinary(from.Not(), to)
			} else {
				reached = s.markImplied(reached, to, limit)
			}
		}
		s.setMarks(reached, false)
		if s.spent(limit) {
			return
		}
	}
}

// markImplied marks and appends start and the unmarked literals that it implies
// through binary clauses.
func (s *Solver) markImplied(reached []cnf.Lit, start cnf.Lit, limit effort) []cnf.Lit {
	s.marks[start] = true
	reached = append(reached, start)
	for next := len(reached) - 1; next < len(reached) && s.ticks < int64(limit); next++ {
		others := s.watches.binaries(reached[next].Not())
		s.ticks += 1 + int64(len(others)/16)
		for _, l := range others {
			if !*at(s.marks, l) {
				*at(s.marks, l) = true
				reached = append(reached, l)
			}
		}
	}
	return reached
}
