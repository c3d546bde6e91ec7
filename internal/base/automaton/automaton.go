// Package automaton turns a Regular or Table constraint into a layered graph
// whose paths are the accepted words (Pesant, CP 2004).
package automaton

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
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

// Arc is a move of an Automaton.
type Arc struct {
	From, To State
	Letter   int32 // an index into Automaton.Symbols
}

// Automaton is that of a Regular constraint, and may be nondeterministic. Its
// states are in breadth-first order, so those of one layer of a decision diagram
// are consecutive.
type Automaton struct {
	Symbols   []int64
	Out       [][]Arc // by state
	Accepting []bool
}

// New reads the automaton of a Regular constraint, as far as its start leads.
func New(c *model.Constraint) *Automaton {
	moves, rowsFrom := c.Args[2].Terms, map[int64][]int{}
	for at := 0; at < len(moves); at += 3 {
		rowsFrom[moves[at].Offset] = append(rowsFrom[moves[at].Offset], at)
	}
	a, names := &Automaton{}, []int64{c.Args[1].Term().Offset}
	states, letters := map[int64]int32{names[0]: 0}, map[int64]int32{}
	for from := 0; from < len(names); from++ { //nolint:intrange // names grows
		var arcs []Arc
		for _, at := range rowsFrom[names[from]] {
			arcs = append(arcs, Arc{State(from), State(number(states, &names, moves[at+2].Offset)), number(letters, &a.Symbols, moves[at+1].Offset)})
		}
		a.Out = append(a.Out, arcs)
	}
	a.Accepting = make([]bool, len(names))
	for _, name := range c.Args[3].Terms {
		if state, reached := states[name.Offset]; reached {
			a.Accepting[state] = true
		}
	}
	return a
}

// number returns the place of name in names, and adds it if it is new.
func number(places map[int64]int32, names *[]int64, name int64) int32 {
	place, known := places[name]
	if !known {
		place = int32(len(*names))
		places[name], *names = place, append(*names, name)
	}
	return place
}

// Trim finds the accepted words of a length whose symbols are allowed at their
// positions, and reports whether there are any. It visits the moves that they
// use, from the last position back, and stores only states meanwhile. The moves
// are valid during the visit.
func (a *Automaton) Trim(ctx context.Context, length int, allowed func(position int, symbol int64) bool, visit func(position int, moves []Arc)) (bool, error) {
	askedAt, answer := make([]int, len(a.Symbols)), make([]bool, len(a.Symbols))
	ask := func(i int, letter int32) { askedAt[letter], answer[letter] = i+1, allowed(i, a.Symbols[letter]) }

	// latest[s] is the last layer so far that has s.
	layers, latest := [][]State{{0}}, make([]int, len(a.Out))
	var next []State
	for i := 0; i < length && ctx.Err() == nil; i++ {
		next = next[:0]
		for _, state := range layers[i] {
			for _, arc := range a.Out[state] {
				if askedAt[arc.Letter] != i+1 {
					ask(i, arc.Letter)
				}
				if answer[arc.Letter] && latest[arc.To] <= i {
					latest[arc.To], next = i+1, append(next, arc.To)
				}
			}
		}
		layers = append(layers, slices.Clone(next))
	}

	// useful[s] is the earliest layer so far from which s leads to acceptance.
	useful := slices.Repeat([]int{-1}, len(a.Out))
	for state, accepts := range a.Accepting {
		if accepts {
			useful[state] = length
		}
	}
	clear(askedAt) // a visit may narrow what an earlier position allows, if they share a variable
	var moves []Arc
	for i := length - 1; i >= 0 && ctx.Err() == nil; i-- {
		moves = moves[:0]
		for _, state := range layers[i] {
			for _, arc := range a.Out[state] {
				if askedAt[arc.Letter] != i+1 {
					ask(i, arc.Letter)
				}
				if answer[arc.Letter] && useful[arc.To] == i+1 {
					moves = append(moves, arc)
				}
			}
		}
		for _, move := range moves {
			useful[move.From] = i
		}
		visit(i, moves)
	}
	return useful[0] == 0, ctx.Err()
}

// Unroll builds the graph of the Regular constraint c, for the words whose
// symbols are allowed at their positions.
func Unroll(ctx context.Context, c *model.Constraint, allowed func(position int, symbol int64) bool) (Graph, error) {
	a := New(c)
	g := Graph{States: len(a.Out), Layers: make([][]Move, len(c.Args[0].Terms))}
	accepts, err := a.Trim(ctx, len(g.Layers), allowed, func(i int, moves []Arc) {
		g.Layers[i] = lists.Map(moves, func(arc Arc) Move { return Move{arc.From, arc.To, a.Symbols[arc.Letter]} })
	})
	g.Empty = !accepts
	return g, err
}
