package automaton

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// OfRows builds the tree of the rows of a table whose values are all allowed at
// their positions. Its states are numbered afresh in each layer.
func OfRows(ctx context.Context, width int, table model.Arg, allowed func(position int, symbol int64) bool) (Graph, error) {
	var rows [][]model.Term
	for r := range table.Rows {
		row, possible := table.Row(r), true
		for i := 0; i < width && possible; i++ {
			possible = allowed(i, row[i].Offset)
		}
		if possible {
			rows = append(rows, row)
		}
	}
	slices.SortFunc(rows, func(a, b []model.Term) int {
		return slices.CompareFunc(a, b, func(x, y model.Term) int { return cmp.Compare(x.Offset, y.Offset) })
	})
	g := Graph{States: max(len(rows), 1), Layers: make([][]Move, width), Empty: len(rows) == 0}
	states := make([]State, len(rows))
	for i := range g.Layers {
		if err := ctx.Err(); err != nil {
			return Graph{}, err
		}
		var layer []Move
		for r, row := range rows {
			if last := len(layer) - 1; last < 0 || layer[last].From != states[r] || layer[last].Symbol != row[i].Offset {
				layer = append(layer, Move{From: states[r], To: State(len(layer)), Symbol: row[i].Offset})
			}
			states[r] = State(len(layer) - 1)
		}
		g.Layers[i] = layer
	}
	return g, nil
}

// Reduce merges the states of a layer that have the same moves, from the last
// layer back, which makes a deterministic graph minimal. Afterwards the states
// of each layer are numbered from 0, all words end in state 0, and the moves
// are sorted by From, To and Symbol.
func (g *Graph) Reduce(ctx context.Context) error {
	merged := make([]State, g.States)
	var key []byte
	for i, layer := range slices.Backward(g.Layers) {
		if err := ctx.Err(); err != nil {
			return err
		}
		for m := range layer {
			layer[m].To = merged[layer[m].To]
		}
		slices.SortFunc(layer, func(a, b Move) int {
			return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To), cmp.Compare(a.Symbol, b.Symbol))
		})
		byMoves, kept := map[string]State{}, layer[:0]
		for rest := slices.Compact(layer); len(rest) > 0; {
			from, n := rest[0].From, 0
			for key = key[:0]; n < len(rest) && rest[n].From == from; n++ {
				key = binary.AppendVarint(binary.AppendVarint(key, int64(rest[n].To)), rest[n].Symbol)
			}
			state, known := byMoves[string(key)]
			if !known {
				state = State(len(byMoves))
				byMoves[string(key)] = state
				for _, move := range rest[:n] {
					kept = append(kept, Move{From: state, To: move.To, Symbol: move.Symbol})
				}
			}
			merged[from], rest = state, rest[n:]
		}
		g.Layers[i] = kept
	}
	return nil
}
