package presolve

// If some integers matter only through their differences, as the times of a plan
// whose length is minimised, they can all be shifted together without changing
// anything. Nogoods about bounds would refute each shifted copy of a plan anew,
// in time proportional to the domains' width. But any solution can be shifted
// down until one of the integers is at the end of its domain, so a clause may
// demand that.

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// leastShifts is the fewest copies of a solution that are worth a clause.
const leastShifts = 1024

// shift is a step for each variable that leaves all constraints as they were.
type shift struct {
	*presolver
	seed  model.Var
	steps map[model.Var]int64
	// moved lists the variables with a step other than 0.
	moved []model.Var
	// unsettled holds the sums that more than one variable could balance.
	unsettled []*model.Constraint
}

// anchorShifts expects every constraint to have been visited.
func (p *presolver) anchorShifts() {
	// The first solution of an annotated search may be any of the copies.
	if goal := p.source.Goal; !p.options.Relax || len(goal.Hints) > 0 || goal.Sense == model.Satisfy && len(goal.Branchings) > 0 {
		return
	}
	seed, period := p.shiftSeed()
	if seed == noVar || p.width(seed)/period < leastShifts {
		return
	}
	s := &shift{presolver: p, seed: seed, steps: map[model.Var]int64{}}
	if !s.require(p.objective(), 0) || !s.require(seed.Term(), period) || !s.spread() {
		return
	}
	p.fire(anchoredShift)
	p.statement = p.vars[seed].statement
	var atEnd []model.Term
	for _, v := range s.moved {
		x := v.Term()
		if s.steps[v] < 0 {
			x = x.Times(-1)
		}
		atEnd = append(atEnd, p.test(x, model.Lt, model.Const(p.min(x)+arith.Abs(s.steps[v]))))
	}
	p.clause(atEnd...)
	p.propagate()
}

func (p *presolver) width(v model.Var) int64 { return arith.SatAdd(p.vars[v].hi, -p.vars[v].lo) }

// shiftSeed returns a wide variable that is compared with others, by a global if
// there is one, and a step that keeps its remainders.
func (p *presolver) shiftSeed() (seed model.Var, period int64) {
	seed, period = noVar, 1
	byGlobal := false
	for id := range p.constraints {
		c := &p.constraints[id]
		if p.states[id].dead || len(c.Args[0].Terms) == 0 {
			continue
		}
		terms := c.Args[0].Terms
		if terms[0].IsConst() || p.width(terms[0].Var) < leastShifts {
			continue
		}
		switch {
		case (c.Op == model.Div || c.Op == model.Mod) && c.Args[1].Term().IsConst():
			divisor := arith.Abs(c.Args[1].Term().Offset)
			period = arith.SatMul(period/arith.GCD(period, divisor), divisor)
		case !byGlobal && c.Op != model.Max && c.Op != model.Element && len(comparedArgs(c)) > 0:
			seed, byGlobal = terms[0].Var, true
		case seed == noVar && (c.Op == model.Max || c.Op == model.Sum && len(terms) == 2 && terms[0].Scale == -terms[1].Scale):
			seed = terms[0].Var
		}
	}
	return seed, period
}

// comparedArgs returns the groups of arguments whose terms c only compares.
func comparedArgs(c *model.Constraint) [][]int {
	switch c.Op {
	case model.AllDiff, model.AllDiffCond, model.NValue, model.Disjunctive, model.Cumulative:
		return [][]int{{0}}
	case model.Diffn:
		return [][]int{{0}, {1}}
	case model.Max, model.Arrays:
		return [][]int{{0, 1}}
	case model.Element:
		return [][]int{{1, 2}}
	default:
		return nil
	}
}

// require makes t move by step, and reports whether it can.
func (s *shift) require(t model.Term, step int64) bool {
	if known, decided := s.stepOf(t); decided {
		return known == step
	}
	own := step / t.Scale
	if step%t.Scale != 0 || own != 0 && (len(s.vars[t.Var].domain) > 1 || arith.Abs(own) > s.width(t.Var)/2) {
		return false
	}
	if s.steps[t.Var] = own; own != 0 {
		s.moved = append(s.moved, t.Var)
	}
	return true
}

func (s *shift) stepOf(t model.Term) (step int64, decided bool) {
	if t.IsConst() || s.vars[t.Var].isBool() {
		return 0, true
	}
	step, decided = s.steps[t.Var]
	return step * t.Scale, decided
}

// spread gives steps to the variables of every constraint on a moved one, and
// reports whether they all stay as they were.
func (s *shift) spread() bool {
	users := map[model.Var][]constraintID{}
	for id := range s.constraints {
		if !s.states[id].dead {
			for v := range s.constraints[id].Vars() {
				if !s.vars[v].isBool() {
					users[v] = append(users[v], constraintID(id))
				}
			}
		}
	}
	visited := make([]bool, len(s.constraints))
	for next := 0; next < len(s.moved) || len(s.unsettled) > 0; {
		if next == len(s.moved) {
			c := s.unsettled[0]
			if s.unsettled = s.unsettled[1:]; !s.balance(c, true) {
				return false
			}
			continue
		}
		for _, id := range users[s.moved[next]] {
			if !visited[id] && !s.keep(&s.constraints[id]) {
				return false
			}
			visited[id] = true
		}
		next++
	}
	return true
}

// keep decides the steps of all c's variables, or leaves c unsettled.
func (s *shift) keep(c *model.Constraint) bool {
	switch c.Op {
	case model.Sum:
		return s.balance(c, false)
	case model.Div, model.Mod:
		x, divisor, z := c.Args[0].Term(), c.Args[1].Term(), c.Args[2].Term()
		step, _ := s.stepOf(x)
		if !divisor.IsConst() || s.min(x) < 0 || step%divisor.Offset != 0 || !s.require(x, step) {
			return false
		}
		if c.Op == model.Mod {
			return s.require(z, 0)
		}
		return s.require(z, step/divisor.Offset)
	default:
	}
	steps := make([]int64, len(c.Args))
	for _, group := range comparedArgs(c) {
		var step int64
		for _, a := range group {
			for _, t := range c.Args[a].Terms {
				if own, _ := s.stepOf(t); own != 0 {
					step = own
				}
			}
		}
		for _, a := range group {
			steps[a] = step
		}
	}
	for a, arg := range c.Args {
		if slices.ContainsFunc(arg.Terms, func(t model.Term) bool { return !s.require(t, steps[a]) }) {
			return false
		}
	}
	return true
}

// balance makes the steps of a sum add up to 0. If several terms could see to
// that, it waits until it must guess, and then takes the most like the seed.
func (s *shift) balance(c *model.Constraint, guess bool) bool {
	var total int64
	var open []model.Term
	for _, t := range c.Args[0].Terms {
		step, decided := s.stepOf(t)
		if total = arith.SatAdd(total, step); arith.Abs(total) > limit {
			return false
		}
		if !decided {
			open = append(open, t)
		}
	}
	if len(open) > 1 && !guess {
		s.unsettled = append(s.unsettled, c)
		return true
	}
	likest := 0
	for i, t := range open {
		if s.unlikeSeed(t.Var) < s.unlikeSeed(open[likest].Var) {
			likest = i
		}
	}
	for i, t := range open {
		if i == likest && !s.require(t, -total) || i != likest && !s.require(t, 0) {
			return false
		}
	}
	return len(open) > 0 || total == 0
}

func (s *shift) unlikeSeed(v model.Var) int64 {
	x, seed := &s.vars[v], &s.vars[s.seed]
	return arith.SatAdd(arith.Abs(arith.SatAdd(x.lo, -seed.lo)), arith.Abs(arith.SatAdd(x.hi, -seed.hi)))
}
