package symmetry

// Gates are described as their clauses, an equation as two inequalities, and a
// reified constraint as two implied ones. So each looks the same in whichever of
// those ways it was written.

import (
	"math/bits"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// logicUses has the cases for gates and sums.
func (d *description) logicUses(c *model.Constraint) uses {
	switch c.Op {
	case model.Or:
		if d.areLiterals(c.Args) {
			return uses{describe: (*description).or}
		}
	case model.Ite:
		if d.areLiterals(c.Args) {
			return uses{describe: (*description).ite}
		}
	case model.Xor:
		if d.areLiterals(c.Args) && c.Mode == model.Hold {
			return uses{describe: (*description).xor}
		}
	case model.Sum:
		if c.Rel > model.Leq || !c.Args[1].Term().IsConst() || slices.ContainsFunc(c.Args[0].Terms, model.Term.IsConst) {
			break
		}
		if _, _, ok := d.asValueTest(c); ok {
			return uses{describe: (*description).valueTest}
		}
		if sides := d.asEquality(c); sides != nil {
			return uses{describe: (*description).equality, compared: sides}
		}
		return uses{describe: (*description).sum, numeric: [][]model.Term{c.Args[0].Terms}}
	default:
	}
	return uses{}
}

func (d *description) areLiterals(args []model.Arg) bool { return allTerms(args, d.isLiteral) }

// clause asserts that some literal holds, if the condition does.
func (d *description) clause(condition model.Term, literals ...model.Term) {
	parts := d.scratch[:0]
	if !condition.IsConst() {
		parts = append(parts, partOf(d.literal(condition.Not()), tagID(member)))
	}
	for _, l := range literals {
		parts = append(parts, partOf(d.literal(l), tagID(member)))
	}
	d.assert(tagID(clause), parts...)
	d.scratch = parts
}

func (d *description) or(c *model.Constraint) {
	d.clause(controlOf(c), c.Args[0].Terms...)
	if c.Mode == model.Reified {
		for _, l := range c.Args[0].Terms {
			d.clause(l, c.Control)
		}
	}
}

func (d *description) ite(c *model.Constraint) {
	eachHalf(c, func(condition model.Term, holds bool) {
		test, then, otherwise := c.Args[0].Term(), c.Args[1].Term(), c.Args[2].Term()
		if !holds {
			then, otherwise = then.Not(), otherwise.Not()
		}
		d.clause(condition, test.Not(), then)
		d.clause(condition, test, otherwise)
	})
}

func (d *description) xor(c *model.Constraint) {
	literals := c.Args[0].Terms
	if len(literals) > longestXor {
		kind, parts := oddParity, make([]part, len(literals))
		for i, l := range literals {
			if parts[i] = partOf(d.literal(l.Var.Term()), tagID(member)); l.Scale < 0 {
				kind = oddParity + evenParity - kind
			}
		}
		d.assert(tagID(kind), parts...)
		return
	}
	var signed [longestXor]model.Term
	for trueOnes := range uint(1) << len(literals) {
		if bits.OnesCount(trueOnes)%2 == 1 {
			continue
		}
		for i, l := range literals {
			if signed[i] = l; trueOnes>>i&1 == 1 {
				signed[i] = l.Not()
			}
		}
		d.clause(model.Const(1), signed[:len(literals)]...)
	}
}

// asValueTest reads the body of a sum as saying that its one variable takes a
// value, or if not equal, that it does not. A bound can be such a test.
func (d *description) asValueTest(c *model.Constraint) (value int64, equal, ok bool) {
	if c.Mode == model.Hold || len(c.Args[0].Terms) != 1 {
		return 0, false, false
	}
	t, k := c.Args[0].Term(), c.Args[1].Term().Offset
	if !isUnit(t.Scale) {
		return 0, false, false
	}
	if c.Rel != model.Leq {
		return k, c.Rel == model.Eq, true
	}
	values := t.Image(d.variables[t.Var].domain)
	if within := values.Intersect(model.Interval(values.Min(), k)); within.Size() == 1 {
		return values.Min(), true, true
	} else if within.Size() == values.Size()-1 {
		return values.Max(), false, true
	}
	return 0, false, false
}

func (d *description) valueTest(c *model.Constraint) {
	value, equal, _ := d.asValueTest(c)
	taken := partOf(d.takes(c.Args[0].Term(), value), tagID(member))
	eachHalf(c, func(condition model.Term, holds bool) {
		if holds == equal {
			d.assertUnder(condition, tagID(implication), taken)
		} else {
			d.assertUnder(condition, tagID(exclusion), taken)
		}
	})
}

// asEquality returns the two sides of a sum that is x = y or x ≠ y, where x is
// an integer, or nil.
func (d *description) asEquality(c *model.Constraint) []model.Term {
	if c.Rel == model.Leq || len(c.Args[0].Terms) != 2 {
		return nil
	}
	x, y := c.Args[0].Terms[0], c.Args[0].Terms[1]
	if d.variables[x.Var].isBool() {
		x, y = y, x
	}
	if d.variables[x.Var].isBool() || !isUnit(x.Scale) {
		return nil
	}
	return []model.Term{x.Var.Term(), y.Times(-1).Plus(c.Args[1].Term().Offset - x.Offset).Times(x.Scale)}
}

func (d *description) equality(c *model.Constraint) {
	sides := d.asEquality(c)
	p, nominal := d.paletteOf(sides)
	if !nominal {
		d.sum(c)
		return
	}
	if c.Mode == model.Hold && c.Rel == model.Neq {
		d.noteDistinct(sides)
	}
	x, y := partOf(d.name(p, sides[0]), tagID(member)), partOf(d.name(p, sides[1]), tagID(member))
	eachHalf(c, func(condition model.Term, holds bool) {
		if holds == (c.Rel == model.Eq) {
			d.assertUnder(condition, tagID(sameName), x, y)
		} else {
			d.assertUnder(condition, tagID(differentNames), x, y)
		}
	})
}

func (d *description) sum(c *model.Constraint) {
	terms, k := c.Args[0].Terms, c.Args[1].Term().Offset
	eachHalf(c, func(condition model.Term, holds bool) {
		rel := c.Rel
		if !holds {
			rel = rel.Not()
		}
		switch rel {
		case model.Leq:
			d.atMost(condition, terms, 1, k)
		case model.Gt:
			d.atMost(condition, terms, -1, -k-1)
		case model.Eq:
			d.atMost(condition, terms, 1, k)
			d.atMost(condition, terms, -1, -k)
		default:
			d.differs(condition, terms, k)
		}
	})
}

// addends returns sign·Σterms as a sum of points with positive weights, and the
// constant that is left over. The parts are scratch.
func (d *description) addends(terms []model.Term, sign int64) (parts []part, least int64) {
	parts = d.scratch[:0]
	for _, t := range terms {
		p, scale, own := d.distance(t.Times(sign))
		parts, least = append(parts, partOf(p, d.id(tag{word: member, a: scale - 1}))), least+own
	}
	d.scratch = parts
	return parts, least
}

// atMost asserts that sign·Σterms ≤ k, if the condition holds.
func (d *description) atMost(condition model.Term, terms []model.Term, sign, k int64) {
	parts, least := d.addends(terms, sign)
	k -= least
	counts := !slices.ContainsFunc(terms, func(t model.Term) bool { return !isUnit(t.Scale) || !d.variables[t.Var].isBool() })
	negation := func(t model.Term) model.Term {
		if t.Scale == sign {
			return t.Var.Term().Not()
		}
		return t.Var.Term()
	}
	switch {
	case counts && k == int64(len(terms)-1):
		d.clause(condition, lists.Map(terms, negation)...)
	case counts && k == 1 && len(terms) <= mostPaired:
		for i := range terms {
			for j := range i {
				d.clause(condition, negation(terms[i]), negation(terms[j]))
			}
		}
	default:
		d.assertUnder(condition, d.id(tag{word: sumAtMost, a: k}), parts...)
	}
}

// differs asserts Σterms ≠ k with both of its signs, since either says the same.
func (d *description) differs(condition model.Term, terms []model.Term, k int64) {
	signed := func(sign int64) part {
		parts, least := d.addends(terms, sign)
		return partOf(d.form(d.id(tag{word: sumDiffers, a: sign*k - least}), parts...), tagID(member))
	}
	d.assertUnder(condition, tagID(sumDiffers), signed(1), signed(-1))
}
