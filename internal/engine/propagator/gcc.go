package lazy

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

// postGCC counts each value on its own, and adds that the counts sum to the
// number of variables, which no single count can see.
func (s *Store) postGCC(xs []view, values []model.Term, counts []view, guard cnf.Lit) {
	for _, x := range xs {
		s.listIfAtMost(x, len(values))
	}
	var summed []view
	seen, covered := map[int64]bool{}, make([]int64, len(xs))
	for i, value := range values {
		var is, isNot []cnf.Lit
		for j, x := range xs {
			if lit := s.equals(x, value.Offset); !s.isFalse(lit) {
				is, isNot = append(is, lit), append(isNot, lit.Not())
				if !seen[value.Offset] && s.contains(x, value.Offset) {
					covered[j]++
				}
			}
		}
		s.postTally(is, counts[i], guard)
		s.postTally(isNot, counts[i].neg().plus(int64(len(is))), guard)
		if !seen[value.Offset] {
			seen[value.Offset], summed = true, append(summed, counts[i])
		}
	}
	if !s.modest(summed...) {
		return
	}
	var counted int64
	for j, x := range xs {
		if s.integers[x.side.integer()].equals != nil && covered[j] == s.size(x.side) {
			counted++
		}
	}
	s.postAtMost(summed, int64(len(xs)), guard)
	s.postAtMost(negated(summed), -counted, guard)
}

// tally says that at most count of lits hold. It is domain consistent.
type tally struct {
	lits  []cnf.Lit
	count view
}

// The rules of tally.
const (
	countAboveTrue hint = iota
	countReached
)

func (s *Store) postTally(lits []cnf.Lit, count view, guard cnf.Lit) {
	id := s.addJob(&tally{lits, count}, guard, cheap)
	s.watchMin(count.neg(), id)
	for _, lit := range lits {
		s.watchLit(lit, id)
	}
}

func (p *tally) propagate(s *Store) bool {
	s.ticks += int64(len(p.lits) / 2)
	var holding int64
	for _, lit := range p.lits {
		if s.isTrue(lit) {
			holding++
		}
	}
	if !s.setMin(p.count, holding, countAboveTrue) {
		return false
	}
	if holding == s.max(p.count) {
		for _, lit := range p.lits {
			if !s.assigned(lit) {
				s.assert(lit.Not(), inference{by: s.running, hint: countReached, bound: holding})
			}
		}
	}
	return true
}

func (p *tally) explain(s *Store, h hint, bound int64) {
	if h == countReached {
		s.needMax(p.count, bound)
	}
	for _, lit := range p.lits {
		if bound > 0 && s.wasTrue(lit) {
			s.needLit(lit)
			bound--
		}
	}
}
