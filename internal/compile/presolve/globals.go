package presolve

import (
	"fmt"
	"math"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// global is what presolve knows of a global constraint. Each family has its
// rows in a file of its own.
type global struct {
	// simplify takes the constraint in any mode, and keeps the meaning of its
	// body. It narrows domains only if the constraint holds.
	simplify func(*presolver, *model.Constraint) verdict
	// forbid posts g ⇒ ¬ body. Mostly it claims that a witness exists: a value
	// taken twice, a time of overload, a closed set of nodes. That is far smaller
	// than reifying the global's decomposition.
	forbid func(p *presolver, g guard, c *model.Constraint)
	// amounts, if not 0, is the index of the first argument that is an amount, as
	// are all after it. A negative amount makes the constraint false.
	amounts int
	// largest, if set, bounds the sums that later stages form of the arguments.
	largest func(*presolver, *model.Constraint) int64
}

func globalOf(op model.Op) global {
	for _, family := range [...]func(model.Op) global{countingGlobal, wordGlobal, permutationGlobal, scheduleGlobal} {
		if row := family(op); row.forbid != nil {
			return row
		}
	}
	return global{}
}

func (p *presolver) normaliseGlobal(c *model.Constraint) {
	if globalOf(c.Op).forbid == nil {
		p.err = fmt.Errorf("%s is neither rewritten in presolve/normalise.go nor a row in a presolve/global_*.go", c.Op.Signature(c.Rel, model.Hold).Name)
		return
	}
	g, first := guardOf(c), globalOf(c.Op).amounts
	all, args := p.conjunction(g), slices.Clone(c.Args)
	for a := first; first > 0 && a < len(args); a++ {
		args[a] = p.list(args[a].Terms...)
		for i, t := range args[a].Terms {
			args[a].Terms[i] = p.clamped(all, t, math.MaxInt64)
		}
	}
	if len(all.broken) == 0 {
		p.repost(c.Op, model.Eq, g, args)
		return
	}
	p.repost(c.Op, model.Eq, all.part(), args)
	all.close()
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

// witnessAmong returns a new integer that can take the value of any of xs.
func (p *presolver) witnessAmong(xs []model.Term) model.Term {
	if len(xs) == 0 {
		return no
	}
	return p.newInt(p.unionOf(xs))
}

func (p *presolver) unionOf(xs []model.Term) model.Domain {
	var ranges []model.Range
	for _, x := range xs {
		ranges = append(ranges, p.values(x)...)
	}
	return model.Union(ranges...)
}
