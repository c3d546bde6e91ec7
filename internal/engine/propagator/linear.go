package lazy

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
)

// linear is Σ terms + offset ≤ limit.
type linear struct {
	terms         []term // the widest first
	offset, limit int64
	sum           int32
}

type term struct {
	side  side
	scale int64
	width uint64 // of scale·side, at the root
}

// runningSum is the least total of a linear. Up to calm, it implies nothing.
type runningSum struct {
	total, calm int64
	job         jobID
}

// summand is a side's place in a running sum.
type summand struct {
	sum   int32
	scale int64
}

// overLimit is the hint of a linear's failure; otherwise it is a term's index.
const overLimit hint = -2

// collect gathers views into terms over distinct integers that are not fixed.
func (s *Store) collect(xs []view) (terms []term, offset int64) {
	xs = slices.Clone(xs)
	slices.SortStableFunc(xs, func(a, b view) int { return cmp.Compare(a.side.integer(), b.side.integer()) })
	for i := 0; i < len(xs); {
		plain, scale := xs[i].side&^1, int64(0)
		for ; i < len(xs) && xs[i].side&^1 == plain; i++ {
			if x := xs[i]; x.side.mirrored() {
				scale, offset = scale-x.scale, offset+x.offset-x.scale
			} else {
				scale, offset = scale+x.scale, offset+x.offset
			}
		}
		x := view{plain, arith.Abs(scale), 0}
		if scale < 0 {
			x = x.neg()
		}
		if scale == 0 || s.fixed(x) {
			offset += s.min(x)
			continue
		}
		offset += x.offset
		terms = append(terms, term{x.side, x.scale, distance(s.min(x), s.max(x))})
	}
	return terms, offset
}

// postAtMost posts guard ⇒ Σ xs ≤ limit.
func (s *Store) postAtMost(xs []view, limit int64, guard cnf.Lit) {
	terms, offset := s.collect(xs)
	least, most := offset, offset
	for _, t := range terms {
		least += t.scale * s.lower[t.side]
		most += t.scale * s.upper(t.side)
	}
	if len(terms) > 0 && most <= least {
		// The gap between two times can reach 2^63, which wraps, but only with
		// every term at its maximum. A clause rules that out.
		clause := []cnf.Lit{guard.Not()}
		for _, t := range terms {
			clause = append(clause, s.literalAtLeast(t.side, s.upper(t.side)).Not())
		}
		s.clause(clause...)
		most = math.MaxInt64
	}
	switch {
	case most <= limit || s.isFalse(guard):
	case least > limit:
		s.clause(guard.Not())
	case len(terms) == 1:
		s.clause(guard.Not(), s.literalAbove(view{terms[0].side, terms[0].scale, offset}, limit).Not())
	case len(terms) == 2 && terms[0].scale == terms[1].scale &&
		s.postPair(terms[0].side, terms[1].side, distance(least, limit)/uint64(terms[0].scale), guard):
	default:
		slices.SortStableFunc(terms, func(a, b term) int { return cmp.Compare(b.width, a.width) })
		p := &linear{terms, offset, limit, int32(len(s.sums))}
		calm := int64(math.MinInt64)
		if terms[0].width <= distance(calm, limit) {
			calm = limit - int64(terms[0].width)
		}
		s.sums = append(s.sums, runningSum{least, calm, s.addJob(p, guard, cheap)})
		for _, t := range terms {
			s.bounds[t.side].summands = append(s.bounds[t.side].summands, summand{p.sum, t.scale})
		}
	}
}

// postEqual posts guard ⇒ Σ xs = total.
func (s *Store) postEqual(xs []view, total int64, guard cnf.Lit) {
	s.postAtMost(xs, total, guard)
	s.postAtMost(negated(xs), -total, guard)
}

func (p *linear) propagate(s *Store) bool {
	total := s.sums[p.sum].total
	if total > p.limit {
		return s.fail(overLimit)
	}
	if s.checking {
		return true
	}
	slack := distance(total, p.limit)
	for i := range p.terms {
		t := &p.terms[i]
		if t.width <= slack {
			break
		}
		s.ticks++
		if lo := s.lower[t.side]; uint64(t.scale)*distance(lo, s.upper(t.side)) > slack {
			bound := ^(lo + int64(slack/uint64(t.scale)))
			if !s.raise(t.side.mirror(), bound, inference{by: s.running, hint: hint(i), bound: bound}) {
				return false
			}
		}
	}
	return true
}

func (p *linear) explain(s *Store, h hint, bound int64) {
	s.ticks += int64(len(p.terms))
	total := p.offset
	for i, t := range p.terms {
		if i == int(h) {
			total += t.scale * -bound // the least value that was ruled out
		} else {
			total += t.scale * s.lowerThen(t.side)
		}
	}
	surplus := distance(p.limit, total) - 1
	for i, t := range slices.Backward(p.terms) {
		then, root := s.lowerThen(t.side), s.rootLower(t.side)
		if i == int(h) || then == root {
			continue
		}
		stated := root
		if uint64(t.scale)*distance(root, then) > surplus {
			stated = s.needLower(t.side, then-int64(surplus/uint64(t.scale)))
		}
		if stated < then {
			surplus -= uint64(t.scale) * distance(stated, then)
		}
	}
}

// link reads the sum as a difference between the term h and the term of equal
// scale that moved last.
func (p *linear) link(s *Store, h hint) (from side, gap int64, ok bool) {
	target, latest := p.terms[h], s.epoch
	for i, t := range p.terms {
		if at := s.bounds[t.side].at; i != int(h) && t.scale == target.scale && at > latest {
			from, latest, ok = t.side, at, true
		}
	}
	total := s.sums[p.sum].total
	if !ok || total > p.limit {
		return 0, 0, false
	}
	room := distance(total, p.limit) / uint64(target.scale)
	pair, pairFits := arith.Add(s.lower[from], s.lower[target.side])
	most, fits := arith.Add(pair, int64(room))
	return from, ^most, pairFits && fits && room <= math.MaxInt64
}

func (p *linear) explainLink(s *Store, h hint, from side) {
	for i, t := range p.terms {
		if i != int(h) && t.side != from {
			s.needLower(t.side, s.lower[t.side])
		}
	}
}
