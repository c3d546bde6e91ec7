package presolve

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// linear is a sum in normal form, with the bounds of its left side.
type linear struct {
	*model.Constraint
	terms     []model.Term
	k, lo, hi int64
	// booleans counts the terms on Boolean variables.
	booleans int
}

func (s *linear) setConstant(k int64) { s.k, s.Args[1].Terms[0] = k, model.Const(k) }

func (p *presolver) rewriteSum(c *model.Constraint) verdict {
	s := linear{Constraint: c}
	p.mergeTerms(&s)
	if p.err != nil {
		return kept
	}
	if !p.divideTerms(&s) {
		return p.decide(c, c.Rel == model.Neq)
	}
	p.measure(&s)
	outside := s.k < s.lo || s.k > s.hi
	switch {
	case p.err != nil:
		return kept
	case !p.simplifying() && len(s.terms) > 0 && !outside:
		return kept
	case c.Rel == model.Leq && (s.k < s.lo || s.k >= s.hi):
		return p.decide(c, s.k >= s.hi)
	case outside || len(s.terms) == 0:
		return p.decide(c, outside == (c.Rel == model.Neq))
	case len(s.terms) == 1:
		return p.simplifyUnary(&s)
	case c.Rel == model.Leq:
		return p.simplifyInequality(&s)
	default:
		return p.simplifyEquation(&s)
	}
}

// mergeTerms leaves one term for each variable, in order, without offsets.
func (p *presolver) mergeTerms(s *linear) {
	all, k := s.Args[0].Terms, s.Args[1].Term().Offset
	sortTerms(all)
	terms, fits := all[:0], true
	for _, t := range all {
		var ok bool
		k, ok = arith.Sub(k, t.Offset)
		fits = fits && ok
		switch last := len(terms) - 1; {
		case t.IsConst():
		case last < 0 || terms[last].Var != t.Var:
			terms = append(terms, model.Term{Var: t.Var, Scale: t.Scale})
		default:
			terms[last].Scale, ok = arith.Add(terms[last].Scale, t.Scale)
			fits = fits && ok && terms[last].Scale != -1<<63
			if terms[last].IsConst() {
				terms = terms[:last]
			}
		}
	}
	if !fits {
		p.overflow()
	}
	s.terms, s.Args[0].Terms = terms, terms
	s.setConstant(k)
}

// divideTerms takes out the common divisor, and where it can, the sign of the
// first term. It reports false if that shows that the two sides always differ.
func (p *presolver) divideTerms(s *linear) bool {
	var divisor int64
	for i := 0; i < len(s.terms) && divisor != 1; i++ {
		divisor = arith.GCD(divisor, s.terms[i].Scale)
	}
	if divisor > 1 {
		p.fire(commonDivisor)
		if s.Rel != model.Leq && s.k%divisor != 0 {
			return false
		}
		for i := range s.terms {
			s.terms[i].Scale /= divisor
		}
		s.setConstant(arith.FloorDiv(s.k, divisor))
	}
	if len(s.terms) == 0 || s.terms[0].Scale > 0 || s.Rel == model.Leq && s.Mode != model.Reified {
		return true
	}
	for i := range s.terms {
		s.terms[i].Scale *= -1
	}
	if s.Rel == model.Leq {
		s.Control = s.Control.Not()
		s.setConstant(-1 - s.k)
	} else {
		s.setConstant(arith.SatMul(s.k, -1))
	}
	return true
}

// measure finds the bounds, and checks that every partial sum fits.
func (p *presolver) measure(s *linear) {
	var negative, positive int64
	for _, t := range s.terms {
		v := &p.vars[t.Var]
		lo, hi := arith.SatMul(t.Scale, v.lo), arith.SatMul(t.Scale, v.hi)
		lo, hi = min(lo, hi), max(lo, hi)
		negative, positive = arith.SatAdd(negative, min(lo, 0)), arith.SatAdd(positive, max(hi, 0))
		s.lo, s.hi = s.lo+lo, s.hi+hi
		if v.isBool() {
			s.booleans++
		}
	}
	if negative < -limit || positive > limit || negative == -limit && positive == limit {
		p.overflow()
	}
}

// simplifyUnary handles ±x rel k, for k within the bounds.
func (p *presolver) simplifyUnary(s *linear) verdict {
	x := s.terms[0]
	p.cause = unaryDomain
	switch {
	case s.Rel != model.Leq && !p.contains(x, s.k):
		return p.decide(s.Constraint, s.Rel == model.Neq)
	case s.booleans == 1:
		p.fire(linearToGate)
		if s.Rel.Holds(0, s.k) {
			p.or(guardOf(s.Constraint), x.Var.Term().Not())
		} else {
			p.or(guardOf(s.Constraint), x.Var.Term())
		}
	case s.Mode != model.Hold:
		if s.Rel == model.Leq {
			// Bounds that fall in the same hole get the same constant.
			if d := p.vars[x.Var].domain; x.Scale > 0 {
				s.setConstant(floorIn(d, s.k))
			} else {
				s.setConstant(-floorIn(d, -s.k-1) - 1)
			}
		}
		return kept
	case s.Rel == model.Leq:
		p.atMost(x, s.k)
	case s.Rel == model.Eq:
		p.fix(x, s.k)
	default:
		p.remove(x, s.k)
	}
	return dropped
}

func (p *presolver) simplifyEquation(s *linear) verdict {
	g := guardOf(s.Constraint)
	if len(s.terms) == 2 && s.Rel == model.Eq && s.Mode == model.Hold && p.makeView(s) {
		return dropped
	}
	switch {
	case (s.k == s.lo || s.k == s.hi) && (len(s.terms) > 2 || s.booleans == 2):
		// At an end of its range, an equation is a bound. One on two integers
		// stays, since a bound would ask for order bits.
		rel := model.Leq
		if s.k == s.hi {
			rel = model.Geq
		}
		if s.Rel == model.Neq {
			rel = rel.Not()
		}
		p.sum(g, s.terms, rel, model.Const(s.k))
	case len(s.terms) == 2 && s.booleans == 2 && s.hi-s.lo == 2:
		a, b := raising(s.terms[0]), raising(s.terms[1])
		if p.fire(linearToGate); s.Rel == model.Neq {
			b = b.Not()
		}
		p.xor(g, a, b)
	default:
		if s.Rel == model.Eq {
			p.tightenSum(s)
		}
		return kept
	}
	return dropped
}

// raising returns the literal that makes a term on a Boolean greater.
func raising(t model.Term) model.Term {
	if t.Scale < 0 {
		return t.Var.Term().Not()
	}
	return t.Var.Term()
}

// makeView solves an equation of two terms for one whose coefficient is ±1.
func (p *presolver) makeView(s *linear) bool {
	x, y := s.terms[1], s.terms[0]
	if arith.Abs(x.Scale) != 1 || arith.Abs(y.Scale) == 1 && p.vars[x.Var].isBool() && !p.vars[y.Var].isBool() {
		x, y = y, x
	}
	if arith.Abs(x.Scale) != 1 {
		return false
	}
	p.fire(affineView)
	p.cause = linearBounds
	p.substitute(x.Var, y.Times(-1).Plus(s.k).Times(x.Scale), affineView)
	return true
}

// tightenSum narrows each term to what the others leave room for.
func (p *presolver) tightenSum(s *linear) {
	if !p.tightens(s.Constraint) {
		return
	}
	p.cause = linearBounds
	up, down := s.k-s.lo, s.hi-s.k
	if s.Rel == model.Leq {
		down = s.hi - s.lo
	}
	for _, t := range s.terms {
		if lo, hi := p.bounds(t); hi-lo > min(up, down) {
			p.within(t, hi-min(down, hi-lo), lo+min(up, hi-lo))
		}
	}
}

func (p *presolver) simplifyInequality(s *linear) verdict {
	// A search reads the objective's weights from its sum, so that stays a sum.
	objective := p.objective()
	if !objective.IsConst() && slices.ContainsFunc(s.terms, func(t model.Term) bool { return t.Var == objective.Var }) &&
		!p.vars[objective.Var].isBool() {
		p.tightenSum(s)
		return kept
	}
	if s.booleans == len(s.terms) && p.makeGate(s) {
		p.fire(linearToGate)
		return dropped
	}
	if p.saturate(s) {
		return changed
	}
	if s.Mode == model.Hold && s.booleans > 0 && s.booleans < len(s.terms) && p.makeImplication(s) {
		return changed
	}
	p.tightenSum(s)
	return kept
}

// makeGate finds the inequalities on Booleans that hold when any one term is
// low, or only when all are.
func (p *presolver) makeGate(s *linear) bool {
	least := arith.Abs(s.terms[0].Scale)
	for _, t := range s.terms {
		least = min(least, arith.Abs(t.Scale))
	}
	anyLow, allLow := least >= s.hi-s.k, least > s.k-s.lo
	if !anyLow && !allLow {
		return false
	}
	for i, t := range s.terms {
		s.terms[i] = raising(t).Not()
	}
	if anyLow {
		p.or(guardOf(s.Constraint), s.terms...)
	} else {
		p.and(guardOf(s.Constraint), s.terms...)
	}
	return true
}

// saturate cuts each coefficient to the amount by which the inequality can
// fail, since one step down from the term's greatest value then satisfies it.
func (p *presolver) saturate(s *linear) bool {
	excess, found := s.hi-s.k, false
	for i, t := range s.terms {
		if arith.Abs(t.Scale) > excess {
			s.terms[i].Scale = excess
			if t.Scale < 0 {
				s.terms[i].Scale = -excess
			}
			s.setConstant(s.k - p.max(t) + p.max(s.terms[i]))
			p.fire(saturation)
			found = true
		}
	}
	return found
}

// makeImplication turns Σ + M·b ≤ k, where M is so great that b alone decides
// whether Σ is bounded, into b ⇒ Σ ≤ k - M.
func (p *presolver) makeImplication(s *linear) bool {
	for i, t := range s.terms {
		if p.vars[t.Var].isBool() && arith.Abs(t.Scale) >= s.hi-s.k {
			p.fire(bigM)
			s.Mode, s.Control = model.Implied, raising(t)
			s.setConstant(s.k - max(t.Scale, 0))
			s.Args[0].Terms = slices.Delete(s.terms, i, i+1)
			return true
		}
	}
	return false
}

// objective returns the resolved term to minimise, or 0 if there is none.
func (p *presolver) objective() model.Term {
	switch goal := &p.source.Goal; goal.Sense {
	case model.Minimize:
		return p.resolve(goal.Objective)
	case model.Maximize:
		return p.resolve(goal.Objective).Times(-1)
	default:
		return no
	}
}
