// Package pool is what the threads of a search share: solutions, bounds and statistics.
package pool

import (
	"context"
	"encoding/binary"
	"errors"
	"sync"
	"time"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/structure"
	"github.com/waggle-solver/waggle/model"
)

// Pool is safe for concurrent use. Whatever a thread learns follows from the model
// and from solutions that the pool has accepted, so one thread's "no more" holds for all.
type Pool struct {
	// Goal is that of the source model, and Encoding the one that the search was given, if any.
	Goal     model.Goal
	Encoding *encode.Encoding
	Tuning   Tuning
	// Shown are the reduced variables on which solutions differ.
	Shown []model.Var
	// Restore, if not nil, is applied to each solution after the encoding's own.
	Restore func([]int64) []int64
	// Known, if not nil, is a solution of the reduced model that no inference may exclude. It is for tests.
	Known []int64
	// Subsolver marks the pool of a search that takes turns with the first.
	Subsolver  bool
	threads    int
	onSolution func(values []int64) error
	onProgress func(Statistics)
	stop       context.CancelFunc

	mu        sync.Mutex
	solutions int64
	best      *Solution
	record    record
	// adopted counts the solutions that came from a subsolver.
	adopted int64
	// lower is a cost that no solution is below.
	lower    int64
	complete bool
	err      error

	// early holds the first solutions of an enumeration on several threads,
	// and seen their keys.
	early []*Solution
	seen  map[string]bool

	size            Statistics
	efforts         []sat.Stats
	subsolverEffort sat.Stats
	reportedAt      time.Time
}

// Solution is a solution of the reduced model. It never changes.
type Solution struct {
	Values []int64
	// Restored holds the source model's values, and Cost their cost, which may
	// be less than the reduced model says.
	Restored []int64
	Cost     int64
	// Assignment covers the variables of Encoding's clauses.
	Assignment cnf.Assignment
	Encoding   *encode.Encoding
}

// New returns an empty pool. Calls of its two functions never overlap.
func New(encoding *encode.Encoding, goal model.Goal, threads int, onSolution func([]int64) error, onProgress func(Statistics)) *Pool {
	p := &Pool{Goal: goal, Encoding: encoding, threads: threads, onSolution: onSolution, onProgress: onProgress, seen: map[string]bool{}}
	if p.Tuning, p.err = tuned(); encoding == nil || encoding.Unsatisfiable() {
		return p
	}
	reduced := encoding.Reduced()
	for i, v := range reduced.Variables {
		if v.Shown {
			p.Shown = append(p.Shown, model.Var(i))
		}
	}
	if p.Optimising() {
		p.lower, _ = reduced.Bounds(structure.CostOf(reduced.Goal))
	}
	p.size.Propagators = len(encoding.Deferred()) + len(encoding.Reinforced())
	return p
}

// Begin starts a search, whose context ends when the goal is met or a thread fails.
func (p *Pool) Begin(ctx context.Context) context.Context {
	ctx, p.stop = context.WithCancel(ctx)
	if p.complete = false; p.err != nil {
		p.stop()
	}
	return ctx
}

// End reports, once the threads are done, whether they completed the search.
func (p *Pool) End() bool {
	p.stop()
	return p.complete && p.err == nil
}

// Fail ends the search with an error.
func (p *Pool) Fail(err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.fail(err)
}

// Optimising reports whether there is an objective.
func (p *Pool) Optimising() bool { return p.Goal.Sense != model.Satisfy }

// fail needs the lock.
func (p *Pool) fail(err error) {
	if p.err == nil {
		p.err = err
	}
	p.stop()
}

// SolutionOf completes a solution of the reduced model.
func (p *Pool) SolutionOf(encoding *encode.Encoding, values []int64, assignment cnf.Assignment) *Solution {
	s := &Solution{Values: values, Restored: encoding.Restore(values), Assignment: assignment, Encoding: encoding}
	if p.Restore != nil {
		s.Restored = p.Restore(s.Restored)
	}
	if p.Optimising() {
		s.Cost = structure.CostOf(p.Goal).Value(s.Restored)
	}
	return s
}

// accept needs the lock.
func (p *Pool) accept(s *Solution) bool {
	accepted := p.announce(s.Restored, s.Cost)
	if accepted {
		p.best = s
	}
	return accepted
}

// announce needs the lock.
func (p *Pool) announce(values []int64, cost int64) bool {
	if p.err != nil {
		return false
	}
	if p.Optimising() && p.onProgress != nil {
		p.onProgress(p.statistics()) // so that the caller knows the work up to this solution
	}
	if err := p.onSolution(values); err != nil {
		p.fail(err)
		return false
	}
	p.record = record{true, cost}
	p.solutions++
	p.report()
	return true
}

// Improve takes s if it is the best so far, and reports whether it is.
func (p *Pool) Improve(s *Solution) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.record.beatenBy(s.Cost) {
		return false
	}
	if s.Cost < p.lower {
		p.fail(errors.New("a solution is better than a bound that had been proved"))
	}
	if !p.accept(s) {
		return false
	}
	p.closeGap()
	return true
}

// Raise notes that no solution costs less than lower, or else than the record.
func (p *Pool) Raise(lower int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.lower = max(p.lower, lower)
	p.closeGap()
}

// closeGap needs the lock.
func (p *Pool) closeGap() {
	if p.record.exists && p.lower >= p.record.cost {
		p.lower, p.complete = p.record.cost, true
		p.stop()
	}
}

// Finish notes that no further or better solution exists.
func (p *Pool) Finish() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.complete = true; p.record.exists {
		p.lower = p.record.cost
	}
	p.stop()
}

// Incumbent returns the best solution so far, or nil.
func (p *Pool) Incumbent() *Solution {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.best
}

// LowerBound returns a cost that no solution is below.
func (p *Pool) LowerBound() int64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.lower
}

// List takes a solution of an enumeration, unless another thread has found it
// already, and reports whether this thread should go on. Once solutions prove
// plentiful only thread 0 does, so that nobody has to remember them all.
func (p *Pool) List(s *Solution, thread int) (more bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	early := p.solutions < p.Tuning.BlockedSolutions
	if p.solutions == p.Goal.Count || thread > 0 && !early {
		return false
	}
	if p.threads > 1 {
		key := p.keyOf(s)
		if p.seen[string(key)] {
			return true
		}
		if early {
			p.seen[string(key)] = true
			p.early = append(p.early, &Solution{Values: s.Values})
		}
	}
	if !p.accept(s) || p.solutions == p.Goal.Count {
		p.stop()
		return false
	}
	return true
}

func (p *Pool) keyOf(s *Solution) []byte {
	var key []byte
	for _, v := range p.Shown {
		key = binary.AppendVarint(key, s.Values[v])
	}
	return key
}

// Listed returns how many solutions the pool has, and the early ones.
func (p *Pool) Listed() (int64, []*Solution) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.solutions, p.early
}
