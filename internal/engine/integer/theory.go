package lazy

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/sat"
)

// ticksPerCharge is how many of the store's ticks make one of the engine's.
const ticksPerCharge = 2

// theory is the face that the store shows to the engine.
type theory struct{ *Store }

// Propagate works until it has something for unit propagation, which is cheaper.
func (s theory) Propagate() {
	s.failed = false
	for len(s.levels) < s.sat.Level() {
		s.levels = append(s.levels, levelMark{len(s.raised), len(s.notes), s.unfixed})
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
		} else if id, ok := s.nextJob(); ok {
			s.run(id)
		} else {
			if len(s.levels) == 0 && s.looseRungs >= s.nextSweep {
				s.sweep()
			}
			break
		}
	}
	owed := (s.ticks - s.charged) / ticksPerCharge
	s.charged += owed * ticksPerCharge
	s.sat.Charge(int(owed))
}

// readTrail acts on the literals that the engine has assigned since last time.
func (s *Store) readTrail() {
	for n := len(s.overdue); n > 0; n-- {
		lit := s.overdue[n-1]
		if s.overdue = s.overdue[:n-1]; !s.act(lit) {
			return
		}
	}
	for trail := s.sat.Trail(); s.read < len(trail); s.read++ {
		if lit := trail[s.read]; int(lit) < len(s.firstHook) && !s.act(lit) {
			return
		}
	}
}

func (s *Store) act(lit cnf.Lit) bool {
	for id := s.firstHook[lit]; id != 0; {
		h := &s.hooks[id]
		switch id = h.next; h.kind {
		case raisesSide:
			if x := side(h.target); h.value > s.lower[x] && !s.record(x, h.value, lit) {
				return false
			}
		case wakesJob:
			s.wake(jobID(h.target))
		case enablesDifference:
			s.enabled = append(s.enabled, hint(h.target))
		}
	}
	return true
}

// Explain returns the antecedents of the literal at a position of the trail.
func (s theory) Explain(_ cnf.Lit, position sat.Token, buffer []cnf.Lit) []cnf.Lit {
	return append(buffer, s.antecedents(s.why[position], int32(position))...)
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
		s.clearAgenda()
		s.newEpoch()
	}
	s.read = min(s.read, len(s.sat.Trail()))
}
