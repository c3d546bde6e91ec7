package sat

import "github.com/waggle-solver/waggle/cnf"

// frame is one decision level.
type frame struct {
	start    int32   // the length of the trail before the decision
	decision cnf.Lit // noLit for an assumption that already held
	// For conflict analysis.
	count    int32  // literals of this level in the learnt clause
	earliest int32  // the least trail position among them
	cursor   int32  // see sortLearntByLevel
	stamp    uint64 // see countLevels
}

func (s *Solver) level() int32 { return int32(len(s.frames) - 1) }

// rootSize returns the length of the trail before the first decision.
func (s *Solver) rootSize() int {
	if len(s.frames) > 1 {
		return int(s.frames[1].start)
	}
	return len(s.trail)
}

func (s *Solver) assign(l cnf.Lit, level int32, why cause, reason uint32) {
	n := len(s.trail)
	*at(s.values, l), *at(s.values, l^1) = True, False
	*at(s.vars, l>>1) = varInfo{level: level, position: int32(n), reason: reason, cause: why}
	s.trail = s.trail[:n+1]
	s.trail[n] = l
}

func (s *Solver) assignUnit(l cnf.Lit) { s.assign(l, 0, byDecision, 0) }

// openLevel starts a decision level with l, or an empty one for noLit.
func (s *Solver) openLevel(l cnf.Lit) {
	s.frames = append(s.frames, frame{start: int32(len(s.trail)), decision: l})
	if l != noLit {
		s.assign(l, s.level(), byDecision, 0)
	}
}

// backtrack undoes the assignments above level. After chronological
// backtracking (Nadel and Ryvchin, SAT 2018) literals of lower levels may lie
// among them; those stay, and are propagated again.
func (s *Solver) backtrack(level int32) {
	if level >= s.level() {
		return
	}
	start := int(s.frames[level+1].start)
	kept := start
	values, vars, trail := s.values, s.vars, s.trail
	for _, l := range trail[start:] {
		v := l.Var()
		if info := at(vars, v); info.level <= level {
			info.position = int32(kept)
			*at(trail, kept) = l
			kept++
			continue
		}
		*at(values, l), *at(values, l^1) = Unassigned, Unassigned
		if s.probing {
			continue // the heuristics never saw it assigned
		}
		*at(s.phases.saved, v) = phaseOf(l)
		if !s.stable {
			s.queue.unassigned(v)
		} else if !s.heap.contains(v) {
			s.heap.push(v)
		}
	}
	if s.favourites.count > 0 {
		s.favourites.rewind()
	}
	s.trail = trail[:kept]
	s.propagated = min(s.propagated, start)
	s.frames = s.frames[:level+1]
	if s.theory != nil && !s.probing {
		s.theory.Backtrack(int(level))
	}
}
