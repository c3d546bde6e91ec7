// Package lp bounds a model by its linear relaxation, inside the search.
//
// Floating point proposes and integers decide. The simplex gives a multiplier
// for each row, the rows are added up exactly, and the one inequality that
// results is propagated and explained like any other. Bounds on the objective,
// conflicts and reduced-cost fixing all come from it, so a numerical failure
// costs strength and never an answer.
//
// A [Program] is the relaxation with its basis and cuts, and can bound the root
// by itself. A [Propagator] joins it to the kernel, and a [Brancher] decides by it.
//
// Perron, Didier and Gay, "The CP-SAT-LP solver" (CP 2023).
package lp

import (
	"math"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
	"github.com/waggle-solver/waggle/internal/engine/lp/relax"
	"github.com/waggle-solver/waggle/internal/engine/lp/simplex"
)

// Program is the state of one solver's linear program.
type Program struct {
	relaxation *relax.Relaxation
	tuning     Tuning
	// root holds the bounds without any decision, and box the present ones. The
	// objective keeps its first lower bound in both, since at a bound that the
	// program has itself proved all multipliers would be 0.
	root, box linear.Box
	// objective is the objective's column, or -1.
	objective linear.Column
	// definition is Σ costs ≤ unit·objective + definition.Upper, or nil if the
	// objective's column has the only cost.
	definition *linear.Row
	unit       float64
	// budget, if not nil, limits the costs by the objective's bound at the root, rounded
	// down to their common divisor. Costs in whole hundreds must improve by a hundred.
	budget *linear.Row
	// proved is the best bound on the objective that Bound has found.
	proved int64

	simplex *simplex.Solver
	// live lists the columns that were not fixed when the simplex was made, and
	// fixed counts those of them that the root has fixed since.
	live  []linear.Column
	fixed int
	rows
	cutting

	// result is how the last solve ended, x its point, and current says that no
	// bound or row has changed since in a way that matters.
	result  simplex.Result
	x       []float64
	current bool

	combiner    linear.Combiner
	multipliers []simplex.Entry
	multiples   []linear.Multiple
	// known is a solution that everything derived is checked against, or nil.
	known []int64
	// work leaves out that of the present simplex, the combiner and the separator.
	work int64
}

// New returns a program that has not been solved. It does not change the
// relaxation, so several programs may share one.
func New(r *relax.Relaxation, tuning Tuning) *Program {
	p := &Program{relaxation: r, tuning: tuning, root: r.Box.Clone(), box: r.Box.Clone(), objective: -1, x: make([]float64, len(r.Columns))}
	if r.Objective.Scale != 0 {
		p.objective, p.definition = r.Objective.Column, r.Definition
	}
	p.proved, _ = r.Box.Bounds(r.Objective)
	for _, source := range r.Rows {
		p.pool = append(p.pool, &row{Row: source, active: source.Equation()})
	}
	p.rebuild()
	return p
}

// Ticks measures the work so far, in the solver's unit.
func (p *Program) Ticks() int64 { return p.allWork() / p.tuning.WorkPerTick }

func (p *Program) allWork() int64 {
	return p.work + p.simplex.Work() + 2*p.combiner.Work + p.separator.Work()
}

// rebuild simplifies the rows under the root's bounds, and starts a new simplex and new rounds of cuts.
func (p *Program) rebuild() {
	if p.simplex != nil {
		p.work += p.simplex.Work()
	}
	p.simplifyDefinition()
	p.setBudget()
	sample := p.simplifyRows()
	columns := make([]simplex.Column, len(p.x))
	p.live, p.fixed = p.live[:0], 0
	for j := range columns {
		columns[j] = simplex.Column{Lower: float64(p.root.Lower[j]), Upper: float64(p.root.Upper[j])}
		if p.x[j] = columns[j].Lower; !p.root.Fixed(linear.Column(j)) {
			p.live = append(p.live, linear.Column(j))
		}
	}
	p.setCosts(columns)
	p.simplex = simplex.New(columns, sample)
	p.simplex.DropFixed()
	p.active = p.active[:0]
	for i, r := range p.pool {
		if r.active {
			p.simplex.AddRow(sample[i])
			p.active = append(p.active, r)
		}
	}
	p.work += int64(40 * len(columns))
	p.current = false
	p.restartRounds()
}

func (p *Program) simplifyDefinition() {
	if p.definition == nil {
		return
	}
	// The objective's present bounds would clip the costs.
	c, first := p.objective, p.relaxation.Box
	lower, upper := p.root.Lower[c], p.root.Upper[c]
	p.root.Lower[c], p.root.Upper[c] = first.Lower[c], first.Upper[c]
	simpler, ok := p.root.Normalise(linear.Row{Terms: slices.Clone(p.definition.Terms), Lower: linear.NoLower, Upper: p.definition.Upper})
	p.root.Lower[c], p.root.Upper[c] = lower, upper
	if ok && slices.ContainsFunc(simpler.Terms, func(t linear.Term) bool { return t.Column == c }) {
		p.definition = &simpler
	}
}

func (p *Program) setBudget() {
	if p.budget = nil; p.definition != nil {
		if budget, rounded := p.root.Without(p.definition, p.objective); rounded {
			p.budget = &budget
		}
	}
}

// onBudget reports whether the budget says more than the objective's present bound.
func (p *Program) onBudget() bool {
	c := p.objective
	return p.budget != nil && p.box.Lower[c] == p.root.Lower[c] && p.box.Upper[c] == p.root.Upper[c]
}

func (p *Program) setCosts(columns []simplex.Column) {
	p.unit = 1
	switch {
	case p.definition != nil:
		for _, t := range p.definition.Terms {
			if t.Column == p.objective {
				p.unit = math.Abs(float64(t.Coefficient))
			} else {
				columns[t.Column].Cost = float64(t.Coefficient)
			}
		}
	case p.objective >= 0:
		columns[p.objective].Cost = float64(p.relaxation.Objective.Scale)
	}
}

// cutoff returns the cost above which a node is of no interest.
func (p *Program) cutoff() float64 {
	if p.objective < 0 {
		return math.Inf(1)
	}
	_, most := p.box.Bounds(p.relaxation.Objective)
	cost := float64(most)
	if p.onBudget() {
		cost = float64(p.budget.Upper)
	} else if p.definition != nil {
		cost = cost*p.unit + float64(p.definition.Upper)
	}
	const margin, relativeMargin = 1e-3, 1e-14
	return cost + margin*p.unit + relativeMargin*math.Abs(cost)
}

// setBounds changes the present bounds of a column, within the root's.
func (p *Program) setBounds(c linear.Column, lower, upper int64) {
	loosened := lower < p.box.Lower[c] || upper > p.box.Upper[c]
	p.box.Lower[c], p.box.Upper[c] = lower, upper
	if c == p.objective {
		p.current = false
		return
	}
	p.simplex.SetBounds(int(c), float64(lower), float64(upper))
	if loosened || p.x[c] < float64(lower)-tolerance || p.x[c] > float64(upper)+tolerance {
		p.current = false
	}
}

// tolerance is the distance within which a value counts as at a bound or an integer.
const tolerance = 1e-6

// solve optimises over the active rows until the work reaches end.
func (p *Program) solve(end int64, polish bool) {
	p.result = p.simplex.Solve(simplex.Limits{Cutoff: p.cutoff(), Work: end - p.allWork(), Polish: polish})
	if p.current = true; p.result != simplex.Optimal {
		return
	}
	for _, c := range p.live {
		p.x[c] = p.simplex.Value(int(c))
	}
	p.work += int64(len(p.live))
	p.ageRows()
}

// prove returns the exact inequality behind the last solve. Its terms are valid until the next call.
// Only with bounding is it sure to name the objective.
func (p *Program) prove(bounding bool) (linear.Row, bool) {
	p.multipliers, p.multiples = p.simplex.Multipliers(p.multipliers[:0]), p.multiples[:0]
	for _, y := range p.multipliers {
		p.multiples = append(p.multiples, linear.Multiple{Row: &p.active[y.Index].Row, Factor: y.Value})
	}
	switch {
	case p.definition == nil || p.result == simplex.Infeasible:
	case p.onBudget() && (!bounding || p.result == simplex.CutOff):
		p.multiples = append(p.multiples, linear.Multiple{Row: p.budget, Factor: 1})
	default:
		p.multiples = append(p.multiples, linear.Multiple{Row: p.definition, Factor: 1})
	}
	sum, ok := p.combiner.Combine(p.multiples, p.root, linear.FullPrecision)
	if ok {
		p.audit(&sum)
	}
	return sum, ok
}

// Bound returns a value that the relaxation's objective is never below, from the
// last solve at the root, or false if that shows that there is no solution.
func (p *Program) Bound() (bound int64, feasible bool) {
	objective := p.relaxation.Objective
	sum, ok := p.prove(true)
	if !ok {
		return p.proved, true
	}
	least, _ := p.root.Range(sum.Terms)
	if least > sum.Upper {
		return 0, false
	}
	for _, t := range sum.Terms {
		if t.Column == p.objective && t.Coefficient*objective.Scale < 0 {
			_, most := p.root.Bounds(objective)
			p.proved = max(p.proved, most-(sum.Upper-least)/arith.Abs(t.Coefficient))
		}
	}
	return p.proved, true
}

// Point returns the value of each column at the last optimum. It must not be changed.
func (p *Program) Point() []float64 { return p.x }

// Relaxation returns what the program was made from.
func (p *Program) Relaxation() *relax.Relaxation { return p.relaxation }
