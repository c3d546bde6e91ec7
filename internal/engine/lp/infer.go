package lp

// The exact sum Σ a·x ≤ b has a slack over its least value, and no term can rise
// by more. For the objective that is the bound, and for the other columns it is
// reduced-cost fixing. All those inferences share one reason: the bounds that are
// tighter than the root's. An explanation drops as many of them as it can afford.

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
)

// premise is a term, and the bound of its column at which it is least.
type premise struct {
	linear.Term
	bound int64
	// worth is what the term gains from that over the root's bound.
	worth int64
}

// reason is premises[from:to], under which a sum has a slack.
type reason struct {
	from, to int
	slack    int64
	sorted   bool
}

// inference is a term that a reason bounds. It has no coefficient if the reason is a conflict.
type inference struct {
	premise
	reason int
}

// reasons are stacks whose heights backtracking restores.
type reasons struct {
	premises                    []premise
	reasons                     []reason
	inferences                  []inference
	liveReasons, liveInferences integer.Reversible
}

// infer propagates the exact sum of the rows, and reports false at a conflict.
func (l *Propagator) infer(s integer.State, atRoot bool) bool {
	sum, ok := l.prove(atRoot)
	if !ok {
		return true
	}
	r := l.noteReason(s, sum, atRoot)
	slack := l.reasons.reasons[r].slack
	if slack < 0 {
		return s.Fail(l.noteInference(s, inference{reason: r}))
	}
	for _, t := range sum.Terms {
		c, size := t.Column, arith.Abs(t.Coefficient)
		width := l.box.Upper[c] - l.box.Lower[c]
		if size*width <= slack || l.columns[c].form == unseen || !atRoot && (c == l.objective || slack/size > worthwhileWidth(width)) {
			continue
		}
		p := l.premiseOf(t)
		tag := l.noteInference(s, inference{p, r})
		switch seen := &l.columns[c]; {
		case seen.form == asInteger && t.Coefficient > 0:
			ok = s.SetMax(seen.view, p.bound+slack/size, tag)
		case seen.form == asInteger:
			ok = s.SetMin(seen.view, p.bound-slack/size, tag)
		case t.Coefficient > 0:
			ok = s.SetLit(seen.literal.Not(), tag)
		default:
			ok = s.SetLit(seen.literal, tag)
		}
		if !ok {
			return false
		}
	}
	return true
}

func (l *Propagator) premiseOf(t linear.Term) premise {
	bound, rootBound := l.box.Lower[t.Column], l.root.Lower[t.Column]
	if t.Coefficient < 0 {
		bound, rootBound = l.box.Upper[t.Column], l.root.Upper[t.Column]
	}
	return premise{t, bound, t.Coefficient * (bound - rootBound)}
}

func (l *Propagator) noteReason(s integer.State, sum linear.Row, atRoot bool) int {
	if atRoot { // nothing there is explained later
		s.Set(&l.liveReasons, 0)
		s.Set(&l.liveInferences, 0)
	}
	live, r := l.reasons.reasons[:l.liveReasons.Get()], reason{slack: sum.Upper}
	if len(live) > 0 {
		r.from = live[len(live)-1].to
	}
	l.premises = l.premises[:r.from]
	for _, t := range sum.Terms {
		p := l.premiseOf(t)
		if r.slack -= t.Coefficient * p.bound; p.worth > 0 {
			l.premises = append(l.premises, p)
		}
	}
	r.to = len(l.premises)
	l.reasons.reasons = append(live, r)
	s.Set(&l.liveReasons, int64(len(live)+1))
	l.work += int64(6 * len(sum.Terms))
	return len(live)
}

func (l *Propagator) noteInference(s integer.State, in inference) integer.Tag {
	l.inferences = append(l.inferences[:l.liveInferences.Get()], in)
	s.Set(&l.liveInferences, int64(len(l.inferences)))
	return integer.Tag(len(l.inferences) - 1)
}

// Explain implements integer.Propagator.
func (l *Propagator) Explain(s integer.Explanation, tag integer.Tag, bound int64) {
	in := l.inferences[tag]
	r := &l.reasons.reasons[in.reason]
	premises := l.premises[r.from:r.to]
	if !r.sorted {
		r.sorted = true
		slices.SortFunc(premises, func(a, b premise) int { return cmp.Or(cmp.Compare(a.worth, b.worth), cmp.Compare(a.Column, b.Column)) })
		s.Charge(2 * len(premises))
	}
	// steps is how far from its bound the column is ruled out.
	steps := int64(1)
	if in.Coefficient != 0 && l.columns[in.Column].form == asInteger {
		if steps = 1 - bound - in.bound; in.Coefficient < 0 {
			steps = in.bound - bound + 1
		}
	}
	surplus := arith.Abs(in.Coefficient)*steps - r.slack - 1
	for _, p := range premises {
		switch seen := &l.columns[p.Column]; {
		case in.Coefficient != 0 && p.Column == in.Column:
		case p.worth <= surplus:
			surplus -= p.worth
		case seen.form == asInteger:
			size := arith.Abs(p.Coefficient)
			if p.Coefficient > 0 {
				s.NeedMin(seen.view, p.bound-surplus/size)
			} else {
				s.NeedMax(seen.view, p.bound+surplus/size)
			}
			surplus %= size
		case p.Coefficient > 0:
			s.NeedLit(seen.literal)
		default:
			s.NeedLit(seen.literal.Not())
		}
	}
	s.Charge(len(premises) / 2)
}
