// Package engine holds the tuning constants of the packages below it: the SAT
// solver, the integer kernel, the propagators and the linear relaxation.
package engine

import "github.com/waggle-solver/waggle/internal/base/tuning"

// Tuning is the engine's table of constants. None of them changes an answer.
type Tuning struct {
	// Intervals count conflicts, and most grow as the search goes on.
	ReduceInterval    int64 // shorter forgets more learnt clauses, and propagates faster
	RephaseInterval   int64 // shorter leaves a bad region sooner, and a good one too
	ProbeInterval     int64 // between rounds of probing, substitution and vivification
	EliminateInterval int64 // between rounds of variable elimination
	ModeInterval      int64 // the first stretch of focused mode
	StableRestartUnit int64 // the unit of the Luby restarts of stable mode
	ImportInterval    int64 // shorter takes other threads' clauses sooner, and restarts more
	ProgressInterval  int64

	RestartMargin   float64 // how much worse than usual the recent LBD is at a focused restart
	ScoreDecay      float64 // of VSIDS; lower follows recent conflicts more closely
	LongestBackjump int32   // in levels; past it, backtracking is chronological
	LongExplanation float64 // the mean length past which minimising a clause asks for no explanation

	// Shares of the search's ticks, and the ticks that a step may always spend.
	ProbeShare, TransitiveShare, VivifyShare, EliminateShare, WalkShare float64
	LeastEffort                                                         int64
	// Variable elimination stops at these occurrences, resolvent length and added clauses.
	MostOccurrences, LongestResolvent, MostGrowth int

	// Literals made up front let the solver branch and learn on them, and cost memory.
	OrderDomain   int64 // the most values at which every x ≥ v gets one
	DirectDomain  int64 // the most at which every x = v gets one, if a propagator asks
	CircuitArcs   int64 // the most arcs that a circuit makes literals for
	MatchingArcs  int   // the most values, over all terms, at which a matching removes any
	LiteralBudget int   // how many in all, before those that are not essential are left out
	// TemporaryLiterals is how many on-demand literals pile up between two collections.
	TemporaryLiterals int
	// RaiseBudget is the bound changes after one decision at which slow convergence is cut short.
	RaiseBudget uint64
	// DescentRaises is the bound changes for each integer, in one descent, at which long chains are cut.
	DescentRaises int64
	// LongestBackoff is the most runs that an optional propagator skips while it finds nothing.
	LongestBackoff uint8

	// RelationalDomain is the most values that search may try one by one. Wider
	// integers also get literals for their order.
	RelationalDomain int64
	OrderedTasks     int // the most tasks whose pairs all get a literal for their order
	WindowTasks      int // the most tasks on which the quadratic rules about windows run

	// A search for a greater arrangement of a grid takes at most GridSteps. One that finds
	// none skips a run for each GridStepsPerRun; fewer prunes less, and costs less.
	GridSteps, GridStepsPerRun int

	LP LPTuning
}

// LPTuning is the part of the table for the linear relaxation.
type LPTuning struct {
	MostTerms   int   // in a relaxation; the constraints beyond are left out
	WorkPerTick int64 // the numbers that the simplex handles in the time of one tick
	// The most ticks for the root where no turn limits it, for one node, and for one kind of cut in a round.
	RootTicks, NodeTicks, SeparationTicks int64

	RowsPerRound, CutsPerRound int // more takes fewer rounds, and slows each
	RowPatience                int // the solves for which a slack row stays in the simplex
	CutLife                    int // the scans for which a cut that is not violated stays in the pool
	// The root's rounds of cuts end after MostRounds, or after MostStalls in a row
	// that each gained less than LeastRoundGain of what all have.
	MostRounds, MostStalls int
	LeastRoundGain         float64
	// A rounding cut may have CutTerms, and CutDensity for each column. Dense ones slow every node.
	CutTerms   int
	CutDensity float64
	// RestartShare is the share of columns that the root must fix for the program to be rebuilt and cut afresh.
	RestartShare float64

	// A pseudo-cost is trusted after Reliability samples. Until then strong branching
	// takes one in up to ProbePivots, and gives up after Lookahead columns that are no better.
	Reliability, ProbePivots, Lookahead int
}

// Tuned returns the table, as WAGGLE_TUNE_ENGINE changes it.
func Tuned() (Tuning, error) {
	return tuning.Read("WAGGLE_TUNE_ENGINE", Tuning{
		ReduceInterval: 300, RephaseInterval: 1000, ProbeInterval: 500, EliminateInterval: 2000,
		ModeInterval: 1000, StableRestartUnit: 1024, ImportInterval: 300, ProgressInterval: 2000,
		RestartMargin: 1.1, ScoreDecay: 0.95, LongestBackjump: 100, LongExplanation: 30,
		ProbeShare: 0.02, TransitiveShare: 0.01, VivifyShare: 0.15, EliminateShare: 0.15, WalkShare: 0.05,
		LeastEffort: 100_000, MostOccurrences: 1000, LongestResolvent: 100, MostGrowth: 16,
		OrderDomain: 128, DirectDomain: 2048, CircuitArcs: 100_000, MatchingArcs: 100_000, LiteralBudget: 2_000_000, TemporaryLiterals: 2000,
		RaiseBudget: 1 << 12, DescentRaises: 16, LongestBackoff: 63,
		RelationalDomain: 1 << 16, OrderedTasks: 300, WindowTasks: 1000,
		GridSteps: 20_000, GridStepsPerRun: 100,
		LP: LPTuning{
			MostTerms: 1_000_000, WorkPerTick: 12, RootTicks: 50_000_000, NodeTicks: 2_000_000, SeparationTicks: 500_000,
			RowsPerRound: 200, CutsPerRound: 60, RowPatience: 50, CutLife: 500,
			MostRounds: 40, MostStalls: 3, LeastRoundGain: 0.02, CutTerms: 100, CutDensity: 0.15, RestartShare: 0.2,
			Reliability: 2, ProbePivots: 20, Lookahead: 6,
		},
	})
}
