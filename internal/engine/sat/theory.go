package sat

// The hooks for lazy clause generation (Ohrimenko, Stuckey and Codish, 2009).
// Clauses alone pay one nil check for each decision, conflict and backtrack.

import "github.com/waggle-solver/waggle/cnf"

// Theory is a set of propagators that takes part in the search. It must Freeze
// every variable it knows.
//
// With a theory the trail is in order of levels, and only ever grows or is cut
// at a level's start. Inprocessing is hidden from the theory, except that it
// may add root literals to the trail.
type Theory interface {
	// Propagate is called whenever the clauses are at their fixpoint, so at
	// least once on every level before the next one opens. It reads what is new
	// on the Trail and may call Imply, Conflict, NewVar and AddClause. If it
	// does any of that, the clauses run and it is called again. It should return
	// once there is a conflict, and may give up if Interrupted.
	Propagate()
	// Explain appends to buffer literals that together imply l, and that were
	// true before Imply(l, token) was called. It must not change the solver.
	// The trail may be longer than it was then.
	Explain(l cnf.Lit, token Token, buffer []cnf.Lit) []cnf.Lit
	// Backtrack says that the levels above level are gone from the trail. The
	// theory may not have seen the last of them.
	Backtrack(level int)
	// Complete is called when every variable has a value and Propagate has
	// nothing to add. It accepts the solution by returning false and changing
	// nothing. Otherwise it acts as Propagate may, or returns a decision.
	Complete() (decision cnf.Lit, decide bool)
}

// Learner is a Theory that is shown each learnt clause before the backjump. Its
// explanations and conflicts are never kept in any other way.
type Learner interface {
	// Learnt may call SetDecidable. It must neither keep nor change the slice.
	Learnt(lits []cnf.Lit)
}

// Chooser is a Theory with the last word on the engine's decisions.
type Chooser interface {
	// Decide returns l or another unassigned literal to decide in its place.
	Decide(l cnf.Lit) cnf.Lit
}

// Token is a theory's own note of why it implied a literal.
type Token uint32

// SetTheory installs the theory. It must not be called during search.
func (s *Solver) SetTheory(theory Theory) {
	s.theory = theory
	s.analysis.explanationSize = average{window: 1000}
	s.learner, _ = theory.(Learner)
	s.chooser, _ = theory.(Chooser)
}

// SetDecidable says whether the engine may decide v, and freezes it. One that
// is not decidable loses its activity and may be unassigned in a solution, so it
// must not occur in a clause.
func (s *Solver) SetDecidable(v cnf.Var, decidable bool) {
	s.Freeze(v)
	s.introduce(v)
	switch was := s.flags[v]&passive == 0; {
	case was && !decidable:
		s.flags[v] |= passive
		s.passives++
		s.heap.setScore(v, 0)
	case decidable && !was:
		s.flags[v] &^= passive
		s.passives--
		s.queue.fresh = append(s.queue.fresh, v)
		if s.stable && !s.heap.contains(v) {
			s.heap.push(v)
		}
	}
}

// Occurring reports, by variable, whether it occurs in a clause that is held or
// set aside, or is fixed at the root. Any other can be given a new meaning.
func (s *Solver) Occurring() []bool {
	occurs := make([]bool, len(s.vars))
	note := func(lits []cnf.Lit) {
		for _, l := range lits {
			occurs[l.Var()] = true
		}
	}
	for ref := range s.arena.all() {
		note(s.arena.lits(ref))
	}
	for l := range s.watches.lists {
		note(s.watches.binaries(cnf.Lit(l)))
	}
	note(s.pending.binaries)
	note(s.removed.lits)
	note(s.lemmas)
	note(s.trail[:s.rootSize()])
	return occurs
}

// Value returns the current value of l, whose variable must exist.
func (s *Solver) Value(l cnf.Lit) Value { return s.values[l] }

// Level returns the current decision level; the root is 0.
func (s *Solver) Level() int { return int(s.level()) }

// LevelOf returns the level at which v, which must have a value, got it.
func (s *Solver) LevelOf(v cnf.Var) int { return int(s.vars[v].level) }

// Position returns the index on the trail of v, which must have a value.
func (s *Solver) Position(v cnf.Var) int { return int(s.vars[v].position) }

// Trail returns the true literals in the order they were assigned. The slice is
// the solver's own, and does not show later assignments.
func (s *Solver) Trail() []cnf.Lit { return s.trail }

// Charge adds a theory's work to the ticks, which budgets and the share of time
// for inprocessing go by. A tick is about one cache miss.
func (s *Solver) Charge(ticks int) { s.ticks += int64(ticks) }

// Imply makes l true at the current level. If l is false, it asks for the
// explanation at once and raises a conflict. It returns false if there is a
// conflict. Outside a search, l becomes a unit clause.
func (s *Solver) Imply(l cnf.Lit, token Token) bool {
	if !s.searching {
		s.AddClause([]cnf.Lit{l})
		return !s.refuted
	}
	if s.conflict.raised {
		return false
	}
	switch s.values[l] {
	case Unassigned:
		s.ticks++
		s.assign(l, s.level(), byTheory, uint32(token))
	case False:
		s.clause = append(s.theory.Explain(l, token, s.clause[:0]), l.Not())
		s.Conflict(s.clause)
	case True:
	}
	return !s.conflict.raised
}

// Conflict reports that lits, which are all true, cannot hold together. Only
// the first conflict of a call to the theory counts.
func (s *Solver) Conflict(lits []cnf.Lit) {
	if !s.searching {
		s.refute()
	} else if !s.conflict.raised {
		s.raiseConflict(lits, noClause)
		s.negateTrue(s.conflict.lits, int32(len(s.trail)))
	}
}

// negateTrue turns an explanation into the false literals of a clause. A faulty
// one would end in a wrong answer, so it is checked.
func (s *Solver) negateTrue(lits []cnf.Lit, before int32) {
	for i, l := range lits {
		if s.values[l] != True || l != cnf.True && s.info(l).position >= before {
			panic("sat: the theory explained with " + l.String() + ", which was not true at the time")
		}
		lits[i] = l.Not()
	}
}

// activity is a summary of the solver that changes when a hook does anything.
type activity struct {
	assigned, variables, lemmas int
	conflict                    bool
}

func (s *Solver) activity() activity {
	return activity{len(s.trail), len(s.vars), len(s.lemmas), s.conflict.raised}
}

// propagateTheory reports whether the theory did anything.
func (s *Solver) propagateTheory() bool {
	before := s.activity()
	s.theory.Propagate()
	return s.activity() != before
}

// consult asks a hook for a decision, and reports whether anything came of it.
// If the hook also assigned literals, those are propagated first and it is
// asked again.
func (s *Solver) consult(hook func() (cnf.Lit, bool)) bool {
	before := s.activity()
	l, decide := hook()
	after := s.activity()
	changed := after != before
	after.variables = before.variables
	if !decide || after != before {
		return changed
	}
	if s.values[l] != Unassigned || s.flags[l.Var()]&gone != 0 {
		panic("sat: the decision " + l.String() + " is assigned already, or was not frozen")
	}
	s.stats.Decisions++
	s.openLevel(l)
	return true
}

func (s *Solver) theoryAccepts() bool { return !s.consult(s.theory.Complete) && !s.Interrupted() }

// assertLemmas goes to the root with the unit clauses added during search.
func (s *Solver) assertLemmas() {
	s.backtrack(0)
	for _, l := range s.lemmas {
		if s.value(l) == False {
			s.refute()
		} else if s.value(l) == Unassigned {
			s.assignUnit(l)
		}
	}
	s.lemmas = s.lemmas[:0]
}

// explanation is a theory's reason, held for the length of one analysis.
type explanation struct {
	v          cnf.Var
	token      Token
	start, end int // in analysis.explanations
}

func (s *Solver) theoryReason(v cnf.Var) []cnf.Lit {
	a, info := &s.analysis, &s.vars[v]
	if info.cause == byTheory {
		start, token := len(a.explanations), Token(info.reason)
		s.clause = s.theory.Explain(s.trail[info.position], token, s.clause[:0])
		s.negateTrue(s.clause, info.position)
		a.explanations = append(a.explanations, s.clause...)
		a.explanationSize.add(float64(len(s.clause)))
		info.cause, info.reason = byExplanation, uint32(len(a.explained))
		a.explained = append(a.explained, explanation{v, token, start, len(a.explanations)})
	}
	e := a.explained[info.reason]
	return a.explanations[e.start:e.end]
}

// costlyToExplain reports whether a reason is not worth asking for just to
// shorten a clause. Long explanations take time, and seldom lie within it.
func (s *Solver) costlyToExplain(info *varInfo) bool {
	return info.cause == byTheory && s.analysis.explanationSize.value > s.tuning.LongExplanation
}

func (s *Solver) forgetExplanations() {
	a := &s.analysis
	for _, e := range a.explained {
		s.vars[e.v].cause, s.vars[e.v].reason = byTheory, uint32(e.token)
	}
	a.explained, a.explanations = a.explained[:0], a.explanations[:0]
}
