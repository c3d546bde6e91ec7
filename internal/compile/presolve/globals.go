package presolve

import (
	"fmt"

	"github.com/waggle-solver/waggle/model"
)

// A global may be in any mode here. Rewriting keeps the meaning of its body;
// only one that holds narrows domains.

func (p *presolver) simplifyGlobal(c *model.Constraint) verdict {
	p.cause = globalDomains
	switch c.Op {
	case model.AllDiff:
		return p.simplifyAllDiff(c)
	case model.AllDiffCond:
		return p.simplifyAllDiffCond(c)
	case model.Arrays:
		return p.simplifyLex(c)
	case model.Table:
		return p.simplifyTable(c)
	case model.Regular:
		return p.simplifyRegular(c)
	case model.GCC:
		return p.simplifyGCC(c)
	case model.Circuit:
		return p.simplifyCircuit(c)
	case model.Inverse:
		return p.simplifyInverse(c)
	case model.Disjunctive:
		return p.simplifyDisjunctive(c)
	case model.Cumulative:
		return p.simplifyCumulative(c)
	default:
		return kept
	}
}

// keepItems drops the same positions from the first lists of c.
func (p *presolver) keepItems(c *model.Constraint, lists int, keep func(i int) bool) {
	n, all := 0, len(c.Args[0].Terms)
	for i := range all {
		if keep(i) {
			for _, list := range c.Args[:lists] {
				list.Terms[n] = list.Terms[i]
			}
			n++
		}
	}
	for a := range lists {
		c.Args[a].Terms = c.Args[a].Terms[:n]
	}
	if n < all {
		p.fire(globalArguments)
	}
}

// The negation of a global constraint is mostly the claim that a witness
// exists: a value taken twice, a time of overload, a closed set of nodes. That
// is far smaller than reifying the global's decomposition.

func isGlobal(op model.Op) bool {
	return !isFunction(op) && op != model.Sum && op != model.Or && op != model.Xor && op != model.Ite
}

// splitReifiedGlobals replaces each by its two halves, and reports whether
// there were any.
func (p *presolver) splitReifiedGlobals() bool {
	found := false
	for id := range p.constraints {
		if p.constraints[id].Mode != model.Reified || !isGlobal(p.constraints[id].Op) || p.states[id].dead || p.stopped() {
			continue
		}
		c, before := p.constraints[id], p.work
		found, p.states[id].dead, p.statement = true, true, c.Statement
		p.imply(c.Control, &c)
		p.forbid(c.Control.Not(), &c)
		p.budget += budgetPerTerm * (p.work - before)
	}
	return found
}

// forbidGlobal posts b ⇒ ¬ body of c.
func (p *presolver) forbidGlobal(b model.Term, c *model.Constraint) {
	g, xs := when(b), c.Args[0].Terms
	switch c.Op {
	case model.AllDiff:
		p.someValueTwice(g, xs, nil)
	case model.AllDiffCond:
		p.someValueTwice(g, xs, c.Args[1].Terms)
	case model.Arrays:
		rel := model.Lt
		if c.Rel == model.Lt {
			rel = model.Leq
		}
		p.arrays(g, c.Args[1].Terms, rel, xs)
	case model.Table:
		p.noRow(g, xs, c.Args[1])
	case model.Regular:
		p.rejected(g, c)
	case model.GCC:
		p.someCountWrong(g, xs, c.Args[1].Terms, c.Args[2].Terms)
	case model.Circuit:
		p.noCircuit(g, xs)
	case model.Inverse:
		p.notInverse(g, xs, c.Args[1].Terms)
	case model.Disjunctive:
		p.overload(g, xs, c.Args[1].Terms, nil, yes)
	case model.Cumulative:
		p.overload(g, xs, c.Args[1].Terms, c.Args[2].Terms, c.Args[3].Term())
	default:
		p.err = fmt.Errorf("%s has no negation", c.Op.Signature(c.Rel, model.Hold).Name)
	}
}

// witnessAmong returns a new integer that can take the value of any of xs.
func (p *presolver) witnessAmong(xs []model.Term) model.Term {
	if len(xs) == 0 {
		return no
	}
	var ranges []model.Range
	for _, x := range xs {
		ranges = append(ranges, p.values(x)...)
	}
	return p.newInt(model.Union(ranges...))
}
