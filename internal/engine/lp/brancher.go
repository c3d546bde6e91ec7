package lp

// A pseudo-cost is how much the bound has risen, for each unit, when a column was
// pushed one way before. The brancher splits the column that promises most on both
// sides, and measures one that it knows too little about by a few trial pivots.
// A dive instead rounds the column that is nearest to being settled, to reach a
// solution soon.
//
// Achterberg, Koch and Martin, "Branching rules revisited" (2005); Berthold,
// "Primal heuristics for mixed integer programs" (2006).

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
	"github.com/waggle-solver/waggle/internal/engine/lp/simplex"
)

// Style is a way to branch.
type Style uint8

// The styles.
const (
	Proving   Style = iota // by pseudo-costs, for a small tree
	Rounding               // a dive that raises the column nearest to its ceiling
	Cheapest               // a dive that takes the step whose alternative costs most
	Following              // a dive toward the guide
)

// direction indexes what is kept for each side of a split.
type direction int

const (
	down direction = iota
	up
)

// average is a mean of gains for each unit.
type average struct {
	sum   float64
	count int
}

func (a *average) add(sample float64) { a.sum, a.count = a.sum+sample, a.count+1 }

// Brancher takes decisions by the program's point.
type Brancher struct {
	l      *Propagator
	random *rand.Rand
	style  Style
	guide  []int64 // a solution of the model, or nil

	costs   [][2]average // by column
	overall [2]average
	pending *split
	last    split
	// probed is the work of strong branching so far.
	probed int64

	candidates []candidate
	// integral is the solve whose point has no fraction, and cursor how far its columns have been fixed.
	integral int64
	cursor   int
}

// split is a decision whose gain is not yet known.
type split struct {
	column         linear.Column
	direction      direction
	distance, cost float64
	level          int
}

type candidate struct {
	column linear.Column
	// distances are to the integers on either side, and gains the expected rises of the cost.
	distances, gains [2]float64
	score            float64
}

// NewBrancher returns a brancher that has learnt nothing.
func (l *Propagator) NewBrancher(random *rand.Rand) *Brancher {
	return &Brancher{l: l, random: random, costs: make([][2]average, len(l.columns)), integral: -1}
}

// Start puts the brancher in charge of the solver's decisions until Stop. The guide may be nil.
func (b *Brancher) Start(style Style, guide []int64) {
	b.style, b.guide, b.pending, b.integral, b.l.brancher = style, guide, nil, -1, b
	b.l.solver.SetBrancher(b.next)
	b.l.kernel.Wake(b.l.watcher)
}

// Stop leaves decisions to the solver.
func (b *Brancher) Stop() {
	b.l.brancher = nil
	b.l.solver.SetBrancher(nil)
}

// observe learns from the solve after a decision.
func (b *Brancher) observe(consistent bool) {
	l, s := b.l, b.pending
	if b.pending = nil; s == nil || s.level != l.solver.Level() || l.result == simplex.Stopped || l.result == simplex.Infeasible {
		return
	}
	if consistent || l.result == simplex.CutOff {
		b.learn(s.column, s.direction, (l.simplex.Objective()-s.cost)/s.distance)
	}
}

func (b *Brancher) learn(c linear.Column, d direction, gain float64) {
	b.costs[c][d].add(max(gain, 0))
	b.overall[d].add(max(gain, 0))
}

func (b *Brancher) next() (cnf.Lit, bool) {
	l := b.l
	if !l.current || l.result != simplex.Optimal {
		return cnf.True, false
	}
	before := l.Ticks()
	defer func() { l.solver.Charge(int(l.Ticks() - before)) }()
	if b.integral != l.solves {
		if b.gather(); len(b.candidates) > 0 {
			return b.branch()
		}
		b.integral, b.cursor = l.solves, 0
	}
	return b.fixNext()
}

// gather lists the fractional columns.
func (b *Brancher) gather() {
	l := b.l
	b.candidates = b.candidates[:0]
	for _, c := range l.live {
		x := l.x[c]
		floor := math.Floor(x)
		if x-floor <= tolerance || x-floor >= 1-tolerance || c == l.objective || l.columns[c].form == unseen ||
			floor < float64(l.box.Lower[c]) || floor >= float64(l.box.Upper[c]) {
			continue
		}
		k := candidate{column: c, distances: [2]float64{x - floor, floor + 1 - x}}
		for d, a := range b.costs[c] {
			if a.count == 0 {
				a = b.overall[d]
			}
			k.gains[d] = k.distances[d] * (a.sum + tolerance) / float64(max(a.count, 1))
		}
		b.candidates = append(b.candidates, k)
	}
	derived := func(k candidate) bool { return l.columns[k.column].derived }
	if slices.ContainsFunc(b.candidates, func(k candidate) bool { return !derived(k) }) {
		b.candidates = slices.DeleteFunc(b.candidates, derived)
	}
	l.work += int64(2*len(l.live) + 20*len(b.candidates))
}

func (b *Brancher) branch() (cnf.Lit, bool) {
	var k *candidate
	var d direction
	if b.style == Proving {
		k, d = b.chooseToProve()
	} else {
		k, d = b.chooseToDive()
	}
	l := b.l
	b.last = split{k.column, d, k.distances[d], l.simplex.Objective(), l.solver.Level() + 1}
	b.pending = &b.last
	return b.decision(k.column, int64(math.Floor(l.x[k.column])), d)
}

// decision returns column ≤ v for down, and its negation for up.
func (b *Brancher) decision(c linear.Column, v int64, d direction) (cnf.Lit, bool) {
	seen := &b.l.columns[c]
	lit := seen.literal
	if seen.form == asInteger {
		lit = b.l.kernel.Above(seen.view, v)
	}
	if d == down {
		lit = lit.Not()
	}
	return lit, !b.l.kernel.Assigned(lit)
}

func (b *Brancher) rate(k *candidate) {
	least := tolerance + 1e-3*(b.overall[down].sum+b.overall[up].sum)/float64(1+b.overall[down].count+b.overall[up].count)
	k.score = max(k.gains[down], least*k.distances[down]) * max(k.gains[up], least*k.distances[up])
}

func (b *Brancher) chooseToProve() (*candidate, direction) {
	l := b.l
	for i := range b.candidates {
		b.rate(&b.candidates[i])
	}
	slices.SortFunc(b.candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.column, b.column))
	})
	l.work += int64(40 * len(b.candidates))
	var best *candidate
	for i, failures := 0, 0; i < len(b.candidates) && failures < l.tuning.Lookahead; i, failures = i+1, failures+1 {
		k := &b.candidates[i]
		if min(b.costs[k.column][down].count, b.costs[k.column][up].count) < l.tuning.Reliability && b.mayProbe() {
			if d, refuted := b.probe(k); refuted {
				return k, d // the conflict there settles the column
			}
		}
		if best == nil || k.score > best.score {
			best, failures = k, -1
		}
	}
	if d, ok := b.toward(best); ok {
		return best, d
	}
	if best.gains[down] < best.gains[up] && !l.root.Binary(best.column) {
		return best, down
	}
	return best, up
}

// mayProbe keeps strong branching to about half of the work.
func (b *Brancher) mayProbe() bool {
	return b.l.objective >= 0 && 2*b.probed < b.l.allWork()+b.l.tuning.NodeTicks*b.l.tuning.WorkPerTick && !b.l.solver.Interrupted()
}

// probe measures a candidate's gains, and reports whether one side has no solution of interest.
func (b *Brancher) probe(k *candidate) (direction, bool) {
	l, c := b.l, k.column
	if !l.simplex.Basic(int(c)) {
		return up, false
	}
	before := l.allWork()
	defer func() { b.probed += l.allWork() - before }()
	floor, cost, cutoff := math.Floor(l.x[c]), l.simplex.Objective(), l.cutoff()
	for d, side := range [2][2]float64{{float64(l.box.Lower[c]), floor}, {floor + 1, float64(l.box.Upper[c])}} {
		bound := l.simplex.Probe(int(c), side[0], side[1], cutoff, l.tuning.ProbePivots)
		if math.IsInf(bound, 1) {
			return direction(d), true
		}
		k.gains[d] = bound - cost
		b.learn(c, direction(d), k.gains[d]/k.distances[d])
	}
	b.rate(k)
	return up, false
}

// toward returns the side of a candidate that the guide is on.
func (b *Brancher) toward(k *candidate) (direction, bool) {
	switch {
	case b.guide == nil:
		return up, false
	case float64(b.l.relaxation.Columns[k.column].In(b.guide)) > b.l.x[k.column]:
		return up, true
	}
	return down, true
}

func (b *Brancher) chooseToDive() (best *candidate, side direction) {
	const noise = 0.2
	for i := range b.candidates {
		k, d := &b.candidates[i], up
		toward, guided := b.toward(k)
		switch {
		case b.style == Following && guided:
			d = toward
			k.score = 1 - k.distances[d]
		case b.style == Cheapest:
			if k.gains[down] < k.gains[up] {
				d = down
			}
			k.score = k.gains[1-d] / k.gains[d]
		default:
			k.score = k.distances[down]
		}
		if k.score *= 1 + noise*b.random.Float64(); !b.l.root.Binary(k.column) {
			k.score /= 100 // wide integers tend to follow the binary ones
		}
		if best == nil || k.score > best.score {
			best, side = k, d
		}
	}
	return best, side
}

// fixNext takes a step toward a point without fractions: first the columns that
// are above their lower bounds, which imply most, and then the others.
func (b *Brancher) fixNext() (cnf.Lit, bool) {
	l := b.l
	for n := len(l.live); b.cursor < 2*n; b.cursor++ {
		c := l.live[b.cursor%n]
		if l.work++; l.box.Fixed(c) || c == l.objective || l.columns[c].form == unseen {
			continue
		}
		value := min(max(int64(math.Round(l.x[c])), l.box.Lower[c]), l.box.Upper[c])
		if value > l.box.Lower[c] {
			return b.decision(c, value-1, up)
		}
		if b.cursor >= n {
			return b.decision(c, value, down)
		}
	}
	return cnf.True, false
}
