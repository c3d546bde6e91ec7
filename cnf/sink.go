package cnf

// Sink receives clauses: a file, a buffer or a solver.
type Sink interface {
	// AddClause takes the disjunction of lits. It neither keeps nor changes
	// the slice.
	AddClause(lits []Lit)
}
