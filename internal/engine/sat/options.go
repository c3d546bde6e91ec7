package sat

import (
	"io"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine"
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
	// Export is shown every learnt clause with its glue, or LBD: the number of decision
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

func newTuning(options Options) engine.Tuning {
	t, _ := engine.Tuned() // a search reports the error before it starts
	if options.Stress {
		t.ReduceInterval, t.RephaseInterval, t.ProbeInterval, t.EliminateInterval = 3, 1, 1, 2
		t.ModeInterval, t.StableRestartUnit, t.ImportInterval, t.ProgressInterval = 2, 2, 2, 1
		t.LongestBackjump, t.LeastEffort = 1, 20_000
	}
	return t
}
