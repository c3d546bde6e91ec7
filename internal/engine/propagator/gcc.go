package propagator

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/model"
)

// postGCC counts each value on its own, and adds that the counts sum to the
// number of variables, which no single count can see.
func (s *Poster) postGCC(xs []integer.View, values []model.Term, counts []integer.View, guard cnf.Lit) {
	for _, x := range xs {
		s.EncodeValuesUpTo(x, len(values))
	}
	var summed []integer.View
	seen, covered := map[int64]bool{}, make([]int64, len(xs))
	for i, value := range values {
		var is, isNot []cnf.Lit
		for j, x := range xs {
			if lit := s.Equals(x, value.Offset); !s.IsFalse(lit) {
				is, isNot = append(is, lit), append(isNot, lit.Not())
				if !seen[value.Offset] && s.Contains(x, value.Offset) {
					covered[j]++
				}
			}
		}
		s.postTally(is, counts[i], guard)
		s.postTally(isNot, counts[i].Neg().Plus(int64(len(is))), guard)
		if !seen[value.Offset] {
			seen[value.Offset], summed = true, append(summed, counts[i])
		}
	}
	if !s.SumFits(summed...) {
		return
	}
	var counted int64
	for j, x := range xs {
		if covered[j] == s.Size(x) {
			counted++
		}
	}
	s.postAtMost(summed, int64(len(xs)), guard)
	s.postAtMost(integer.Negated(summed), -counted, guard)
}

// tally says that at most count of lits hold. It is domain consistent.
type tally struct {
	lits    []cnf.Lit
	count   integer.View
	holding integer.Reversible
}

// The rules of tally.
const (
	countAboveTrue integer.Tag = iota
	countReached
)

func (s *Poster) postTally(lits []cnf.Lit, count integer.View, guard cnf.Lit) {
	open := slices.DeleteFunc(slices.Clone(lits), s.IsTrue)
	count = count.Plus(int64(len(open) - len(lits)))
	w := s.Add(&tally{lits: open, count: count}, guard, integer.Cheap)
	s.WatchMin(count.Neg(), w)
	for i, lit := range open {
		s.WatchLit(lit, w.Reporting(i))
	}
}

func (p *tally) Propagate(s integer.State) bool {
	holding := p.holding.Get() + int64(len(s.Changes()))
	s.Set(&p.holding, holding)
	if !s.SetMin(p.count, holding, countAboveTrue) {
		return false
	}
	if holding == s.Max(p.count) {
		s.Charge(len(p.lits) / 2)
		for _, lit := range p.lits {
			if !s.Assigned(lit) {
				s.SetLit(lit.Not(), countReached)
			}
		}
	}
	return true
}

func (p *tally) Explain(s integer.Explanation, tag integer.Tag, bound int64) {
	if tag == countReached {
		bound = s.MaxThen(p.count)
		s.NeedMax(p.count, bound)
	}
	for _, lit := range p.lits {
		if bound > 0 && s.WasTrue(lit) {
			s.NeedLit(lit)
			bound--
		}
	}
}
