package explain

// Model rotation (Marques-Silva and Lynce, SAT 2011; recursive in Belov and
// Marques-Silva, FMCAD 2011). Values that break one suspect and nothing else
// show that it is needed. Mending that suspect must break another, since together
// they conflict; if it breaks just one, that one is needed too, without a search.

import (
	"context"

	"github.com/waggle-solver/waggle/internal/analyse/repair"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// rotate marks the suspects that it can show to be needed, starting from values
// of the source's variables that break only one.
func (e *explainer) rotate(ctx context.Context, values []int64) {
	whole := e.partOf(e.suspects)
	a := repair.New(&whole.Model, lists.Map(whole.Origins, func(v model.Var) int64 { return values[v] }))
	if a == nil || len(a.Broken()) == 0 {
		return
	}
	owners := whole.owners
	first := owners[a.Broken()[0]]
	for _, c := range a.Broken() {
		if owners[c] != first || first == nil {
			return
		}
	}
	first.needed = true

	// A witness breaks the constraint's suspect alone. Each of the constraint's
	// variables may lead to further witnesses.
	type witness struct{ constraint, nextVariable, changesBefore int }
	stack := []witness{{constraint: a.Broken()[0]}}
	for len(stack) > 0 && ctx.Err() == nil {
		w, changes := &stack[len(stack)-1], len(a.Changes())
		switch {
		case w.nextVariable == a.Width(w.constraint):
			a.Undo(w.changesBefore)
			stack = stack[:len(stack)-1]
		case a.Mend(w.constraint, w.nextVariable, breaksOneOther(owners, owners[w.constraint])):
			owners[a.Broken()[0]].needed = true
			stack = append(stack, witness{constraint: a.Broken()[0], changesBefore: changes})
		default:
			w.nextVariable++
		}
	}
}

// breaksOneOther is the goal of breaking a single suspect that is not yet known
// to be needed, on the way from one that breaks current.
func breaksOneOther(owners []*suspect, current *suspect) repair.Goal {
	return func(broken []int) int {
		next := repair.Reached
		for _, c := range broken {
			switch s := owners[c]; {
			case s == nil || s == current:
				return c
			case s.needed:
				next = repair.DeadEnd
			case s != owners[broken[0]] && next == repair.Reached:
				next = c
			}
		}
		if len(broken) == 0 { // cannot happen while the suspects conflict
			return repair.DeadEnd
		}
		return next
	}
}
