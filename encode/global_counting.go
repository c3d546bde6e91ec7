package encode

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/model"
)

func (c *compiler) lowerCounting(guard cnf.Lit, constraint *model.Constraint) bool {
	switch args, xs := constraint.Args, constraint.Args[0].Terms; constraint.Op {
	case model.AllDiffCond:
		c.differIfPresent(guard, xs, c.lits(args[1].Terms))
	case model.GCC:
		c.occurrences(guard, xs, args[1].Terms, args[2].Terms)
	case model.NValue:
		c.distinctValues(guard, xs, args[1].Term())
	default:
		return false
	}
	return true
}

// differIfPresent says guard ⇒ the terms that are present differ. Each value
// goes to at most one of them, in about 4nd clauses; wide terms differ in pairs.
// Unit propagation takes the value of a present term from the others, or makes
// them absent.
func (c *compiler) differIfPresent(guard cnf.Lit, xs []model.Term, present []cnf.Lit) {
	if slices.ContainsFunc(xs, c.isWide) {
		c.chose("pairwise", "a term is wide")
		c.charge(int64(len(xs)) * int64(len(xs)) / 2)
		for i, x := range xs {
			for j, y := range xs[:i] {
				c.require(c.p.All(guard, present[i], present[j]), x, model.Neq, y)
			}
		}
		return
	}
	c.chose("dual", "it is the smaller and the stronger")
	var takers byValue
	for i, x := range xs {
		values := c.values(x)
		c.charge(2 * int64(len(values)))
		// Often a term is absent exactly when it has one special value.
		special := slices.IndexFunc(values, func(v int64) bool { return c.p.Find(c.equals(x, v)) == c.p.Find(present[i]).Not() })
		for at, v := range values {
			if special < 0 {
				takers.add(v, c.p.And(present[i], c.equals(x, v)))
			} else if at != special {
				takers.add(v, c.equals(x, v))
			}
		}
	}
	for _, v := range takers.keys {
		if lits := takers.lits[v]; len(lits) > 1 {
			c.p.PostAtMostOne(guard, lits, false)
		}
	}
}

// occurrences says guard ⇒ values[j] occurs counts[j] times in xs, with one
// cardinality constraint for each value. Each propagates fully on its own. If
// the values cover the domains, the counts also add up to len(xs), which no one
// of those constraints can see.
func (c *compiler) occurrences(guard cnf.Lit, xs, values, counts []model.Term) {
	c.chose("count for each value", "it reuses the direct bits")
	seen, covered := map[int64]bool{}, make([]int64, len(xs))
	var distinctCounts []model.Term
	for j, value := range values {
		c.charge(1)
		terms, repeated := []model.Term{counts[j].Times(-1)}, seen[value.Offset]
		for i, x := range xs {
			if c.canEqual(x, value.Offset) {
				terms = append(terms, c.boolTerm(c.equals(x, value.Offset)))
				if !repeated {
					covered[i]++
				}
			}
		}
		c.postSum(guard, false, terms, model.Eq, 0)
		seen[value.Offset] = true
		if !repeated {
			distinctCounts = append(distinctCounts, counts[j])
		}
	}
	if slices.EqualFunc(xs, covered, func(x model.Term, n int64) bool { return c.valueCount(x) == n }) &&
		!slices.ContainsFunc(distinctCounts, func(n model.Term) bool { return c.magnitude(n) > plan.UnaryLimit }) {
		c.postSum(guard, false, distinctCounts, model.Eq, int64(len(xs)))
	}
}

// distinctValues says guard ⇒ xs take n different values. It counts the values
// that some term takes. If a term is wide, it counts the terms that differ from
// all before them, which takes n² comparisons of binary numbers.
func (c *compiler) distinctValues(guard cnf.Lit, xs []model.Term, n model.Term) {
	terms := []model.Term{n.Times(-1)}
	if slices.ContainsFunc(xs, c.isWide) {
		c.chose("first occurrences", "a term is wide")
		c.charge(int64(len(xs)) * int64(len(xs)) / 2)
		for i, x := range xs {
			repeats := lists.Map(xs[:i], func(y model.Term) cnf.Lit { return c.compare(x, model.Eq, y) })
			terms = append(terms, c.boolTerm(c.p.Any(repeats...).Not()))
		}
	} else {
		c.chose("literal for each value", "it reuses the direct bits")
		var takers byValue
		for _, x := range xs {
			for _, v := range c.values(x) {
				takers.add(v, c.equals(x, v))
			}
		}
		for _, v := range takers.keys {
			terms = append(terms, c.boolTerm(c.p.Any(takers.lits[v]...)))
		}
	}
	c.postSum(guard, false, terms, model.Eq, 0)
}
