package problem

import (
	"math"
	"slices"

	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// WithOneObjective returns m with a weighted sum in place of several objectives.
// Each weighs more than all after it can vary, so the same solutions are best. The
// priorities take that sum apart again.
func WithOneObjective(m *model.Model) (*model.Model, []decode.Priority, error) {
	if m.Goal.Sense == model.Satisfy || len(m.Goal.TieBreaks) == 0 {
		return m, nil, nil
	}
	objectives := m.Goal.Objectives()
	weights, weight := make([]model.Term, len(objectives)), int64(1)
	priorities := make([]decode.Priority, len(objectives))
	var total model.Range
	for i, t := range slices.Backward(objectives) {
		lo, hi := m.Bounds(t)
		weights[i], priorities[i] = model.Const(weight), decode.Priority{Weight: weight, Least: lo}
		total = model.Range{Lo: arith.SatAdd(total.Lo, arith.SatMul(weight, lo)), Hi: arith.SatAdd(total.Hi, arith.SatMul(weight, hi))}
		weight = arith.SatMul(weight, model.Interval(lo, hi).Size())
	}
	one := *m
	one.Variables, one.Constraints = slices.Clip(m.Variables), slices.Clip(m.Constraints)
	one.Goal.Objective, one.Goal.TieBreaks = one.Declare(model.Variable{Domain: model.Domain{total}}).Term(), nil
	sum := model.Constraint{Op: model.Linear, Args: []model.Arg{model.List(weights...), model.List(objectives...), model.Scalar(one.Goal.Objective)}}
	if weights[0].Offset == math.MaxInt64 || one.Post(sum) != nil {
		return nil, nil, FileError(m.Source.Name, "this output has one objective, and a weighted sum of the model's would not fit in 64 bits; narrow their domains")
	}
	return &one, priorities, nil
}
