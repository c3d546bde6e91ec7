package sat

// Two ways to shorten a learnt clause without adding levels to it. Minimisation
// (Sörensson and Biere, SAT 2009) drops a literal whose reasons all lead back
// into the clause. Shrinking (Fleury and Biere, SAT 2021) replaces all literals
// of one level by a single one that implies them.

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
)

const maxMinimizeDepth = 200

// minimizeLearnt shortens analysis.learnt, and sorts it by descending level.
func (s *Solver) minimizeLearnt() {
	a := &s.analysis
	s.sortLearntByLevel()
	kept, rest := a.learnt[:1], a.learnt[1:]
	for len(rest) > 0 {
		f := at(s.frames, s.info(rest[0]).level)
		block := rest[:f.count]
		rest = rest[f.count:]
		if len(block) == 1 {
			kept = append(kept, block[0])
		} else if uip := s.shrinkBlock(block); uip != noLit {
			kept = append(kept, uip)
		} else {
			kept = s.appendNeeded(kept, block)
		}
	}
	a.learnt = kept
}

// sortLearntByLevel is a counting sort, as the frames hold the counts already.
func (s *Solver) sortLearntByLevel() {
	a := &s.analysis
	slices.Sort(a.levels)
	end := int32(len(a.learnt))
	for _, level := range a.levels {
		f := at(s.frames, level)
		end -= f.count
		f.cursor = end
	}
	a.block = append(a.block[:0], a.learnt[1:]...)
	for _, l := range a.block {
		f := at(s.frames, s.info(l).level)
		a.learnt[f.cursor] = l
		f.cursor++
	}
}

// appendNeeded appends the literals of block that the clause cannot do without.
func (s *Solver) appendNeeded(kept, block []cnf.Lit) []cnf.Lit {
	for _, l := range block {
		info := s.info(l)
		if info.position == at(s.frames, info.level).earliest || !s.reasonIsImplied(l, 0) {
			kept = append(kept, l)
		}
	}
	return kept
}

// reasonIsImplied reports whether the variable of l was forced by literals that
// the learnt clause implies.
func (s *Solver) reasonIsImplied(l cnf.Lit, depth int) bool {
	switch info := s.info(l); info.cause {
	case byDecision:
		return false
	case byBinary:
		return s.isImplied(cnf.Lit(info.reason), depth+1)
	default:
		if s.costlyToExplain(info) {
			return false
		}
		s.ticks++
		for _, other := range s.reasonFor(l) {
			info := s.info(other)
			if info.mark&(seen|removable) == 0 && other != l.Not() && !s.isImplied(other, depth+1) {
				return false
			}
		}
		return true
	}
}

// isImplied reports whether l, which is false at a level below the conflict's,
// is false whenever the learnt clause is.
func (s *Solver) isImplied(l cnf.Lit, depth int) bool {
	info := s.info(l)
	if info.level <= s.analysis.floor || info.mark&(seen|removable) != 0 {
		return true
	}
	f := at(s.frames, info.level)
	if info.mark&poisoned != 0 || f.count == 0 || info.position < f.earliest || depth > maxMinimizeDepth {
		return false
	}
	implied := s.reasonIsImplied(l, depth)
	if implied {
		info.mark |= removable
	} else {
		info.mark |= poisoned
	}
	s.analysis.tested = append(s.analysis.tested, l)
	return implied
}

// shrinkBlock returns one false literal that can stand for block, the learnt
// clause's literals of one level, or noLit.
func (s *Solver) shrinkBlock(block []cnf.Lit) cnf.Lit {
	if !s.uses(Shrinking) {
		return noLit
	}
	a := &s.analysis
	a.block = append(a.block[:0], block...)
	position := int32(0)
	for _, l := range block {
		info := s.info(l)
		info.mark |= inBlock
		position = max(position, info.position)
	}
	uip := s.findBlockUIP(s.info(block[0]).level, position)
	for _, l := range a.block {
		s.info(l).mark &^= inBlock
	}
	if uip != noLit && s.info(uip).mark&seen == 0 {
		s.info(uip).mark |= seen
		a.seen = append(a.seen, uip)
	}
	return uip
}

// findBlockUIP resolves the literals marked inBlock from position down, as long
// as that brings in nothing new from lower levels.
func (s *Solver) findBlockUIP(level, position int32) cnf.Lit {
	a := &s.analysis
	for resolved := 0; ; position-- {
		l := *at(s.trail, position)
		if s.info(l).mark&inBlock == 0 {
			continue
		}
		if resolved++; resolved == len(a.block) {
			return l.Not()
		}
		if info := s.info(l); s.costlyToExplain(info) {
			return noLit
		} else if info.cause != byBinary {
			s.ticks++
		}
		for _, other := range s.reasonFor(l) {
			if info := s.info(other); info.level != level {
				if !s.isImplied(other, 1) {
					return noLit
				}
			} else if info.mark&inBlock == 0 {
				info.mark |= inBlock
				a.block = append(a.block, other)
			}
		}
	}
}
