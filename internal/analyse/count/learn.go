package count

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
)

// learner holds the clauses that conflicts have taught. They only propagate, and
// belong to no component.
type learner struct {
	learnts    []*clause
	maxLearnts int
	// units and newest are applied at each decision, as no watch would wake them.
	units  []*clause
	newest *clause
	// learntUses counts the times that a learnt clause has propagated or failed.
	learntUses int64

	// activity counts each variable's conflicts, and halves now and then.
	activity  []float32
	conflicts int64

	seen  []bool
	cause []cnf.Lit
}

const (
	firstMaxLearnts = 4000
	halvingPeriod   = 256
	// keptLength is that of the learnt clauses that are never deleted.
	keptLength = 4
)

func newLearner(variables int) learner {
	return learner{maxLearnts: firstMaxLearnts, activity: make([]float32, variables+1), seen: make([]bool, variables+1)}
}

func (l *learner) forgetAsserting() { l.units, l.newest = nil, nil }

// falseLiterals returns those of a reason that were false before a position.
func (p *propagator) falseLiterals(why reason, before int) []cnf.Lit {
	p.cause = p.cause[:0]
	add := func(l cnf.Lit) {
		if position := p.positions[l.Var()]; p.values[l] == isFalse && position < before && position >= p.levels[0] {
			p.cause = append(p.cause, l)
		}
	}
	if why.clause != nil {
		why.clause.used = true
		for _, l := range why.clause.lits {
			add(l)
		}
	} else {
		for _, t := range why.linear.terms {
			add(t.Lit.Not())
		}
	}
	p.ticks += int64(len(p.cause))
	return p.cause
}

// learn adds the clause at the first unique implication point of a conflict.
func (p *propagator) learn(conflict reason) {
	levelStart := p.levels[len(p.levels)-1]
	lits, pending := []cnf.Lit{cnf.False}, 0
	for why, at := conflict, len(p.trail); ; why = p.reasons[p.trail[at].Var()] {
		for _, l := range p.falseLiterals(why, at) {
			if v := l.Var(); !p.seen[v] {
				p.seen[v] = true
				p.activity[v]++
				if p.positions[v] >= levelStart {
					pending++
				} else {
					lits = append(lits, l)
				}
			}
		}
		if pending == 0 { // a clause that was false before this level
			break
		}
		for at--; !p.seen[p.trail[at].Var()]; {
			at--
		}
		p.seen[p.trail[at].Var()] = false
		if pending--; pending == 0 {
			lits[0] = p.trail[at].Not()
			break
		}
	}
	needed := slices.DeleteFunc(slices.Clone(lits), func(l cnf.Lit) bool { return l == cnf.False || l != lits[0] && p.isImplied(l) })
	for _, l := range lits {
		p.seen[l.Var()] = false
	}
	p.keep(needed)
}

// isImplied reports whether the other literals of the new clause force l false.
func (p *propagator) isImplied(l cnf.Lit) bool {
	why := p.reasons[l.Var()]
	return why != reason{} && !slices.ContainsFunc(p.falseLiterals(why, p.positions[l.Var()]), func(l cnf.Lit) bool { return !p.seen[l.Var()] })
}

func (p *propagator) keep(lits []cnf.Lit) {
	// The last to become false are the first to be unassigned, so they are watched.
	slices.SortFunc(lits, func(a, b cnf.Lit) int { return p.positions[b.Var()] - p.positions[a.Var()] })
	c := &clause{lits: lits, learnt: true, used: true}
	if len(lits) < 2 {
		p.units = append(p.units, c)
	} else {
		p.watch(c)
		p.learnts, p.newest = append(p.learnts, c), c
	}
	if p.conflicts++; p.conflicts%halvingPeriod == 0 {
		for v := range p.activity {
			p.activity[v] /= 2
		}
	}
	if len(p.learnts) > p.maxLearnts {
		p.reduce()
	}
}

// reduce deletes the longer clauses that have been of no use since the last time.
func (p *propagator) reduce() {
	p.learnts = slices.DeleteFunc(p.learnts, func(c *clause) bool {
		c.deleted, c.used = !c.used && len(c.lits) > keptLength, false
		return c.deleted
	})
	p.maxLearnts = len(p.learnts) + firstMaxLearnts/2
}
