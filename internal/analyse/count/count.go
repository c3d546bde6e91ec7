// Package count finds the exact number of a model's solutions.
//
// It splits on one variable at a time. Whenever what is left falls into
// components that share no variable, their counts are multiplied, and each
// count is cached for when the same component turns up again. Conflicts are
// learnt from as in a SAT solver (Sang, Bacchus, Beame, Kautz and Pitassi,
// "Combining component caching and clause learning for effective model
// counting", SAT 2004).
//
// Hidden variables are split on only in a component without shown ones, where
// one solution is enough. Linear constraints stay whole, so that assignments
// with the same partial sum meet in the cache.
package count

import (
	"context"
	"math/big"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/pb"
)

// Solutions counts the solutions of the model behind f, which was compiled for a
// pb.Counter. If ctx ends first the count is not exact, but a lower bound
// provided that there is a solution at all. Now and then it tells progress, which
// may be nil, such a bound on the part that it is counting.
func Solutions(ctx context.Context, f *pb.Formula, progress func(bound *big.Int)) (n *big.Int, exact bool) {
	var clauses cnf.Buffer
	if f.Emit(ctx, &clauses) != nil {
		return new(big.Int).Set(f.Factor), false
	}
	c := newCounter(ctx, f.Variables, &clauses, f.Constraints, f.Shown)
	c.progress = progress
	n, exact = c.countAll()
	return new(big.Int).Mul(n, f.Factor), exact
}

// Counts are never changed once made, so that they can be shared.
func zero() *big.Int { return new(big.Int) }

type counter struct {
	ctx      context.Context
	progress func(*big.Int)
	*propagator
	splitter
	cache cache
	one   *big.Int

	shown []bool // by variable
	// ranks has those of the variables in each static order, once it is needed.
	ranks [orders][]int32
	order order

	// firstBudget is the ticks that each order gets at first. A run is over once
	// ticks pass limit.
	firstBudget, limit, nextPoll int64
	stopped                      bool
}

func newCounter(ctx context.Context, variables int, clauses *cnf.Buffer, linears []pb.Constraint, shown []cnf.Var) *counter {
	c := &counter{
		ctx: ctx, propagator: newPropagator(variables, clauses, linears), one: big.NewInt(1),
		shown: make([]bool, variables+1),
		cache: newCache(cacheLimit(ctx)), firstBudget: 1 << 20,
	}
	c.ranks[bySweep] = make([]int32, variables+1)
	for rank, v := range shown {
		c.shown[v], c.ranks[bySweep][v] = true, int32(rank)
	}
	c.prepareSplitting()
	return c
}

func (c *counter) countAll() (n *big.Int, exact bool) {
	if !c.propagateRoot() {
		return zero(), true
	}
	parts, free := c.split(c.everything())
	n, exact = new(big.Int).Lsh(c.one, free), true
	for _, part := range parts {
		var count *big.Int
		if count, exact = c.race(part); !exact {
			// Each part has a solution if the whole does.
			if count.Sign() > 0 {
				n.Mul(n, count)
			}
			break
		}
		n.Mul(n, count)
		if n.Sign() == 0 {
			break
		}
	}
	return n, exact
}

// race gives each order of variables a growing budget, until one of them ends.
// No order suits every formula, and the wrong one can cost exponentially more.
// The one that has counted the most gets most of the time. A static order resumes
// where it stopped, by way of the cache.
func (c *counter) race(part component) (n *big.Int, exact bool) {
	const growth, leaderShare = 4, 8
	c.forgetAsserting()
	var bounds [orders]big.Int
	best := zero()
	for budget := c.firstBudget; ; budget *= growth {
		for c.order = range orders {
			c.limit, c.stopped = c.ticks+budget, false
			if bounds[c.order].Cmp(best) < 0 && budget > c.firstBudget {
				c.limit = c.ticks + budget/leaderShare
			}
			c.prepareOrder()
			if n = c.count(part); !c.stopped {
				return n, true
			}
			bounds[c.order].Set(n)
			if n.Cmp(best) > 0 {
				best = n
				if c.progress != nil {
					c.progress(best)
				}
			}
			if c.ctx.Err() != nil {
				return best, false
			}
		}
	}
}

func (c *counter) outOfTime() bool {
	const pollTicks = 1 << 16
	if c.ticks >= c.nextPoll && !c.stopped {
		c.nextPoll, c.stopped = c.ticks+pollTicks, c.ctx.Err() != nil
	}
	c.stopped = c.stopped || c.ticks > c.limit
	return c.stopped
}

// count returns the count of a component, or once stopped a lower bound.
func (c *counter) count(part component) *big.Int {
	if n, found := c.cache.counts[part.key]; found {
		return n
	}
	if c.outOfTime() {
		return zero()
	}
	l := c.choose(part)
	n := c.countWith(part, l)
	if c.stopped {
		return n
	}
	if c.shown[l.Var()] || n.Sign() == 0 {
		if other := c.countWith(part, l.Not()); n.Sign() == 0 {
			n = other
		} else if other.Sign() > 0 {
			n = new(big.Int).Add(n, other)
		}
	}
	if !c.stopped {
		c.cache.store(part.key, n)
	}
	return n
}

func (c *counter) countWith(whole component, l cnf.Lit) *big.Int {
	defer c.backtrack()
	if !c.decide(l) {
		return zero()
	}
	parts, free := c.split(whole)
	mark, learntUses := c.cache.mark(), c.learntUses
	product := c.one
	if free > 0 {
		product = new(big.Int).Lsh(c.one, free)
	}
	for _, part := range parts {
		n := c.count(part)
		if n.Sign() == 0 {
			// Beside a part without solutions, a learnt clause may cut true
			// solutions from another part. Their counts must not stay.
			if len(parts) > 1 && c.learntUses > learntUses {
				c.cache.dropSince(mark)
			}
			return n
		}
		if product == c.one {
			product = n
		} else if n != c.one {
			product = new(big.Int).Mul(product, n)
		}
	}
	return product
}

// bySize puts the small parts first. They are quick to refute, and a lower bound
// needs all but one part to be finished.
func bySize(parts []component) {
	slices.SortStableFunc(parts, func(a, b component) int { return len(a.variables) - len(b.variables) })
}
