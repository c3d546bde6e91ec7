package presolve

import "github.com/waggle-solver/waggle/model"

// A hidden d = x - y takes a clause for each pair of values, but if d is only
// ever compared with a constant or two, each comparison can be made on x - y
// with a clause for each value. The same goes for a magnitude, so |x - y| > k
// ends as two precedences and no integer at all.

// mostComparisons limits how many copies of a definition take its place.
const mostComparisons = 2

// expandComparisons drops x if it is such an integer.
func (p *polarity) expandComparisons(x model.Var) {
	v := &p.vars[x]
	if v.isBool() || len(v.domain) > 2 || max(p.locks[x][up].count, p.locks[x][down].count) > 1+mostComparisons ||
		isOn(p.objective(), x) || p.magnitude(x.Term()) > limit/8 {
		return
	}
	var definitions, comparisons []constraintID
	for w := v.firstWatch; w != 0 && len(definitions) <= 1; w = p.watches[w].next {
		p.work++
		id := p.watches[w].constraint
		switch c := &p.constraints[id]; {
		case p.states[id].dead:
		case c.Op == model.Sum && len(c.Args[0].Terms) == 1 && isOn(c.Args[0].Term(), x) && p.states[id].checked:
			comparisons = append(comparisons, id)
		default:
			definitions = append(definitions, id)
		}
	}
	if len(definitions) != 1 {
		return
	}
	definition, domain := p.constraints[definitions[0]], v.domain
	compare := p.comparerFor(&definition, x)
	if compare == nil {
		return
	}
	for _, id := range comparisons {
		if c := p.constraints[id]; !p.states[id].dead {
			p.statement = c.Statement
			compare(guardOf(&c), c.Args[0].Term().Scale, c.Rel, c.Args[1].Term().Offset)
			p.drop(id)
		}
	}
	p.statement = definition.Statement
	compare(always, 1, model.Geq, domain.Min())
	compare(always, 1, model.Leq, domain.Max())
	if len(domain) == 2 {
		below := p.newBool()
		compare(when(below), 1, model.Leq, domain[0].Hi)
		compare(when(below.Not()), 1, model.Geq, domain[1].Lo)
	}
	p.retire(definitions[0], x, expandedComparisons)
}

// comparer posts sign·x rel k, for some x, without using x.
type comparer func(g guard, sign int64, rel model.Rel, k int64)

// comparerFor returns nil unless c defines x as a magnitude or a short sum.
func (p *polarity) comparerFor(c *model.Constraint, x model.Var) comparer {
	var own model.Term
	var others []model.Term
	if c.Op != model.Abs && (!isEquation(c) || len(c.Args[0].Terms) != 3) {
		return nil
	}
	for _, arg := range c.Args {
		for _, t := range arg.Terms {
			switch {
			case p.magnitude(t) > limit/8 || max(t.Offset, -t.Offset) > limit/8:
				return nil
			case isOn(t, x):
				own = t
			default:
				others = append(others, t)
			}
		}
	}
	switch {
	case !isUnitOn(own, x):
		return nil
	case c.Op == model.Sum && len(others) == 3:
		// own + a + b = total, so x is own.Scale·(total - own.Offset - a - b).
		a, b, total := others[0], others[1], others[2]
		return func(g guard, sign int64, rel model.Rel, k int64) {
			sign *= own.Scale
			p.sum(g, []model.Term{total.Plus(-own.Offset).Times(sign), a.Times(-sign), b.Times(-sign)}, rel, model.Const(k))
		}
	case c.Op == model.Abs && len(others) == 1 && own == c.Args[1].Term():
		return func(g guard, sign int64, rel model.Rel, k int64) {
			// sign·x is direction·(|y| - own.Offset).
			direction := sign * own.Scale
			p.or(g, p.isMember(others[0], withMagnitude(direction, rel, k+direction*own.Offset)))
		}
	default:
		return nil
	}
}

// withMagnitude returns the values y for which sign·|y| rel k.
func withMagnitude(sign int64, rel model.Rel, k int64) model.Domain {
	turn := k * sign
	var ranges []model.Range
	for _, r := range []model.Range{{Lo: 0, Hi: turn - 1}, {Lo: max(turn, 0), Hi: turn}, {Lo: max(turn+1, 0), Hi: limit}} {
		if rel.Holds(sign*r.Lo, k) {
			ranges = append(ranges, r, model.Range{Lo: -r.Hi, Hi: -r.Lo})
		}
	}
	return model.Union(ranges...)
}
