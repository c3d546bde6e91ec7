package sat

// Learnt clauses are kept by their glue, the number of decision levels they
// span (Audemard and Simon, IJCAI 2009), in three tiers (Oh, SAT 2015). The
// bounds of the tiers follow the glue of the clauses that conflicts really use.

import (
	"math"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
)

// fullLife is how many reductions a clause of the first tier survives unused.
const fullLife = 31

type tiers struct {
	uses   [2][64]int64 // by mode, then by glue
	first  uint16       // clauses up to this glue make half of all uses
	second uint16       // and up to this, nine tenths
}

func (t *tiers) init() { t.first, t.second = 2, 6 }

func (s *Solver) glueUses() *[64]int64 {
	if s.stable {
		return &s.tiers.uses[1]
	}
	return &s.tiers.uses[0]
}

func (s *Solver) updateTiers() {
	var total, sum int64
	uses := s.glueUses()
	for _, n := range uses {
		total += n
	}
	for glue, n := range uses {
		if 2*sum < total {
			s.tiers.first = uint16(glue)
		}
		if 10*sum < 9*total {
			s.tiers.second = uint16(glue)
		}
		sum += n
	}
}

// noteUse records that a clause took part in a conflict.
func (s *Solver) noteUse(ref clauseRef) {
	s.ticks++
	c := s.arena.header(ref)
	if !c.is(learnt) {
		return
	}
	c.life = fullLife
	if c.glue > 1 {
		c.glue = uint16(max(s.countLevels(s.arena.lits(ref), int(c.glue)+1), 2) - 1)
	}
	s.glueUses()[min(c.glue, 63)]++
}

// countLevels returns the number of levels among lits, or limit if it is less.
func (s *Solver) countLevels(lits []cnf.Lit, limit int) int {
	s.analysis.stamp++
	stamp, count := s.analysis.stamp, 0
	for _, l := range lits {
		if f := at(s.frames, s.info(l).level); f.stamp != stamp {
			f.stamp = stamp
			if count++; count == limit {
				break
			}
		}
	}
	return count
}

// reduce forgets the least promising learnt clauses. When memory is short it
// protects no tier, and comes again soon.
func (s *Solver) reduce() {
	short := s.memory.Near()
	s.stats.Reductions++
	s.updateTiers()
	candidates := &s.analysis.sorter
	candidates.reset()
	retiring, holdsAtRoot := s.selector != noLit, func(l cnf.Lit) bool { return s.Fixed(l) == True }
	for ref, c := range s.arena.from(s.arena.firstLearnt) {
		if !c.is(learnt) {
			continue
		}
		if retiring && s.forcedBy(ref) == nil && slices.ContainsFunc(s.arena.lits(ref), holdsAtRoot) {
			s.deleteClause(ref)
			continue
		}
		life := c.life
		c.life = max(life, 1) - 1
		protected := c.glue <= s.tiers.first && life > 0 || c.glue <= s.tiers.second && life >= fullLife-1
		if protected && !short || s.forcedBy(ref) != nil {
			continue
		}
		candidates.add(withKey(^(uint32(c.glue)<<16 | min(c.size, math.MaxUint16)), ref))
	}
	// The share to forget rises from a half toward nine tenths.
	share := 0.9 - 0.4/math.Log10(float64(s.stats.Reductions)+9)
	worstFirst := candidates.sorted()
	for _, item := range worstFirst[:int(share*float64(len(worstFirst)))] {
		s.deleteClause(clauseRef(item.payload()))
	}
	s.compact()
	scale := math.Sqrt(float64(s.stats.Reductions))
	if short {
		scale = math.Sqrt(scale)
	}
	s.schedule.reduce = s.after(s.tuning.ReduceInterval, scale)
}

// forcedBy returns the assignment that has a clause as its reason, or nil.
func (s *Solver) forcedBy(ref clauseRef) *varInfo {
	for _, l := range s.arena.lits(ref)[:2] {
		if s.value(l) == True {
			if info := s.info(l); info.cause == byClause && clauseRef(info.reason) == ref {
				return info
			}
		}
	}
	return nil
}

// compact closes the gaps that dead clauses left in the arena. It moves nothing
// before the first of them, which usually spares the original formula.
func (s *Solver) compact() {
	if start := s.arena.firstDead; start != pastClauses {
		s.compactFrom(start)
	}
}

// compactFrom compacts the clauses from start on, and watches them anew.
func (s *Solver) compactFrom(start clauseRef) {
	a := &s.arena
	s.watches.dropLongFrom(start)
	if a.firstLearnt >= start {
		a.firstLearnt = pastClauses
	}
	to := start
	for ref, c := range a.from(start) {
		if c.is(learnt) {
			a.firstLearnt = min(a.firstLearnt, to)
		}
		if info := s.forcedBy(ref); info != nil {
			info.reason = uint32(to)
		}
		size := headerWords + clauseRef(c.size)
		copy(a.words[to:], a.words[ref:ref+size])
		s.watch(to)
		to += size
	}
	a.words, a.firstDead = a.words[:to], pastClauses
	if s.watches.wasted > len(s.watches.pool)/4 {
		s.watches.repack(nil)
	}
}
