package relax

// The words that an automaton accepts are the paths through its layered graph,
// so a unit of flow through that graph is their convex hull.
//
// Côté, Gendron and Rousseau, "Modeling the regular constraint with integer programming" (2007).

import (
	"maps"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/automaton"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
	"github.com/waggle-solver/waggle/model"
)

func (b *builder) regular(c *model.Constraint) {
	const mostMoves, termsPerMove = 20_000, 4
	word := c.Args[0].Terms
	if moves := len(word) * c.Args[2].Rows; moves > mostMoves || termsPerMove*moves > b.room || !b.affordable(word...) {
		return
	}
	choices := lists.Map(word, b.choices)
	g, err := automaton.Unroll(b.ctx, c, func(i int, symbol int64) bool {
		return slices.ContainsFunc(choices[i], func(c choice) bool { return c.value == symbol })
	})
	if err != nil || g.Empty || g.Reduce(b.ctx) != nil {
		return
	}
	entering := map[automaton.State][]linear.View{0: {always()}}
	for i, layer := range g.Layers {
		leaving, next, reading := map[automaton.State][]linear.View{}, map[automaton.State][]linear.View{}, map[int64][]linear.View{}
		for k, move := range layer {
			flow := b.newFlag(func(values []int64) bool { return firstPath(g, word, values)[i] == k })
			leaving[move.From], next[move.To] = append(leaving[move.From], flow), append(next[move.To], flow)
			reading[move.Symbol] = append(reading[move.Symbol], flow)
		}
		for _, state := range slices.Sorted(maps.Keys(leaving)) {
			b.add(sumOf(entering[state]...).AddSum(-1, sumOf(leaving[state]...)).Zero())
		}
		for _, c := range choices[i] {
			b.add(sumOf(reading[c.value]...).Add(-1, c.literal).Zero())
		}
		entering = next
	}
}

// firstPath returns the index of a move in each layer, on a path that reads an accepted word.
func firstPath(g automaton.Graph, word []model.Term, values []int64) []int {
	onward := make([]map[automaton.State]int, len(word)) // the first move from each state that leads to the end
	for i, layer := range slices.Backward(g.Layers) {
		onward[i] = map[automaton.State]int{}
		for k, move := range slices.Backward(layer) {
			leads := i+1 == len(word)
			if !leads {
				_, leads = onward[i+1][move.To]
			}
			if leads && move.Symbol == word[i].Value(values) {
				onward[i][move.From] = k
			}
		}
	}
	path, state := make([]int, len(word)), automaton.State(0)
	for i, layer := range g.Layers {
		path[i] = onward[i][state]
		state = layer[path[i]].To
	}
	return path
}
