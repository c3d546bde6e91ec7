package encode

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/internal/compile/plan"
)

// Sums that have two integers in common can share the adder for them, the most
// frequent pair first (Nightingale, Akgün, Gent, Jefferson and Miguel, CP 2014).
// The n² constraints x[i] - x[j] ≤ z then take n adders, for x[j] + z, and each
// is left as a comparison of two integers.

// termPair is scales[0]·integers[0] + scales[1]·integers[1], in lowest terms.
type termPair struct {
	integers [2]*ir.Integer
	scales   [2]int64
}

// mostSharedTerms limits the sums whose pairs are listed.
const mostSharedTerms = 8

func (c *compiler) shareAdders() {
	if c.options.NoSimplify || c.options.Linear != AutoLinear && c.options.Linear != UnaryTree {
		return
	}
	// Each round may share one more term of a common part.
	for range mostSharedTerms {
		if c.p.Failed() || !c.sharePairs() {
			return
		}
		c.simplify()
	}
}

func (c *compiler) sharePairs() (shared bool) {
	var pairs []termPair
	users := map[termPair][]ir.NodeID{}
	for id := range c.p.End() {
		l, ok := c.p.Node(id).Primitive.(*ir.Linear)
		if !ok || len(l.Terms) > mostSharedTerms {
			continue
		}
		for i, x := range l.Terms {
			for _, y := range l.Terms[:i] {
				if pair, ok := pairOf(x, y); ok {
					if users[pair] = append(users[pair], id); len(users[pair]) == 2 {
						pairs = append(pairs, pair)
					}
				}
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b termPair) int { return cmp.Compare(len(users[b]), len(users[a])) })
	for _, pair := range pairs {
		// A sum that has shared one pair is deleted, and waits for the next round.
		left := slices.DeleteFunc(slices.Compact(users[pair]), func(id ir.NodeID) bool { return c.p.Node(id).Primitive == nil })
		if len(left) >= 2 && c.sharingPays(pair, len(left)) {
			c.sharePair(pair, left)
			shared = true
		}
	}
	return shared
}

// pairOf takes two integers whose sum has not many more values than they have.
func pairOf(x, y ir.View) (termPair, bool) {
	if x.Len() <= 2 || y.Len() <= 2 || x.X == y.X {
		return termPair{}, false
	}
	if x.X.Node() > y.X.Node() {
		x, y = y, x
	}
	divisor := arith.GCD(x.Scale, y.Scale)
	span := (x.Max() - x.Min() + y.Max() - y.Min()) / divisor
	if x.Scale < 0 {
		divisor = -divisor
	}
	return termPair{[2]*ir.Integer{x.X, y.X}, [2]int64{x.Scale / divisor, y.Scale / divisor}},
		span <= min(4*int64(x.Len()+y.Len()), 2*plan.UnaryLimit)
}

func (pair termPair) views() (x, y ir.View) {
	return pair.integers[0].View().Times(pair.scales[0]), pair.integers[1].View().Times(pair.scales[1])
}

func (c *compiler) sharedAdderCost(pair termPair) int64 {
	x, y := pair.views()
	cost, _ := c.adderCost(int64(x.Len()), int64(y.Len()), x.Max()-x.Min()+y.Max()-y.Min(), shortSumHandicap)
	return cost
}

// sharingPays compares the adder with adding the two by digits in each sum.
func (c *compiler) sharingPays(pair termPair, sums int) bool {
	x, y := pair.views()
	leaves := addends{stepsOf(x), stepsOf(y), stepsOf(y)}.leafShapes()
	_, each := c.chooseRadixes(leaves, x.Max()-x.Min()+y.Max()-y.Min(), shortSumHandicap)
	if c.options.compact {
		return c.sharedAdderCost(pair) <= int64(sums)*each
	}
	return c.sharedAdderCost(pair) <= int64(sums)*each*moduloHandicap
}

func (c *compiler) sharePair(pair termPair, users []ir.NodeID) {
	x, y := pair.views()
	c.p.Origin = c.p.Node(users[0]).Origin
	c.chose("shared adder", "several sums have these two terms")
	cost := c.sharedAdderCost(pair)
	c.spend(cost)
	c.risk(cost)
	c.charge(cost)
	sum := c.addUnary(x, y, ir.NoFloor, x.Max()+y.Max(), shortSumHandicap)
	for _, id := range users {
		l := *c.p.Node(id).Primitive.(*ir.Linear)
		l.Terms = replacePair(l.Terms, pair, sum)
		c.p.Origin = c.p.Node(id).Origin
		c.p.Delete(id)
		if len(l.Terms) == 2 {
			c.p.Tie(l.Control, c.pairRelation(l.Terms[0], l.Terms[1], l.Rel, l.Bound), l.Reified)
		} else {
			c.p.PostLinear(l)
		}
	}
}

// replacePair puts a multiple of sum in the place of the two terms that make it up.
func replacePair(terms []ir.View, pair termPair, sum ir.View) []ir.View {
	for i, x := range terms {
		for j, y := range terms {
			if found, _ := pairOf(x, y); found == pair && x.X == pair.integers[0] {
				terms[i] = sum.Times(x.Scale / pair.scales[0]).Plus(x.Offset + y.Offset)
				return slices.Delete(terms, j, j+1)
			}
		}
	}
	return terms
}
