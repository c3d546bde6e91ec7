package sat

// A decision repeats the value that the variable last had (Pipatsrisawat and
// Darwiche, SAT 2007). Stable mode prefers the value it had on the longest
// trail without conflict, and now and then starts over from other values (Biere
// and Fleury, POS 2020).

import "github.com/waggle-solver/waggle/cnf"

// phases holds values by variable; Unassigned means no opinion.
type phases struct {
	saved      []Value
	target     []Value // of the longest trail since the last rephasing
	best       []Value // of the longest trail since it was last used
	targetSize int
	bestSize   int
	guide      cnf.Assignment
}

func (p *phases) growTo(last cnf.Var) {
	n := int(last) + 1
	p.saved, p.target, p.best = extended(p.saved, n), extended(p.target, n), extended(p.best, n)
}

// phaseOf returns the value that makes l true.
func phaseOf(l cnf.Lit) Value { return 1 - 2*Value(l&1) }

// SetPhase makes l the value that its variable is tried with next. The search
// is free to change its mind.
func (s *Solver) SetPhase(l cnf.Lit) {
	v := l.Var()
	s.introduce(v)
	s.phases.saved[v], s.phases.target[v], s.phases.best[v] = phaseOf(l), phaseOf(l), phaseOf(l)
}

// Guide makes every decision on a variable that solution covers follow it,
// until the next call; nil ends that. The solver keeps the slice.
func (s *Solver) Guide(solution cnf.Assignment) { s.phases.guide = solution }

// Phase returns the literal of v that the engine would decide.
func (s *Solver) Phase(v cnf.Var) cnf.Lit {
	s.introduce(v)
	p := &s.phases
	var positive bool
	switch {
	case int(v) < len(p.guide):
		positive = p.guide[v]
	case s.stable && p.target[v] != Unassigned:
		positive = p.target[v] == True
	case p.saved[v] != Unassigned:
		positive = p.saved[v] == True
	default:
		positive = s.initialPhase() == True
	}
	if positive {
		return v.Lit()
	}
	return v.Lit().Not()
}

func (s *Solver) initialPhase() Value {
	if s.options.InvertPhase {
		return False
	}
	return True
}

// rememberTrail notes the levels below a conflict if they set a record.
func (s *Solver) rememberTrail() {
	p := &s.phases
	trail := s.trail[:s.frames[s.level()].start]
	record := func(phases []Value, size *int) {
		if len(trail) > *size {
			*size = len(trail)
			for _, l := range trail[s.rootSize():] {
				*at(phases, l.Var()) = phaseOf(l)
			}
		}
	}
	record(p.target, &p.targetSize)
	record(p.best, &p.bestSize)
}

// rephase resets the saved phases, in a cycle: best, local search, inverted,
// best, local search, original.
func (s *Solver) rephase() {
	s.backtrackToAssumptions()
	p := &s.phases
	fill := func(value Value) {
		for v := range p.saved {
			p.saved[v] = value
		}
	}
	switch s.stats.Rephasings % 6 {
	case 0, 3:
		for v, value := range p.best {
			if value != Unassigned {
				p.saved[v] = value
			}
		}
		p.bestSize = 0
	case 1, 4:
		s.walk()
	case 2:
		fill(-s.initialPhase())
	case 5:
		fill(s.initialPhase())
	}
	copy(p.target, p.saved)
	p.targetSize = 0
	s.stats.Rephasings++
	s.schedule.rephase = s.after(s.tuning.RephaseInterval, nLogN(s.stats.Rephasings, 3))
}
