package relax

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/internal/compile/presolve"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

func TestEverySolutionSatisfiesEveryRow(t *testing.T) {
	shape := modeltest.Shape{Extra: 2, Objective: true, Space: 300}
	modeltest.CheckEach(t, modeltest.Signatures(), 8, shape, checkRows)
}

func TestEveryPartitionSatisfiesTheRowsOfItsEqualities(t *testing.T) {
	modeltest.Check(t, 60, func(t *rapid.T) {
		m := &model.Model{}
		var xs, weighed []model.Term
		for range 4 {
			x := m.Declare(model.Variable{Domain: model.Interval(rapid.Int64Range(0, 1).Draw(t, "least"), 2), Shown: true}).Term()
			for _, y := range xs {
				c := model.Constraint{Op: model.Compare, Rel: rapid.SampledFrom([]model.Rel{model.Eq, model.Neq}).Draw(t, "relation"), Args: []model.Arg{model.Scalar(x), model.Scalar(y)}}
				if c.Mode = rapid.SampledFrom([]model.Mode{model.Reified, model.Reified, model.Implied, model.Hold}).Draw(t, "mode"); c.Mode != model.Hold {
					c.Control = m.Declare(model.Variable{Domain: model.Interval(0, 1), Bool: true, Shown: true}).Term()
					weighed = append(weighed, c.Control.Times(rapid.SampledFrom([]int64{-3, -1, 2}).Draw(t, "weight")))
				}
				m.Constraints = append(m.Constraints, c)
			}
			xs = append(xs, x)
		}
		m.Constraints = append(m.Constraints, model.Constraint{Op: model.Sum, Rel: model.Leq, Args: []model.Arg{model.List(weighed...), model.Scalar(model.Const(0))}})
		checkRows(t, m)
	})
}

func checkRows(t *rapid.T, source *model.Model) {
	reduced, err := presolve.Run(t.Context(), source, presolve.Options{Simplify: rapid.Bool().Draw(t, "simplify")})
	if err != nil || assignments(reduced.Model) > 6000 {
		return
	}
	r, err := New(t.Context(), reduced.Model, 1<<20)
	if err != nil {
		t.Fatal(err)
	}
	rows, values := r.Rows, make([]int64, len(r.Columns))
	if r.Definition != nil {
		rows = append(rows, *r.Definition)
	}
	for solution := range modeltest.Solutions(reduced.Model) {
		for j, c := range r.Columns {
			if values[j] = c.In(solution); values[j] < r.Box.Lower[j] || values[j] > r.Box.Upper[j] {
				t.Fatalf("in %v, column %d is out of its bounds", solution, j)
			}
		}
		for _, row := range rows {
			if !row.Holds(values) {
				t.Fatalf("%s\nthe solution %v breaks %v over %v", modeltest.Format(reduced.Model), solution, row, r.Columns)
			}
		}
	}
}

func assignments(m *model.Model) float64 {
	count := 1.0
	for _, v := range m.Variables {
		count *= float64(v.Domain.Size())
	}
	return count
}
