package propagator

// Integers whose ranges are disjoint take different values, and a greedy choice by
// upper bound finds the most of them. If that many values are all there may be, the
// other integers must lie within those ranges. In the other direction, each fixed
// integer that repeats a value lowers the count, and when no more may repeat, the
// open integers avoid the fixed values. All this reads only bounds.
//
// Beldiceanu, "Pruning for the minimum constraint family and for the number of
// distinct values constraint family" (2001).

import (
	"cmp"
	"math"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

// postNValue posts the rules on bounds, which decide the constraint. Where it can,
// it also counts through literals that the search can learn about: that a value is
// taken, or if there are many values, that two integers are equal.
func (s *Poster) postNValue(xs []integer.View, n integer.View, guard cnf.Lit) {
	for _, xs := range [...][]integer.View{xs, integer.Negated(xs)} {
		p := &nvalue{xs: append(slices.Clip(xs), n), byMax: indices(len(xs))}
		s.WatchBounds(s.Add(p, guard, integer.Costly), p.xs...)
	}
	var counted []cnf.Lit
	switch {
	case !slices.ContainsFunc(xs, func(x integer.View) bool { return !s.EncodeValuesUpTo(x, 2*len(xs)) }):
		for _, takers := range s.takersByValue(xs) {
			counted = append(counted, s.disjunction(takers))
		}
	case len(xs) <= s.Tuning().OrderedTasks && s.CanAffordLiterals() && s.SumFits(xs...):
		counted = s.firstOccurrences(xs)
	default:
		return
	}
	uncounted := lists.Map(counted, cnf.Lit.Not)
	s.postTally(counted, n, guard)
	s.postTally(uncounted, n.Neg().Plus(int64(len(counted))), guard)
}

// disjunction returns a literal that holds exactly when one of lits does.
func (s *Poster) disjunction(lits []cnf.Lit) cnf.Lit {
	some := s.NewLit()
	for _, lit := range lits {
		s.Clause(lit.Not(), some)
	}
	s.Clause(append(lits, some.Not())...)
	return some
}

// firstOccurrences returns for each integer whether it differs from all before it.
func (s *Poster) firstOccurrences(xs []integer.View) (first []cnf.Lit) {
	for i, x := range xs {
		var repeats []cnf.Lit
		for _, y := range xs[:i] {
			if s.Max(x) < s.Min(y) || s.Max(y) < s.Min(x) {
				continue
			}
			atMost, atLeast := s.NewLit(), s.NewLit()
			s.postPrecedes(x, y, atMost)
			s.postPrecedes(y.Plus(1), x, atMost.Not())
			s.postPrecedes(y, x, atLeast)
			s.postPrecedes(x.Plus(1), y, atLeast.Not())
			s.Clause(atMost, atLeast)
			repeats = append(repeats, s.Conjunction(atMost, atLeast))
		}
		first = append(first, s.disjunction(repeats).Not())
	}
	return first
}

// nvalue raises lower bounds; a second one, on the negated integers, lowers upper bounds.
type nvalue struct {
	xs    []integer.View // the last is the count
	byMax []keyed
	// premises has what the rule that is running rests on, and shared is where
	// that is noted, or unnoted.
	premises []within
	shared   integer.Tag
	values   []keyed // scratch: the distinct fixed values, ascending
}

// within says that xs[i] is in lo..hi.
type within struct{ i, lo, hi int64 }

const (
	unnoted integer.Tag = -1
	// The ends of a range that says nothing on that side.
	noLower, noUpper = math.MinInt64, math.MaxInt64
)

func (p *nvalue) Propagate(s integer.State) bool {
	s.Charge(4 * len(p.byMax))
	for i := range p.byMax {
		p.byMax[i].key = s.Max(p.xs[p.byMax[i].i])
	}
	resort(p.byMax)
	return p.disjointRanges(s) && p.repeatedValues(s)
}

func (p *nvalue) disjointRanges(s integer.State) bool {
	p.premises, p.shared = p.premises[:0], unnoted
	for _, item := range p.byMax {
		if last := len(p.premises) - 1; last < 0 {
			p.premises = append(p.premises, within{int64(item.i), noLower, item.key})
		} else if below := p.premises[last].hi; s.Min(p.xs[item.i]) > below {
			p.premises = append(p.premises, within{int64(item.i), below + 1, item.key})
		}
	}
	last, count := len(p.xs)-1, int64(len(p.premises))
	if count > s.Min(p.xs[last]) && !s.SetMin(p.xs[last], count, p.note(s)) {
		return false
	}
	for i := 0; i < last && count == s.Max(p.xs[last]) && !s.Checking(); i++ {
		// xs[i] is above the ranges before this one, so it is not below this one.
		at, _ := slices.BinarySearchFunc(p.premises, s.Min(p.xs[i]), func(r within, v int64) int { return cmp.Compare(r.hi, v) })
		if at == len(p.premises) {
			continue // its bound has just moved, and the next run fails
		}
		r := p.premises[at]
		if least := s.Min(p.xs[r.i]); least > s.Min(p.xs[i]) {
			tag := p.note(s, within{int64(last), noLower, count}, within{r.i, least, noUpper}, within{int64(i), r.lo, noUpper})
			if !s.SetMin(p.xs[i], least, tag) {
				return false
			}
		}
	}
	return true
}

func (p *nvalue) repeatedValues(s integer.State) bool {
	p.premises, p.shared, p.values = p.premises[:0], unnoted, p.values[:0]
	last := len(p.xs) - 1
	count, named := int64(last), false
	for _, item := range p.byMax {
		switch n := len(p.values); {
		case s.Min(p.xs[item.i]) != item.key:
		case n == 0 || p.values[n-1].key != item.key:
			p.values, named = append(p.values, item), false
		default:
			if !named {
				p.premises = append(p.premises, within{int64(p.values[n-1].i), item.key, item.key})
			}
			p.premises, named = append(p.premises, within{int64(item.i), item.key, item.key}), true
			count--
		}
	}
	if count < s.Max(p.xs[last]) && !s.SetMax(p.xs[last], count, p.note(s)) {
		return false
	}
	for _, item := range p.byMax {
		x := p.xs[item.i]
		if count != s.Min(p.xs[last]) || s.Checking() || s.Min(x) == item.key {
			continue
		}
		if at, taken := slices.BinarySearchFunc(p.values, s.Min(x), func(v keyed, k int64) int { return cmp.Compare(v.key, k) }); taken {
			v := p.values[at]
			tag := p.note(s, within{int64(last), count, noUpper}, within{int64(v.i), v.key, v.key}, within{int64(item.i), v.key, noUpper})
			if !s.SetMin(x, v.key+1, tag) {
				return false
			}
		}
	}
	return true
}

// note records the rule's premises, once for all its inferences, and then those of
// one inference. Each note is the tag of the one that it extends, a length, and ranges.
func (p *nvalue) note(s integer.State, own ...within) integer.Tag {
	write := func(ranges []within) integer.Tag {
		tag := s.Note(int64(p.shared), int64(len(ranges)))
		for _, r := range ranges {
			s.Note(r.i, r.lo, r.hi)
		}
		return tag
	}
	if p.shared == unnoted {
		p.shared = write(p.premises)
	}
	return write(own)
}

func (p *nvalue) Explain(s integer.Explanation, tag integer.Tag, _ int64) {
	for tag != unnoted {
		note := s.Notes(tag)
		for r := range slices.Chunk(note[2:2+3*note[1]], 3) {
			s.NeedMin(p.xs[r[0]], r[1])
			s.NeedMax(p.xs[r[0]], r[2])
		}
		tag = integer.Tag(note[0])
	}
}
