package lazy

// Constraints that feed each other can move a bound one step at a time across
// a huge domain: x < y and y < x do. If the causes of the latest raises form a
// cycle of differences with a positive sum, that cycle is the conflict, found
// at once. Any other creep is cut short after a budget, so that the engine can
// split the domain; the neglected jobs run again before a solution is accepted.

import (
	"github.com/waggle-solver/waggle/internal/base/arith"
)

const (
	// suspiciousRaises is how often a bound moves after one decision before a
	// cycle is sought; the search is repeated at each doubling.
	suspiciousRaises = 8
	// The budgets count raises after one decision. A raise at the root takes no
	// memory.
	raiseBudget     = 1 << 12
	rootRaiseBudget = 1 << 20
	raisesPerSide   = 64
	// Once the trail holds this many budgets, a decision gets one raise for each
	// side, so that creep cannot exhaust the memory.
	budgetsOnTrail = 64
)

// creep counts the raises since the last decision or backtrack.
type creep struct {
	epoch     uint64 // the clock when that happened
	clock     uint64 // ticks at each raise
	neglected bool   // some jobs were dropped
}

// lastRaise is how a propagator last moved a bound.
type lastRaise struct {
	by      jobID
	hint    hint
	at      uint64
	visited uint64
	count   int32
}

// linker is a propagator whose inferences can be read as differences.
type linker interface {
	// link finds a side such that, for the side raised with hint h, raised ≥
	// from + gap follows from the current bounds.
	link(s *Store, h hint) (from side, gap int64, ok bool)
	// explainLink states what that rests on.
	explainLink(s *Store, h hint, from side)
}

func (s *Store) newEpoch() { s.epoch = s.clock }

// stalled drops the agenda if the budget is spent.
func (s *Store) stalled() bool {
	budget := uint64(raiseBudget)
	if len(s.levels) == 0 {
		budget = rootRaiseBudget
	}
	budget += raisesPerSide * uint64(len(s.bounds))
	if uint64(len(s.raised)) > budgetsOnTrail*budget {
		budget = uint64(len(s.bounds))
	}
	if s.clock-s.epoch < budget {
		return false
	}
	s.clearAgenda()
	s.newEpoch()
	s.neglected = true
	return true
}

// wakeAll puts everything back on the agenda, with a fresh budget.
func (s *Store) wakeAll() {
	s.newEpoch()
	for id := range s.jobs {
		s.wake(jobID(id))
	}
	for x := range s.bounds {
		s.markDirty(side(x))
	}
}

// watchForCreep counts a raise of x, and fails if it is part of a cycle.
func (s *Store) watchForCreep(x side, why inference) bool {
	r := &s.bounds[x].lastRaise
	if r.at <= s.epoch {
		r.count = 0
	}
	s.clock++
	r.by, r.hint, r.at = why.by, why.hint, s.clock
	r.count++
	return r.count < suspiciousRaises || r.count&(r.count-1) != 0 || s.refuteCycle(x)
}

// cause returns the link behind the last raise of x, if it is recent and has one.
func (s *Store) cause(x side) (from side, gap int64, ok bool) {
	r := &s.bounds[x].lastRaise
	if l, links := s.jobs[r.by].propagator.(linker); links && r.at > s.epoch {
		return l.link(s, r.hint)
	}
	return 0, 0, false
}

// refuteCycle follows the causes back from x, and fails if they lead into a
// positive cycle.
func (s *Store) refuteCycle(x side) bool {
	for s.bounds[x].visited != s.clock {
		s.bounds[x].visited = s.clock
		s.ticks++
		from, _, ok := s.cause(x)
		if !ok {
			return true
		}
		x = from
	}
	s.now, s.needed = int32(len(s.sat.Trail())), s.needed[:0]
	var total int64
	for y, closed := x, false; !closed; closed = y == x {
		from, gap, _ := s.cause(y)
		sum, fits := arith.Add(total, gap)
		if !fits {
			return true
		}
		r := &s.bounds[y].lastRaise
		s.needGuard(s.jobs[r.by].guard)
		s.jobs[r.by].propagator.(linker).explainLink(s, r.hint, from)
		y, total = from, sum
	}
	if total > 0 {
		s.failed = true
		s.sat.Conflict(s.needed)
	}
	return total <= 0
}
