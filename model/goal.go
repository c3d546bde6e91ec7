package model

import "github.com/waggle-solver/waggle/internal/base/lists"

// Goal says which solutions are wanted, and may advise on finding them.
type Goal struct {
	Sense Sense
	// Count is how many solutions Satisfy wants: 0 means one, and
	// AllSolutions means all.
	Count     int64
	Objective Term
	// TieBreaks are further objectives, in the same Sense and in order of
	// priority. Each decides only among solutions that tie on all before it.
	TieBreaks []Term

	// Branchings are followed in order, unless the search is free.
	Branchings []Branching
	// Restarts says when a search that follows the Branchings starts again.
	Restarts Restarts
	// Hints are values to try first.
	Hints []Hint
}

// Objectives returns the Objective and the TieBreaks, or nil under Satisfy.
func (g Goal) Objectives() []Term {
	if g.Sense == Satisfy {
		return nil
	}
	return append([]Term{g.Objective}, g.TieBreaks...)
}

// Improving returns the constraint that a solution is better than values, which
// is indexed by Var. The goal must have an objective.
func (g Goal) Improving(values []int64) Constraint {
	objectives := g.Objectives()
	reached := lists.Map(objectives, func(t Term) Term { return Const(t.Value(values)) })
	c := Constraint{Op: Arrays, Rel: Lt, Args: []Arg{List(objectives...), List(reached...)}}
	switch {
	case len(objectives) == 1 && g.Sense == Maximize:
		c.Op, c.Rel = Compare, Gt
	case len(objectives) == 1:
		c.Op = Compare
	case g.Sense == Maximize:
		c.Args[0], c.Args[1] = c.Args[1], c.Args[0]
	}
	return c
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
	MostConstraints          // occurrence
	MostConstrained          // first fail, and of equals the one in most constraints
	DomainOverWeightedDegree // fewest values for the conflicts that it has been in
	MostRegret               // the widest gap between its two least values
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
	TryMiddle // the value nearest to the mean of the bounds
	TryRandomHalf
	AvoidMedian
	AvoidRandom
)

// Restarts is a policy: each run lasts for Scale times a term of a sequence, in conflicts.
type Restarts struct {
	Kind  RestartKind
	Scale int64
	// Base is the ratio of a geometric sequence.
	Base float64
}

// RestartKind is the sequence of a restart policy.
type RestartKind uint8

// The sequences.
const (
	AnyRestarts RestartKind = iota // the solver chooses
	NoRestarts
	ConstantRestarts
	LinearRestarts
	GeometricRestarts
	LubyRestarts
)
