package lazy

// Literals about values cannot say that three different integers do not fit in
// a window of two, wherever it lies: the search would try every place. So
// constraints on vast integers are also stated through literals that order
// them. The search can learn about those, and cycles among them fail at once.

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
)

// vastDomain is the most values that the search may be left to try one by one.
const vastDomain = 1 << 16

// vast returns those of xs that have more values than that.
func (s *Store) vast(xs ...view) []view {
	return slices.DeleteFunc(slices.Clone(xs), func(x view) bool { return s.size(x.side) <= s.vastSize })
}

// needsRelations reports whether at least two of xs are vast.
func (s *Store) needsRelations(xs ...view) bool { return s.canSpend() && len(s.vast(xs...)) > 1 }

func (s *Store) postNotAbove(x, y view, guard cnf.Lit) { s.postAtMost([]view{x, y.neg()}, 0, guard) }

// relateUnequal splits Σ xs ≠ value into below and above.
func (s *Store) relateUnequal(xs []view, value int64, guard cnf.Lit) {
	if s.needsRelations(xs...) {
		below := s.newLit()
		s.postAtMost(xs, value-1, s.conjunction(guard, below))
		s.postAtMost(negated(xs), ^value, s.conjunction(guard, below.Not()))
	}
}

func (s *Store) relateAllDiff(xs []view, guard cnf.Lit) {
	if xs = s.vast(xs...); len(xs) > mostOrderedTasks {
		return
	}
	for i, x := range xs {
		for _, y := range xs[:i] {
			s.relateUnequal([]view{x, y.neg()}, 0, guard)
		}
	}
}

func (s *Store) relateLex(xs, ys []view, strict bool, guard cnf.Lit) {
	if !s.needsRelations(slices.Concat(xs, ys)...) {
		return
	}
	tied := guard // the earlier items are all equal
	for i, x := range xs {
		below, stillTied := s.newLit(), s.newLit()
		s.postNotAbove(x, ys[i], tied)
		s.postAtMost([]view{x, ys[i].neg()}, -1, below)
		s.clause(tied.Not(), below, stillTied)
		tied = stillTied
	}
	if strict {
		s.clause(tied.Not())
	}
}

func (s *Store) relateMax(xs []view, z view) {
	if !s.needsRelations(append(slices.Clip(xs), z)...) {
		return
	}
	attains := make([]cnf.Lit, len(xs))
	for i, x := range xs {
		s.postNotAbove(x, z, cnf.True)
		attains[i] = s.precedes(z, x)
	}
	s.clause(attains...)
}

func (s *Store) relateElement(picks []cnf.Lit, xs []view, z view) {
	for i, x := range xs {
		if s.needsRelations(x, z) {
			s.postEqual([]view{x, z.neg()}, 0, picks[i])
		}
	}
}

func (s *Store) relateAbs(x, z view) {
	if s.needsRelations(x, z) {
		positive := s.literalAbove(x, 0)
		s.postEqual([]view{x, z.neg()}, 0, positive)
		s.postEqual([]view{x, z}, 0, positive.Not())
	}
}

// relateMultiple is for large = small·factor, give or take a remainder with the
// sign of large: a multiple is no nearer to 0, and a factor of 1 changes nothing.
func (s *Store) relateMultiple(small, factor, large view) {
	if !s.needsRelations(small, large) {
		return
	}
	for _, signed := range [...][2]view{{factor, large}, {factor.neg(), large.neg()}} {
		factor, large := signed[0], signed[1]
		positive := s.literalAbove(factor, 0)
		s.postNotAbove(small, large, s.conjunction(positive, s.literalAbove(small, 0)))
		s.postNotAbove(large, small, s.conjunction(positive, s.literalAbove(small.neg(), 0)))
		s.postEqual([]view{small, large.neg()}, 0, s.equals(factor, 1))
	}
}

// relateRemainder says that z lies between 0 and x, and below a positive y.
func (s *Store) relateRemainder(x, y, z view) {
	if s.needsRelations(x, y, z) {
		s.postNotAbove(z, x, s.literalAbove(x, -1))
		s.postNotAbove(x, z, s.literalAbove(x.neg(), -1))
		s.postAtMost([]view{z, y.neg()}, -1, s.literalAbove(y, 0))
	}
}
