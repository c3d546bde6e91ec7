package integer

// Slow convergence, or creep: constraints that feed each other can move a bound one
// step at a time across a huge domain, as x < y and y < x do. If the causes of the
// latest raises form a cycle of differences with a positive sum, that cycle is the
// conflict. Any other creep is cut short after a budget, so that the solver can split
// the domain. The dropped propagators run again before a solution is accepted.

import "github.com/waggle-solver/waggle/internal/base/arith"

const (
	// suspiciousRaises is how often a bound moves after one decision before a
	// cycle is sought; the search is repeated at each doubling.
	suspiciousRaises = 8
	// The budgets count raises after one decision. A raise at the root takes no
	// memory.
	rootRaiseBudget = 1 << 20
	raisesPerSide   = 64
	// Once the trail holds this many budgets, a decision gets one raise for each
	// side, so that creep cannot exhaust the memory.
	budgetsOnTrail = 64
)

// creep counts the raises since the last decision or backtrack.
type creep struct {
	epoch   uint64 // the clock when that happened
	clock   uint64 // ticks at each raise
	dropped bool   // some propagators were dropped
}

// lastRaise is how a propagator last moved a bound.
type lastRaise struct {
	by      propagatorID
	tag     Tag
	at      uint64
	visited uint64
	count   int32
}

// Linker is a propagator whose inferences can be read as differences.
type Linker interface {
	// Link finds a side such that, for the side raised with this tag, raised ≥
	// from + gap follows from the current bounds.
	Link(s State, tag Tag) (from Side, gap int64, ok bool)
	// ExplainLink states what that rests on.
	ExplainLink(s Explanation, tag Tag, from Side)
}

// RaisedAt orders the sides by their latest raise. It is 0 for one that no propagator
// has raised since the last decision.
func (s State) RaisedAt(x Side) uint64 { return max(s.bounds[x].at, s.epoch) - s.epoch }

// Creeps reports whether x has been raised suspiciously often since the last decision.
func (s State) Creeps(x Side) bool { return s.RaisedAt(x) > 0 && s.bounds[x].count >= suspiciousRaises }

func (s *store) newEpoch() { s.epoch = s.clock }

// stalled drops the queue if the budget is spent.
func (s *store) stalled() bool {
	budget := s.tuning.RaiseBudget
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
	s.clearQueues()
	s.newEpoch()
	s.dropped = true
	return true
}

// wakeAll puts everything back on the queue, with a fresh budget.
func (s *store) wakeAll() {
	s.newEpoch()
	for id := range s.propagators {
		s.wake(propagatorID(id))
	}
	for x := range s.bounds {
		s.markDirty(Side(x))
	}
}

// watchForCreep counts a raise of x, and fails if it is part of a cycle.
func (s *store) watchForCreep(x Side, why inference) bool {
	r := &s.bounds[x].lastRaise
	if r.at <= s.epoch {
		r.count = 0
	}
	s.clock++
	r.by, r.tag, r.at = why.by, why.tag, s.clock
	r.count++
	return r.count < suspiciousRaises || r.count&(r.count-1) != 0 || s.refuteCycle(x)
}

// cause returns the link behind the last raise of x, if it is recent and has one.
func (s *store) cause(x Side) (from Side, gap int64, ok bool) {
	r := &s.bounds[x].lastRaise
	if l, links := s.propagators[r.by].Propagator.(Linker); links && r.at > s.epoch {
		return l.Link(State{s}, r.tag)
	}
	return 0, 0, false
}

// refuteCycle follows the causes back from x, and fails if they lead into a
// positive cycle.
func (s *store) refuteCycle(x Side) bool {
	for s.bounds[x].visited != s.clock {
		s.bounds[x].visited = s.clock
		s.Charge(1)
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
		Explanation{s}.needGuard(s.propagators[r.by].guard)
		s.propagators[r.by].Propagator.(Linker).ExplainLink(Explanation{s}, r.tag, from)
		y, total = from, sum
	}
	if total > 0 {
		s.failed = true
		s.sat.Conflict(s.needed)
	}
	return total <= 0
}
