package encode

import "github.com/waggle-solver/waggle/model"

// route says whether a constraint becomes clauses, a propagator, or both.
type route struct {
	eager, lazy bool
	reason      string
}

func (c *compiler) chooseRoutes() []route {
	routes := make([]route, len(c.m.Constraints))
	for i := range routes {
		routes[i] = c.chooseRoute(&c.m.Constraints[i])
	}
	return routes
}

func (c *compiler) chooseRoute(constraint *model.Constraint) route {
	switch {
	case c.options.Engine == Eager:
		return route{eager: true, reason: "the engine is eager"}
	case !hasPropagator(constraint.Op):
		return route{eager: true, reason: "clauses propagate it well"}
	case c.options.Engine == Lazy:
		return route{lazy: true, reason: "the engine is lazy"}
	}
	return route{eager: true, reason: "its clauses are few"}
}

func hasPropagator(op model.Op) bool {
	switch op {
	case model.Sum, model.Times, model.Div, model.Mod, model.Abs, model.Max, model.Element, model.AllDiff,
		model.GCC, model.Table, model.Arrays, model.Circuit, model.Disjunctive, model.Cumulative:
		return true
	default:
		return false
	}
}
