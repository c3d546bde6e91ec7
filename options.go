package waggle

import (
	"io"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/external"
	"github.com/waggle-solver/waggle/model"
)

// Options steers compiling and solving. The zero value gives the defaults.
type Options struct {
	// Encoding chooses among the encodings.
	Encoding encode.Options
	// Engine matters only to the native solver without a Proof. Everything
	// else needs clauses, and is eager.
	Engine Engine
	// LP matters only to the native solver without a Proof, too.
	LP LP

	// Solver is "native" (or ""), "gophersat", or a program on PATH: kissat,
	// cadical, cryptominisat5, minisat or glucose.
	Solver string
	// SolverCommand runs any other DIMACS solver, with {} for the file. It is
	// split into words, and never given to a shell. It excludes Solver.
	SolverCommand string
	// Seed varies the search. On one thread, the same model, options and seed
	// give the same solutions in the same order.
	Seed uint64
	// Threads is how many differently configured engines of the native solver
	// run at once. Zero means one.
	Threads int

	// Count, unless 0, replaces the number of solutions that the model's goal
	// asks for. It may be [All]. A goal with an objective ignores it.
	Count int64
	// UpToSymmetry makes a search for several solutions, or [Model.Count], take
	// exactly one of each class under the symmetries that are found.
	UpToSymmetry bool
	// Symmetry says when symmetry is broken.
	Symmetry Symmetry
	// FreeSearch lets the search take turns between the model's branchings and
	// its own, where it would otherwise follow the model's.
	FreeSearch bool
	// Hints are values to try first, besides the model's own; see
	// [Solution.Hints]. They need not be complete, nor right.
	Hints []model.Hint
	// Proof, if not nil, asks for a certificate.
	Proof *Proof

	// Progress, if not nil, is called at the start of each phase and then a
	// few times a second. Calls may come from any goroutine but never overlap.
	Progress func(Progress)
	// Warn, if not nil, receives the compiler's warnings, and notes on options
	// that had to give way.
	Warn func(model.Diagnostic)
}

// All is the [Options.Count] that asks for every solution.
const All = model.AllSolutions

// maxThreads is far above any use, and keeps a slip from taking all memory.
const maxThreads = 1024

// Proof receives a certificate that no solution, no further solution, or no
// better solution exists. It is complete when the status is [Unsatisfiable],
// [Exhausted] or [Optimal]. It certifies the clauses, not their encoding.
type Proof struct {
	// CNF, if not nil, receives the clauses that are refuted: those of
	// [Model.Compile] under the same options, then those that exclude the
	// solutions found, or that ask for an objective better than the optimum.
	CNF cnf.Sink
	// DRAT receives the refutation.
	DRAT io.Writer
}

// Engine says whether constraints become clauses or propagators.
type Engine = encode.Engine

// The engines.
const (
	Auto  = encode.Auto  // a choice for each constraint
	Eager = encode.Eager // clauses up front
	Lazy  = encode.Lazy  // propagators that explain themselves
)

func (o Options) native() bool {
	return external.IsNative(o.Solver, o.SolverCommand)
}

// settled checks o for a search, and resolves the choices that conflict.
func (o Options) settled() (Options, error) {
	switch {
	case o.Engine > Lazy:
		return o, usageErrorf("there is no engine %d", uint8(o.Engine))
	case !lpNames.Valid(o.LP):
		return o, usageErrorf("there is no use %d of the linear relaxation", uint8(o.LP))
	case o.Threads < 0 || o.Threads > maxThreads:
		return o, usageErrorf("the number of threads must be from 1 to %d, not %d", maxThreads, o.Threads)
	case o.Solver != "" && o.SolverCommand != "":
		return o, usageErrorf("choose a solver by its name or by a command, not by both")
	case o.Count < All:
		return o, usageErrorf("cannot find %d solutions", o.Count)
	case o.Proof != nil && o.Proof.DRAT == nil:
		return o, usageErrorf("a proof needs somewhere to be written")
	case o.Proof != nil && !o.native():
		return o, usageErrorf("only the native solver writes proofs; to use another, compile the model and run it on the CNF")
	}
	o.Threads = max(o.Threads, 1)
	if o.native() && o.Proof == nil {
		return o, nil
	}
	cause := "this solver"
	if o.Proof != nil {
		cause = "a proof"
	}
	if o.Engine == Lazy {
		o.note(cause + " needs clauses, so the engine is eager")
	}
	if o.LP == LPOn {
		o.note(cause + " does without the linear relaxation")
	}
	if o.Threads > 1 {
		o.note(cause + " runs on one thread")
	}
	o.Engine, o.Threads = Eager, 1
	return o, nil
}

func (o Options) note(message string) { o.warn(model.Diagnostic{Warning: true, Message: message}) }

func (o Options) warn(warnings ...model.Diagnostic) {
	if o.Warn == nil {
		return
	}
	for _, w := range warnings {
		o.Warn(w)
	}
}

func (o Options) report(phase Phase, statistics Statistics) {
	if o.Progress != nil {
		o.Progress(Progress{phase, statistics})
	}
}
