package search

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// role is how one thread of a portfolio differs from the others.
type role struct {
	mode        sat.Mode
	invertPhase bool
	// otherEngine asks for propagators where thread 0 has only clauses, and for
	// clauses where it has propagators.
	otherEngine bool
	// The methods that take turns with the complete search.
	branchings, neighbourhoods, cores bool
}

// roleOf gives the second thread the other engine only if the first has
// propagators. Where clauses were few enough throughout, sharing them with a
// second solver is the better bet.
func roleOf(thread, threads int, propagators bool) role {
	switch {
	case threads == 1:
		return role{branchings: true, neighbourhoods: true, cores: true}
	case thread == 0:
		return role{branchings: true, cores: true}
	}
	others := []role{
		{otherEngine: propagators, neighbourhoods: true},
		{mode: sat.Stable, invertPhase: true, neighbourhoods: true},
		{mode: sat.Focused},
		{mode: sat.Stable, otherEngine: true, branchings: true, cores: true},
		{mode: sat.Focused, invertPhase: true, neighbourhoods: true},
		{mode: sat.Stable},
	}
	return others[(thread-1)%len(others)]
}

func (r role) solverOptions(seed uint64, thread int) sat.Options {
	const spread = 0x9e3779b97f4a7c15 // so that nearby seeds share no thread
	return sat.Options{Seed: seed + uint64(thread)*spread, Mode: r.mode, InvertPhase: r.invertPhase}
}

// worker is one thread of a search with the native solver.
type worker struct {
	*engine
	thread  int
	role    role
	random  *rand.Rand
	methods rota[method]
	// branchings is nil unless this thread follows the model's.
	branchings *brancher
	// favouring is the search that decides those variables first, or nil.
	favouring *rival[method]
	// spent is the ticks of all turns so far.
	spent int64
}

// method takes a turn of about the given ticks. It returns the ticks that it
// used, and whether it got any closer to the goal.
type method func(ctx context.Context, ticks int64) (used int64, succeeded bool)

// retired, as the ticks used, says that a method wants no more turns.
const retired = -1

// completeSearch searches for some conflicts with the brancher that is in
// force, and reports whether it found a solution.
type completeSearch func(ctx context.Context, conflicts int64) bool

func work(ctx context.Context, t *team, encoding *encode.Encoding, thread int) error {
	w := &worker{
		thread: thread, role: roleOf(thread, t.options.Threads, len(encoding.Deferred()) > 0),
		random: rand.New(rand.NewPCG(t.options.Seed, uint64(thread))),
	}
	if w.role.otherEngine {
		var err error
		if encoding, err = t.otherEncoding(ctx, encoding); err != nil {
			return err
		}
	}
	options := w.role.solverOptions(t.options.Seed, thread)
	if !t.optimising() {
		options.Proof = t.options.Proof
	}
	var err error
	if w.engine, err = newEngine(ctx, t, encoding, options, t.exchangeFor(encoding)); err != nil {
		return err
	}
	if t.optimising() {
		return w.optimise(ctx)
	}
	w.enumerate(ctx)
	return proofError(w.solver)
}

// otherEncoding returns the model's encoding for the other engine, or usual if
// there is none that can share its solutions.
func (t *team) otherEncoding(ctx context.Context, usual *encode.Encoding) (*encode.Encoding, error) {
	if t.options.Alternative == nil {
		return usual, nil
	}
	t.compiling.Lock()
	defer t.compiling.Unlock()
	if t.other != nil {
		return t.other, nil
	}
	engine := encode.Lazy
	if len(usual.Deferred()) > 0 {
		engine = encode.Eager
	}
	other, err := t.options.Alternative(ctx, engine)
	_, tooLarge := errors.AsType[model.Diagnostics](err)
	switch {
	case err != nil && !tooLarge:
		return nil, err
	case err != nil || other.Unsatisfiable() || !sameVariables(other.Reduced(), usual.Reduced()):
		other = usual
	}
	t.other = other
	return other, nil
}

func sameVariables(a, b *model.Model) bool {
	return slices.EqualFunc(a.Variables, b.Variables, func(x, y model.Variable) bool {
		return x.Name == y.Name && x.Shown == y.Shown && slices.Equal(x.Domain, y.Domain)
	})
}

// obedient reports whether this thread has to follow the model's branchings
// and do nothing else.
func (w *worker) obedient() bool {
	return w.thread == 0 && !w.team.options.Free && len(w.reduced.Goal.Branchings) > 0
}

// addCompleteSearches adds a search that follows the model's branchings, one
// that does not, and one that keeps to their variables but not their order, as
// far as this thread has a use for them.
func (w *worker) addCompleteSearches(branched, free completeSearch) {
	if branchings := w.reduced.Goal.Branchings; w.role.branchings && len(branchings) > 0 {
		w.branchings = newBrancher(w.engine, branchings, w.random)
		w.methods.add(w.inTurns(branched, w.branchings.next), share{0.15, 1, 2})
	}
	if !w.obedient() {
		w.methods.add(w.inTurns(free, nil), share{1, 1, 2})
	}
	if !w.obedient() && w.branchings != nil && w.favourBranched() {
		turn := w.inTurns(free, nil)
		w.favouring = w.methods.add(func(ctx context.Context, ticks int64) (int64, bool) {
			w.solver.FavourFirst(true)
			defer w.solver.FavourFirst(false)
			return turn(ctx, ticks)
		}, share{1, 1, 2})
	}
}

// favourBranched tells the solver the bits of the variables that the model
// branches on, the first one last, and reports whether they have any.
func (w *worker) favourBranched() (some bool) {
	for _, branching := range slices.Backward(w.reduced.Goal.Branchings) {
		for _, t := range slices.Backward(branching.Terms) {
			x := w.layout.Integers[t.Var]
			bits := x.Equals
			if bits == nil {
				bits = bitsOf(x)
			}
			for _, l := range slices.Backward(bits) {
				w.solver.Favour(l.Var())
				some = true
			}
		}
	}
	return some
}

// inTurns makes a method of a search. Its turns end after conflicts, not ticks,
// so that no dive is cut short however large the model.
func (w *worker) inTurns(search completeSearch, brancher func() (cnf.Lit, bool)) method {
	var conflicts int64
	return func(ctx context.Context, _ int64) (int64, bool) {
		w.solver.SetBrancher(brancher)
		defer w.solver.SetBrancher(nil)
		ticksBefore, conflictsBefore := w.ticks(), w.conflicts()
		succeeded := search(ctx, min(shortestTurn+conflicts/8, longestTurn))
		conflicts += w.conflicts() - conflictsBefore
		return w.ticks() - ticksBefore, succeeded
	}
}

// The conflicts in a turn of complete search.
const shortestTurn, longestTurn = 100, 20_000

// takeTurn gives a turn to the method that is due. Turns grow with the run, so
// that the cost of changing methods fades.
func (w *worker) takeTurn(ctx context.Context) {
	const leastTicks, turnsPerDoubling = 200_000, 40
	due := w.methods.next()
	used, succeeded := due.method(ctx, leastTicks+w.spent/turnsPerDoubling)
	if used == retired {
		w.methods.remove(due)
		return
	}
	due.charge(used, succeeded)
	w.spent += used
}
