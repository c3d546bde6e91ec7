package integer

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/grow"
)

// Watcher is a propagator's subscription to change events.
type Watcher struct {
	id propagatorID
	// event is what Changes reports, plus one; 0 only wakes the propagator.
	event int32
}

// Reporting returns a subscription whose events appear in Changes as index.
func (w Watcher) Reporting(index int) Watcher { return Watcher{w.id, int32(index) + 1} }

// WatchLit wakes a propagator when lit becomes true. Of one that is true already,
// there may be no event.
func (s Builder) WatchLit(lit cnf.Lit, w Watcher) {
	if !lit.IsConst() {
		s.addHook(lit, hook{kind: wakesPropagator, target: int32(w.id), value: int64(w.event)})
	}
}

// WatchMin wakes a propagator when the lower bound of x rises.
func (s Builder) WatchMin(x View, w Watcher) {
	if b := &s.bounds[x.Side]; x.Side.Plain() != constantSide {
		b.watchers = append(b.watchers, w)
	}
}

// WatchBounds wakes a propagator when either bound of one of xs moves.
func (s Builder) WatchBounds(w Watcher, xs ...View) {
	for _, x := range xs {
		s.WatchMin(x, w)
		s.WatchMin(x.Neg(), w)
	}
}

// WatchFix wakes a propagator when x has one value left.
func (s Builder) WatchFix(x View, w Watcher) {
	n := &s.integers[x.Side.integer()]
	n.onFix = append(n.onFix, w)
}

// Sum names a total of lower bounds that the kernel keeps up to date.
type Sum int32

type runningSum struct {
	total, threshold int64
	id               propagatorID
}

// summand is a side's place in a running sum.
type summand struct {
	sum   Sum
	scale int64
}

// WatchSum wakes a propagator when the lower bounds of xs, which now add up to
// least, rise to over threshold. Smaller changes cost it no run.
func (s Builder) WatchSum(w Watcher, xs []View, least, threshold int64) Sum {
	sum := Sum(len(s.sums))
	s.sums = grow.Append(s.sums, runningSum{least, threshold, w.id})
	for _, x := range xs {
		s.bounds[x.Side].summands = append(s.bounds[x.Side].summands, summand{sum, x.Scale})
	}
	return sum
}

// Total returns the least value of a watched sum.
func (s State) Total(sum Sum) int64 { return s.sums[sum].total }

// Changes returns the indices of the running propagator's events since it last
// asked, oldest first: one for a literal, and one for each move of a bound. Backtracking
// undoes the asking too, so the events always bring Reversible state up to date. The slice is valid for this run.
func (s State) Changes() []int32 {
	log := s.propagators[s.running].events
	if log == nil || log.read.value == log.written.value {
		return nil
	}
	s.changes = append(s.changes[:0], log.indices[log.read.value:log.written.value]...)
	if log.written.level == len(s.levels) {
		s.Set(&log.written, log.earlier.value) // no backtrack needs this level's events again
	}
	s.Set(&log.read, log.written.value)
	return s.changes
}

// eventLog holds the events on the current branch that may still be asked for.
type eventLog struct {
	indices []int32
	// earlier is how many had been written before the level of the latest.
	read, written, earlier Reversible
}

func (s *store) notify(w Watcher) {
	if s.wake(w.id); w.event != 0 {
		p := &s.propagators[w.id]
		if p.events == nil {
			p.events = &eventLog{}
		}
		log := p.events
		if log.written.level != len(s.levels) {
			State{s}.Set(&log.earlier, log.written.value)
		}
		log.indices = append(log.indices[:log.written.value], w.event-1)
		State{s}.Set(&log.written, int64(len(log.indices)))
	}
}

func (s *store) notifyRaise(x Side, by int64) {
	b := &s.bounds[x]
	s.Charge(1 + len(b.watchers) + len(b.summands))
	for _, w := range b.watchers {
		s.notify(w)
	}
	for _, in := range b.summands {
		sum := &s.sums[in.sum]
		if sum.total += in.scale * by; sum.total > sum.threshold {
			s.wake(sum.id)
		}
	}
	if len(b.edges) > 0 {
		s.markDirty(x)
	}
	if s.lower[x] == s.Upper(x) {
		for _, w := range s.integers[x.integer()].onFix {
			s.notify(w)
		}
	}
}
