package symmetry

import (
	"fmt"
	"slices"

	"github.com/waggle-solver/waggle/internal/compile/symmetry/perm"
	"github.com/waggle-solver/waggle/model"
)

// leaderWriter makes the constraints that an assignment is no less than its
// image. Since the language compares lists with ≤, it writes each point as a
// cost, which is least when its entry is greatest.
type leaderWriter struct {
	*layout
	leaders []Leader
	// seen has the leaders as text.
	seen map[string]bool
	// room is how many more comparisons may be made.
	room int64
}

// write takes a symmetry as a permutation of places. A constraint that stops
// after some comparisons is weaker, and so still true of every leader.
func (w *leaderWriter) write(symmetry perm.Perm, comparisons int) {
	comparisons = int(min(int64(comparisons), w.room))
	var own, image []Operand
	for rest, decided := symmetry, false; len(rest) > 0 && len(own) < comparisons && !decided; {
		x := w.owner[w.order[rest[0].From]]
		end := 1
		for end < len(rest) && w.owner[w.order[rest[end].From]] == x {
			end++
		}
		moves := rest[:end]
		rest = rest[end:]
		// Once a point equals its partner in a swap, the partner equals it.
		settled := func(m perm.Move) bool { return m.To < m.From && symmetry.Image(m.To) == m.From }
		if !slices.ContainsFunc(moves, func(m perm.Move) bool { return !settled(m) }) {
			continue
		}
		if a, b, ok := w.asIntegers(moves); ok {
			own, image = append(own, Operand{Term: a}), append(image, Operand{Term: b})
			continue
		}
		if y := w.owner[w.order[moves[0].To]]; len(moves) == w.variables[x].points() {
			// The other entries decide the last, and a Boolean never equals its negation.
			moves, decided = moves[:len(moves)-1], x == y && w.variables[x].isBool()
		}
		for _, m := range moves {
			if !settled(m) && len(own) < comparisons {
				own, image = append(own, w.cost(w.order[m.From])), append(image, w.cost(w.order[m.To]))
			}
		}
	}
	if text := fmt.Sprint(own, image); len(own) > 0 && !w.seen[text] {
		w.seen[text] = true
		w.leaders, w.room = append(w.leaders, Leader{own, image}), w.room-int64(len(own))
	}
}

// asIntegers returns two terms whose comparison says as much as those of all the
// points of a nominal variable, if they go in order to those of another.
func (w *leaderWriter) asIntegers(moves []perm.Move) (own, image model.Term, ok bool) {
	x, y := w.owner[w.order[moves[0].From]], w.owner[w.order[moves[0].To]]
	if x == y || !w.variables[x].isNominal() {
		return own, image, false
	}
	// rising returns a term that is greater at the second point than at the first.
	rising := func(v *variable, first, second perm.Point) model.Term {
		if (first < second) == (v.view.Scale > 0) {
			return v.source.Term()
		}
		return v.source.Term().Times(-1)
	}
	at := func(t model.Term, place perm.Point) int64 { return t.Scale*w.sourceValue(w.order[place]) + t.Offset }
	own = rising(&w.variables[x], w.order[moves[0].From], w.order[moves[1].From])
	image = rising(&w.variables[y], w.order[moves[0].To], w.order[moves[1].To])
	image = image.Plus(at(own, moves[0].From) - at(image, moves[0].To))
	for i, m := range moves {
		if at(own, m.From) != at(image, m.To) || i > 0 && at(own, m.From) < at(own, moves[i-1].From) {
			return own, image, false
		}
	}
	return own, image, true
}

// sourceValue returns the value that a point of a nominal variable or a Boolean
// gives to its source.
func (l *layout) sourceValue(p perm.Point) int64 {
	v := &l.variables[l.owner[p]]
	return v.view.Scale*v.values[p-v.first] + v.view.Offset
}

// cost returns the greatest entry that p can have, less the one that it has.
func (l *layout) cost(p perm.Point) Operand {
	v := &l.variables[l.owner[p]]
	if v.isNominal() || !isUnit(v.view.Scale) {
		return Operand{Term: v.source.Term(), Test: true, Value: l.sourceValue(p)}
	}
	value := v.source.Term().Plus(-v.view.Offset).Times(v.view.Scale)
	if p == v.first {
		return Operand{Term: value.Plus(-v.domain.Min())}
	}
	return Operand{Term: value.Times(-1).Plus(v.domain.Max())}
}
