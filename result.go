package waggle

import (
	"time"

	"github.com/waggle-solver/waggle/internal/base/choice"
)

// Result is how a search ended.
type Result struct {
	Status Status
	// Solution is the last one found, which is the best, or nil.
	Solution *Solution
	// Core, when [Incremental.Solve] says Unsatisfiable, is some of the
	// assumptions that cannot hold together. It is empty if the model has no
	// solution whatever is assumed.
	Core       []Bool
	Statistics Statistics
}

// Status is what a search has shown.
type Status uint8

// The statuses. Only Unknown and Feasible leave the goal unmet.
const (
	Unknown       Status = iota // stopped before any solution
	Unsatisfiable               // there is no solution
	Feasible                    // stopped after some solution
	Satisfied                   // found as many solutions as were asked for
	Exhausted                   // found every solution
	Optimal                     // no solution is better than the last
)

var statuses = choice.New[Status]("status", "unknown", "unsatisfiable", "feasible", "satisfied", "exhausted", "optimal")

// String returns the constant's name in lower case.
func (s Status) String() string { return statuses.Name(s) }

// Statistics measures a search so far. The counts of work are summed over
// threads, and are 0 for a solver that does not report them.
type Statistics struct {
	// Variables and Clauses are the size of the CNF, and Propagators counts
	// the constraints that are left to the lazy engine.
	Variables, Clauses, Propagators int

	Solutions                                    int64
	Conflicts, Decisions, Propagations, Restarts int64

	// Objective is the best value found, if the goal has an objective and
	// Solutions is not 0.
	Objective int64
	// Bound, if Bounded, is a value that no solution is better than.
	Bound   int64
	Bounded bool

	CompileTime, SolveTime time.Duration
}

// Progress is the state of a run.
type Progress struct {
	Phase Phase
	Statistics
}

// Phase is a stage of a run.
type Phase uint8

// The phases, in their order.
const (
	Compiling Phase = iota // presolving, choosing encodings and simplifying
	Loading                // passing clauses to a solver or a sink
	Searching
)

var phases = choice.New[Phase]("phase", "compiling", "loading", "searching")

// String returns the constant's name in lower case.
func (p Phase) String() string { return phases.Name(p) }
