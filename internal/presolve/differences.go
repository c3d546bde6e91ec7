package presolve

import (
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// refuteDifferenceCycle looks for constraints x - y ≤ k that add up to 0 < 0,
// which bounds alone would take as many steps to refute as there are values.
// It is Bellman and Ford's algorithm, on a budget: a cycle among the arcs that
// last improved each distance has a negative weight.
func (p *presolver) refuteDifferenceCycle() {
	type arc struct {
		from, to model.Var
		weight   int64
	}
	var arcs []arc
	for id := range p.constraints {
		c := &p.constraints[id]
		if p.states[id].dead || c.Mode != model.Hold || c.Rel != model.Leq || !p.isDifference(c) {
			continue
		}
		x, y := c.Args[0].Terms[0], c.Args[0].Terms[1]
		if x.Scale < 0 {
			x, y = y, x
		}
		arcs = append(arcs, arc{y.Var, x.Var, c.Args[1].Term().Offset})
	}
	distance, parent := make([]int64, len(p.vars)), slices.Repeat([]model.Var{noVar}, len(p.vars))
	improved := true
	for work := int64(0); improved && work < p.budget && p.ctx.Err() == nil; work += int64(len(arcs) + len(parent)) {
		improved = false
		for _, a := range arcs {
			if d := distance[a.from] + a.weight; d < distance[a.to] && d > -limit {
				distance[a.to], parent[a.to], improved = d, a.from, true
			}
		}
		if hasCycle(parent) {
			p.fire(differenceCycle)
			p.fail()
			return
		}
		slices.Reverse(arcs)
	}
}

func hasCycle(parent []model.Var) bool {
	walkOf := make([]int, len(parent))
	for start := range parent {
		x := model.Var(start)
		for ; x != noVar && walkOf[x] == 0; x = parent[x] {
			walkOf[x] = start + 1
		}
		if x != noVar && walkOf[x] == start+1 {
			return true
		}
	}
	return false
}
