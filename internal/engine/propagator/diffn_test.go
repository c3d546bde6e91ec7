package propagator

import (
	"testing"

	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// Pairs alone would try every arrangement of these, as with pigeons.
func TestDiffnSeesALackOfRoom(t *testing.T) {
	const n = 26
	for name, place := range map[string]func(m *builder, i int64) (x, y model.Term){
		"26 squares in the room of 25": func(m *builder, _ int64) (_, _ model.Term) { return m.variable(0, 8), m.variable(0, 8) },
		"13 of them crowded on one line": func(m *builder, i int64) (_, _ model.Term) {
			if i%2 == 0 {
				return m.variable(0, 1), m.variable(0, 23)
			}
			return m.variable(0, 99), m.variable(0, 99)
		},
	} {
		var m builder
		args := make([]model.Arg, 4)
		for i := range int64(n) {
			x, y := place(&m, i)
			for a, term := range []model.Term{x, y, model.Const(2), model.Const(2)} {
				args[a].Terms = append(args[a].Terms, term)
			}
		}
		m.post(model.Diffn, args...)
		if withoutBits(&m.Model, defaultSmall).sat.Solve(t.Context(), nil, sat.Budget{Ticks: 1e6}) != sat.Unsat {
			t.Errorf("%s is not refuted at once", name)
		}
	}
}

func BenchmarkManyRectangles(b *testing.B) {
	const n = 500
	var m builder
	args := make([]model.Arg, 4)
	for i := range int64(n) {
		for a, term := range []model.Term{m.variable(0, n), m.variable(0, 100), model.Const(1 + i%7), model.Const(1 + i%11)} {
			args[a].Terms = append(args[a].Terms, term)
		}
	}
	m.post(model.Diffn, args...)
	for b.Loop() {
		if withoutBits(&m.Model, defaultSmall).sat.Solve(b.Context(), nil, sat.Budget{Conflicts: 100}) == sat.Unsat {
			b.Fatal("refuted")
		}
	}
}
