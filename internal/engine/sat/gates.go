package sat

// Some clauses of a variable may define it: without the variable they cannot all
// hold. Resolvents of two clauses outside such a gate follow from the others
// (Eén and Biere, SAT 2005). Conjunctions of any width are found by their shape.
// Other gates (exclusive or, if-then-else, majority) are found by truth table,
// after the definition mining of Fleury and Biere (2022).

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
)

// findGate marks the clauses of a definition in sides, if it finds one.
func (e *eliminator) findGate() bool {
	positive, negative := e.sides[0].clauses, e.sides[1].clauses
	if len(positive) == 0 || len(positive)+len(negative) < 3 {
		return false
	}
	return e.findConjunction(positive, negative) || e.findConjunction(negative, positive) || e.findByTruthTable()
}

// findConjunction looks for a clause in long whose literals are all negated by
// binary clauses in short.
func (e *eliminator) findConjunction(short, long []antecedent) bool {
	inputs := e.scratch[:0]
	for _, c := range short {
		if len(c.lits) == 1 {
			inputs = append(inputs, c.lits[0].Not())
		}
	}
	e.scratch = inputs
	e.setMarks(inputs, true)
	found := slices.IndexFunc(long, func(c antecedent) bool {
		return !slices.ContainsFunc(c.lits, func(l cnf.Lit) bool { return !e.marks[l] })
	})
	e.setMarks(inputs, false)
	if found < 0 {
		return false
	}
	long[found].gate = true
	e.setMarks(long[found].lits, true)
	for i, c := range short {
		short[i].gate = len(c.lits) == 1 && e.marks[c.lits[0].Not()]
	}
	e.setMarks(long[found].lits, false)
	return true
}

// truthTable is a function of six variables, a bit for each assignment.
type truthTable uint64

const (
	tableInputs = 6
	alwaysTrue  = ^truthTable(0)
)

// window is the variables that truth tables are over.
type window struct {
	vars [tableInputs]cnf.Var
	size int
}

// admit returns the table of a clause, adding its variables to the window. It
// fails if they do not fit, or if none of them is in the window yet.
func (w *window) admit(lits []cnf.Lit) (table truthTable, ok bool) {
	grown := *w
	for _, l := range lits {
		input := slices.Index(grown.vars[:grown.size], l.Var())
		if input < 0 {
			if input = grown.size; input == tableInputs {
				return 0, false
			}
			grown.vars[input] = l.Var()
			grown.size++
		}
		column := alwaysTrue / (1<<(1<<input) + 1) // runs of 2^input equal bits
		if l.Negated() {
			column = ^column
		}
		table |= column
	}
	if w.size > 0 && grown.size-w.size == len(lits) {
		return 0, false
	}
	*w = grown
	return table, true
}

type tabledClause struct {
	clause *antecedent
	table  truthTable
}

// findByTruthTable grows a window from each of the first few long clauses.
func (e *eliminator) findByTruthTable() bool {
	const maxClauses, maxSeeds = 64, 4
	if len(e.sides[0].clauses)+len(e.sides[1].clauses) > maxClauses {
		return false
	}
	var buffer [maxClauses]tabledClause
	seeds := 0
	for _, seed := range e.sides[0].clauses {
		var w window
		if _, fits := w.admit(seed.lits); !fits || len(seed.lits) < 2 {
			continue
		}
		inside, all := buffer[:0], alwaysTrue
		for _, side := range [2][]antecedent{e.sides[1].clauses, e.sides[0].clauses} {
			e.ticks += int64(len(side))
			for i := range side {
				if table, ok := w.admit(side[i].lits); ok {
					inside, all = append(inside, tabledClause{&side[i], table}), all&table
				}
			}
		}
		if all == 0 {
			markMinimalGate(inside)
			return true
		}
		if seeds++; seeds == maxSeeds {
			break
		}
	}
	return false
}

// markMinimalGate marks clauses that cannot all hold, with none to spare.
func markMinimalGate(clauses []tabledClause) {
	needed := alwaysTrue
	for i, c := range slices.Backward(clauses) {
		others := needed
		for _, earlier := range clauses[:i] {
			others &= earlier.table
		}
		if others != 0 {
			c.clause.gate = true
			needed &= c.table
		}
	}
}
