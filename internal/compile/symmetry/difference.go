package symmetry

import "github.com/waggle-solver/waggle/model"

// difference is x rel y + gap, for rel Eq, Neq or Leq.
type difference struct {
	x, y model.Var
	rel  model.Rel
	gap  int64
}

// asDifference reads the body of c as a difference, however it is written.
func asDifference(c *model.Constraint) (difference, bool) {
	var left [2]model.Term
	var right model.Term
	switch args := c.Args; {
	case c.Op == model.Compare && isSmall(args[1].Term()):
		left = [2]model.Term{args[0].Term(), args[1].Term().Times(-1)}
	case c.Op == model.Sum && len(args[0].Terms) == 2:
		left, right = [2]model.Term(args[0].Terms), args[1].Term()
	case c.Op == model.Linear && len(args[0].Terms) == 2:
		for i, factor := range args[0].Terms {
			if !factor.IsConst() || !isSmall(factor) || !isSmall(args[1].Terms[i]) {
				return difference{}, false
			}
			left[i] = args[1].Terms[i].Times(factor.Offset)
		}
		right = args[2].Term()
	}
	if left[0].Scale < 0 {
		left[0], left[1] = left[1], left[0]
	}
	if left[0].Scale != 1 || left[1].Scale != -1 || !right.IsConst() || !isSmall(left[0]) || !isSmall(left[1]) || !isSmall(right) {
		return difference{}, false
	}
	x, y, gap := left[0].Var, left[1].Var, right.Offset-left[0].Offset-left[1].Offset
	switch c.Rel {
	case model.Lt:
		return difference{x, y, model.Leq, gap - 1}, true
	case model.Geq:
		return difference{y, x, model.Leq, -gap}, true
	case model.Gt:
		return difference{y, x, model.Leq, -gap - 1}, true
	default:
		return difference{x, y, c.Rel, gap}, true
	}
}

// isSmall rules out overflow in the few sums and products above.
func isSmall(t model.Term) bool {
	return min(t.Scale, t.Offset) > -1<<30 && max(t.Scale, t.Offset) < 1<<30
}
