package encode

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

// The unary tree adds two numbers at a time, with a bit only for each sum that
// can be reached and that matters to the bound (the generalized totalizer:
// Joshi, Martins and Manquinho, CP 2015). Unit propagation detects every
// violation. It keeps the bounds consistent too, with direct adders, whose size
// grows with the square of the bound; a merging network can miss a bound of an
// operand that has several values left.

// shape is what the size of a partial sum depends on.
type shape struct {
	values int64 // how many there are
	stride int64 // they are multiples of this
	most   int64 // the largest, before any cut-off
}

// partialSum is a node of the tree. Estimates leave the view out.
type partialSum struct {
	shape
	view ir.View
}

// leaves sorts the addends into integers, and groups of Booleans of one weight.
func (sum addends) leaves() []addends {
	var groups []addends
	byWeight := map[int64]int{}
	for i, a := range sum {
		if len(a) == 1 {
			if at, ok := byWeight[a[0].weight]; ok {
				groups[at] = append(groups[at], a)
				continue
			}
			byWeight[a[0].weight] = len(groups)
		}
		groups = append(groups, sum[i:i+1:i+1])
	}
	return groups
}

// leaf is count addends of one shape; more than one only if they are Booleans.
type leaf struct {
	each  shape
	count int64
}

func leafOf(group addends) leaf {
	l := leaf{shape{values: int64(len(group[0])) + 1, most: group[0].most()}, int64(len(group))}
	for _, step := range group[0] {
		if l.each.stride = arith.GCD(l.each.stride, step.weight); l.each.stride == 1 {
			break
		}
	}
	return l
}

func (sum addends) leafShapes() []leaf { return lists.Map(sum.leaves(), leafOf) }

// shapeUpTo returns the shape of the leaf's sum, cut off at the ceiling.
func (l leaf) shapeUpTo(ceiling int64) shape {
	return shape{1 + min(l.count*(l.each.values-1), arith.CeilDiv(ceiling, l.each.stride)), l.each.stride, l.count * l.each.most}
}

// pairUp merges the two nodes with the fewest values, until two are left.
func pairUp(nodes []partialSum, merge func(a, b partialSum) partialSum) []partialSum {
	slices.SortStableFunc(nodes, func(a, b partialSum) int {
		return cmp.Or(cmp.Compare(a.values, b.values), cmp.Compare(a.stride, b.stride))
	})
	var merged []partialSum
	smallest := func() (node partialSum) {
		if len(merged) == 0 || len(nodes) > 0 && nodes[0].values <= merged[0].values {
			node, nodes = nodes[0], nodes[1:]
		} else {
			node, merged = merged[0], merged[1:]
		}
		return node
	}
	for len(nodes)+len(merged) > 2 {
		node := merge(smallest(), smallest())
		merged = append(merged, node)
	}
	return append(merged, nodes...)
}

// halves returns two integers whose sum compares with k as sum does. Partial
// sums are cut off at the ceiling, and raised where k is out of their reach.
func (c *compiler) halves(sum addends, k, ceiling int64) (x, y ir.View) {
	var nodes []partialSum
	for _, group := range sum.leaves() {
		node := partialSum{shape: leafOf(group).shapeUpTo(ceiling)}
		if len(group) == 1 {
			node.view = c.view(group[0])
		} else {
			count := cardinality.Count(c.builder(), group.firstLits(), int(node.values-1), cardinality.Both, c.cardinalityOptions())
			node.view = c.p.Counter(count...).Times(node.stride)
		}
		nodes = append(nodes, node)
	}
	total := sum.most()
	nodes = pairUp(nodes, func(a, b partialSum) partialSum {
		abortIf(c.ctx.Err())
		most := a.most + b.most
		view := c.addUnary(a.view, b.view, k-(total-most)-1, ceiling, sum.networkHandicap())
		return partialSum{shape{int64(view.Len()), arith.GCD(a.stride, b.stride), most}, view}
	})
	if len(nodes) == 1 {
		return nodes[0].view, c.p.Counter()
	}
	return nodes[0].view, nodes[1].view
}

// addUnary adds by a merging network where that is asked for or much the
// smaller, and else by a direct adder.
func (c *compiler) addUnary(x, y ir.View, floor, ceiling, handicap int64) ir.View {
	stride := arith.GCD(strideOf(x), strideOf(y))
	if stride == 0 || !c.prefersNetwork(int64(x.Len()), int64(y.Len()), (x.Max()-x.Min()+y.Max()-y.Min())/stride, handicap) {
		return c.p.Sum(x, y, floor, ceiling)
	}
	base := x.Min() + y.Min()
	limit := max(arith.CeilDiv(ceiling-base, stride), 0)
	merged := cardinality.Merge(c.builder(), c.evenBits(x, stride), c.evenBits(y, stride), int(limit), cardinality.Both, c.cardinalityOptions())
	return c.p.Counter(merged...).Times(stride).Plus(base)
}

func strideOf(x ir.View) (stride int64) {
	for i := 1; i < x.Len() && stride != 1; i++ {
		stride = arith.GCD(stride, x.Value(i)-x.Value(i-1))
	}
	return stride
}

// evenBits returns an order bit for every stride above the least value of x.
func (c *compiler) evenBits(x ir.View, stride int64) []cnf.Lit {
	bits := make([]cnf.Lit, (x.Max()-x.Min())/stride)
	for i := range bits {
		bits[i] = c.p.AtLeast(x, x.Min()+int64(i+1)*stride)
	}
	return bits
}

// networkHandicap returns how many times smaller than the direct adder a network
// must be, for the automatic choice to take it. In x + y = z every bound is one
// that other constraints read, so propagation is worth more than in a long sum.
func (sum addends) networkHandicap() int64 {
	if len(sum) <= 3 {
		return shortSumHandicap
	}
	return longSumHandicap
}

const shortSumHandicap, longSumHandicap = 6, 2

// prefersNetwork takes the operands' numbers of values, and the network's inputs.
func (c *compiler) prefersNetwork(xValues, yValues, inputs, handicap int64) bool {
	direct := arith.SatMul(xValues, yValues)
	switch c.options.Adder {
	case cardinality.Totalizer:
		return direct > forcedLimit && mergeCost(inputs) < direct
	case cardinality.AutoAdder:
		return arith.SatMul(handicap, mergeCost(inputs)) < direct
	default:
		return inputs <= 2*(xValues+yValues) || mergeCost(inputs) < direct
	}
}

// The costs are clauses for one direction.

func mergeCost(inputs int64) int64 { return arith.SatMul(inputs, 3*log2(inputs)) / 2 }

func countCost(inputs, limit int64) int64 {
	return inputs * min(limit+1, log2(limit)*log2(limit)+2)
}

func log2(n int64) int64 { return int64(bits.Len64(uint64(n))) }

// adderCost returns the clauses of the adder that addUnary would build.
func (c *compiler) adderCost(xValues, yValues, inputs, handicap int64) (clauses int64, network bool) {
	if c.prefersNetwork(xValues, yValues, inputs, handicap) {
		return mergeCost(inputs), true
	}
	return arith.SatMul(xValues, yValues), false
}

// leavesCost estimates the tree that compares the sum of leaves with k.
func (c *compiler) leavesCost(leaves []leaf, k, handicap int64) (clauses int64) {
	nodes := make([]partialSum, len(leaves))
	for i, l := range leaves {
		nodes[i].shape = l.shapeUpTo(k)
		clauses += countCost(l.count-1, nodes[i].values)
	}
	pairUp(nodes, func(a, b partialSum) partialSum {
		s := shape{stride: arith.GCD(a.stride, b.stride), most: a.most + b.most}
		cost, network := c.adderCost(a.values, b.values, (min(a.most, k)+min(b.most, k))/s.stride, handicap)
		s.values = min(s.most, k)/s.stride + 1
		if !network {
			s.values = min(cost, s.values)
		}
		clauses = arith.SatAdd(clauses, cost)
		return partialSum{shape: s}
	})
	return clauses
}
