// Package external puts SAT solvers other than the project's own behind one
// interface: gophersat, which is embedded, and external programs.
package external

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
)

// Solver solves the clauses added so far. More may be added between solves.
type Solver interface {
	cnf.Sink
	// Solve returns an assignment, checked against every clause, if the status
	// is Satisfiable. The status is Unknown, with no error, if ctx ends or the
	// solver says that it gave up. It is Unknown with every error too.
	Solve(ctx context.Context) (decode.Status, cnf.Assignment, error)
	// Close releases the clauses. No process or file outlives a Solve.
	Close() error
}

// Options says which solver to use, and how.
type Options struct {
	// Name is one of Names, or a path that ends in one of the programs.
	Name string
	// Command is any other program, with its arguments; it overrides Name. In
	// it {} stands for the CNF, which otherwise comes last. The program must
	// answer on standard output, or in the file {out}. It may use {seed}.
	Command string
	// Seed goes to the solvers that take one, unless it is 0.
	Seed uint64
}

// OptionError reports Options that cannot work, on any machine.
type OptionError struct{ Message string }

func (e *OptionError) Error() string { return e.Message }

func optionErrorf(format string, args ...any) error {
	return &OptionError{fmt.Sprintf(format, args...)}
}

const gophersatName = "gophersat"

// IsNative reports whether a name and a command ask for waggle's own engine,
// which is not one of this package's.
func IsNative(name, command string) bool { return command == "" && (name == "" || name == "native") }

// Names lists the solvers that Options.Name can name.
func Names() []string {
	return append([]string{gophersatName}, slices.Sorted(maps.Keys(programs))...)
}

// New returns a solver with no clauses. It fails if a program is not installed,
// and with an *OptionError if o itself is at fault.
func New(o Options) (Solver, error) {
	if o.Command == "" && o.Name == gophersatName {
		return &checked{name: o.Name, backend: &gophersat{}}, nil
	}
	p, err := newExternal(o)
	if err != nil {
		return nil, err
	}
	return &checked{name: p.words[0], backend: p}, nil
}

// backend solves a formula that only ever grows between its calls.
type backend interface {
	solve(ctx context.Context, clauses *cnf.Buffer) (decode.Status, cnf.Assignment, error)
}

// checked keeps the clauses, so that no backend's solution is taken on trust.
type checked struct {
	cnf.Buffer
	name    string
	backend backend
	refuted bool
}

func (c *checked) Solve(ctx context.Context) (decode.Status, cnf.Assignment, error) {
	if c.refuted {
		return decode.Unsatisfiable, nil, nil
	}
	status, values, err := c.backend.solve(ctx, &c.Buffer)
	switch {
	case err != nil && ctx.Err() == nil:
		return decode.Unknown, nil, fmt.Errorf("the solver %s %w", c.name, err)
	case err != nil || status == decode.Unknown:
		return decode.Unknown, nil, nil //nolint:nilerr // being stopped is not a failure
	case status == decode.Unsatisfiable:
		c.refuted = true
		return status, nil, nil
	}
	if clause, found := c.Unsatisfied(values); found {
		return decode.Unknown, nil, fmt.Errorf("the solver %s gave a wrong solution: it breaks the clause %v", c.name, clause[:min(len(clause), 20)])
	}
	whole := make(cnf.Assignment, c.Variables()+1)
	copy(whole, values)
	return status, whole, nil
}

func (c *checked) Close() error {
	c.Buffer = cnf.Buffer{}
	return nil
}

// EachClause visits the clauses from the given index on, unless ctx ends.
func EachClause(ctx context.Context, clauses *cnf.Buffer, from int, visit func([]cnf.Lit)) error {
	i := 0
	for clause := range clauses.All() {
		if i%(1<<14) == 0 && ctx.Err() != nil {
			break
		}
		if i++; i > from {
			visit(clause)
		}
	}
	return ctx.Err()
}
