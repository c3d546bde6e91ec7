package sat

// Focused mode restarts when recent clauses are worse than usual (Audemard and
// Simon, CP 2012), and stable mode by the Luby sequence. The engine gives the
// two modes equal time (Oh, SAT 2015).

import (
	"math/bits"

	"github.com/waggle-solver/waggle/cnf"
)

// average is an exponential moving average, exact over the first samples.
type average struct{ value, samples, window float64 }

func (a *average) add(sample float64) {
	if a.samples < a.window {
		a.samples++
	}
	a.value += (sample - a.value) / a.samples
}

type restarts struct {
	recentGlue, usualGlue average // in focused mode
	notBefore             int64   // conflicts
	u, v                  int64   // Knuth's reluctant doubling: v is the Luby sequence
	suspended             bool
}

func (r *restarts) init() {
	r.recentGlue.window, r.usualGlue.window = 33, 1e5
	r.u, r.v = 1, 1
}

func (r *restarts) observe(stable bool, glue int) {
	if !stable {
		r.recentGlue.add(float64(glue))
		r.usualGlue.add(float64(glue))
	}
}

// SuspendRestarts leaves restarting to the caller, who does it by ending a call of Solve.
func (s *Solver) SuspendRestarts(suspended bool) { s.restarts.suspended = suspended }

func (s *Solver) restartIsDue() bool {
	r := &s.restarts
	return !r.suspended && s.stats.Conflicts >= r.notBefore && (s.stable || r.recentGlue.value > s.tuning.RestartMargin*r.usualGlue.value)
}

func (s *Solver) restart() {
	const longestLubyTerm = 1024
	s.stats.Restarts++
	s.backtrack(s.reusableLevel())
	r := &s.restarts
	if !s.stable {
		r.notBefore = s.stats.Conflicts + 1 + int64(bits.Len64(uint64(s.stats.Restarts))/3)
		return
	}
	if r.u&-r.u == r.v || r.v == longestLubyTerm {
		r.u, r.v = r.u+1, 1
	} else {
		r.v *= 2
	}
	r.notBefore = s.stats.Conflicts + r.v*s.tuning.StableRestartUnit
}

// reusableLevel returns how many decisions a restart would only repeat (van der
// Tak, Ramos and Heule, 2011).
func (s *Solver) reusableLevel() int32 {
	level := min(int32(len(s.assumptions)), s.level())
	if s.brancher != nil || s.favourites.first || s.allAssigned() {
		return level
	}
	next := s.Activity(s.nextVariable())
	for level < s.level() && s.Activity(s.frames[level+1].decision.Var()) > next {
		level++
	}
	return level
}

// modes times the alternation. A focused stretch lasts for a number of conflicts,
// and the stable stretch after it for as many ticks as that took.
type modes struct {
	stretches  int64 // focused stretches completed
	startTicks int64 // search ticks when this stretch began
	end        int64 // conflicts if focused, search ticks if stable
}

func (s *Solver) modeSwitchIsDue() bool {
	switch {
	case s.options.Mode != Alternating || s.restarts.suspended:
		return false
	case s.stable:
		return s.searchTicks() >= s.modes.end
	default:
		return s.stats.Conflicts >= max(s.modes.end, s.tuning.ModeInterval)
	}
}

func (s *Solver) switchMode() {
	s.backtrackToAssumptions()
	m, now := &s.modes, s.searchTicks()
	s.stable = !s.stable
	if s.stable {
		m.stretches++
		m.end = now + (now - m.startTicks)
		for v := s.queue.front(); v != 0; v = s.queue.links[v].behind {
			if s.active(v) && !s.heap.contains(v) {
				s.heap.push(v)
			}
		}
		s.restarts.u, s.restarts.v = 1, 1
		s.restarts.notBefore = s.stats.Conflicts + s.tuning.StableRestartUnit
	} else {
		m.end = s.after(s.tuning.ModeInterval, nLogN(m.stretches+1, 4))
		s.queue.rewind()
		s.restarts.notBefore = 0
	}
	m.startTicks = now
}

// reopen makes v, which was gone, a candidate for decisions again.
func (s *Solver) reopen(v cnf.Var) {
	s.queue.pushFront(v)
	s.queue.rewind()
	if s.stable && !s.heap.contains(v) {
		s.heap.push(v)
	}
}
