package plan

// Clauses are simplified with the rest of the model, propagate fastest, and
// give the search inner variables to learn about. A propagator costs the same
// whatever the size of its numbers. So a constraint becomes clauses
// while they are few, by an allowance that depends on its kind.

import (
	"math/bits"

	"github.com/waggle-solver/waggle/model"
)

// Route says whether a constraint becomes clauses, a propagator, or both.
type Route struct {
	Clauses, Propagator bool
	Reason              string
}

func asClauses(reason string) Route { return Route{Clauses: true, Reason: reason} }

func asPropagator(reason string) Route { return Route{Propagator: true, Reason: reason} }

func (p *planner) chooseRoutes() []Route {
	routes := make([]Route, len(p.m.Constraints))
	costs := make([]int64, len(routes))
	for i := range routes {
		routes[i], costs[i] = p.chooseRoute(&p.m.Constraints[i])
	}
	if !p.AllClauses && !p.AllPropagators {
		economize(routes, costs, min(p.ModelAllowance, p.MaxClauses/8))
		p.routeLiterals(routes)
	}
	return routes
}

// chooseRoute also estimates the clauses that a propagator would save.
func (p *planner) chooseRoute(constraint *model.Constraint) (_ Route, cost int64) {
	if p.AllClauses {
		return asClauses("the engine is eager"), 0
	}
	t, hasPropagator := p.tradeOff(constraint)
	switch {
	case !hasPropagator:
		return asClauses("clauses propagate it well"), 0
	case p.AllPropagators:
		return asPropagator("the engine is lazy"), 0
	case t.stronger:
		return asPropagator("a propagator infers more than its clauses would"), 0
	case p.mayCreep(constraint):
		return asClauses("its bounds could creep over a very wide domain"), 0
	case p.widestDomain(constraint) > min(max(p.WideDomain, t.listed), p.UnaryDomain):
		return asPropagator("a domain is wide"), 0
	case p.m.Statement(constraint.Statement).Group != 0 && p.GroupsAsClauses && t.clauses <= p.ListAllowance:
		return asClauses("its group is simplified as clauses"), t.clauses
	case constraint.Op == model.Sum && p.SumsAsClauses:
		return asClauses("an encoder flag asks for clauses"), t.clauses
	case t.clauses > t.allowance:
		return asPropagator("its clauses would be many"), 0
	case constraint.Op == model.AllDiff && int64(len(constraint.Args[0].Terms)) >= p.PigeonholeTerms:
		return Route{Clauses: true, Propagator: true, Reason: "its clauses are few, and a propagator finds pigeonholes"}, t.clauses
	}
	return asClauses("its clauses are few"), t.clauses
}

func (p *planner) widestDomain(constraint *model.Constraint) (widest int64) {
	for v := range constraint.Vars() {
		widest = max(widest, p.m.Variables[v].Domain.Size())
	}
	return widest
}

// economize hands the costliest constraints to propagators until the clauses of
// the others fit the budget.
func economize(routes []Route, costs []int64, budget int64) {
	var byMagnitude [65]int64
	for _, cost := range costs {
		byMagnitude[bits.Len64(uint64(cost))] += cost
	}
	affordable := 0
	for spent := byMagnitude[1]; affordable < 63 && spent <= budget; affordable++ {
		spent += byMagnitude[affordable+2]
	}
	for i, cost := range costs {
		if bits.Len64(uint64(cost)) > affordable {
			routes[i] = asPropagator("the model's clauses would be many")
		}
	}
}

// routeLiterals leaves a bound or value of one integer to the propagators if
// they alone use that integer, since they then make its literals.
func (p *planner) routeLiterals(routes []Route) {
	isLiteral := func(i int) bool {
		return p.m.Constraints[i].Op == model.Sum && len(p.m.Constraints[i].Args[0].Terms) == 1
	}
	users := make([]Route, len(p.m.Variables))
	for i, r := range routes {
		if !isLiteral(i) {
			for v := range p.m.Constraints[i].Vars() {
				users[v].Clauses, users[v].Propagator = users[v].Clauses || r.Clauses, users[v].Propagator || r.Propagator
			}
		}
	}
	for i := range routes {
		if !isLiteral(i) {
			continue
		}
		x := p.m.Constraints[i].Args[0].Terms[0]
		if u := users[x.Var]; u.Clauses {
			routes[i] = asClauses("its integer has bits")
		} else if u.Propagator && ValueCount(p.m, x) > 2 {
			routes[i] = asPropagator("only propagators use its integer")
		}
	}
}
