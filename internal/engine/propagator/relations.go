package propagator

// Nogoods about values cannot say that three different integers fit in no window of
// two values: the search would try every window. So constraints on wide integers are
// also stated through literals such as x < y. The search learns about those, and a
// cycle among them fails at once.

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

// wide returns those of xs that have too many values to try one by one.
func (s *Poster) wide(xs ...integer.View) []integer.View {
	return slices.DeleteFunc(slices.Clone(xs), func(x integer.View) bool { return s.Size(x) <= s.Tuning().RelationalDomain })
}

// unencodable returns those of xs that are wide, or too wide to lose a value
// between their bounds. Saying that they differ does nothing until one is fixed.
func (s *Poster) unencodable(xs []integer.View) []integer.View {
	most := min(s.Tuning().RelationalDomain, s.Tuning().DirectDomain)
	return slices.DeleteFunc(slices.Clone(xs), func(x integer.View) bool { return s.Size(x) <= most })
}

// needsRelations reports whether at least two of xs are wide.
func (s *Poster) needsRelations(xs ...integer.View) bool {
	return s.CanAffordLiterals() && len(s.wide(xs...)) > 1
}

func (s *Poster) postNotAbove(x, y integer.View, guard cnf.Lit) {
	s.postAtMost([]integer.View{x, y.Neg()}, 0, guard)
}

// relateUnequal splits Σ xs ≠ value into below and above.
func (s *Poster) relateUnequal(xs []integer.View, value int64, guard cnf.Lit) {
	if s.CanAffordLiterals() && len(s.unencodable(xs)) > 1 {
		below := s.NewLit()
		s.postAtMost(xs, value-1, s.Conjunction(guard, below))
		s.postAtMost(integer.Negated(xs), ^value, s.Conjunction(guard, below.Not()))
	}
}

func (s *Poster) relateAllDiff(xs []integer.View, guard cnf.Lit) {
	if xs = s.unencodable(xs); len(xs) > s.Tuning().OrderedTasks {
		return
	}
	for i, x := range xs {
		for _, y := range xs[:i] {
			s.relateUnequal([]integer.View{x, y.Neg()}, 0, guard)
		}
	}
}

func (s *Poster) relateLex(xs, ys []integer.View, strict bool, guard cnf.Lit) {
	if !s.needsRelations(slices.Concat(xs, ys)...) {
		return
	}
	tied := guard // the earlier items are all equal
	for i, x := range xs {
		below, stillTied := s.NewLit(), s.NewLit()
		s.postNotAbove(x, ys[i], tied)
		s.postAtMost([]integer.View{x, ys[i].Neg()}, -1, below)
		s.Clause(tied.Not(), below, stillTied)
		tied = stillTied
	}
	if strict {
		s.Clause(tied.Not())
	}
}

func (s *Poster) relateMax(xs []integer.View, z integer.View) {
	if !s.needsRelations(append(slices.Clip(xs), z)...) {
		return
	}
	attains := make([]cnf.Lit, len(xs))
	for i, x := range xs {
		s.postNotAbove(x, z, cnf.True)
		attains[i] = s.Precedes(z, x)
	}
	s.Clause(attains...)
}

func (s *Poster) relateElement(picks []cnf.Lit, xs []integer.View, z integer.View) {
	for i, x := range xs {
		if s.needsRelations(x, z) {
			s.postEqual([]integer.View{x, z.Neg()}, 0, picks[i])
		}
	}
}

func (s *Poster) relateAbs(x, z integer.View) {
	if s.needsRelations(x, z) {
		positive := s.Above(x, 0)
		s.postEqual([]integer.View{x, z.Neg()}, 0, positive)
		s.postEqual([]integer.View{x, z}, 0, positive.Not())
	}
}

// relateMultiple is for large = small·factor, give or take a remainder with the
// sign of large: a multiple is no nearer to 0, and a factor of 1 changes nothing.
func (s *Poster) relateMultiple(small, factor, large integer.View) {
	if !s.needsRelations(small, large) {
		return
	}
	for _, signed := range [...][2]integer.View{{factor, large}, {factor.Neg(), large.Neg()}} {
		factor, large := signed[0], signed[1]
		positive := s.Above(factor, 0)
		s.postNotAbove(small, large, s.Conjunction(positive, s.Above(small, 0)))
		s.postNotAbove(large, small, s.Conjunction(positive, s.Above(small.Neg(), 0)))
		s.postEqual([]integer.View{small, large.Neg()}, 0, s.Equals(factor, 1))
	}
}

// relateRemainder says that z lies between 0 and x, and below a positive y.
func (s *Poster) relateRemainder(x, y, z integer.View) {
	if s.needsRelations(x, y, z) {
		s.postNotAbove(z, x, s.Above(x, -1))
		s.postNotAbove(x, z, s.Above(x.Neg(), -1))
		s.postAtMost([]integer.View{z, y.Neg()}, -1, s.Above(y, 0))
	}
}
