package pool

import (
	"time"

	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// Statistics measures a search. Objective and Bound are in the goal's sense.
type Statistics struct {
	Variables, Clauses, Propagators              int
	Solutions                                    int64
	Conflicts, Decisions, Propagations, Restarts int64
	Objective, Bound                             int64
	Bounded                                      bool
}

// Outcome is how a search ended.
type Outcome struct {
	// Complete says that there is no solution, further or better, than those
	// that were accepted.
	Complete bool
	Statistics
}

// Outcome sums up a search that has ended.
func (p *Pool) Outcome(complete bool) (Outcome, error) {
	p.complete = complete && p.err == nil
	return Outcome{p.complete, p.statistics()}, p.err
}

// Loaded notes the size of the first formula to reach a solver.
func (p *Pool) Loaded(variables, clauses int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.reportedAt.IsZero() {
		p.size.Variables, p.size.Clauses = variables, clauses
		p.report()
	}
}

// Meter returns the function by which one solver reports its work so far.
func (p *Pool) Meter() func(sat.Stats) {
	p.mu.Lock()
	defer p.mu.Unlock()
	slot := len(p.efforts)
	p.efforts = append(p.efforts, sat.Stats{})
	return func(stats sat.Stats) {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.efforts[slot] = stats
		p.report()
	}
}

const reportInterval = 100 * time.Millisecond

// report needs the lock.
func (p *Pool) report() {
	if time.Since(p.reportedAt) < reportInterval {
		return
	}
	if p.reportedAt = time.Now(); p.onProgress != nil {
		p.onProgress(p.statistics())
	}
}

func sum(efforts []sat.Stats) (s sat.Stats) {
	for _, effort := range efforts {
		s.Conflicts += effort.Conflicts
		s.Decisions += effort.Decisions
		s.Propagations += effort.Propagations
		s.Restarts += effort.Restarts
	}
	return s
}

func (p *Pool) statistics() Statistics {
	s := p.size
	s.Solutions = p.solutions
	effort := sum(append([]sat.Stats{p.subsolverEffort}, p.efforts...))
	s.Conflicts, s.Decisions, s.Propagations, s.Restarts = effort.Conflicts, effort.Decisions, effort.Propagations, effort.Restarts
	if !p.Optimising() || p.Encoding == nil || p.complete && !p.record.exists {
		return s
	}
	if s.Bound, s.Bounded = p.lower, true; p.record.exists {
		s.Objective = p.record.cost
	}
	if p.Goal.Sense == model.Maximize {
		s.Objective, s.Bound = -s.Objective, -s.Bound
	}
	return s
}
