package relax

// A routing model keeps a total at each node, such as a load or a time, which
// grows along the arcs that are taken. The total's bounds then limit what one
// stretch of the circuit can serve, which is what capacity cuts need to know.

import (
	"maps"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/lp/cut"
	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
)

// growth is to ≥ from + by.
type growth struct {
	from, to linear.Column
	by       int64
}

func (b *builder) growthOf(s *linear.Sum) (growth, bool) {
	if len(s.Terms) != 2 || arith.Abs(s.Terms[0].Coefficient) != 1 || !opposed(s.Terms[0], s.Terms[1]) || arith.Abs(s.Constant) > 1<<40 {
		return growth{}, false
	}
	g := growth{s.Terms[0].Column, s.Terms[1].Column, s.Constant}
	if s.Terms[0].Coefficient < 0 {
		g.from, g.to = g.to, g.from
	}
	narrow := func(c linear.Column) bool { return !b.Box.Binary(c) && max(-b.Box.Lower[c], b.Box.Upper[c]) < 1<<40 }
	return g, narrow(g.from) && narrow(g.to)
}

func (b *builder) findLoads(implied map[side][]fact) {
	const mostNodes, mostOnward = 300, 8
	if len(b.Circuits) == 0 {
		return
	}
	under, onward := map[side][]growth{}, map[linear.Column][]growth{}
	for i := range b.short {
		switch g, ok := b.growthOf(&b.short[i].sum); {
		case !ok:
		case b.short[i].guard != always():
			under[sideOf(b.short[i].guard)] = append(under[sideOf(b.short[i].guard)], g)
		case len(onward[g.from]) < mostOnward:
			onward[g.from] = append(onward[g.from], g)
		}
	}
	// along returns what grows if an arc is taken.
	along := func(arc cut.Arc) (growths []growth) {
		if arc.Literal.Scale == 0 {
			return nil
		}
		growths = slices.Clone(under[sideOf(arc.Literal)])
		for _, f := range implied[sideOf(arc.Literal)] {
			growths = append(growths, under[f.side]...)
		}
		for _, g := range growths {
			for _, h := range onward[g.to] {
				growths = append(growths, growth{g.from, h.to, g.by + h.by})
			}
		}
		return growths
	}
	for i := range b.Circuits {
		if c := &b.Circuits[i]; len(c.Arcs) <= mostNodes {
			growths := make([][][]growth, len(c.Arcs))
			for from, arcs := range c.Arcs {
				for _, arc := range arcs {
					growths[from] = append(growths[from], along(arc))
				}
			}
			for _, totals := range totalsOf(c, growths) {
				b.addLoad(c, totals, growths)
			}
		}
	}
}

// totalsOf returns families of columns, at most one for each node, that grow into each other.
func totalsOf(c *cut.Circuit, growths [][][]growth) (families []map[int]linear.Column) {
	// A node's own total grows along most of its arcs, and any other along few.
	owner := map[linear.Column]int{}
	for node, byArc := range growths {
		counts := map[linear.Column]int{}
		for _, list := range byArc {
			for k, g := range list {
				if g.by > 0 && !slices.ContainsFunc(list[:k], func(h growth) bool { return h.by > 0 && h.from == g.from }) {
					counts[g.from]++
				}
			}
		}
		for column, count := range counts {
			if 2*count > len(byArc) {
				owner[column] = node
			}
		}
	}
	for _, first := range slices.Sorted(maps.Keys(owner)) {
		node, free := owner[first]
		if !free {
			continue
		}
		family := map[int]linear.Column{node: first}
		delete(owner, first)
		for queue := []int{node}; len(queue) > 0; queue = queue[1:] {
			for k, arc := range c.Arcs[queue[0]] {
				for _, g := range growths[queue[0]][k] {
					_, has := family[arc.To]
					if next, free := owner[g.to]; free && next == arc.To && !has && g.from == family[queue[0]] {
						family[next], queue = g.to, append(queue, next)
						delete(owner, g.to)
					}
				}
			}
		}
		families = append(families, family)
	}
	return families
}

// addLoad charges the least growth of a total either to the node that an arc
// leaves or to the one that it enters, whichever needs more stretches.
func (b *builder) addLoad(c *cut.Circuit, totals map[int]linear.Column, growths [][][]growth) {
	const none = 1 << 42
	leaving, entering := slices.Repeat([]int64{none}, len(c.Arcs)), slices.Repeat([]int64{none}, len(c.Arcs))
	var customers []int
	for _, from := range slices.Sorted(maps.Keys(totals)) {
		complete := true
		for k, arc := range c.Arcs[from] {
			if to, has := totals[arc.To]; has {
				i := slices.IndexFunc(growths[from][k], func(g growth) bool { return g.from == totals[from] && g.to == to })
				if complete = complete && i >= 0; i >= 0 {
					leaving[from], entering[arc.To] = min(leaving[from], growths[from][k][i].by), min(entering[arc.To], growths[from][k][i].by)
				}
			}
		}
		if complete {
			customers = append(customers, from)
		}
	}
	if len(customers) < 3 || len(customers) == len(c.Arcs) {
		return
	}
	var best cut.Load
	mostStretches := 1.0
	for side, demands := range [][]int64{leaving, entering} {
		load, least, most, total := cut.Load{Customers: customers}, linear.NoUpper, linear.NoLower, 0.0
		for _, node := range customers {
			demand, lo, hi := demands[node]%none, b.Box.Lower[totals[node]], b.Box.Upper[totals[node]]
			if side == 0 {
				hi += demand
			} else {
				lo -= demand
			}
			load.Demands, least, most, total = append(load.Demands, demand), min(least, lo), max(most, hi), total+float64(demand)
		}
		if load.Capacity = most - least; load.Capacity > 0 && total/float64(load.Capacity) > mostStretches {
			best, mostStretches = load, total/float64(load.Capacity)
		}
	}
	if best.Capacity > 0 {
		c.Loads = append(c.Loads, best)
	}
}
