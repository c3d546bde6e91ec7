package encode

import (
	"fmt"
	"iter"
	"math/bits"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/model"
)

// lowerGlobal says guard ⇒ constraint. Each family has a file of its own.
func (c *compiler) lowerGlobal(guard cnf.Lit, k *model.Constraint) {
	if !c.lowerLayered(guard, k) && !c.lowerCounting(guard, k) && !c.lowerPermutation(guard, k) && !c.lowerSchedule(guard, k) {
		abortIf(fmt.Errorf("%s has no case in an encode/global_*.go", k.Op.Signature(k.Rel, model.Hold).Name))
	}
}

// comparisonSize estimates the clauses of one direction of x ≤ y.
func (c *compiler) comparisonSize(x, y model.Term) int64 {
	fewer, more := min(c.valueCount(x), c.valueCount(y)), max(c.valueCount(x), c.valueCount(y))
	if more > plan.UnaryLimit {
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

// keyedLits collects literals under keys, which keep the order of first use.
type keyedLits[Key comparable] struct {
	keys []Key
	lits map[Key][]cnf.Lit
}

type byValue = keyedLits[int64]

func (b *keyedLits[Key]) add(key Key, l cnf.Lit) {
	if b.lits == nil {
		b.lits = map[Key][]cnf.Lit{}
	}
	if b.lits[key] == nil {
		b.keys = append(b.keys, key)
	}
	b.lits[key] = append(b.lits[key], l)
}

// forbidOthers says guard ⇒ t is one of the values in b. Callers imply that
// anyway; this is for unit propagation, so a wide term can do without.
func (c *compiler) forbidOthers(guard cnf.Lit, t model.Term, b *byValue) {
	if c.isWide(t) || c.valueCount(t) == int64(len(b.keys)) {
		return
	}
	for _, v := range c.values(t) {
		if b.lits[v] == nil {
			c.p.Clause(guard.Not(), c.equals(t, v).Not())
		}
	}
}
