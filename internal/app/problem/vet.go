package problem

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/compile/presolve"
	"github.com/waggle-solver/waggle/model"
)

// Vet returns what a search of m under the options would refuse. It starts that
// very search, and stops it once the model is compiled.
func Vet(ctx context.Context, m *model.Model, options waggle.Options) error {
	compiling, stop := context.WithCancel(ctx)
	defer stop()
	report := options.Progress
	options.Progress = func(p waggle.Progress) {
		if p.Phase != waggle.Compiling {
			stop()
		} else if report != nil {
			report(p)
		}
	}
	_, err := waggle.Wrap(m).Solve(compiling, options).Result()
	if _, refused := errors.AsType[model.Diagnostics](err); refused {
		if all := overflows(ctx, *m); len(all) > 0 {
			return all
		}
	}
	return cmp.Or(err, ctx.Err())
}

// maxOverflows bounds the runs of presolve.
const maxOverflows = 20

// overflows lists the lines whose numbers are too large. Presolve stops at the
// first, so it runs again without each line that it has refused.
func overflows(ctx context.Context, m model.Model) (all model.Diagnostics) {
	m.Constraints = slices.Clone(m.Constraints)
	for before := -1; len(m.Constraints) != before && len(all) < maxOverflows; {
		_, err := presolve.Run(ctx, &m, presolve.Options{Simplify: true})
		found, refused := errors.AsType[model.Diagnostics](err)
		if !refused {
			break
		}
		all, before = append(all, found...), len(m.Constraints)
		m.Constraints = slices.DeleteFunc(m.Constraints, func(c model.Constraint) bool {
			return int(m.Statement(c.Statement).Line) == found[0].Line && m.SourceOf(c.Statement).Name == found[0].File
		})
	}
	slices.SortStableFunc(all, func(a, b model.Diagnostic) int { return cmp.Compare(a.Line, b.Line) })
	return slices.Compact(all)
}
