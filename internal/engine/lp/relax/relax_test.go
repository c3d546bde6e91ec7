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
	modeltest.CheckEach(t, modeltest.Signatures(), 8, shape, func(rt *rapid.T, source *model.Model) {
		reduced, err := presolve.Run(t.Context(), source, presolve.Options{Simplify: rapid.Bool().Draw(rt, "simplify")})
		if err != nil || assignments(reduced.Model) > 5000 {
			return
		}
		r, err := New(t.Context(), reduced.Model, 1<<20)
		if err != nil {
			rt.Fatal(err)
		}
		rows, values := r.Rows, make([]int64, len(r.Columns))
		if r.Definition != nil {
			rows = append(rows, *r.Definition)
		}
		for solution := range modeltest.Solutions(reduced.Model) {
			for j, c := range r.Columns {
				if values[j] = c.In(solution); values[j] < r.Box.Lower[j] || values[j] > r.Box.Upper[j] {
					rt.Fatalf("in %v, column %d is out of its bounds", solution, j)
				}
			}
			for _, row := range rows {
				if !row.Holds(values) {
					rt.Fatalf("%s\nthe solution %v breaks %v over %v", modeltest.Format(reduced.Model), solution, row, r.Columns)
				}
			}
		}
	})
}

func assignments(m *model.Model) float64 {
	count := 1.0
	for _, v := range m.Variables {
		count *= float64(v.Domain.Size())
	}
	return count
}
