package sat

// Stats counts a solver's work over all its calls.
type Stats struct {
	Conflicts    int64
	Decisions    int64
	Propagations int64
	// Ticks estimates the cache lines touched, and so follows time closely.
	Ticks      int64
	Restarts   int64
	Reductions int64
	Rephasings int64
	Flips      int64 // by local search

	Variables int64
	Binary    int64 // binary clauses now held, learnt or not
	Clauses   int64 // longer clauses now held, not counting learnt ones
	Learnt    int64 // longer learnt clauses now held

	Fixed        int64 // variables with a value at the root
	Eliminated   int64 // variables resolved away
	Gates        int64 // of those, the ones found to be defined by a gate
	Substituted  int64 // variables replaced by an equivalent literal
	Restored     int64 // eliminated or substituted variables brought back
	Failed       int64 // literals refuted by probing
	Subsumed     int64 // clauses removed by subsumption
	Strengthened int64 // clauses shortened by self-subsuming resolution
	Vivified     int64 // clauses shortened or removed by vivification
}

// Stats returns the counts so far.
func (s *Solver) Stats() Stats {
	stats := s.stats
	stats.Ticks = s.ticks
	stats.Variables = int64(s.NumVars())
	stats.Fixed = int64(s.rootSize())
	return stats
}
