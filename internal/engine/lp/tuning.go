package lp

import "github.com/waggle-solver/waggle/internal/base/tuning"

// Tuning is the table of constants. None of them changes an answer.
type Tuning struct {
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

// Tuned returns the table, as WAGGLE_TUNE_LP changes it.
func Tuned() (Tuning, error) {
	return tuning.Read("WAGGLE_TUNE_LP", Tuning{
		MostTerms: 1_000_000, WorkPerTick: 12, RootTicks: 50_000_000, NodeTicks: 2_000_000, SeparationTicks: 500_000,
		RowsPerRound: 200, CutsPerRound: 60, RowPatience: 50, CutLife: 500,
		MostRounds: 40, MostStalls: 3, LeastRoundGain: 0.02, CutTerms: 100, CutDensity: 0.15, RestartShare: 0.2,
		Reliability: 2, ProbePivots: 20, Lookahead: 6,
	})
}
