package external

import (
	"context"
	"fmt"
	"slices"
	"sync"

	gopher "github.com/crillab/gophersat/solver"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
)

// gophersatLock guards the buffer that all of gophersat's solvers share.
var gophersatLock sync.Mutex

// gophersat keeps what it has learnt for as long as only clauses are added. It
// starts afresh for new variables, which gophersat does not make full room for.
type gophersat struct {
	engine *gopher.Solver
	given  cnf.Header
}

func (g *gophersat) solve(ctx context.Context, clauses *cnf.Buffer) (decode.Status, cnf.Assignment, error) {
	r := gophersatRun{engine: g.engine, variables: clauses.Variables()}
	from := g.given.Clauses
	if r.engine == nil || r.variables > g.given.Variables {
		r.engine, from = nil, 0
	}
	g.engine = nil // a run that is stopped, or fails, leaves it unusable
	if err := EachClause(ctx, clauses, from, r.add); err != nil {
		return decode.Unknown, nil, err
	}
	done := make(chan error, 1)
	go func() { done <- r.run(ctx) }()
	select {
	case <-ctx.Done():
		return decode.Unknown, nil, ctx.Err()
	case err := <-done:
		if err != nil {
			return decode.Unknown, nil, err
		}
	}
	g.engine, g.given = r.engine, cnf.Header{Variables: r.variables, Clauses: clauses.Len()}
	return r.status, r.values, nil
}

// gophersatRun owns all that it touches, so that it can be abandoned.
type gophersatRun struct {
	engine    *gopher.Solver
	variables int
	clauses   [][]int
	status    decode.Status
	values    cnf.Assignment
}

// add leaves out repeated literals and tautologies, which gophersat's watches
// are not made for.
func (r *gophersatRun) add(lits []cnf.Lit) {
	lits = slices.Compact(slices.Sorted(slices.Values(lits)))
	clause := make([]int, len(lits))
	for i, l := range lits {
		if i > 0 && lits[i-1] == l.Not() {
			return
		}
		clause[i] = l.DIMACS()
	}
	r.clauses = append(r.clauses, clause)
}

func (r *gophersatRun) run(ctx context.Context) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("crashed: %v", cause)
		}
	}()
	gophersatLock.Lock()
	defer gophersatLock.Unlock()
	r.load()
	engine := r.engine
	disarm := context.AfterFunc(ctx, func() { interrupt(engine) })
	defer func() {
		if !disarm() {
			err = ctx.Err() // the engine is spoilt, even if it has finished
		}
	}()
	switch engine.Solve() {
	case gopher.Sat:
		r.status, r.values = decode.Satisfiable, append(cnf.Assignment{false}, engine.Model()...)
	case gopher.Unsat:
		r.status = decode.Unsatisfiable
	default:
	}
	return nil
}

func (r *gophersatRun) load() {
	if r.engine == nil {
		r.engine = gopher.New(gopher.ParseSliceNb(r.clauses, r.variables))
		r.engine.CertChan = make(chan string)
		close(r.engine.CertChan)
		return
	}
	for _, clause := range r.clauses {
		lits := make([]gopher.Lit, len(clause))
		for i, n := range clause {
			lits[i] = gopher.IntToLit(int32(n))
		}
		r.engine.AppendClause(gopher.NewClause(lits))
	}
}

// interrupt stops a search, for which gophersat has no means of its own. With
// Certified set, it sends its next learnt clause to the closed CertChan, and
// run recovers from the panic. The write races by design: the memory model has
// each read see false or true, and either is safe.
//
//go:norace
//go:noinline
func interrupt(engine *gopher.Solver) { engine.Certified = true }
