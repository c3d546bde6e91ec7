package sat

// Unit propagation with two watched literals (Moskewicz et al., DAC 2001). A
// clause can only become unit when a watched literal becomes false. A blocking
// literal in the watch (Chu, Harwood and Stuckey, 2009) shows most satisfied
// clauses without reading them, and the search for a new watch goes round from
// where it last ended (Gent, JAIR 2013).

import (
	"unsafe"

	"github.com/waggle-solver/waggle/cnf"
)

// conflict is a clause whose literals are all false.
type conflict struct {
	raised bool
	lits   []cnf.Lit // a copy
	ref    clauseRef // noClause if it is binary or comes from the theory
}

// raiseConflict records a conflict, unless one is already waiting.
func (s *Solver) raiseConflict(lits []cnf.Lit, ref clauseRef) {
	if c := &s.conflict; !c.raised {
		c.raised, c.lits, c.ref = true, append(c.lits[:0], lits...), ref
	}
}

// movedWatch is a watch on its way to the list of another literal.
type movedWatch struct {
	to, blocker cnf.Lit
	ref         clauseRef
}

// wordsPerTick is the number of words of a watch list that count as one tick.
const wordsPerTick = 32

// propagate runs the clauses to their fixpoint. It returns false after raising
// a conflict.
func (s *Solver) propagate() bool {
	start := s.propagated
	for s.propagated < len(s.trail) && !s.conflict.raised {
		falsified := at(s.trail, s.propagated).Not()
		s.propagated++
		if s.propagated < len(s.trail) {
			s.watches.prefetch(at(s.trail, s.propagated).Not())
		}
		list := at(s.watches.lists, falsified)
		s.ticks += 1 + int64((list.end-list.begin)/wordsPerTick)
		values, pool := s.values, s.watches.pool
		for i, end := list.begin, list.middle; i < end; i++ {
			other := *at(pool, i)
			if value := *at(values, other); value == Unassigned {
				s.assign(other, s.info(falsified).level, byBinary, uint32(falsified))
				s.ticks++
			} else if value == False {
				s.raiseConflict([]cnf.Lit{falsified, other}, noClause)
				break
			}
		}
		if list.middle != list.end && !s.conflict.raised {
			s.visitLongClauses(falsified, list)
		}
	}
	s.stats.Propagations += int64(s.propagated - start)
	return !s.conflict.raised
}

// visitLongClauses finds a new watch for each long clause that watches
// falsified, or propagates the clause. Its loop calls nothing, so that its
// variables can stay in registers; moved watches are delivered afterwards.
func (s *Solver) visitLongClauses(falsified cnf.Lit, list *watchList) {
	if n := int(list.end - list.middle); n > len(s.moved) {
		s.moved = extended(s.moved, n)
	}
	values, pool := s.values, s.watches.pool
	read, write, end := int(list.middle), int(list.middle), int(list.end)
	moved, failed := 0, noClause
	for read < end {
		blocker, word := *at(pool, read), *at(pool, read+1)
		*at(pool, write), *at(pool, write+1) = blocker, word
		read += watchWords
		write += watchWords
		if *at(values, blocker) == True {
			continue
		}
		s.ticks++
		ref := clauseRef(word)
		words, first := s.arena.words, int(ref)+headerWords
		other := *at(words, first) ^ *at(words, first+1) ^ falsified
		if *at(values, other) == True {
			*at(pool, write-watchWords) = other
			continue
		}
		c := (*clause)(unsafe.Pointer(at(words, ref)))
		resume, stop := first+int(c.resume), first+int(c.size)
		k := resume
		for k < stop && *at(values, *at(words, k)) == False {
			k++
		}
		if k == stop {
			for k, stop = first+2, resume; k < stop && *at(values, *at(words, k)) == False; {
				k++
			}
		}
		if k < stop {
			c.resume = uint32(k - first)
			replacement := *at(words, k)
			*at(words, first), *at(words, first+1), *at(words, k) = other, replacement, falsified
			*at(s.moved, moved) = movedWatch{replacement, other, ref}
			moved++
			write -= watchWords
			continue
		}
		if ref == s.ignored {
			continue
		}
		if *at(values, other) == False {
			failed = ref
			break
		}
		level := s.info(falsified).level
		if level != s.level() {
			for k := first + int(c.size) - 1; k >= first+2; k-- {
				level = max(level, s.info(*at(words, k)).level)
			}
		}
		s.assign(other, level, byClause, uint32(ref))
		s.ticks++
	}
	if failed != noClause {
		write += copy(pool[write:], pool[read:end])
		s.raiseConflict(s.arena.lits(failed), failed)
	}
	list.end = uint32(write)
	s.ticks += int64(moved)
	for _, m := range s.moved[:moved] {
		to := at(s.watches.lists, m.to)
		if to.end == to.limit {
			s.watches.makeRoom(m.to)
			pool = s.watches.pool
		}
		*at(pool, to.end), *at(pool, to.end+1) = m.blocker, cnf.Lit(m.ref)
		to.end += watchWords
	}
}

// propagateRoot propagates at the root, where a conflict is a refutation.
func (s *Solver) propagateRoot() bool {
	if !s.refuted && !s.propagate() {
		s.conflict.raised = false
		s.refute()
	}
	return !s.refuted
}
