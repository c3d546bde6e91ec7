package propagator

import (
	"fmt"
	"testing"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/engine"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// With no run skipped, what is left of a free grid is one of each class: the
// unlabelled graphs (OEIS A000088) and binary matrices (A028657).
func TestAGridKeepsOneOfEachClass(t *testing.T) {
	for _, c := range []struct {
		rows, columns int
		graph         bool
		classes       int
	}{{4, 4, true, 11}, {6, 6, true, 156}, {7, 7, true, 1044}, {3, 3, false, 36}, {3, 5, false, 190}, {5, 3, false, 190}, {4, 4, false, 317}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			m, g, solver := &model.Model{}, &Grid{Graph: c.graph}, sat.New(sat.Options{Seed: 1})
			var bits []decode.Integer
			for i := range c.rows {
				g.Cells = append(g.Cells, make([]model.Term, c.columns))
				for j := range c.columns {
					if c.graph && j < i {
						g.Cells[i][j] = g.Cells[j][i]
					} else if !c.graph || j > i {
						g.Cells[i][j] = m.Declare(model.Variable{Domain: model.Interval(0, 1), Bool: true}).Term()
						bits = append(bits, decode.Integer{Values: []int64{0, 1}, AtLeast: []cnf.Lit{cnf.True, cnf.FromDIMACS(len(bits) + 1)}})
					}
				}
			}
			solver.Reserve(len(bits))
			tuning, _ := engine.Tuned()
			tuning.GridSteps, tuning.GridStepsPerRun = 1<<30, 1<<30
			kernel := integer.New(solver, m, bits, tuning)
			PostGrid(kernel.Builder, g)
			if err := kernel.Commit(t.Context()); err != nil {
				t.Fatal(err)
			}
			classes := 0
			for ; solver.Solve(t.Context(), nil, sat.Budget{}) == sat.Sat; classes++ {
				var different []cnf.Lit
				for x, value := range kernel.Values() {
					different = append(different, cnf.FromDIMACS((x+1)*int(1-2*value)))
				}
				solver.AddClause(different)
			}
			if classes != c.classes {
				t.Errorf("%d arrangements are left, not %d", classes, c.classes)
			}
		})
	}
}
