package sat

import "github.com/waggle-solver/waggle/cnf"

// SetBrancher installs a function that is asked for each decision before the
// engine's own heuristic, or removes it if nil. It returns an unassigned
// literal over a frozen variable, or false to leave the choice to the engine.
// It may call NewVar, AddClause and Imply.
func (s *Solver) SetBrancher(brancher func() (cnf.Lit, bool)) { s.brancher = brancher }

// ObserveConflicts shows observer, unless it is nil, the literals that the analysis of each conflict meets.
func (s *Solver) ObserveConflicts(observer func(met []cnf.Lit)) { s.observer = observer }

// Activity returns a number that is larger for variables that have been in
// recent conflicts. It can be compared until the next conflict or restart.
func (s *Solver) Activity(v cnf.Var) float64 {
	switch {
	case v > s.ordered || v == 0:
		return 0
	case s.stable:
		return s.heap.scores[v]
	default:
		return float64(s.queue.stamps[v])
	}
}

// introduce makes sure that the heuristics know v.
func (s *Solver) introduce(v cnf.Var) {
	if v > s.ordered || len(s.watches.lists) == 0 {
		s.growTo(v)
		s.orderNewVariables()
	}
}

// allAssigned reports whether no variable is left to decide.
func (s *Solver) allAssigned() bool {
	return len(s.trail)+s.removed.count == s.NumVars() || s.passives > 0 && s.nextVariable() == 0
}

func (s *Solver) decidable(v cnf.Var) bool {
	return s.value(v.Lit()) == Unassigned && *at(s.flags, v)&(gone|passive) == 0
}

// nextVariable returns the best variable to decide, or 0 if there is none.
func (s *Solver) nextVariable() cnf.Var {
	for _, v := range s.queue.fresh {
		if s.decidable(v) {
			s.queue.unassigned(v)
		}
	}
	s.queue.fresh = s.queue.fresh[:0]
	if s.favourites.first {
		if v := s.nextFavourite(); v != 0 {
			return v
		}
	}
	if s.stable {
		for ; !s.heap.empty(); s.heap.pop() {
			if v := s.heap.top(); s.decidable(v) {
				return v
			}
		}
		return 0
	}
	v := s.queue.cursor
	for v != 0 && !s.decidable(v) {
		v = at(s.queue.links, v).behind
	}
	s.queue.pointAt(v)
	return v
}

// bumpVariables rewards the variables that the last analysis met.
func (s *Solver) bumpVariables() {
	a := &s.analysis
	s.bumpReasons()
	if s.favourites.count > 0 {
		s.bumpFavourites()
	}
	if s.stable {
		for _, l := range a.seen {
			s.heap.bump(l.Var())
		}
		s.heap.decay()
		return
	}
	// They keep their order among themselves.
	a.sorter.reset()
	for _, l := range a.seen {
		a.sorter.add(withKey(*at(s.queue.stamps, l.Var()), l.Var()))
	}
	for _, item := range a.sorter.sorted() {
		s.queue.moveToFront(cnf.Var(item.payload()))
	}
}

// bumpReasons adds the reasons of the learnt clause's literals to those seen
// (Liang et al., SAT 2016), unless they are too many to mean anything.
func (s *Solver) bumpReasons() {
	const maxFactor = 10
	a := &s.analysis
	if a.reasons.skip() {
		return
	}
	before := len(a.seen)
	for _, l := range a.learnt[1:] {
		if s.info(l).cause == byTheory {
			continue
		}
		for _, other := range s.reasonFor(l) {
			if info := s.info(other); info.mark&seen == 0 && info.level > a.floor {
				info.mark |= seen
				a.seen = append(a.seen, other)
			}
		}
		if len(a.seen) > maxFactor*before {
			a.tested = append(a.tested, a.seen[before:]...)
			a.seen = a.seen[:before]
			a.reasons.record(false)
			return
		}
	}
	a.reasons.record(true)
}
