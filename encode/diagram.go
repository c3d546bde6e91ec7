package encode

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
)

// diagram builds the reduced decision diagram of sum ≥ k, heaviest addend first.
// A node stands for a whole interval of bounds (Abío, Nieuwenhuis, Oliveras,
// Rodríguez-Carbonell and Mayer-Eichberger, JAIR 2012), and gives two clauses
// for each step of its addend. Unit propagation is arc consistent. There are at
// most n·k nodes.
type diagram struct {
	c   *compiler
	sum addends
	// rest[i] is the most that the addends from i on can give.
	rest []int64
	// levels[i] holds the nodes on addend i, ascending.
	levels [][]diagramNode
}

// diagramNode holds when the remaining addends reach any bound in lo..hi.
type diagramNode struct {
	lo, hi int64
	lit    cnf.Lit
}

func heaviestFirst(sum addends) addends {
	sorted := slices.Clone(sum)
	slices.SortStableFunc(sorted, func(a, b addend) int { return cmp.Compare(b[0].weight, a[0].weight) })
	return sorted
}

func (c *compiler) diagramAtLeast(sum addends, k int64) cnf.Lit {
	d := diagram{c, heaviestFirst(sum), make([]int64, len(sum)+1), make([][]diagramNode, len(sum))}
	for i, a := range slices.Backward(d.sum) {
		d.rest[i] = d.rest[i+1] + a.most()
	}
	return d.node(0, k).lit
}

func (d *diagram) node(level int, k int64) diagramNode {
	switch {
	case k <= 0:
		return diagramNode{-math.MaxInt64, 0, cnf.True}
	case k > d.rest[level]:
		return diagramNode{d.rest[level] + 1, math.MaxInt64, cnf.False}
	}
	known := d.levels[level]
	at := sort.Search(len(known), func(i int) bool { return known[i].hi >= k })
	if at < len(known) && known[at].lo <= k {
		return known[at]
	}
	abortIf(d.c.ctx.Err())

	node := diagramNode{lo: -math.MaxInt64, hi: math.MaxInt64}
	child := func(value int64) cnf.Lit {
		below := d.node(level+1, k-value)
		node.lo, node.hi = max(node.lo, arith.SatAdd(below.lo, value)), min(node.hi, arith.SatAdd(below.hi, value))
		return below.lit
	}
	// From the top value down: the rest must do what that value leaves, and
	// without the step to it, also what the value below leaves.
	value := d.sum[level].most()
	node.lit = child(value)
	previous := node.lit
	for _, s := range slices.Backward(d.sum[level]) {
		value -= s.weight
		if lower := child(value); lower != previous {
			node.lit, previous = d.c.p.AndOr(node.lit, s.lit, lower), lower
		}
	}
	d.levels[level] = slices.Insert(known, at, node)
	return node
}

func diagramCost(sum addends, k int64) (clauses int64) {
	before, after, paths := int64(0), sum.most(), int64(1)
	for _, a := range heaviestFirst(sum) {
		width := min(paths, 1+min(before, after, k))
		clauses = arith.SatAdd(clauses, arith.SatMul(width, 2*int64(len(a))))
		before, after, paths = before+a.most(), after-a.most(), arith.SatMul(paths, int64(len(a)+1))
	}
	return clauses
}
