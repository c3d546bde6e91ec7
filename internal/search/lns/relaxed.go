package lns

// A linear model's neighbourhood is best searched as a model of its own: presolve removes
// what is fixed, and what is left has a small relaxation and cuts of its own. The relaxation
// also suggests neighbourhoods. RINS frees the variables on which its point and the incumbent
// disagree (Danna, Rothberg and Le Pape, 2005). RENS ignores the incumbent, and keeps each
// variable to the two roundings of the point (Berthold, 2014).

import (
	"context"
	"math"
	"slices"

	"github.com/waggle-solver/waggle/internal/engine/lp"
	"github.com/waggle-solver/waggle/internal/engine/lp/relax"
	"github.com/waggle-solver/waggle/internal/search/bandit"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/model"
)

// Subsolver searches a model for about the given ticks. It returns its best solution or
// nil, whether the search was complete, and the ticks that it used.
type Subsolver func(ctx context.Context, m *model.Model, ticks int64) (values []int64, complete bool, used int64)

// Relaxed is LNS with the linear relaxation.
type Relaxed struct {
	owner *native.Optimiser
	// program is that of branch and cut, whose latest point the neighbourhoods follow.
	program        *lp.Program
	solve          Subsolver
	selection      selection
	neighbourhoods bandit.Bandit[*restriction]
}

// restriction is a neighbourhood that narrows the domains of what is not free.
type restriction struct {
	neighbourhood
	narrow func(*selection, []model.Variable)
}

// NewRelaxed chooses the kinds of neighbourhood.
func NewRelaxed(o *native.Optimiser, program *lp.Program, solve Subsolver) *Relaxed {
	r := &Relaxed{owner: o, program: program, solve: solve, selection: newSelection(o)}
	family := &adaptiveSize{odds: 0.3}
	add := func(narrow func(*selection, []model.Variable), choose chooser) {
		n := neighbourhood{pool: o.Decisions(), choose: choose, own: adaptiveSize{odds: 1}, family: family}
		r.neighbourhoods.Add(&restriction{n, narrow}, o.Pool.Tuning.Neighbourhood)
	}
	add(fixValues, r.chooseDisagreeing)
	add(r.keepRoundings, chooseAtRandom)
	add(fixValues, func(s *selection) { s.spread(r.disagreeing(s)) })
	add(fixValues, chooseAdjacent)
	add(fixValues, chooseAtRandom)
	return r
}

// Turn searches one neighbourhood.
func (r *Relaxed) Turn(ctx context.Context, ticks int64) (used int64, improved bool) {
	o, due, s := r.owner, r.neighbourhoods.Next(), &r.selection
	n, best := due.Method, o.Pool.Incumbent()
	if best == nil {
		return ticks, false // only a subsolver has a solution
	}
	s.reset(n.pool, best.Values, n.size())
	n.choose(s)
	chooseAtRandom(s) // makes up the number
	sub := *o.Model
	sub.Variables, sub.Goal = slices.Clone(sub.Variables), model.Goal{Sense: sub.Goal.Sense, Objective: sub.Goal.Objective}
	n.narrow(s, sub.Variables)
	sub.Constraints = append(slices.Clip(sub.Constraints),
		model.Constraint{Op: model.Compare, Rel: model.Lt, Args: []model.Arg{model.Scalar(o.Cost), model.Scalar(model.Const(best.Cost))}})
	values, exhausted, used := r.solve(ctx, &sub, o.Pool.Tuning.RelaxedLNSTicks)
	improved = values != nil && o.Pool.Improve(o.Pool.SolutionOf(o.Encoding, values, nil))
	if exhausted || !improved {
		n.adapt(exhausted)
	}
	due.Charge(used, improved)
	return used, improved
}

func fixValues(s *selection, variables []model.Variable) {
	for _, v := range s.pool {
		if !s.free[v] {
			variables[v].Domain = model.DomainOf(s.values[v])
		}
	}
}

// agreement is how far a column may be from an integer and still count as having it.
const agreement = 0.02

func (r *Relaxed) disagreeing(s *selection) (vars []model.Var) {
	point := r.program.Point()
	for j, c := range r.program.Relaxation().Columns {
		if c.Kind != relax.Auxiliary && math.Abs(point[j]-float64(c.In(s.values))) > agreement {
			vars = append(vars, c.Var)
		}
	}
	return shuffled(s.random, vars)
}

// chooseDisagreeing is RINS.
func (r *Relaxed) chooseDisagreeing(s *selection) {
	for _, v := range r.disagreeing(s) {
		s.release(v)
	}
}

// keepRoundings is RENS.
func (r *Relaxed) keepRoundings(s *selection, variables []model.Variable) {
	point := r.program.Point()
	for j, c := range r.program.Relaxation().Columns {
		if c.Kind == relax.Auxiliary || !s.inPool[c.Var] || s.free[c.Var] {
			continue
		}
		domain, lo, hi := variables[c.Var].Domain, int64(math.Floor(point[j]+agreement)), int64(math.Ceil(point[j]-agreement))
		switch {
		case c.Kind == relax.Variable && lo <= hi:
			domain = domain.Intersect(model.Interval(lo, hi))
		case c.Kind == relax.Equals && hi == 0:
			domain = domain.Without(model.DomainOf(c.Value))
		}
		if len(domain) > 0 {
			variables[c.Var].Domain = domain
		}
	}
}
