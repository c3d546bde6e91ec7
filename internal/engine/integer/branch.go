package integer

// The SAT solver decides the literals that exist. When they are all assigned, wide
// integers may still have room, and the kernel fixes them: at the hinted value
// if there is one, else at the lower bound, the lowest first, which builds a
// schedule from left to right. An integer whose lower bound fails is halved
// from then on, so that it never creeps by one.

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

// candidatesPerDecision keeps a descent linear in the number of integers.
const candidatesPerDecision = 256

type branching struct {
	// open lists the plain sides with incomplete order encodings. Those from unfixed
	// on are fixed.
	open    []Side
	unfixed int
	// solution holds each integer's value at the last accepted assignment.
	solution   []int64
	dissection dissection
}

func (s *store) addOpen(x Side) {
	s.open = append(s.open, x)
	s.unfixed = len(s.open)
}

// closeOpen sets open[i] aside, which is fixed.
func (s *store) closeOpen(i int) {
	s.unfixed--
	s.open[i], s.open[s.unfixed] = s.open[s.unfixed], s.open[i]
}

// Decide turns a bound literal toward its integer's hint, unless a dissection comes first.
func (s theory) Decide(lit cnf.Lit) cnf.Lit {
	if cut, ok := s.dissect(); ok {
		return cut
	}
	if x, value, isBound := s.boundOf(lit); isBound {
		if hint, ok := s.hintFor(x); ok && hint < value {
			return lit.Not()
		}
	}
	return lit
}

func (s *store) hintFor(x Side) (int64, bool) {
	n := &s.integers[x.integer()]
	if x.Mirrored() {
		return ^n.hint, n.hinted
	}
	return n.hint, n.hinted
}

// Complete splits an integer that is not fixed, or else accepts the assignment.
func (s theory) Complete() (decision cnf.Lit, decide bool) {
	if cut, ok := s.dissect(); ok {
		return cut, true
	}
	if x, ok := s.pick(); ok {
		return s.split(x), true
	}
	if s.dropped {
		s.wakeAll()
		if s.Propagate(); s.failed {
			return cnf.True, false
		}
	}
	s.solution = s.solution[:0]
	for x := 0; x < len(s.lower); x += 2 {
		s.solution = append(s.solution, s.lower[x])
	}
	s.keepDecisions()
	return cnf.True, false
}

// keepDecisions saves the decisions that led to a solution from collection,
// because the solver tells its caller about them.
func (s *store) keepDecisions() {
	if s.temporaries == 0 {
		return
	}
	level := 0
	for _, lit := range s.sat.Trail() {
		if s.sat.LevelOf(lit.Var()) == level {
			continue
		}
		level = s.sat.LevelOf(lit.Var())
		if x, value, isBound := s.boundOf(lit); isBound {
			s.literalAtLeast(x, value)
		}
	}
}

// pick returns the side to lower next. The objective comes last, facing the
// way that improves it.
func (s *store) pick() (best Side, found bool) {
	objective := constantSide
	if goal := s.model.Goal; goal.Sense != model.Satisfy && !goal.Objective.IsConst() {
		objective = s.sideOf[goal.Objective.Var]
		if (goal.Sense == model.Maximize) == (goal.Objective.Scale > 0) {
			objective = objective.Mirror()
		}
	}
	for i := 0; i < min(s.unfixed, candidatesPerDecision); {
		s.Charge(1)
		x := s.open[i]
		if s.Fixed(x.View()) {
			s.closeOpen(i)
			continue
		}
		if x.integer() != objective.integer() && (!found || s.lower[x] < s.lower[best]) {
			best, found = x, true
		}
		i++
	}
	if !found {
		return objective, s.unfixed > 0
	}
	return best, true
}

// split returns a decision that narrows x.
func (s *store) split(x Side) cnf.Lit {
	lo, hi := s.lower[x], s.Upper(x)
	atMost := func(v int64) cnf.Lit { return s.temporaryLiteral(x, s.bounds[x].roundUp(v+1)).Not() }
	n := &s.integers[x.integer()]
	if hint, ok := s.hintFor(x); ok && lo <= hint && hint <= hi {
		if hint < hi {
			return atMost(hint)
		}
		return atMost(hint - 1).Not()
	}
	if n.hasTry && lo > n.tried && lo == s.bounds[x].roundUp(n.tried+1) {
		n.bisects = true
	}
	if n.bisects {
		return atMost(lo + int64(Distance(lo, hi)/2))
	}
	n.tried, n.hasTry = lo, true
	return atMost(lo)
}
