// Package backbone finds what holds in every solution of a formula: the
// literals that are always true and, on request, those that are always equal.
//
// The first solution suggests that every literal in it is fixed. The solver is
// then asked, again and again, for a solution that breaks any one of the
// remaining guesses, and only the last such call fails. Equalities are guessed
// in the same way (Codish, Fekete and Metodi, "Backbones for equality", HVC
// 2013). The guesses are kept as a partition of the variables and the constant
// true, which each solution refines, so n variables take at most n+1 solutions.
package backbone

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/engine/sat"
)

// Options says what to look for. The zero value asks for the plain backbone.
type Options struct {
	// Variables restricts the result to these. If nil, it is about all the
	// variables up to the formula's highest.
	Variables []cnf.Var
	// Equalities asks for equal literals as well as fixed ones.
	Equalities bool
	// Conflicts bounds the solver's work over all calls, each of which counts
	// as one more; 0 is no bound.
	Conflicts int64
	// Vary, if not nil, is for a caller that can derive solutions from a solution
	// without search. It is called now and then with one, and with the literals
	// that every solution so far makes true. It returns variables on which some
	// other solution differs. It is not used with Equalities.
	Vary func(solution cnf.Assignment, guesses []cnf.Lit) []cnf.Var
}

// Result lists facts, all of them proved.
type Result struct {
	// Unsatisfiable means that there is no solution. No facts are listed then.
	Unsatisfiable bool
	// Complete is false if the budget or the context ended first, so that
	// facts may be missing.
	Complete bool
	// Fixed holds the literals that are true in every solution, in order of
	// their variables.
	Fixed []cnf.Lit
	// Classes holds sets of two or more literals that are equal in every
	// solution, but not fixed. They are in order of their variables, and each
	// starts with a positive literal.
	Classes [][]cnf.Lit
	// SatCalls and UnsatCalls count the solver's answers of each kind, and
	// Conflicts its work.
	SatCalls, UnsatCalls int
	Conflicts            int64
}

// Find returns the backbone of formula. The same input gives the same result,
// unless ctx ends.
func Find(ctx context.Context, formula *cnf.Buffer, o Options) Result {
	f := finder{Options: o, solver: sat.New(sat.Options{}), random: rand.New(rand.NewPCG(0, 0))}
	if !f.load(ctx, formula) {
		return Result{}
	}
	status := f.solve(ctx)
	if status == sat.Sat {
		f.partition = newPartition(f.Variables, f.solver.Model(), o.Equalities)
	} else {
		f.result.Unsatisfiable = status == sat.Unsat
	}
	for status == sat.Sat {
		if status = f.challenge(ctx); status == sat.Sat {
			f.refine(f.solver.Model())
			f.vary()
		}
	}
	if f.result.Complete = status == sat.Unsat; !f.result.Complete {
		f.salvage(ctx)
	}
	f.report()
	return f.result
}

type finder struct {
	Options
	partition
	solver *sat.Solver
	random *rand.Rand
	result Result
}

func (f *finder) load(ctx context.Context, formula *cnf.Buffer) bool {
	variables := slices.Clone(f.Variables)
	if f.Variables == nil {
		for v := range formula.Variables() {
			variables = append(variables, cnf.Var(v+1))
		}
	}
	slices.Sort(variables)
	f.Variables = slices.DeleteFunc(slices.Compact(variables), func(v cnf.Var) bool { return v <= 0 })

	f.solver.Reserve(formula.Variables())
	added := 0
	for clause := range formula.All() {
		if added++; added%(1<<14) == 0 && ctx.Err() != nil {
			return false
		}
		f.solver.AddClause(clause)
	}
	for _, v := range f.Variables {
		f.solver.Freeze(v)
	}
	return true
}

func (f *finder) solve(ctx context.Context, assumptions ...cnf.Lit) sat.Status {
	var budget sat.Budget
	if f.Conflicts > 0 {
		if budget.Conflicts = f.Conflicts - f.result.Conflicts - int64(f.result.SatCalls); budget.Conflicts <= 0 {
			return sat.Unknown
		}
	}
	status := f.solver.Solve(ctx, assumptions, budget)
	f.result.Conflicts = f.solver.Stats().Conflicts
	switch status {
	case sat.Sat:
		f.result.SatCalls++
	case sat.Unsat:
		f.result.UnsatCalls++
	case sat.Unknown:
	}
	return status
}

// vary asks the caller for help after 4, 8, 16… solutions.
func (f *finder) vary() {
	if n := f.result.SatCalls; f.Vary == nil || f.Equalities || n < 4 || n&(n-1) != 0 || len(f.fixed) == 0 {
		return
	}
	varied := f.Vary(f.solver.Model(), f.fixed)
	slices.Sort(varied)
	f.fixed = slices.DeleteFunc(f.fixed, func(l cnf.Lit) bool {
		_, found := slices.BinarySearch(varied, l.Var())
		return found
	})
}

// challenge asks for a solution that breaks some guess, and leans toward breaking
// many at once. It decides against the fixed literals before anything else, since
// other decisions would repeat the last solution and force them again.
func (f *finder) challenge(ctx context.Context) sat.Status {
	var broken []cnf.Lit
	for _, l := range f.fixed {
		if f.solver.Fixed(l) != sat.True {
			broken = append(broken, l.Not())
			f.solver.SetPhase(l.Not())
		}
	}
	decisions := slices.Clone(broken)
	for _, class := range f.classes {
		for i := range class {
			guess := class[i].lit ^ cnf.Lit(f.random.IntN(2))
			f.solver.SetPhase(guess)
			decisions = append(decisions, guess)
			if i > 0 {
				broken = append(broken, f.selector(class[i-1].lit, &class[i]))
			}
		}
	}
	if len(broken) == 0 {
		return sat.Unsat
	}
	// In a random order, a chain of implications is cut near its middle.
	f.random.Shuffle(len(decisions), func(i, j int) { decisions[i], decisions[j] = decisions[j], decisions[i] })
	f.solver.DecideFirst(decisions)
	active := f.solver.NewVar().Lit()
	f.solver.AddClause(append(broken, active.Not()))
	defer f.solver.AddClause([]cnf.Lit{active.Not()})
	return f.solve(ctx, active)
}

// selector returns a literal that makes m differ from its neighbour. A class
// is broken only if two neighbours in it differ, so no other pair needs one.
func (f *finder) selector(neighbour cnf.Lit, m *member) cnf.Lit {
	if m.neighbour == neighbour {
		return m.selector
	}
	if !m.selector.IsConst() {
		f.solver.AddClause([]cnf.Lit{m.selector.Not()})
	}
	m.neighbour, m.selector = neighbour, f.solver.NewVar().Lit()
	f.solver.Freeze(m.selector.Var())
	f.solver.AddClause([]cnf.Lit{m.selector.Not(), neighbour, m.lit})
	f.solver.AddClause([]cnf.Lit{m.selector.Not(), neighbour.Not(), m.lit.Not()})
	return m.selector
}

// salvage cuts the guesses down to those that unit propagation proves, on what
// the solver has learnt so far.
func (f *finder) salvage(ctx context.Context) {
	var implied []cnf.Lit
	refuted := func(assumptions ...cnf.Lit) bool {
		if ctx.Err() != nil {
			return false
		}
		var consistent bool
		implied, consistent = f.solver.Lookahead(ctx, assumptions, implied[:0])
		return !consistent
	}
	f.fixed = slices.DeleteFunc(f.fixed, func(l cnf.Lit) bool {
		return f.solver.Fixed(l) != sat.True && !refuted(l.Not())
	})
	guessed := f.classes
	f.classes = nil
	for _, class := range guessed {
		start := 0
		for i := 1; i < len(class); i++ {
			a, b := class[i-1].lit, class[i]
			learnt := b.neighbour == a && f.solver.Fixed(b.selector) == sat.False
			if !learnt && (!refuted(a, b.lit.Not()) || !refuted(a.Not(), b.lit)) {
				f.keep(class[start:i])
				start = i
			}
		}
		f.keep(class[start:])
	}
}

func (f *finder) report() {
	f.result.Fixed = f.fixed
	for _, class := range f.classes {
		f.result.Classes = append(f.result.Classes, lists.Map(class, func(m member) cnf.Lit { return m.lit ^ class[0].lit&1 }))
	}
	slices.SortFunc(f.result.Classes, slices.Compare)
}
