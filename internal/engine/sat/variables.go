package sat

import "github.com/waggle-solver/waggle/cnf"

// varInfo says when and why a variable got its value. It is all that conflict
// analysis reads of a variable, in a quarter of a cache line.
type varInfo struct {
	level    int32
	position int32  // on the trail
	reason   uint32 // what it holds depends on cause
	cause    cause
	mark     mark
}

// cause is the kind of a reason.
type cause uint8

const (
	byDecision    cause = iota // or a unit clause
	byBinary                   // reason is the other literal of the clause
	byClause                   // reason is a clauseRef
	byTheory                   // reason is a Token
	byExplanation              // reason indexes analysis.explained
)

// varFlags is what inprocessing knows of a variable.
type varFlags uint8

const (
	frozen       varFlags = 1 << iota // must stay in the formula
	gone                              // eliminated or substituted
	passive                           // never decided
	favoured                          // see Favour
	lostClause                        // worth trying to eliminate again
	gainedClause                      // its clauses are worth trying to subsume with
)

// NumVars returns the largest variable.
func (s *Solver) NumVars() int { return len(s.vars) - 1 }

// NewVar adds a variable. One made during search is frozen.
func (s *Solver) NewVar() cnf.Var {
	v := cnf.Var(len(s.vars))
	s.growTo(v)
	if s.searching {
		s.flags[v] |= frozen
		s.orderNewVariables()
	}
	return v
}

// Reserve makes sure that the variables 1 to n exist.
func (s *Solver) Reserve(n int) { s.growTo(cnf.Var(n)) }

// Freeze keeps v from being eliminated or substituted. A theory must freeze
// the variables it knows, before the search. For later clauses and assumptions
// it only saves work: they bring back the variables they need.
func (s *Solver) Freeze(v cnf.Var) {
	s.growTo(v)
	if s.flags[v]&gone != 0 {
		s.restore(v)
	}
	s.flags[v] |= frozen
}

func (s *Solver) growTo(last cnf.Var) {
	n := int(last) + 1
	if n <= len(s.vars) {
		return
	}
	old := len(s.vars)
	s.values = extended(s.values, 2*n)
	s.marks = extended(s.marks, 2*n)
	s.vars = extended(s.vars, n)
	s.flags = extended(s.flags, n)
	s.trail = withRoom(s.trail, n)
	for v := old; v < n; v++ {
		s.flags[v] = lostClause | gainedClause
	}
}

// orderNewVariables introduces the variables made since the last time to the
// watches and the heuristics. Waiting until the search needs them lets each
// table be allocated once.
func (s *Solver) orderNewVariables() {
	first, last := s.ordered+1, cnf.Var(s.NumVars())
	s.watches.growTo(last)
	s.phases.growTo(last)
	s.queue.growTo(last)
	s.heap.growTo(last)
	s.ordered = last
	for v := last; v >= first; v-- {
		s.queue.pushFront(v)
	}
	if s.options.Seed != 0 {
		// A few are enough to part the searches. Many would scatter the order of
		// the formula, which is often a good one.
		const mostMoved = 16
		for range min((last-first+1)/16, mostMoved) {
			s.queue.moveToFront(first + cnf.Var(s.randomBelow(int(last-first+1))))
		}
	}
	if first == last {
		s.queue.fresh = append(s.queue.fresh, last)
	} else {
		s.queue.rewind()
	}
	if s.stable {
		for v := first; v <= last; v++ {
			s.heap.push(v)
		}
	}
}

// active reports whether v is still open: neither assigned nor gone.
func (s *Solver) active(v cnf.Var) bool {
	return s.value(v.Lit()) == Unassigned && *at(s.flags, v)&gone == 0
}

func (s *Solver) value(l cnf.Lit) Value   { return *at(s.values, l) }
func (s *Solver) info(l cnf.Lit) *varInfo { return at(s.vars, l.Var()) }

// endLit is one past the largest literal.
func (s *Solver) endLit() cnf.Lit { return cnf.Lit(len(s.values)) }

// firstLit is the first literal that is not a constant.
const firstLit cnf.Lit = 2

// Fixed returns the value that l is known to have in every solution. Units
// that were added since the last search have not been propagated yet.
func (s *Solver) Fixed(l cnf.Lit) Value {
	if l >= s.endLit() || s.vars[l.Var()].level > 0 {
		return Unassigned
	}
	return s.values[l]
}
