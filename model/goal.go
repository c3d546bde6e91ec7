package model

// Goal says which solutions are wanted, and may advise on finding them.
type Goal struct {
	Sense Sense
	// Count is how many solutions Satisfy wants: 0 means one, and
	// AllSolutions means all.
	Count     int64
	Objective Term

	// Branchings are followed in order, unless the search is free.
	Branchings []Branching
	// Hints are values to try first.
	Hints []Hint
}

// AllSolutions is the Goal.Count that asks for every solution.
const AllSolutions = -1

// Sense is the kind of a goal.
type Sense uint8

// The kinds of goal.
const (
	Satisfy Sense = iota
	Minimize
	Maximize
)

// Hint suggests a value for a variable.
type Hint struct {
	Var   Var
	Value int64
}

// Branching tells the search how to fix some terms.
type Branching struct {
	Terms []Term
	Pick  Pick
	Split Split
}

// Pick chooses the next term among those not yet fixed; the first wins a tie.
type Pick uint8

// The ways to pick a term.
const (
	InputOrder      Pick = iota
	FewestValues         // first fail
	MostValues           // anti first fail
	SmallestMinimum      // smallest
	LargestMaximum       // largest
	RandomTerm
)

// Split chooses what to try first for the picked term.
type Split uint8

// The ways to split a domain.
const (
	TryMin Split = iota
	TryMax
	TryMedian
	TryRandom
	TryLowerHalf
	TryUpperHalf
	AvoidMin
	AvoidMax
)
