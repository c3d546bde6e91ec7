package symmetry

import (
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// Leader says that Own is lexicographically at most Image. Both have one length,
// and may be cut short alike.
type Leader struct{ Own, Image []Operand }

// Operand is a Term of the source model, or as a Test, 0 if that equals Value
// and else 1.
type Operand struct {
	Term  model.Term
	Test  bool
	Value int64
}

// Post returns m with leaders as further constraints, and a hidden Boolean for
// each of their tests. It does not change m.
func Post(m *model.Model, leaders []Leader) *model.Model {
	broken := *m
	broken.Variables, broken.Constraints = slices.Clip(m.Variables), slices.Clip(m.Constraints)
	tests := map[Operand]model.Term{}
	termOf := func(o Operand) model.Term {
		if !o.Test {
			return o.Term
		}
		if _, declared := tests[o]; !declared {
			equal := broken.Declare(model.Variable{Domain: model.Interval(0, 1), Bool: true}).Term()
			broken.Constraints = append(broken.Constraints, model.Constraint{
				Op: model.Compare, Mode: model.Reified, Control: equal, Args: []model.Arg{model.Scalar(o.Term), model.Scalar(model.Const(o.Value))},
			})
			tests[o] = equal.Not()
		}
		return tests[o]
	}
	for _, l := range leaders {
		own, image := make([]model.Term, len(l.Own)), make([]model.Term, len(l.Own))
		for i := range own {
			own[i], image[i] = termOf(l.Own[i]), termOf(l.Image[i])
		}
		broken.Constraints = append(broken.Constraints, atMost(&broken, own, image))
	}
	return &broken
}

// atMost returns the constraint that own ≤ image, as a person would write it.
func atMost(m *model.Model, own, image []model.Term) model.Constraint {
	isInteger := func(t model.Term) bool {
		return !m.Variables[t.Var].Bool || t != t.Var.Term() && t != t.Var.Term().Not()
	}
	op, both := model.BoolArrays, slices.Concat(own, image)
	switch integers := slices.ContainsFunc(both, isInteger); {
	case integers && len(own) == 1:
		op = model.Compare
	case integers:
		op = model.Arrays
	case len(own) == 1 && own[0] == image[0].Not():
		return model.Constraint{Op: model.BoolEq, Args: []model.Arg{model.Scalar(own[0]), model.Scalar(model.Const(0))}}
	case !slices.ContainsFunc(both, func(t model.Term) bool { return t.Scale > 0 }):
		for i := range own {
			own[i], image[i] = image[i].Not(), own[i].Not()
		}
	}
	return model.Constraint{Op: op, Rel: model.Leq, Args: []model.Arg{model.List(own...), model.List(image...)}}
}
