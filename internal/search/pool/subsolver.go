package pool

// Two searches of one model over different encodings cannot use each other's
// solutions as their own, but each can beat the other's cost.

import (
	"errors"

	"github.com/waggle-solver/waggle/internal/search/structure"
)

var errLostSolution = errors.New("with its symmetry broken, the model lost all its solutions")

// record is the least cost that is known to be reached, here or by a subsolver.
type record struct {
	exists bool
	cost   int64
}

func (r record) beatenBy(cost int64) bool { return !r.exists || cost < r.cost }

// Record returns the cost to beat, if there is one.
func (p *Pool) Record() (cost int64, exists bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.record.cost, p.record.exists
}

// OwnSolutions counts the solutions that were not adopted.
func (p *Pool) OwnSolutions() int64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.solutions - p.adopted
}

// Adopt takes a subsolver's solution of the source model, if it is the first or the best.
func (p *Pool) Adopt(values []int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	var cost int64
	if p.Optimising() {
		cost = structure.CostOf(p.Goal).Value(values)
	}
	if !p.record.beatenBy(cost) || !p.announce(values, cost) {
		return
	}
	if p.adopted++; p.Optimising() {
		p.closeGap()
	} else {
		p.stop()
	}
}

// Refute notes that a subsolver has no solution at all.
func (p *Pool) Refute() {
	if _, exists := p.Record(); exists {
		p.Fail(errLostSolution)
	} else {
		p.Finish()
	}
}

// Learn takes over what another pool has shown. A subsolver also gets the record,
// and has its work counted.
func (p *Pool) Learn(other *Pool) {
	other.mu.Lock()
	best, lower, work := other.record, other.lower, sum(other.efforts)
	other.mu.Unlock()

	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.Subsolver {
		p.subsolverEffort = work
	} else if best.exists && p.record.beatenBy(best.cost) {
		p.record = best
	}
	if p.Optimising() {
		if best.exists {
			lower = min(lower, best.cost)
		}
		p.lower = max(p.lower, lower)
		p.closeGap()
	}
	p.report()
}

// ReportTo tells the first pool how a subsolver's search has ended, if it has.
func (p *Pool) ReportTo(first *Pool) {
	p.mu.Lock()
	err, refuted := p.err, p.complete && !p.record.exists
	p.mu.Unlock()
	switch first.Learn(p); {
	case err != nil:
		first.Fail(err)
	case refuted:
		first.Refute()
	}
}
