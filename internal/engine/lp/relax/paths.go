package relax

// A tour is often written without a circuit: a Boolean for each arc, at most one
// arc into and out of each node, and a position or a load that grows along the
// arcs, which forbids cycles (Miller, Tucker and Zemlin, 1960). Those rows relax
// poorly, but the arcs then form disjoint paths, for which subtour and capacity cuts hold.

import (
	"maps"
	"slices"

	"github.com/waggle-solver/waggle/internal/engine/lp/cut"
	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
)

// step is a growth that happens if a literal is 1.
type step struct {
	growth
	literal linear.View
}

// findPaths takes each growing column for a node.
func (b *builder) findPaths() {
	const leastNodes, mostNodes = 4, 300
	leaving, entering := map[linear.Column][]step{}, map[linear.Column][]step{}
	for i := range b.short {
		if g, ok := b.growthOf(&b.short[i].sum); ok && g.by > 0 && b.short[i].guard != always() {
			s := step{g, b.short[i].guard}
			leaving[g.from], entering[g.to] = append(leaving[g.from], s), append(entering[g.to], s)
		}
	}
	if len(leaving) < leastNodes {
		return
	}
	exclusive, free := b.exclusions(), map[linear.Column]bool{}
	for column, steps := range leaving {
		free[column] = exclusive(steps) && exclusive(entering[column])
	}
	for _, first := range slices.Sorted(maps.Keys(leaving)) {
		var nodes, queue []linear.Column
		visit := func(c linear.Column) {
			if free[c] {
				free[c], nodes, queue = false, append(nodes, c), append(queue, c)
			}
		}
		for visit(first); len(queue) > 0; queue = queue[1:] {
			for _, s := range leaving[queue[0]] {
				visit(s.to)
			}
		}
		if len(nodes) >= leastNodes && len(nodes) <= mostNodes {
			b.addPaths(nodes, leaving)
		}
	}
}

// exclusions returns a test of whether one row allows at most one of some steps, of which there are several.
func (b *builder) exclusions() func([]step) bool {
	rowsOf := map[side][]int{}
	for i, r := range b.Rows {
		idle := negated(&linear.Sum{Terms: r.Terms})
		if len(r.Terms) < 2 || idle.Total(r.Upper, idle.Max(b.Box)) != 1 || idle.Overflowed {
			continue
		}
		for _, t := range r.Terms {
			at := side{t.Column, t.Coefficient > 0}
			rowsOf[at] = append(rowsOf[at], i)
		}
	}
	return func(steps []step) bool {
		distinct := map[side]bool{}
		for _, s := range steps {
			distinct[sideOf(s.literal)] = true
		}
		return len(steps) > 1 && len(distinct) == len(steps) && slices.ContainsFunc(rowsOf[sideOf(steps[0].literal)], func(row int) bool {
			return !slices.ContainsFunc(steps, func(s step) bool {
				_, found := slices.BinarySearch(rowsOf[sideOf(s.literal)], row)
				return !found
			})
		})
	}
}

func (b *builder) addPaths(nodes []linear.Column, leaving map[linear.Column][]step) {
	c := cut.Circuit{Open: true, Arcs: make([][]cut.Arc, len(nodes)+1)}
	growths, totals := make([][][]growth, len(nodes)), map[int]linear.Column{}
	for from, column := range nodes {
		totals[from] = column
		for _, s := range leaving[column] {
			// Of two arcs between the same nodes only one is kept, so that each has its own growth.
			to := slices.Index(nodes, s.to)
			if to >= 0 && !slices.ContainsFunc(c.Arcs[from], func(arc cut.Arc) bool { return arc.To == to }) {
				c.Arcs[from], growths[from] = append(c.Arcs[from], cut.Arc{To: to, Literal: s.literal}), append(growths[from], []growth{s.growth})
			}
		}
	}
	b.addLoad(&c, totals, growths)
	b.Circuits = append(b.Circuits, c)
}
