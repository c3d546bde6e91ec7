package propagator

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

// regularOf accepts the words that lead from state 0 to state 1 by next, which
// returns a negative state for no move.
func regularOf(xs []model.Term, states, symbols int, next func(state, symbol int) int) model.Constraint {
	var moves model.Arg
	for state := range states {
		for symbol := range symbols {
			if to := next(state, symbol); to >= 0 {
				moves.Terms = append(moves.Terms, model.Const(int64(state)), model.Const(int64(symbol)), model.Const(int64(to)))
				moves.Rows++
			}
		}
	}
	return model.Constraint{Op: model.Regular, Args: []model.Arg{model.List(xs...), model.Scalar(model.Const(0)), moves, model.List(model.Const(1))}}
}

// Automata on one word conflict late, so their cuts span many layers.
func TestLongCutsAreExplained(t *testing.T) {
	modeltest.Check(t, 40, func(t *rapid.T) {
		g := &generator{T: t}
		guard, xs := g.declare(model.Interval(0, 1)), make([]model.Term, 7)
		for i := range xs {
			xs[i] = g.declare(model.Interval(0, 2))
		}
		for i := range 3 {
			states, step := g.number(3, 7), g.number(1, 3)
			c := regularOf(rapid.Permutation(xs).Draw(t, "order"), states, 3, func(state, symbol int) int {
				if g.oneIn(6) {
					return g.number(-1, states-1)
				}
				return (step*state + symbol) % states
			})
			if i == 0 {
				c.Mode, c.Control = model.Implied, guard
			}
			g.Constraints = append(g.Constraints, c)
		}
		audit(g)
	})
}

func BenchmarkLongAutomaton(b *testing.B) {
	for _, n := range []int{800, 8000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			var m builder
			xs := make([]model.Term, n)
			for i := range xs {
				xs[i] = m.variable(0, 9)
			}
			m.Constraints = []model.Constraint{regularOf(xs, 97, 10, func(state, digit int) int { return (10*state + digit) % 97 })}
			b.ReportAllocs()
			for b.Loop() {
				if withoutBits(&m.Model, defaultSmall).sat.Solve(b.Context(), nil, sat.Budget{}) != sat.Sat {
					b.Fatal("no solution")
				}
			}
		})
	}
}
