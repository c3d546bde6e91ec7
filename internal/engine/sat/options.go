package sat

import (
	"io"

	"github.com/waggle-solver/waggle/cnf"
)

// Options configure a Solver. The zero value is the default.
type Options struct {
	// Seed varies the initial order of variables and the local search.
	Seed uint64
	Mode Mode
	// InvertPhase flips the value that a variable is first tried with.
	InvertPhase bool
	// Disable turns techniques off.
	Disable Technique
	// Stress runs every periodic step every few conflicts. It is for tests.
	Stress bool

	// Proof receives a DRAT proof, as text. The proof is against all clauses ever
	// added, and is void with a Theory or Import.
	Proof io.Writer

	// Progress is called every few thousand conflicts.
	Progress func(Stats)
	// Export is shown every learnt clause with its glue, the number of decision
	// levels in it less one. It must neither keep nor change the slice.
	Export func(lits []cnf.Lit, glue int)
	// Import is called every few hundred conflicts, and may pass to add any
	// clauses that follow from this solver's.
	Import func(add func(lits []cnf.Lit, glue int))
}

// Mode chooses the style of search.
type Mode uint8

// The modes.
const (
	Alternating Mode = iota // equal time in the other two
	Focused                 // rapid restarts; suits unsatisfiable formulas
	Stable                  // rare restarts, target phases; suits satisfiable ones
)

// Technique is a set of techniques.
type Technique uint16

// The techniques that can be turned off.
const (
	Elimination Technique = 1 << iota
	Subsumption
	Vivification
	Probing
	Substitution
	LocalSearch
	Rephasing
	Shrinking
	ChronologicalBacktracking

	// Inprocessing is all that rewrites the clauses.
	Inprocessing = Elimination | Subsumption | Vivification | Probing | Substitution
)

// uses reports whether any technique of t is on.
func (s *Solver) uses(t Technique) bool { return t&^s.options.Disable != 0 }

// Budget limits one search. The zero value is no limit.
type Budget struct {
	Conflicts int64
	Ticks     int64 // see Stats.Ticks
}

// tuning holds the numbers that Options.Stress changes. Intervals are in
// conflicts, and most grow as the search goes on.
type tuning struct {
	reduceInterval    int64
	rephaseInterval   int64
	probeInterval     int64
	eliminateInterval int64
	modeInterval      int64
	stableRestartUnit int64
	importInterval    int64
	progressInterval  int64
	longestBackjump   int32 // in levels; past it, backtracking is chronological
	leastEffort       int64 // ticks that an inprocessing step may always spend
}

func newTuning(options Options) tuning {
	if options.Stress {
		return tuning{
			reduceInterval: 3, rephaseInterval: 1, probeInterval: 1, eliminateInterval: 2,
			modeInterval: 2, stableRestartUnit: 2, importInterval: 2, progressInterval: 1,
			longestBackjump: 1, leastEffort: 20_000,
		}
	}
	return tuning{
		reduceInterval: 300, rephaseInterval: 1000, probeInterval: 500, eliminateInterval: 2000,
		modeInterval: 1000, stableRestartUnit: 1024, importInterval: 300, progressInterval: 2000,
		longestBackjump: 100, leastEffort: 100_000,
	}
}
