package presolve

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// sortTerms puts terms in the order that sharing relies on, constants first.
func sortTerms(terms []model.Term) {
	for i := 1; i < len(terms); i++ {
		if terms[i-1].Var >= terms[i].Var || terms[i].IsConst() {
			slices.SortFunc(terms, compareTerms)
			return
		}
	}
}

func compareTerms(a, b model.Term) int {
	switch {
	case a.IsConst() != b.IsConst():
		if a.IsConst() {
			return -1
		}
		return 1
	case a.Var != b.Var:
		return int(a.Var - b.Var)
	default:
		return cmp.Or(cmp.Compare(a.Scale, b.Scale), cmp.Compare(a.Offset, b.Offset))
	}
}

func (p *presolver) simplifyOr(c *model.Constraint) verdict {
	all := c.Args[0].Terms
	sortTerms(all)
	literals, circular := all[:0], false
	for _, b := range all {
		last := len(literals) - 1
		switch {
		case b.IsConst() && b.Offset == 1, last >= 0 && literals[last] == b.Not():
			return p.decide(c, true)
		case !b.IsConst() && (last < 0 || literals[last] != b):
			literals = append(literals, b)
			circular = circular || c.Mode == model.Reified && b.Var == c.Control.Var
		}
	}
	c.Args[0].Terms = literals
	if len(literals) < len(all) {
		p.fire(gateInputs)
	}
	switch {
	case len(literals) == 0:
		return p.decide(c, false)
	case len(literals) == 1:
		p.cause = unitClause
		p.equate(literals[0], guardOf(c).literal())
		return dropped
	case circular:
		p.imply(c.Control, c)
		p.forbid(c.Control.Not(), c)
		return dropped
	}
	return kept
}

// simplifyXor leaves distinct variables, of which only the last may be negated.
func (p *presolver) simplifyXor(c *model.Constraint) verdict {
	all := c.Args[0].Terms
	sortTerms(all)
	literals, odd := all[:0], true
	for _, b := range all {
		// A negation, like the constant true, has the offset 1.
		odd = odd != (b.Offset == 1)
		switch last := len(literals) - 1; {
		case b.IsConst():
		case last >= 0 && literals[last].Var == b.Var:
			literals = literals[:last]
		default:
			literals = append(literals, b.Var.Term())
		}
	}
	n := len(literals)
	if n == 0 {
		return p.decide(c, !odd)
	}
	c.Args[0].Terms = literals
	if !odd {
		literals[n-1] = literals[n-1].Not()
	}
	p.cause = unitClause
	switch n {
	case 1:
		p.fix(literals[0], 1)
	case 2:
		p.equate(literals[0], literals[1].Not())
	default:
		return kept
	}
	return dropped
}

func (p *presolver) simplifyIte(c *model.Constraint) verdict {
	condition, then, otherwise := scalars(c)
	if condition.Offset == 1 {
		condition, then, otherwise = condition.Not(), otherwise, then
	}
	if !condition.IsConst() {
		then, otherwise = assuming(condition, then), assuming(condition.Not(), otherwise)
	}
	g := guardOf(c)
	switch {
	case condition.IsConst() || then == otherwise:
		p.or(g, otherwise)
	case then == yes:
		p.or(g, condition, otherwise)
	case then == no:
		p.and(g, condition.Not(), otherwise)
	case otherwise == yes:
		p.or(g, condition.Not(), then)
	case otherwise == no:
		p.and(g, condition, then)
	case then == otherwise.Not():
		p.xor(g, condition, otherwise)
	default:
		c.Args[0].Terms[0], c.Args[1].Terms[0], c.Args[2].Terms[0] = condition, then, otherwise
		return kept
	}
	p.fire(gateInputs)
	return dropped
}

// assuming returns what b is when the literal holds.
func assuming(literal, b model.Term) model.Term {
	switch b {
	case literal:
		return yes
	case literal.Not():
		return no
	default:
		return b
	}
}
