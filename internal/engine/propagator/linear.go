package propagator

// A sum may not exceed its limit, so each term is at most the limit less the
// least that the others add up to. That is bounds consistent. The least total
// is kept up to date as bounds move, and the propagator sleeps while the slack
// covers its widest term. An explanation spends any surplus on dropping and
// weakening the bounds that it names.

import (
	"cmp"
	"math"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

// linear is Σ terms + offset ≤ limit.
type linear struct {
	terms         []term // the widest first
	offset, limit int64
	sum           integer.Sum
}

type term struct {
	integer.View
	width uint64 // at the root
}

// overLimit is the tag of a linear's failure; otherwise it is a term's index.
const overLimit integer.Tag = -2

// collect gathers views into terms over distinct integers that are not fixed.
func (s *Poster) collect(xs []integer.View) (terms []term, offset int64) {
	xs = slices.Clone(xs)
	slices.SortStableFunc(xs, func(a, b integer.View) int { return cmp.Compare(a.Side.Plain(), b.Side.Plain()) })
	for i := 0; i < len(xs); {
		plain, scale := xs[i].Side.Plain(), int64(0)
		for ; i < len(xs) && xs[i].Side.Plain() == plain; i++ {
			if x := xs[i]; x.Side.Mirrored() {
				scale, offset = scale-x.Scale, offset+x.Offset-x.Scale
			} else {
				scale, offset = scale+x.Scale, offset+x.Offset
			}
		}
		x := integer.View{Side: plain, Scale: arith.Abs(scale), Offset: 0}
		if scale < 0 {
			x = x.Neg()
		}
		if scale == 0 || s.Fixed(x) {
			offset += s.Min(x)
			continue
		}
		offset += x.Offset
		terms = append(terms, term{x.Plus(-x.Offset), integer.Distance(s.Min(x), s.Max(x))})
	}
	return terms, offset
}

// postAtMost posts guard ⇒ Σ xs ≤ limit.
func (s *Poster) postAtMost(xs []integer.View, limit int64, guard cnf.Lit) {
	terms, offset := s.collect(xs)
	least, most := offset, offset
	for _, t := range terms {
		least += t.Scale * s.Lower(t.Side)
		most += t.Scale * s.Upper(t.Side)
	}
	if len(terms) > 0 && most <= least {
		// The gap between two times can reach 2^63, which wraps, but only with
		// every term at its maximum. A clause rules that out.
		clause := []cnf.Lit{guard.Not()}
		for _, t := range terms {
			clause = append(clause, s.Above(t.Side.View(), s.Upper(t.Side)-1).Not())
		}
		s.Clause(clause...)
		most = math.MaxInt64
	}
	switch {
	case most <= limit || s.IsFalse(guard):
	case least > limit:
		s.Clause(guard.Not())
	case len(terms) == 1:
		s.Clause(guard.Not(), s.Above(terms[0].Plus(offset), limit).Not())
	case len(terms) == 2 && terms[0].Scale == terms[1].Scale &&
		s.PostPair(terms[0].Side, terms[1].Side, integer.Distance(least, limit)/uint64(terms[0].Scale), guard):
	default:
		slices.SortStableFunc(terms, func(a, b term) int { return cmp.Compare(b.width, a.width) })
		p, threshold, views := &linear{terms: terms, offset: offset, limit: limit}, int64(math.MinInt64), make([]integer.View, len(terms))
		if terms[0].width <= integer.Distance(threshold, limit) {
			threshold = limit - int64(terms[0].width)
		}
		for i, t := range terms {
			views[i] = t.View
		}
		p.sum = s.WatchSum(s.Add(p, guard, integer.Cheap), views, least, threshold)
	}
}

// postEqual posts guard ⇒ Σ xs = total.
func (s *Poster) postEqual(xs []integer.View, total int64, guard cnf.Lit) {
	s.postAtMost(xs, total, guard)
	s.postAtMost(integer.Negated(xs), -total, guard)
}

func (p *linear) Propagate(s integer.State) bool {
	total := s.Total(p.sum)
	if total > p.limit {
		return s.Fail(overLimit)
	}
	if s.Checking() {
		return true
	}
	slack := integer.Distance(total, p.limit)
	for i := range p.terms {
		t := &p.terms[i]
		if t.width <= slack {
			break
		}
		s.Charge(1)
		if lo := s.Lower(t.Side); uint64(t.Scale)*integer.Distance(lo, s.Upper(t.Side)) > slack {
			bound := ^(lo + int64(slack/uint64(t.Scale)))
			if !s.Raise(t.Side.Mirror(), bound, integer.Tag(i)) {
				return false
			}
		}
	}
	return true
}

func (p *linear) Explain(s integer.Explanation, tag integer.Tag, bound int64) {
	s.Charge(len(p.terms))
	total := p.offset
	for i, t := range p.terms {
		if i == int(tag) {
			total += t.Scale * -bound // the least value that was ruled out
		} else {
			total += t.Scale * s.LowerThen(t.Side)
		}
	}
	surplus := integer.Distance(p.limit, total) - 1
	for i, t := range slices.Backward(p.terms) {
		then, root := s.LowerThen(t.Side), s.RootLower(t.Side)
		if i == int(tag) || then == root {
			continue
		}
		stated := root
		if uint64(t.Scale)*integer.Distance(root, then) > surplus {
			stated = s.NeedLower(t.Side, then-int64(surplus/uint64(t.Scale)))
		}
		if stated < then {
			surplus -= uint64(t.Scale) * integer.Distance(stated, then)
		}
	}
}

// Link reads the sum as a difference between the tagged term and the term of equal
// scale that moved last.
func (p *linear) Link(s integer.State, tag integer.Tag) (from integer.Side, gap int64, ok bool) {
	target, latest := p.terms[tag], uint64(0)
	for i, t := range p.terms {
		if at := s.RaisedAt(t.Side); i != int(tag) && t.Scale == target.Scale && at > latest {
			from, latest, ok = t.Side, at, true
		}
	}
	total := s.Total(p.sum)
	if !ok || total > p.limit {
		return 0, 0, false
	}
	room := integer.Distance(total, p.limit) / uint64(target.Scale)
	pair, pairFits := arith.Add(s.Lower(from), s.Lower(target.Side))
	most, fits := arith.Add(pair, int64(room))
	return from, ^most, pairFits && fits && room <= math.MaxInt64
}

func (p *linear) ExplainLink(s integer.Explanation, tag integer.Tag, from integer.Side) {
	for i, t := range p.terms {
		if i != int(tag) && t.Side != from {
			s.NeedLower(t.Side, s.Lower(t.Side))
		}
	}
}
