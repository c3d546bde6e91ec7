package pool

import (
	"github.com/waggle-solver/waggle/internal/base/tuning"
	"github.com/waggle-solver/waggle/internal/search/bandit"
)

// Tuning is the search's table of constants. None of them changes an optimum or a set of solutions.
type Tuning struct {
	// The shares of the portfolio's arms, and of each kind of neighbourhood within LNS.
	Free, Annotated, Guided, Cores, Ascent, Jump, LNS, Neighbourhood bandit.Share
	// A turn of complete search, in conflicts: longer ones lose less to switching, and adapt more slowly.
	ShortestTurn, LongestTurn int64
	// A turn of any other arm takes TurnTicks, plus one part in TurnsPerDoubling of the run so far.
	TurnTicks, TurnsPerDoubling int64
	// A call of the solver takes at most CallTicks more than the first arm has had in all.
	CallTicks int64

	// TriedValues is how many values of one wide integer a fixed search may go through
	// before the other methods join it.
	TriedValues int64

	HintConflicts int64 // what incomplete hints may cost before they become mere phases
	HintRepairs   int   // how often clashing hints are dropped and the rest tried again
	// ConstructionTicks is for building a first schedule, or for mending a first tour.
	ConstructionTicks int64
	// BlockedSolutions is how many solutions get a blocking clause, which leaves the
	// solver free but slows it, before enumeration turns to a tree.
	BlockedSolutions int64

	LNSConflicts, LNSTicks int64 // for one neighbourhood; more searches fewer and larger ones
	LNSRepairs             int   // how often one that fails at once is widened by its core
	LNSStall               int   // the fewest failures in a row after which it starts a new walk
	LNSCopiedClauses       int   // the most at which LNS has its own solver, which doubles the memory
	// LNS also tries propagators if the model has LNSLazyClauses for each term, once it has spent
	// LNSLazyWait ticks for each, since they take another compile. LNSEngine is the share of either.
	LNSLazyClauses, LNSLazyWait int64
	LNSEngine                   bandit.Share

	// LNS with the relaxation gets these ticks for one neighbourhood, and at least this part of the share of branch and cut.
	RelaxedLNSTicks int64
	RelaxedLNS      float64

	JumpSamples int   // the variables that local search tries for one move; more finds better moves, and fewer
	JumpTicks   int64 // it tries further variables of the objective while they cost no more than this
	JumpTenure  int64 // the most further steps for which a moved variable is tabu

	// Annealing cools from Hottest to Coldest, in mean coefficients of the objective.
	Hottest, Coldest float64

	// A run that lasts is less and less likely to end in a proof. So over Maturity ticks the least share of
	// LNS grows by MatureLNS, and that of a local search by MatureJump if it matches the other methods.
	Maturity              int64
	MatureLNS, MatureJump float64

	// BoundHorizon is the ticks within which the bounds must be on course to meet for
	// a turn of core-guided search or of the ascent to count as a success.
	BoundHorizon int64
	// Minimising a core stops at these conflicts for one literal, conflicts in all, literals and ticks.
	CoreProbeConflicts, CoreShrinkConflicts, CoreShrinkTries, CoreShrinkTicks int64

	// LP is the share of branch and cut. It has half the most when the relaxation leaves
	// LPGap of the gap open, and a sum gets the initial share for the first LPTrial ticks.
	LP      bandit.Share
	LPGap   float64
	LPTrial int64
	// Within it, the shares of each kind of dive and of the proof, and the conflicts of a dive.
	Diving, Proving bandit.Share
	DiveConflicts   int64

	// A subsolver, with symmetry broken, is made after SubsolverWait ticks and SubsolverWaitPerTerm for
	// each term of the model. Less helps refutations, and costs models without symmetry more.
	SubsolverWait, SubsolverWaitPerTerm int64
	// Its turns take SubsolverTurn ticks or more. For each tick of the first search, a promising one gets
	// SubsolverFirst, and one more for each SubsolverGrowth that it has had, up to SubsolverMost; any other gets SubsolverLeast.
	SubsolverTurn, SubsolverGrowth                int64
	SubsolverLeast, SubsolverFirst, SubsolverMost float64
	SubsolverMaking                               float64 // its share while symmetry is being found

	// Threads exchange learnt clauses up to this LBD and length; more costs propagation.
	SharedLBD, SharedLength int
}

// TurnAfter returns the conflicts of a turn, for an arm that has had so many.
func (t *Tuning) TurnAfter(conflicts int64) int64 {
	return min(t.ShortestTurn+conflicts/8, t.LongestTurn)
}

func tuned() (Tuning, error) {
	share := func(least, initial, most float64) bandit.Share {
		return bandit.Share{Least: least, Initial: initial, Most: most}
	}
	return tuning.Read("WAGGLE_TUNE_SEARCH", Tuning{
		Free: share(1, 1, 2), Annotated: share(0.15, 1, 2), Guided: share(0.1, 1, 2),
		Cores: share(0.05, 0.5, 2), Ascent: share(0.1, 0.5, 2), LNS: share(0.2, 2, 8), Neighbourhood: share(1, 4, 16),
		ShortestTurn: 100, LongestTurn: 20_000, TurnTicks: 200_000, TurnsPerDoubling: 40, CallTicks: 50_000_000,
		TriedValues: 500, HintConflicts: 2000, HintRepairs: 50, ConstructionTicks: 30_000_000, BlockedSolutions: 1000,
		LNSConflicts: 100, LNSTicks: 1_000_000, LNSRepairs: 5, LNSStall: 30, LNSCopiedClauses: 3_000_000,
		LNSLazyClauses: 2, LNSLazyWait: 100, LNSEngine: share(0.1, 0.5, 1),
		RelaxedLNSTicks: 3_000_000, RelaxedLNS: 0.2,
		Jump: share(0.02, 0.2, 4), JumpSamples: 24, JumpTicks: 600, JumpTenure: 5, Hottest: 0.25, Coldest: 0.12,
		Maturity: 300_000_000, MatureLNS: 0.6, MatureJump: 1.5,
		BoundHorizon: 300_000_000, CoreProbeConflicts: 20, CoreShrinkConflicts: 1000, CoreShrinkTries: 100, CoreShrinkTicks: 10_000_000,
		LP: share(0.08, 2, 16), LPGap: 0.05, LPTrial: 20_000_000,
		Diving: share(0.05, 1, 2), Proving: share(1, 1, 1), DiveConflicts: 30,
		SubsolverWait: 10_000_000, SubsolverWaitPerTerm: 600, SubsolverTurn: 5_000_000, SubsolverGrowth: 100_000_000,
		SubsolverLeast: 0.1, SubsolverFirst: 0.5, SubsolverMost: 6, SubsolverMaking: 2,
		SharedLBD: 3, SharedLength: 30,
	})
}
