package integer

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/grow"
	"github.com/waggle-solver/waggle/internal/engine/sat"
)

// ticksPerCharge is how many of the kernel's ticks make one of the solver's.
const ticksPerCharge = 2

// theory is the interface of the kernel that the SAT solver calls.
type theory struct{ *store }

// Propagate works until it has something for unit propagation, which is cheaper.
func (s theory) Propagate() {
	s.failed = false
	for len(s.levels) < s.sat.Level() {
		s.levels = grow.Append(s.levels, levelMark{len(s.raised), len(s.notes), len(s.saved), s.unfixed})
		s.newEpoch()
	}
	if len(s.levels) == 0 {
		s.notes = s.notes[:0] // nothing at the root is explained later
	}
	length := len(s.sat.Trail())
	s.readTrail()
	for !s.failed && len(s.sat.Trail()) == length {
		if s.stalled() {
			break
		}
		if len(s.enabled) > 0 || !s.dirty.empty() {
			s.pushDifferences()
		} else if id, ok := s.nextPropagator(); ok {
			s.run(id)
		} else {
			if len(s.levels) == 0 && s.temporaries >= s.nextCollection {
				s.collectLiterals()
			}
			break
		}
	}
	owed := (s.ticks - s.charged) / ticksPerCharge
	s.charged += owed * ticksPerCharge
	s.sat.Charge(int(owed))
}

// readTrail acts on the literals that the solver has assigned since last time.
func (s *store) readTrail() {
	for n := len(s.unread); n > 0; n-- {
		late := s.unread[n-1]
		if s.unread = s.unread[:n-1]; late.value > s.lower[late.x] && !s.record(late.x, late.value, cnf.True) {
			return
		}
	}
	for trail := s.sat.Trail(); s.read < len(trail); s.read++ {
		if lit := trail[s.read]; int(lit) < len(s.firstHook) && !s.act(lit) {
			return
		}
	}
}

func (s *store) act(lit cnf.Lit) bool {
	for id := s.firstHook[lit]; id != 0; {
		h := &s.hooks[id]
		switch id = h.next; h.kind {
		case raisesSide:
			if x := Side(h.target); h.value > s.lower[x] && !s.record(x, h.value, lit) {
				return false
			}
		case wakesPropagator:
			s.notify(Watcher{propagatorID(h.target), int32(h.value)})
		case enablesDifference:
			s.enabled = append(s.enabled, Tag(h.target))
		}
	}
	return true
}

// Explain returns the antecedents of the literal at a position of the trail.
func (s theory) Explain(_ cnf.Lit, position sat.Token, buffer []cnf.Lit) []cnf.Lit {
	return append(buffer, Explanation(s).antecedents(s.why[position], int32(position))...)
}

// Learnt keeps the placeholders that a clause has come to hold.
func (s theory) Learnt(clause []cnf.Lit) {
	for _, lit := range clause {
		if s.isPlaceholder(lit) {
			s.keepPlaceholder(lit)
		}
	}
}

// Backtrack undoes the levels above level.
func (s theory) Backtrack(level int) {
	if level < len(s.levels) {
		s.undo(level)
		s.undoDissection(level)
		s.clearQueues()
		s.newEpoch()
	}
	s.read = min(s.read, len(s.sat.Trail()))
}
