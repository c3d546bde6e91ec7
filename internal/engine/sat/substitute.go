package sat

// The literals of a strongly connected component of the binary implication
// graph are equivalent (Aspvall, Plass and Tarjan, 1979), so one of them can
// stand for all.

import (
	"math"

	"github.com/waggle-solver/waggle/cnf"
)

func (s *Solver) substitute() {
	representative := s.findEquivalences()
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

// findEquivalences returns the literal that is to stand for each literal, by
// Tarjan's algorithm without recursion.
func (s *Solver) findEquivalences() (representative []cnf.Lit) {
	const finished = math.MaxUint32
	type visit struct {
		lit         cnf.Lit
		next, order uint32
	}
	representative = make([]cnf.Lit, s.endLit())
	for l := range representative {
		representative[l] = cnf.Lit(l)
	}
	low := make([]uint32, s.endLit()) // 0 until visited
	var path []visit
	var open []cnf.Lit
	var clock uint32
	enter := func(l cnf.Lit) {
		clock++
		low[l] = clock
		path, open = append(path, visit{lit: l, order: clock}), append(open, l)
	}
	for root := firstLit; root < s.endLit() && !s.refuted; root++ {
		if low[root] != 0 || len(s.watches.binaries(root.Not())) == 0 {
			continue
		}
		for enter(root); len(path) > 0; {
			top := &path[len(path)-1]
			successors, least := s.watches.binaries(top.lit.Not()), low[top.lit]
			for ; int(top.next) < len(successors) && low[successors[top.next]] != 0; top.next++ {
				least = min(least, low[successors[top.next]])
			}
			low[top.lit] = least
			if int(top.next) < len(successors) {
				enter(successors[top.next])
				continue
			}
			path = path[:len(path)-1]
			if least == top.order {
				start := len(open) - 1
				for open[start] != top.lit {
					start--
				}
				for _, l := range open[start:] {
					low[l] = finished
				}
				s.chooseRepresentative(open[start:], representative)
				open = open[:start]
			}
		}
	}
	return representative
}

// chooseRepresentative picks the least variable of a component, a frozen one if
// there is any. Frozen variables stand for themselves.
func (s *Solver) chooseRepresentative(component, representative []cnf.Lit) {
	if len(component) == 1 {
		return
	}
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
