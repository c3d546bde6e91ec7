package facts

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/analyse/repair"
	"github.com/waggle-solver/waggle/model"
)

// vary returns a backbone.Options.Vary that walks from solution to solution of
// the reduced model, trying for each value that none has had. Where a solution
// can show only one new value, as under "exactly one", a search for each would
// take quadratic time.
func (f *finder) vary(ctx context.Context) func(cnf.Assignment, []cnf.Lit) []cnf.Var {
	return func(solution cnf.Assignment, guesses []cnf.Lit) (varied []cnf.Var) {
		values := make([]int64, len(f.integers))
		for v, x := range f.integers {
			values[v], _ = x.Value(solution)
		}
		a := repair.New(f.encoding.Reduced(), values)
		if a == nil || len(a.Broken()) > 0 {
			return nil
		}
		guessed := make([]bool, 2*len(solution))
		for _, l := range guesses {
			guessed[l] = true
		}
		drop := func(lits ...cnf.Lit) {
			for _, l := range lits {
				if guessed[l] || guessed[l.Not()] {
					guessed[l], guessed[l.Not()], varied = false, false, append(varied, l.Var())
				}
			}
		}
		shown := func(v model.Var) bool { return f.encoding.Reduced().Variables[v].Shown }
		for v, x := range f.integers {
			for i := 0; i < len(x.Equals) && shown(model.Var(v)) && ctx.Err() == nil; i++ {
				before := len(a.Changes())
				if !guessed[x.Equals[i].Not()] || !a.Move(model.Var(v), x.Values[i], repair.Solution) {
					continue
				}
				for _, change := range a.Changes()[before:] {
					y := f.integers[change.Var]
					from, _ := slices.BinarySearch(y.Values, change.Old)
					to, listed := slices.BinarySearch(y.Values, a.Value(change.Var))
					if shown(change.Var) && listed && from != to {
						drop(y.Equals[from], y.Equals[to])
						drop(y.AtLeast[min(from, to)+1 : max(from, to)+1]...)
					}
				}
			}
		}
		return varied
	}
}
