// Package sat is waggle's conflict-driven clause-learning engine.
//
// A Solver is incremental: clauses and variables may be added between calls of
// Solve, which takes assumptions and a budget. A Theory may take part in the
// search with propagators that explain themselves. Effort is counted in
// conflicts and in ticks (roughly, cache lines touched), never in seconds, so
// the same calls give the same answers.
//
// A Solver belongs to one goroutine. Solvers share nothing.
package sat

import (
	"math/rand/v2"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/memory"
	"github.com/waggle-solver/waggle/internal/engine"
)

// Status is the outcome of a search.
type Status uint8

// The outcomes. Unknown means that the budget or the context ended first.
const (
	Unknown Status = iota
	Sat
	Unsat
)

func (s Status) String() string { return [...]string{"unknown", "sat", "unsat"}[s] }

// Value is the current truth value of a literal. Negating it gives the value
// of the opposite literal.
type Value int8

// The values.
const (
	False      Value = -1
	Unassigned Value = 0
	True       Value = 1
)

// noLit stands for no literal. The constant is free for that, as no stored
// clause holds it.
const noLit = cnf.True

// Solver is a CDCL engine. It is a cnf.Sink.
type Solver struct {
	// The assignment.
	values     []Value   // by literal
	vars       []varInfo // by variable
	trail      []cnf.Lit // has room for every variable
	propagated int       // how much of the trail has been propagated
	frames     []frame   // by decision level; frames[0] is the root
	conflict   conflict
	refuted    bool // the clauses have no solution, whatever is assumed

	// The clauses.
	arena   arena
	watches watchTable
	moved   []movedWatch // scratch for propagate
	pending pending
	flags   []varFlags // by variable
	marks   []bool     // by literal; all false between uses
	clause  []cnf.Lit  // scratch for the clause being added

	// The heuristics.
	stable     bool // stable mode, as opposed to focused
	queue      queue
	heap       heap
	favourites favourites
	ordered    cnf.Var // variables up to this one are known to queue and heap
	phases     phases
	analysis   analysis
	restarts   restarts
	modes      modes
	tiers      tiers
	random     rand.PCG

	// Inprocessing.
	probing   bool      // assignments are trials: no phase is saved, no theory told
	ignored   clauseRef // the clause being vivified, which must not propagate
	removed   removedClauses
	schedule  schedule
	rootClean int // how much of the root trail has been cleaned out of the clauses

	// The current call.
	assumptions []cnf.Lit
	pins        []cnf.Lit
	selector    cnf.Lit // of the pins, or noLit
	done        <-chan struct{}
	memory      *memory.Gauge
	searching   bool
	model       cnf.Assignment
	core        []cnf.Lit
	decisions   []cnf.Lit

	theory   Theory
	learner  Learner // the theory, if it is one
	chooser  Chooser // likewise
	passives int     // variables that are not decidable
	brancher func() (cnf.Lit, bool)
	observer func(met []cnf.Lit)
	lemmas   []cnf.Lit // unit clauses added during search, waiting for the root

	options Options
	tuning  engine.Tuning
	proof   *proof
	stats   Stats
	ticks   int64
}

// New returns a solver without variables or clauses.
func New(options Options) *Solver {
	s := &Solver{options: options, tuning: newTuning(options), frames: make([]frame, 1, 8)}
	s.random.Seed(options.Seed, 0x9e3779b97f4a7c15)
	s.arena.init()
	s.growTo(0)
	s.values[cnf.True], s.values[cnf.False] = True, False
	s.stable = options.Mode == Stable
	s.heap.increment, s.heap.scoreDecay = 1, s.tuning.ScoreDecay
	s.tiers.init()
	s.restarts.init()
	s.schedule.init(&s.tuning)
	if options.Proof != nil {
		s.proof = &proof{out: options.Proof}
	}
	return s
}

// Model returns the solution that the last search found, or nil if it found
// none. The caller may keep it.
func (s *Solver) Model() cnf.Assignment { return s.model }

// Decisions returns the decisions that led to the last solution, in order. That
// includes the assumptions, except those that already held. The caller may keep
// the slice.
func (s *Solver) Decisions() []cnf.Lit { return slices.Clone(s.decisions) }

// Core returns, after Unsat, assumptions that cannot hold together. It is
// empty if the clauses were refuted without them. The caller may keep it.
func (s *Solver) Core() []cnf.Lit { return s.core }

// Interrupted reports whether the context of the current call has ended.
func (s *Solver) Interrupted() bool {
	select {
	case <-s.done:
		return true
	default:
		return false
	}
}

// randomBelow returns a number in [0, n), for n below 2^32.
func (s *Solver) randomBelow(n int) int { return int(s.random.Uint64() >> 32 * uint64(n) >> 32) }

// refute records that the empty clause follows.
func (s *Solver) refute() {
	if !s.refuted {
		s.refuted = true
		s.proveClause(nil)
	}
}
