package sat

// Elimination and substitution both quantify a variable out of the formula, so
// every solution of what is left extends to it. Its clauses are set aside, to
// compute that value, and to come back if the variable is ever mentioned again
// (Fazekas, Biere and Scholl, SAT 2019).

import "github.com/waggle-solver/waggle/cnf"

// removedClauses holds the clauses of the variables that are gone.
type removedClauses struct {
	entries []removal // in order of removal
	lits    []cnf.Lit // the clauses without their pivot, each ended by noLit
	entryOf []int32   // by variable
	count   int       // variables gone
}

// removal has the clauses with pivot in lits[start:middle], and those with its
// negation in lits[middle:end]. Once restored, its pivot is noLit.
type removal struct {
	pivot              cnf.Lit
	start, middle, end int
}

// keep sets aside a clause that holds pivot.
func (r *removedClauses) keep(pivot cnf.Lit, lits ...cnf.Lit) {
	r.lits = withRoom(r.lits, len(r.lits)+len(lits)+1)
	for _, l := range lits {
		if l != pivot {
			r.lits = append(r.lits, l)
		}
	}
	r.lits = append(r.lits, noLit)
}

// remove takes the variable of pivot out of the search. keepClauses is called
// for pivot and for its negation, and must set aside that literal's clauses.
func (s *Solver) remove(pivot cnf.Lit, keepClauses func(cnf.Lit)) {
	r, v := &s.removed, pivot.Var()
	entry := removal{pivot: pivot, start: len(r.lits)}
	keepClauses(pivot)
	entry.middle = len(r.lits)
	keepClauses(pivot.Not())
	entry.end = len(r.lits)
	r.entryOf = extended(r.entryOf, len(s.vars))
	r.entryOf[v] = int32(len(r.entries))
	r.entries = append(r.entries, entry)
	r.count++
	s.flags[v] |= gone
	s.queue.remove(v)
	s.queue.rewind()
}

// extend gives values to the variables that are gone, the last removed first.
// A pivot is true just if one of its clauses needs it.
func (r *removedClauses) extend(model cnf.Assignment) {
	for i := len(r.entries) - 1; i >= 0; i-- {
		entry := &r.entries[i]
		if entry.pivot == noLit {
			continue
		}
		needed, satisfied := false, false
		for _, l := range r.lits[entry.start:entry.middle] {
			if l == noLit {
				needed, satisfied = needed || !satisfied, false
			} else if model[l.Var()] != l.Negated() {
				satisfied = true
			}
		}
		model[entry.pivot.Var()] = needed != entry.pivot.Negated()
	}
}

// restore brings back v with its clauses, and the variables that those need.
func (s *Solver) restore(v cnf.Var) {
	if s.searching {
		panic("sat: a variable cannot be frozen during search once it is eliminated")
	}
	r := &s.removed
	var entries []removal
	revive := func(v cnf.Var) {
		entry := &r.entries[r.entryOf[v]]
		entries = append(entries, *entry)
		entry.pivot = noLit
		r.count--
		s.flags[v] = s.flags[v]&^gone | lostClause
		s.stats.Restored++
		s.reopen(v)
	}
	revive(v)
	for i := 0; i < len(entries); i++ { //nolint:intrange // revive appends
		for _, l := range r.lits[entries[i].start:entries[i].end] {
			if s.flags[l.Var()]&gone != 0 {
				revive(l.Var())
			}
		}
	}
	var lits []cnf.Lit
	for _, entry := range entries {
		for i := entry.start; i < entry.end; i++ {
			if l := r.lits[i]; l != noLit {
				lits = append(lits, l)
				continue
			}
			pivot := entry.pivot
			if i >= entry.middle {
				pivot = pivot.Not()
			}
			lits = append(lits, pivot)
			s.addAtRoot(lits)
			lits = lits[:0]
		}
	}
}
