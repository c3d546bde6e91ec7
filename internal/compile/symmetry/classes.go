package symmetry

import (
	"context"
	"math"

	"github.com/waggle-solver/waggle/internal/compile/symmetry/graph"
	"github.com/waggle-solver/waggle/internal/compile/symmetry/perm"
	"github.com/waggle-solver/waggle/model"
)

// Classes tells which solutions are the first of their class. It keeps 32 bytes
// for each class, and is not safe for concurrent use.
type Classes struct {
	ctx       context.Context
	group     *Group
	canoniser *graph.Canoniser
	seen      map[graph.Form]struct{}
}

// Classes starts with no solution seen. The group must be from an Exhaustive
// search, and the solutions must differ on the shown variables.
func (g *Group) Classes(ctx context.Context) *Classes {
	c := &Classes{ctx: ctx, group: g, seen: map[graph.Form]struct{}{}}
	if !g.Complete || g.Order.BitLen() > 1 {
		c.canoniser = graph.NewCanoniser(g.graph, perm.NewBudget(ctx, math.MaxInt64))
	}
	return c
}

// Add takes a solution of the model, and reports whether no symmetry takes an
// earlier one to it. Its error is the context's.
func (c *Classes) Add(values []int64) (bool, error) {
	if c.canoniser == nil {
		return true, nil
	}
	form, done := c.canoniser.Form(c.group.marking(values))
	if !done {
		return false, c.ctx.Err()
	}
	_, seen := c.seen[form]
	c.seen[form] = struct{}{}
	return !seen, nil
}

// marking gives the points of the shown variables their entries.
func (g *Group) marking(values []int64) []graph.Mark {
	var marks []graph.Mark
	marked := map[model.Var]bool{}
	for x, t := range g.terms {
		if !g.roles[x].shown || t.IsConst() || marked[t.Var] {
			continue
		}
		marked[t.Var] = true
		v := &g.variables[t.Var]
		for i := range v.points() {
			if entry := v.entry(i, (values[x]-t.Offset)/t.Scale); entry > 0 {
				marks = append(marks, graph.Mark{Vertex: v.first + perm.Point(i), Value: entry})
			}
		}
	}
	return marks
}
