package sat

// The literals of a strongly connected component of the binary implication
// graph are equivalent (Aspvall, Plass and Tarjan, 1979), so one of them can
// stand for all.

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/scc"
)

func (s *Solver) substitute() {
	representative := make([]cnf.Lit, s.endLit())
	for l := range representative {
		representative[l] = cnf.Lit(l)
	}
	implied := func(l cnf.Lit) []cnf.Lit { return s.watches.binaries(l.Not()) }
	scc.Find(s.endLit(), implied, func(component []cnf.Lit) { s.chooseRepresentative(component, representative) })
	if s.refuted {
		return
	}
	var replaced []cnf.Lit
	for l := firstLit; l < s.endLit(); l += 2 {
		if r := representative[l]; r != l {
			replaced = append(replaced, l)
			s.proveClause([]cnf.Lit{l, r.Not()})
			s.proveClause([]cnf.Lit{l.Not(), r})
		}
	}
	if len(replaced) == 0 {
		return
	}
	s.replaceInClauses(replaced, representative)
	for _, l := range replaced {
		s.remove(l, func(pivot cnf.Lit) { s.removed.keep(pivot, representative[pivot].Not()) })
	}
	s.stats.Substituted += int64(len(replaced))
	s.cleanRoot()
}

func (s *Solver) replaceInClauses(replaced, representative []cnf.Lit) {
	var mapped, binaries []cnf.Lit
	image := func(lits []cnf.Lit) ([]cnf.Lit, bool) {
		mapped = mapped[:0]
		for _, l := range lits {
			mapped = append(mapped, representative[l])
		}
		return s.normalize(mapped)
	}
	s.dropBinariesOf(replaced, func(a, b cnf.Lit) { binaries = append(binaries, a, b) })
	for ; len(binaries) > 0; binaries = binaries[2:] {
		if lits, satisfied := image(binaries[:2]); !satisfied {
			s.addShort(lits)
		}
		s.proveDeletion(binaries[:2])
	}
	for ref := range s.arena.all() {
		old := s.arena.lits(ref)
		for _, l := range old {
			if *at(representative, l) == l {
				continue
			}
			if lits, satisfied := image(old); satisfied {
				s.deleteClause(ref)
			} else {
				s.rewrite(ref, lits)
			}
			break
		}
	}
}

// chooseRepresentative picks the least variable of a component, a frozen one if
// there is any. Frozen variables stand for themselves.
func (s *Solver) chooseRepresentative(component, representative []cnf.Lit) {
	isFrozen := func(l cnf.Lit) bool { return s.flags[l.Var()]&frozen != 0 }
	best := component[0]
	s.setMarks(component, true)
	for _, l := range component {
		if s.marks[l.Not()] && !s.refuted {
			s.proveClause([]cnf.Lit{l})
			s.refute()
		}
		if isFrozen(l) && !isFrozen(best) || isFrozen(l) == isFrozen(best) && l < best {
			best = l
		}
	}
	s.setMarks(component, false)
	for _, l := range component {
		if !isFrozen(l) {
			representative[l] = best
		}
	}
}
