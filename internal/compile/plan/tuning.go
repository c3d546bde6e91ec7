package plan

import "github.com/waggle-solver/waggle/internal/base/tuning"

// tunables are the plan's constants. An allowance is the most clauses that one
// constraint gets; a larger one buys faster propagation and inner variables to
// learn about, for memory and compile time.
type tunables struct {
	BoundsAllowance int64 // for each term, where a propagator infers as much as clauses
	ValuesAllowance int64 // where clauses see holes that a propagator does not
	SumAllowance    int64 // for a weighted sum
	CountAllowance  int64 // for a sum of equal weights
	ListAllowance   int64 // for a constraint that lists values, such as a table
	ModelAllowance  int64 // for all constraints that have a propagator; past it, the largest give way
	WideDomain      int64 // past so many values, arithmetic saves its bits and uses a propagator
	CreepDomain     int64 // past so many values, sums use binary adders: weaker, but their bounds cannot creep
	PigeonholeTerms int64 // from so many terms, an all-different pays for a matching beside its clauses
	UnaryDomain     int64 // past so many values, an integer gets binary bits: fewer, but weaker
	AddedDomain     int64 // the same in a compact model whose wide integers are mostly added
	AlwaysUnary     int64 // up to so many values, it keeps unary bits however large the model is
}

func readTunables() (tunables, error) {
	return tuning.Read("WAGGLE_TUNE_PLAN", tunables{
		BoundsAllowance: 32, ValuesAllowance: 4096, SumAllowance: 2000, CountAllowance: 20_000,
		ListAllowance: 500_000, ModelAllowance: 3_000_000,
		WideDomain: 256, CreepDomain: 1 << 26, PigeonholeTerms: 10, UnaryDomain: UnaryLimit, AddedDomain: 512, AlwaysUnary: 64,
	})
}
