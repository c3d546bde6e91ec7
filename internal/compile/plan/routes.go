package plan

// Clauses are simplified with the rest of the model, propagate fastest, and
// give the search inner variables to learn about. A propagator costs the same
// whatever the size of its numbers. So under Auto a constraint becomes clauses
// while they are few, by an allowance that depends on its kind.

import (
	"math/bits"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// Route says whether a constraint becomes clauses, a propagator, or both.
type Route struct {
	Clauses, Propagator bool
	Reason              string
}

func asClauses(reason string) Route { return Route{Clauses: true, Reason: reason} }

func asPropagator(reason string) Route { return Route{Propagator: true, Reason: reason} }

// The most clauses that Auto spends on one constraint of a kind.
const (
	boundsAllowance = 32      // for each term, where a propagator infers as much
	valuesAllowance = 4096    // where clauses see holes that a propagator does not
	sumAllowance    = 2000    // a weighted sum
	countAllowance  = 20_000  // a sum of equal weights
	listAllowance   = 500_000 // all-different and table
)

const (
	// wideDomain is the most values that Auto gives a bit each for the sake of
	// arithmetic.
	wideDomain = 256
	// vastDomain is the most values over which bounds may be left to creep.
	vastDomain = 1 << 26
	// modelAllowance is the most clauses that Auto spends on the constraints
	// that have a propagator. Past it, the largest give way.
	modelAllowance = 3_000_000
	// pigeonholeTerms is the fewest terms of an all-different for which the
	// pigeonholes inside it are hard for clauses.
	pigeonholeTerms = 10
)

func (p *planner) chooseRoutes() []Route {
	routes := make([]Route, len(p.m.Constraints))
	costs := make([]int64, len(routes))
	for i := range routes {
		routes[i], costs[i] = p.chooseRoute(&p.m.Constraints[i])
	}
	if !p.AllClauses && !p.AllPropagators {
		economize(routes, costs, min(modelAllowance, p.MaxClauses/8))
		p.routeLiterals(routes)
	}
	return routes
}

// chooseRoute also estimates the clauses that a propagator would save.
func (p *planner) chooseRoute(constraint *model.Constraint) (_ Route, cost int64) {
	switch {
	case p.AllClauses:
		return asClauses("the engine is eager"), 0
	case !hasPropagator(constraint.Op):
		return asClauses("clauses propagate it well"), 0
	case p.AllPropagators:
		return asPropagator("the engine is lazy"), 0
	case constraint.Op == model.Circuit || constraint.Op == model.Disjunctive || constraint.Op == model.Cumulative:
		return asPropagator("a propagator infers more than its clauses would"), 0
	}
	cost, allowance := p.estimate(constraint)
	switch {
	case p.mayCreep(constraint):
		return asClauses("its bounds could creep over a vast domain"), 0
	case p.widestDomain(constraint) > p.widestAffordable(constraint):
		return asPropagator("a domain is wide"), 0
	case p.m.Statement(constraint.Statement).Group != 0 && p.GroupsAsClauses && cost <= listAllowance:
		return asClauses("its group is simplified as clauses"), cost
	case constraint.Op == model.Sum && p.SumsAsClauses:
		return asClauses("an encoder flag asks for clauses"), cost
	case cost > allowance:
		return asPropagator("its clauses would be many"), 0
	case constraint.Op == model.AllDiff && len(constraint.Args[0].Terms) >= pigeonholeTerms:
		return Route{Clauses: true, Propagator: true, Reason: "its clauses are few, and a propagator finds pigeonholes"}, cost
	}
	return asClauses("its clauses are few"), cost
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

// mayCreep reports whether a sum ties vast integers other than by their
// difference. The propagators find cycles of differences; round any other cycle
// they would move the bounds a step at a time, which binary adders do not.
func (p *planner) mayCreep(constraint *model.Constraint) bool {
	const shortSum = 8
	terms := constraint.Args[0].Terms
	if constraint.Op != model.Sum || len(terms) > shortSum || len(terms) == 2 && arith.Abs(terms[0].Scale) == arith.Abs(terms[1].Scale) {
		return false
	}
	vast := 0
	for _, t := range terms {
		if ValueCount(p.m, t) > vastDomain {
			vast++
		}
	}
	return vast >= min(len(terms), 3) && vast > 1
}

func (p *planner) widestDomain(constraint *model.Constraint) (widest int64) {
	for v := range constraint.Vars() {
		widest = max(widest, p.m.Variables[v].Domain.Size())
	}
	return widest
}

// widestAffordable lets a constraint that lists values have as many as it lists.
func (p *planner) widestAffordable(constraint *model.Constraint) int64 {
	listed := 0
	switch args := constraint.Args; constraint.Op {
	case model.AllDiff:
		listed = 2 * len(args[0].Terms)
	case model.Element:
		listed = len(args[1].Terms)
	case model.Table:
		listed = args[1].Rows
	default:
	}
	return int64(min(max(wideDomain, listed), UnaryLimit))
}

// estimate returns roughly how many clauses a constraint takes, and how many
// it may.
func (p *planner) estimate(constraint *model.Constraint) (cost, allowance int64) {
	values := func(arg int) (total int64) {
		for _, t := range constraint.Args[arg].Terms {
			total = arith.SatAdd(total, ValueCount(p.m, t))
		}
		return total
	}
	terms := int64(len(constraint.Args[0].Terms))
	switch constraint.Op {
	case model.Sum:
		return p.estimateSum(constraint)
	case model.Times, model.Div, model.Mod:
		return arith.SatMul(values(0), values(1)), valuesAllowance / 8
	case model.Element:
		return arith.SatAdd(values(1), values(2)), max(valuesAllowance, 4*int64(len(constraint.Args[1].Terms)))
	case model.AllDiff:
		return arith.SatMul(3, values(0)), listAllowance
	case model.Table:
		return int64(len(constraint.Args[1].Terms)), listAllowance
	case model.GCC:
		return arith.SatMul(values(0), min(terms, 32)), countAllowance
	case model.Arrays:
		return arith.SatAdd(values(0), values(1)), 2 * terms * boundsAllowance
	default:
		return arith.SatAdd(values(0), values(1)), (terms + 1) * boundsAllowance
	}
}

// estimateSum counts a clause for each step of each term and each partial sum
// that matters, or what a sorting network needs if that is less.
func (p *planner) estimateSum(sum *model.Constraint) (cost, allowance int64) {
	if operands, named := p.NamedSums[sum]; named {
		return ValueCount(p.m, operands[0]) * ValueCount(p.m, operands[1]), valuesAllowance
	}
	terms := sum.Args[0].Terms
	var least, most, steps int64
	weighted := false
	for _, t := range terms {
		lo, hi := p.m.Bounds(t)
		least, most, steps = arith.SatAdd(least, lo), arith.SatAdd(most, hi), arith.SatAdd(steps, ValueCount(p.m, t)-1)
		weighted = weighted || hi-lo >= ValueCount(p.m, t)
	}
	switch {
	case len(terms) == 1:
		return 0, 0
	case len(terms) == 2 && sum.Rel == model.Leq:
		return steps, 2 * boundsAllowance
	case len(terms) == 2:
		return steps, valuesAllowance
	}
	k := sum.Args[1].Term().Offset
	partialSums := arith.SatAdd(max(min(arith.SatAdd(k, -least), arith.SatAdd(most, -k)), 0), 1)
	if weighted || steps > int64(4*len(terms)) {
		return arith.SatMul(steps, min(partialSums, 1<<min(steps/2, 40))), sumAllowance
	}
	depth := int64(bits.Len64(uint64(partialSums)))
	return steps * min(partialSums, depth*depth), countAllowance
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
