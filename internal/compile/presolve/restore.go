package presolve

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// repair undoes one step: it gives target the value of a view, or the one that
// satisfies its definition.
type repair struct {
	target     model.Var
	view       model.Term
	definition *model.Constraint
}

type restorer struct {
	// defaults has a value for each variable that there ever was; the source's
	// come first.
	defaults []int64
	sources  int
	// survivors has the variable behind each of the reduced model.
	survivors []model.Var
	repairs   []repair
}

// Restore turns a solution of the reduced model into one of the source model,
// whose objective is at least as good. It is safe for concurrent use.
func (r *restorer) Restore(reduced []int64) []int64 {
	values := slices.Clone(r.defaults)
	for i, x := range r.survivors {
		values[x] = reduced[i]
	}
	for _, step := range slices.Backward(r.repairs) {
		values[step.target] = step.value(values)
	}
	return values[:r.sources:r.sources]
}

func (r repair) value(values []int64) int64 {
	c, old := r.definition, values[r.target]
	switch {
	case c == nil:
		return r.view.Value(values)
	case isFunction(c.Op):
		z, _ := resultOf(c)
		return (evaluate(c, values) - z.Offset) * z.Scale
	case isEquation(c):
		missing, sign := c.Args[1].Term().Offset, int64(0)
		for _, t := range c.Args[0].Terms {
			if missing -= t.Value(values); isOn(t, r.target) {
				sign = t.Scale
			}
		}
		return old + missing*sign
	case c.Holds(values):
		return old
	default:
		return 1 - old
	}
}

// evaluate returns the result that the function c has on its operands.
func evaluate(c *model.Constraint, values []int64) int64 {
	x := c.Args[0].Terms[0].Value(values)
	switch c.Op {
	case model.Times:
		return x * c.Args[1].Term().Value(values)
	case model.Div:
		return x / c.Args[1].Term().Value(values)
	case model.Mod:
		return x % c.Args[1].Term().Value(values)
	case model.Abs:
		return arith.Abs(x)
	case model.Element:
		return c.Args[1].Terms[x].Value(values)
	default:
		for _, t := range c.Args[0].Terms {
			x = max(x, t.Value(values))
		}
		return x
	}
}
