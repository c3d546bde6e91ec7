// Package automaton turns a Regular or Table constraint into a layered graph
// whose paths are the accepted words (Pesant, CP 2004).
package automaton

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// State numbers the states from 0, which is the start.
type State int32

// Move goes from one state to another on a symbol.
type Move struct {
	From, To State
	Symbol   int64
}

// Graph holds the moves that lie on some accepted word.
type Graph struct {
	States int
	// Layers has the moves for each position. Those of the last layer end in
	// accepting states.
	Layers [][]Move
	// Empty reports that no word is accepted.
	Empty bool
}

// Unroll builds the graph of the Regular constraint c, for the words whose
// symbols are allowed at their positions.
func Unroll(ctx context.Context, c *model.Constraint, allowed func(position int, symbol int64) bool) (Graph, error) {
	movesFrom, accepting := number(c)
	g := Graph{States: len(movesFrom), Layers: make([][]Move, len(c.Args[0].Terms))}

	reached, reachedAt := []State{0}, make([]int, g.States)
	for i := range g.Layers {
		if err := ctx.Err(); err != nil {
			return Graph{}, err
		}
		var next []State
		for _, state := range reached {
			for _, move := range movesFrom[state] {
				if !allowed(i, move.Symbol) {
					continue
				}
				g.Layers[i] = append(g.Layers[i], move)
				if reachedAt[move.To] <= i {
					reachedAt[move.To] = i + 1
					next = append(next, move.To)
				}
			}
		}
		reached = next
	}

	// usefulAt[s] is the earliest position so far at which s leads on.
	usefulAt := slices.Repeat([]int{-1}, g.States)
	for _, state := range accepting {
		usefulAt[state] = len(g.Layers)
	}
	for i := len(g.Layers) - 1; i >= 0; i-- {
		g.Layers[i] = slices.DeleteFunc(g.Layers[i], func(m Move) bool { return usefulAt[m.To] != i+1 })
		for _, move := range g.Layers[i] {
			usefulAt[move.From] = i
		}
	}
	g.Empty = usefulAt[0] != 0
	return g, nil
}

func number(c *model.Constraint) (movesFrom [][]Move, accepting []State) {
	numbers := map[int64]State{}
	state := func(name model.Term) State {
		s, known := numbers[name.Offset]
		if !known {
			s = State(len(numbers))
			numbers[name.Offset] = s
			movesFrom = append(movesFrom, nil)
		}
		return s
	}
	state(c.Args[1].Term())
	for row := range slices.Chunk(c.Args[2].Terms, 3) {
		move := Move{From: state(row[0]), Symbol: row[1].Offset, To: state(row[2])}
		movesFrom[move.From] = append(movesFrom[move.From], move)
	}
	for _, name := range c.Args[3].Terms {
		accepting = append(accepting, state(name))
	}
	return movesFrom, accepting
}
