package encode

import (
	"iter"
	"math/bits"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/model"
)

// lowerGlobal says guard ⇒ constraint, and reports whether it knows how.
func (c *compiler) lowerGlobal(guard cnf.Lit, constraint *model.Constraint) bool {
	args := constraint.Args
	// The parts charge for themselves; this only refuses before any is built.
	before := c.size
	c.charge(c.globalSize(constraint) / estimateSlack)
	c.size = before
	switch xs := args[0].Terms; constraint.Op {
	case model.Element:
		c.element(args[0].Term(), args[1].Terms, args[2].Term())
	case model.Table, model.Regular:
		c.acceptedWord(guard, xs, c.layeredGraph(constraint))
	case model.AllDiffCond:
		c.differIfPresent(guard, xs, c.lits(args[1].Terms))
	case model.GCC:
		c.occurrences(guard, xs, args[1].Terms, args[2].Terms)
	case model.Inverse:
		c.inverse(guard, xs, args[1].Terms)
	case model.Circuit:
		c.circuit(guard, xs)
	case model.Disjunctive, model.Cumulative:
		c.schedule(guard, c.resourceOf(constraint))
	default:
		return false
	}
	return true
}

// estimateSlack is the factor by which an estimate may be too high.
const estimateSlack = 2

// globalSize estimates the clauses that lowerGlobal would make, beside those of
// the variables themselves, and with compact at-most-ones. It reads only domains,
// so a planner can ask before there are any bits.
func (c *compiler) globalSize(constraint *model.Constraint) int64 {
	args := constraint.Args
	switch xs := args[0].Terms; constraint.Op {
	case model.Element:
		return c.elementSize(args[0].Term(), args[1].Terms, args[2].Term())
	case model.Table, model.Regular:
		return layeredSize(c.layeredGraph(constraint))
	case model.AllDiffCond:
		return c.differIfPresentSize(xs)
	case model.GCC:
		return c.occurrencesSize(xs, args[1].Terms, args[2].Terms)
	case model.Inverse:
		return 2 * c.arcCount(xs)
	case model.Circuit:
		return c.circuitSize(xs)
	case model.Disjunctive, model.Cumulative:
		r := c.resourceOf(constraint)
		_, size := c.chooseSchedule(r)
		return size
	default:
		return 0
	}
}

// comparisonSize estimates the clauses of one direction of x ≤ y.
func (c *compiler) comparisonSize(x, y model.Term) int64 {
	fewer, more := c.valueCount(x), c.valueCount(y)
	if fewer, more = min(fewer, more), max(fewer, more); more > plan.UnaryLimit {
		const perBit = 12
		return perBit * int64(bits.Len64(uint64(more)))
	}
	return fewer
}

// canEqual reports whether k is a value of t, without making a bit for it.
func (c *compiler) canEqual(t model.Term, k int64) bool {
	if lo, hi := c.m.Bounds(t); k <= lo || k >= hi {
		return k == lo || k == hi
	}
	return (k-t.Offset)%t.Scale == 0 && c.m.Variables[t.Var].Domain.Contains((k-t.Offset)/t.Scale)
}

// indices yields the values of t that index a list of n items.
func (c *compiler) indices(t model.Term, n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		lo, hi := c.m.Bounds(t)
		if lo, hi = max(lo, 0), min(hi, int64(n)-1); lo > hi {
			return
		}
		if t.IsConst() {
			yield(int(lo))
			return
		}
		if t.Scale < 0 {
			lo, hi = hi, lo
		}
		within := model.Interval(arith.CeilDiv(lo-t.Offset, t.Scale), arith.FloorDiv(hi-t.Offset, t.Scale))
		for v := range c.m.Variables[t.Var].Domain.Intersect(within).Values() {
			if !yield(int(t.Scale*v + t.Offset)) {
				return
			}
		}
	}
}

// requireIndex says guard ⇒ 0 ≤ t < n.
func (c *compiler) requireIndex(guard cnf.Lit, t model.Term, n int) {
	c.p.Clause(guard.Not(), c.atLeast(t, 0))
	c.p.Clause(guard.Not(), c.atMost(t, int64(n)-1))
}

// requireSame says guard ⇒ (a ⇔ b).
func (c *compiler) requireSame(guard, a, b cnf.Lit) {
	if guard == cnf.True {
		c.p.Unify(a, b)
		return
	}
	c.p.Clause(guard.Not(), a.Not(), b)
	c.p.Clause(guard.Not(), a, b.Not())
}

// byValue collects literals under values, which keep the order of first use.
type byValue struct {
	values []int64
	lits   map[int64][]cnf.Lit
}

func (b *byValue) add(value int64, l cnf.Lit) {
	if b.lits == nil {
		b.lits = map[int64][]cnf.Lit{}
	}
	if b.lits[value] == nil {
		b.values = append(b.values, value)
	}
	b.lits[value] = append(b.lits[value], l)
}

// forbidOthers says guard ⇒ t is one of the values in b. Callers imply that
// anyway; this is for unit propagation, so a wide term can do without.
func (c *compiler) forbidOthers(guard cnf.Lit, t model.Term, b *byValue) {
	if c.isWide(t) || c.valueCount(t) == int64(len(b.values)) {
		return
	}
	for _, v := range c.values(t) {
		if b.lits[v] == nil {
			c.p.Clause(guard.Not(), c.equals(t, v).Not())
		}
	}
}
