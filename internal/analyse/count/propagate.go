package count

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/pb"
)

type value int8

const (
	isFalse value = iota - 1
	unassigned
	isTrue
)

// clause is watched by its first two literals.
type clause struct {
	lits []cnf.Lit
	// used says that a learnt clause has had a part in a conflict of late.
	learnt, used, deleted bool
}

type watch struct {
	clause *clause
	// blocker is another of its literals. While that holds, there is nothing to do.
	blocker cnf.Lit
}

// linear says that its terms may add no more than slack to those that hold.
type linear struct {
	terms []pb.Term
	slack int64
	// step is the most that one literal adds, with those that it implies.
	step int64
}

type weightedUse struct {
	linear *linear
	weight int64
}

// reason is what forced a literal or failed. Both are nil for a decision.
type reason struct {
	clause *clause
	linear *linear
}

// propagator keeps an assignment, and draws its consequences. Unlike the SAT
// engine it never rewrites the clauses, restarts or jumps back, since the counter
// needs both branches of each decision.
type propagator struct {
	clauses []clause
	linears []linear
	watches [][]watch       // by literal, visited when it becomes false
	uses    [][]weightedUse // by literal, visited when it becomes true

	values     []value // by literal
	trail      []cnf.Lit
	propagated int
	// levels has the length of the trail before each decision.
	levels    []int
	positions []int // by variable, in the trail
	reasons   []reason

	learner
	// ticks measures work, in about the literals visited.
	ticks int64
}

func newPropagator(variables int, clauses *cnf.Buffer, constraints []pb.Constraint) *propagator {
	lits := 2 * (variables + 1)
	p := &propagator{
		watches: make([][]watch, lits), uses: make([][]weightedUse, lits), values: make([]value, lits),
		positions: make([]int, variables+1), reasons: make([]reason, variables+1), learner: newLearner(variables),
	}
	for _, c := range constraints {
		if p.linears = append(p.linears, linear{terms: c.Terms, slack: c.Bound}); c.Equal {
			reversed := c.Reversed()
			p.linears = append(p.linears, linear{terms: reversed.Terms, slack: reversed.Bound})
		}
	}
	for i := range p.linears {
		s, run := &p.linears[i], int64(0)
		for _, t := range s.terms {
			if !t.Chained {
				run = 0
			}
			run += t.Weight
			s.step = max(s.step, run)
			p.uses[t.Lit] = append(p.uses[t.Lit], weightedUse{s, t.Weight})
		}
	}
	p.clauses = make([]clause, 0, clauses.Len())
	for lits := range clauses.All() {
		p.load(lits)
	}
	return p
}

func (p *propagator) load(lits []cnf.Lit) {
	lits = slices.Compact(slices.Sorted(slices.Values(lits)))
	for i := 1; i < len(lits); i++ {
		if lits[i] == lits[i-1].Not() {
			return
		}
	}
	p.clauses = append(p.clauses, clause{lits: lits})
	p.watch(&p.clauses[len(p.clauses)-1])
}

func (p *propagator) watch(c *clause) {
	if len(c.lits) >= 2 {
		p.watches[c.lits[0]] = append(p.watches[c.lits[0]], watch{c, c.lits[1]})
		p.watches[c.lits[1]] = append(p.watches[c.lits[1]], watch{c, c.lits[0]})
	}
}

func (p *propagator) satisfied(lits []cnf.Lit) bool {
	return slices.ContainsFunc(lits, func(l cnf.Lit) bool { return p.values[l] == isTrue })
}

// propagateRoot reports false if the formula fails without a decision.
func (p *propagator) propagateRoot() bool {
	for i := range p.clauses {
		if c := &p.clauses[i]; len(c.lits) < 2 && !p.assert(c) {
			return false
		}
	}
	for i := range p.linears {
		if !p.propagateLinear(&p.linears[i]) {
			return false
		}
	}
	return p.propagate() == reason{}
}

// assert applies a clause that its watches may have missed, and reports false if
// all its literals are false.
func (p *propagator) assert(c *clause) bool {
	open := cnf.False
	for _, l := range c.lits {
		if p.values[l] == isTrue || p.values[l] == unassigned && open != cnf.False {
			return true
		} else if p.values[l] == unassigned {
			open = l
		}
	}
	if c.learnt {
		p.learntUses++
	}
	if open != cnf.False {
		p.assign(open, reason{clause: c})
	}
	return open != cnf.False
}

// decide opens a level with l. It reports false, and learns, if that fails.
func (p *propagator) decide(l cnf.Lit) bool {
	p.levels = append(p.levels, len(p.trail))
	p.assign(l, reason{})
	for _, c := range p.units {
		if !p.assert(c) {
			return false
		}
	}
	if p.newest != nil && !p.assert(p.newest) {
		return false
	}
	if conflict := p.propagate(); conflict != (reason{}) {
		p.learn(conflict)
		return false
	}
	return true
}

// backtrack undoes the last level.
func (p *propagator) backtrack() {
	start := p.levels[len(p.levels)-1]
	for _, l := range p.trail[start:] {
		p.values[l], p.values[l.Not()] = unassigned, unassigned
		for _, use := range p.uses[l] {
			use.linear.slack += use.weight
		}
	}
	p.levels, p.trail, p.propagated = p.levels[:len(p.levels)-1], p.trail[:start], start
}

func (p *propagator) assign(l cnf.Lit, why reason) {
	p.values[l], p.values[l.Not()] = isTrue, isFalse
	p.positions[l.Var()], p.reasons[l.Var()] = len(p.trail), why
	p.trail = append(p.trail, l)
	for _, use := range p.uses[l] {
		use.linear.slack -= use.weight
	}
}

// propagate returns the constraint that fails, if one does.
func (p *propagator) propagate() reason {
	for ; p.propagated < len(p.trail); p.propagated++ {
		l := p.trail[p.propagated]
		if conflict := p.propagateClauses(l.Not()); conflict != nil {
			return reason{clause: conflict}
		}
		for _, use := range p.uses[l] {
			if !p.propagateLinear(use.linear) {
				return reason{linear: use.linear}
			}
		}
	}
	return reason{}
}

func (p *propagator) propagateClauses(falsified cnf.Lit) (conflict *clause) {
	watches := p.watches[falsified]
	p.ticks += int64(len(watches))
	kept := watches[:0]
	for _, w := range watches {
		if conflict != nil || p.values[w.blocker] == isTrue {
			kept = append(kept, w)
			continue
		}
		c := w.clause
		if c.deleted {
			continue
		}
		lits := c.lits
		other := lits[0] ^ lits[1] ^ falsified
		if p.values[other] == isTrue {
			kept = append(kept, watch{c, other})
			continue
		}
		next := 2
		for next < len(lits) && p.values[lits[next]] == isFalse {
			next++
		}
		if p.ticks += int64(next); next < len(lits) {
			lits[0], lits[1], lits[next] = other, lits[next], falsified
			p.watches[lits[1]] = append(p.watches[lits[1]], watch{c, other})
			continue
		}
		if kept = append(kept, w); c.learnt {
			p.learntUses++
		}
		if p.values[other] == isFalse {
			conflict = c
		} else {
			p.assign(other, reason{clause: c})
		}
	}
	p.watches[falsified] = kept
	return conflict
}

// propagateLinear makes false each literal that, with those it implies, would
// pass the slack. It reports false if the slack is passed already.
func (p *propagator) propagateLinear(s *linear) bool {
	slack := s.slack
	if slack < 0 || slack >= s.step {
		return slack >= 0
	}
	p.ticks += int64(len(s.terms))
	var run int64
	for _, t := range s.terms {
		if !t.Chained {
			run = 0
		}
		if p.values[t.Lit] == unassigned {
			if run += t.Weight; run > slack {
				p.assign(t.Lit.Not(), reason{linear: s})
			}
		}
	}
	return true
}
