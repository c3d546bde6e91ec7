package lp

// At the root, rounds of solving and cutting alternate while the bound rises. In
// the tree only the cuts of circuits and resources are sought, since those say what the rows do not.

import (
	"cmp"
	"math"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/engine/lp/cut"
	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
	"github.com/waggle-solver/waggle/internal/engine/lp/simplex"
)

type cutting struct {
	separator cut.Separator
	conflicts *cut.Conflicts
	// rounds counts the rounds of general cuts, and stalls the last of them that gained little.
	rounds, stalls int
	// first and last are the costs before the first of those rounds and the latest.
	first, last float64
	// settled says that the root's rounds are over.
	settled bool
}

func (p *Program) restartRounds() {
	p.rounds, p.stalls, p.last, p.settled, p.conflicts = 0, 0, math.Inf(-1), false, nil
}

// Tighten solves the root and cuts it, for about the given ticks or until stop
// says so. It reports whether that is done, and otherwise a further call goes on.
func (p *Program) Tighten(ticks int64, stop func() bool) (done bool) {
	const slice = 20_000_000 // of work, between two looks at stop
	end := p.allWork() + min(ticks, math.MaxInt64>>16)*p.tuning.WorkPerTick
	for {
		sliceEnd := min(end, p.allWork()+slice)
		p.solve(sliceEnd, p.settled)
		switch {
		case p.result == simplex.Stopped && p.allWork() < sliceEnd: // the arithmetic broke down
			p.settled = true
			return true
		case p.result == simplex.Stopped:
		case p.result != simplex.Optimal:
			p.settled = true
			return true
		case p.allWork() >= end || stop():
			return false
		case p.activateViolated():
			continue
		case p.settled:
			return true
		default:
			p.settled = !p.cutRoot()
			continue
		}
		if p.allWork() >= end || stop() {
			return false
		}
	}
}

// cutRoot adds a round of cuts, and reports whether there were any. Subtour cuts
// come first, and may stall for longer, since a point that breaks them is no tour.
func (p *Program) cutRoot() bool {
	const patience, tourFactor = 3, 10 // solves for a slack row; how much longer
	p.measureRound()
	p.beginRound()
	if p.stalls < tourFactor*p.tuning.MostStalls {
		p.separateTours()
	}
	if p.separator.Found() == 0 && p.rounds < p.tuning.MostRounds && (p.rounds == 0 || p.stalls < p.tuning.MostStalls) {
		if p.rounds++; p.rounds == 1 {
			p.first, p.stalls = p.last, 0
		}
		if len(p.relaxation.Resources) > 0 {
			p.Bound()
		}
		p.separateEnergy()
		p.separateGeneral()
	}
	cuts := p.separator.Best(p.tuning.CutsPerRound)
	if len(cuts) == 0 {
		p.deactivateIdle(0)
		for _, r := range p.pool {
			r.lasting = r.active // the root's bound rests on it
		}
		return false
	}
	p.deactivateIdle(patience)
	p.addCuts(cuts)
	return true
}

// measureRound notes whether the last round gained enough.
func (p *Program) measureRound() {
	cost, least := p.simplex.Objective(), tolerance
	if p.rounds > 0 {
		least = max(least, p.tuning.LeastRoundGain*(cost-p.first))
	}
	if p.stalls++; cost-p.last > least {
		p.stalls = 0
	}
	p.last = cost
}

func (p *Program) beginRound() {
	p.separator.Begin(p.root, p.x, lists.Map(p.active, func(r *row) *linear.Row { return &r.Row }))
}

func (p *Program) addCuts(cuts []linear.Row) {
	for _, c := range cuts {
		r := &row{Row: c, norm: max(c.Norm(), 1), cut: true}
		p.audit(&r.Row)
		p.pool = append(p.pool, r)
		p.activate(r)
	}
}

func (p *Program) separateTours() {
	for i := range p.relaxation.Circuits {
		p.separator.Tours(&p.relaxation.Circuits[i])
	}
}

func (p *Program) separateEnergy() {
	for i := range p.relaxation.Resources {
		p.separator.Energy(&p.relaxation.Resources[i], p.proved)
	}
}

// cutNode adds cuts below the root, and reports whether there were any.
func (p *Program) cutNode(first bool) bool {
	// Completion times bound a sum of starts, and say little of a makespan.
	energy := len(p.relaxation.Resources) > 0 && p.definition != nil && first
	if len(p.relaxation.Circuits) == 0 && !energy {
		return false
	}
	p.separator.Begin(p.root, p.x, nil)
	if p.separateTours(); energy {
		p.separateEnergy()
	}
	cuts := p.separator.Best(p.tuning.CutsPerRound)
	p.addCuts(cuts)
	return len(cuts) > 0
}

func (p *Program) separateGeneral() {
	work := p.tuning.SeparationTicks * p.tuning.WorkPerTick
	if p.conflicts == nil {
		var sources []linear.Row
		for _, r := range p.pool {
			if !r.cut {
				sources = append(sources, r.Row)
				p.work += int64(20 * len(r.Terms))
			}
		}
		p.conflicts = cut.NewConflicts(p.root, sources)
	}
	p.separator.Cliques(p.conflicts, work)
	for i, r := range p.active {
		if !r.cut && !p.simplex.Slack(i) {
			p.separator.Covers(&r.Row)
		}
	}
	p.separator.MostTerms = p.tuning.CutTerms + int(p.tuning.CutDensity*float64(len(p.live)))
	p.separator.Aggregations(func(i int) bool { return p.active[i].cut }, work)
	p.separateGomory(p.allWork() + work)
}

// separateGomory rounds the tableau's rows for the most fractional columns.
func (p *Program) separateGomory(end int64) {
	const leastFraction = 0.01
	var columns []linear.Column
	for _, c := range p.live {
		if p.fraction(c) > leastFraction && p.simplex.Basic(int(c)) {
			columns = append(columns, c)
		}
	}
	slices.SortStableFunc(columns, func(a, b linear.Column) int { return cmp.Compare(p.fraction(b), p.fraction(a)) })
	var factors []cut.Factor
	for _, c := range columns[:min(len(columns), p.tuning.CutsPerRound)] {
		if p.allWork() >= end {
			return
		}
		p.multipliers, factors = p.simplex.TableauRow(int(c), p.multipliers[:0]), factors[:0]
		for _, y := range p.multipliers {
			factors = append(factors, cut.Factor{Row: int(y.Index), Value: y.Value})
		}
		p.separator.Round(factors)
	}
}

// fraction returns the distance of a column from the nearest integer.
func (p *Program) fraction(c linear.Column) float64 { return math.Abs(p.x[c] - math.Round(p.x[c])) }

// optimiseNode solves under the present bounds, with the rows and cuts that turn out to be violated.
func (p *Program) optimiseNode() {
	const mostRounds = 8
	end := p.allWork() + p.tuning.NodeTicks*p.tuning.WorkPerTick
	if p.stale > len(p.active)/4 {
		p.deactivateIdle(p.tuning.RowPatience)
	}
	for round := 0; ; round++ {
		p.solve(end, false)
		if p.result != simplex.Optimal || round == mostRounds {
			return
		}
		if grew := p.scanIsDue() && p.activateViolated() || p.cutNode(round == 0); !grew {
			return
		}
	}
}
