package sat

import (
	"errors"
	"fmt"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
)

// checkInvariants looks for damage that no answer may have shown yet.
func (s *Solver) checkInvariants() error {
	if s.refuted {
		return nil
	}
	s.watchPending()
	if slices.Contains(s.marks, true) || slices.ContainsFunc(s.vars, func(v varInfo) bool { return v.mark != 0 }) {
		return errors.New("marks were left behind")
	}
	return errors.Join(s.checkBinaries(), s.checkLongClauses())
}

func (s *Solver) checkBinaries() error {
	balance, watches := map[[2]cnf.Lit]int{}, int64(0)
	for a := firstLit; a < s.endLit(); a++ {
		for _, b := range s.watches.binaries(a) {
			if s.isGone(a) || a.Var() == b.Var() {
				return fmt.Errorf("the clause %v %v should not be there", a, b)
			}
			balance[[2]cnf.Lit{a, b}]++
			balance[[2]cnf.Lit{b, a}]--
			watches++
		}
	}
	for pair, n := range balance {
		if n != 0 {
			return fmt.Errorf("the clause %v lacks a watch", pair)
		}
	}
	if watches != 2*s.stats.Binary {
		return fmt.Errorf("%d watches for %d binary clauses", watches, s.stats.Binary)
	}
	return nil
}

func (s *Solver) checkLongClauses() error {
	watchers := map[clauseRef][]cnf.Lit{}
	for l, list := range s.watches.lists {
		for i := list.middle; i < list.end; i += watchWords {
			ref := clauseRef(s.watches.pool[i+1])
			watchers[ref] = append(watchers[ref], cnf.Lit(l))
		}
	}
	var all, redundant int64
	for ref, c := range s.arena.all() {
		lits := s.arena.lits(ref)
		if !slices.Equal(watchers[ref], []cnf.Lit{min(lits[0], lits[1]), max(lits[0], lits[1])}) {
			return fmt.Errorf("the clause %v is watched by %v", lits, watchers[ref])
		}
		if slices.ContainsFunc(lits, s.isGone) || c.is(learnt) && ref < s.arena.firstLearnt {
			return fmt.Errorf("the clause %v should not be there", lits)
		}
		if all++; c.is(learnt) {
			redundant++
		}
	}
	if int(all) != len(watchers) || redundant != s.stats.Learnt || all-redundant != s.stats.Clauses {
		return fmt.Errorf("%d clauses, %d learnt, %d watched, but the counts are %+v", all, redundant, len(watchers), s.stats)
	}
	return nil
}
