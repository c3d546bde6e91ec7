package branchcut

// The arm's share of the time follows two measures: how much of the gap between
// the trivial bound and the incumbent the relaxation closes, and how many of the
// arm's conflicts are the relaxation's. If either is small, its tree is no smaller
// than the other arms', and every node costs more.

import (
	"github.com/waggle-solver/waggle/internal/search/bandit"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/internal/search/structure"
	"github.com/waggle-solver/waggle/model"
)

// Policy judges what the relaxation is worth.
type Policy struct {
	pool *pool.Pool
	// terms is the size of the model, and counts says whether it has anything to count.
	terms  int64
	counts bool
	// summed says that the objective is a sum, or that the model is all sums and clauses.
	summed, forced          bool
	trivialBound, rootBound int64
	// The arm's recent conflicts, and those of them that the relaxation found.
	conflicts, refuted float64
	// spent is the arm's ticks, and spentAtSuccess what it was at the last better solution.
	spent, spentAtSuccess int64
	// rootTicks is what the root took, once it is done.
	rootTicks int64
	turns     int // of searching
}

func newPolicy(owner *native.Solver) Policy {
	const longSum = 4
	m := owner.Reduced
	p, linear, longSums := Policy{pool: owner.Pool, terms: structure.CountTerms(m)}, true, false
	for i := range m.Constraints {
		c := &m.Constraints[i]
		linear = linear && (c.Op == model.Or || c.Op == model.Max || c.Op == model.Sum && (c.Mode == model.Hold || len(c.Args[0].Terms) == 1))
		longSums = longSums || c.Op == model.Sum && len(c.Args[0].Terms) > longSum
		p.counts = p.counts || c.Op == model.GCC || c.Op == model.Sum && c.Rel != model.Neq && len(c.Args[0].Terms) > 2
	}
	if p.pool.Optimising() {
		_, p.summed = owner.Shape().CostSum()
		p.summed = p.summed || linear && longSums
		p.trivialBound, _ = m.Bounds(structure.CostOf(m.Goal))
		p.rootBound = p.trivialBound
	}
	return p
}

// Applies reports whether the relaxation could know anything that propagation does not.
func (p *Policy) Applies() bool { return p.counts || p.pool.Optimising() }

// Opens reports whether the arm should have another turn before any other arm has
// one. It settles many a sum in less time than their first turns would take.
func (p *Policy) Opens() bool {
	const ticks, ticksPerTerm, mostTerms = 1_000_000, 200, 50_000
	return p.summed && p.terms <= mostTerms && p.spent < ticks+ticksPerTerm*p.terms && p.onTrial(p.pool.Incumbent()) >= p.pool.Tuning.LP.Initial/2
}

// worthSearching judges the root.
func (p *Policy) worthSearching(silent bool) bool {
	if silent {
		return p.pool.Optimising() && p.summed && p.rootBound > p.trivialBound
	}
	return !p.pool.Optimising() || p.summed || p.rootBound > p.trivialBound
}

// record notes a turn. Time counts as conflicts that the relaxation missed, so
// that one too slow to reach any is judged too.
func (p *Policy) record(ticks, conflicts, refuted int64, improved bool) {
	const memory, ticksPerConflict, patience = 0.9, 400_000, 1000
	missed := float64(ticks) / float64(ticksPerConflict+p.spent/patience)
	if p.summed {
		missed /= 10 // a sum's nodes are worth more, and its first dives meet no conflict
	}
	p.conflicts, p.refuted = memory*p.conflicts+float64(conflicts)+missed, memory*p.refuted+float64(refuted)
	if p.spent += ticks; improved {
		p.spentAtSuccess = p.spent
	}
}

// Share returns the arm's share of the time.
func (p *Policy) Share() bandit.Share {
	tuning, best := &p.pool.Tuning, p.pool.Incumbent()
	weight := tuning.LP.Least * max(p.own(), 0.25)
	if !p.pool.Optimising() {
		weight /= 3
	}
	weight = max(weight, p.onTrial(best), p.earned(best))
	return bandit.Share{Least: weight, Initial: weight, Most: max(weight, min(4*weight, tuning.LP.Most))}
}

// own returns the part of the arm's conflicts that are the relaxation's. A few
// imagined ones give it the benefit of the doubt.
func (p *Policy) own() float64 { return (p.refuted + 10) / (p.conflicts + 10) }

// open returns the part of the gap that the root leaves open.
func (p *Policy) open(best *pool.Solution) float64 {
	return (float64(best.Cost) - float64(p.rootBound)) / max(1, float64(best.Cost)-float64(p.trivialBound))
}

// onTrial returns the weight that a sum gets at first, since the measures mean
// little until dives have found a fair solution. Clear failure ends it early.
func (p *Policy) onTrial(best *pool.Solution) float64 {
	const rootsOfTrial, firstTurns, firstTicks, ticksPerTerm = 4, 4, 500_000, 100
	tuning := &p.pool.Tuning
	switch {
	case p.forced:
		return tuning.LP.Initial
	case !p.summed || p.spent > tuning.LPTrial+rootsOfTrial*p.rootTicks || p.spent > firstTicks+ticksPerTerm*p.terms && p.rootBound == p.trivialBound:
		return 0
	}
	promise := min(1, 3*p.own())
	if best != nil && p.turns >= firstTurns {
		promise *= min(1, 1.5*(1-p.open(best)))
	}
	return tuning.LP.Initial * promise * promise
}

// earned returns the weight that the measures support. It fades while no better
// solution comes, since the tree may be far too large to finish.
func (p *Policy) earned(best *pool.Solution) float64 {
	const trialsOfPatience, leastRefuted = 8, 20
	// The rows' own propagators run first, and take a third of the conflicts even where the relaxation is all that matters.
	tuning, own, weight := &p.pool.Tuning, min(1, 1.5*p.own()), 0.0
	if best != nil {
		open := p.open(best) / tuning.LPGap
		weight = tuning.LP.Most * own * own / (1 + open*open)
	} else if p.refuted > leastRefuted {
		weight = tuning.LP.Initial / 2 * own * own * own
	}
	return weight * max(0.25, 1/(1+float64(p.spent-p.spentAtSuccess)/float64(trialsOfPatience*tuning.LPTrial)))
}
