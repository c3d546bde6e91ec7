package relax

// If every item that could fill a knapsack implies the same fact, such as that
// a site is open, the capacity is only there when the fact holds. Multiplying
// the capacity by that literal is what makes location and packing bounds tight.

import (
	"maps"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
)

// side is a direction of a column. As a premise, it says that the column has
// left the opposite bound, so for a binary column it is a literal.
type side struct {
	column linear.Column
	up     bool
}

// sideOf returns the side on which a literal is 1.
func sideOf(literal linear.View) side { return side{literal.Column, literal.Scale > 0} }

// fact is column ≥ value on the upward side, and column ≤ value on the other.
type fact struct {
	side
	value int64
}

// implications reads the facts that each side implies off the sums of two terms.
func (b *builder) implications() map[side][]fact {
	implied, room := map[side][]fact{}, max(b.room, 0)+len(b.short)
	for _, g := range b.short {
		if g.guard != always() || len(g.sum.Terms) != 2 || room < 0 {
			continue
		}
		for i, x := range g.sum.Terms {
			y := g.sum.Terms[1-i]
			note := func(premise side, value int64) {
				if f, ok := b.consequence(x, value, y, g.sum.Constant); ok {
					implied[premise] = append(implied[premise], f)
				}
				room--
			}
			if x.Coefficient > 0 {
				note(side{x.Column, true}, b.Box.Lower[x.Column]+1)
			} else {
				note(side{x.Column, false}, b.Box.Upper[x.Column]-1)
			}
			for _, c := range b.knownChoices(x.Column) {
				note(sideOf(c.literal), c.value)
			}
		}
	}
	return implied
}

// knownChoices returns the values of a column that have a literal already.
func (b *builder) knownChoices(column linear.Column) (choices []choice) {
	if b.Columns[column].Kind != Variable {
		return nil
	}
	x := b.integers[b.Columns[column].Var]
	if len(x.equals) == 0 {
		return nil
	}
	for _, v := range slices.Sorted(maps.Keys(x.equals)) {
		choices = append(choices, choice{v, x.equals[v]})
	}
	if l, known := x.atLeast[x.domain.Max()]; known {
		choices = append(choices, choice{x.domain.Max(), l})
	}
	if l, known := x.atLeast[valueFrom(x.domain, x.domain.Min()+1)]; known {
		choices = append(choices, choice{x.domain.Min(), l.Not()})
	}
	return choices
}

// consequence returns what x + y + constant ≤ 0 says of y's column when x's has a value.
func (b *builder) consequence(x linear.Term, value int64, y linear.Term, constant int64) (fact, bool) {
	var s linear.Sum
	room := -s.Total(s.Times(x.Coefficient, value), constant)
	f := fact{side{y.Column, false}, arith.FloorDiv(room, y.Coefficient)}
	lo, hi := b.Box.Lower[y.Column], b.Box.Upper[y.Column]
	if y.Coefficient < 0 {
		f = fact{side{y.Column, true}, arith.CeilDiv(room, y.Coefficient)}
		return f, !s.Overflowed && lo < f.value && f.value <= hi
	}
	return f, !s.Overflowed && lo <= f.value && f.value < hi
}

// switchRows multiplies the room in each row by a fact that all its terms imply.
func (b *builder) switchRows(implied map[side][]fact) {
	for i, r := range b.Rows {
		if len(r.Terms) < 2 || r.Lower != linear.NoLower {
			continue
		}
		sum := &linear.Sum{Terms: r.Terms}
		f, found := commonFact(r.Terms, implied)
		if !found {
			continue
		}
		literal, ok := b.literalOf(f)
		idle := negated(sum)
		if room := idle.Total(r.Upper, idle.Max(b.Box)); ok && room > 0 && !idle.Overflowed {
			b.Rows[i] = sum.Plus(-r.Upper).Add(room, literal.Not()).NotPositive()
		}
	}
}

// commonFact finds a fact that holds whenever any term is above its least value.
func commonFact(terms []linear.Term, implied map[side][]fact) (fact, bool) {
	const mostCandidates = 8
	premise := func(t linear.Term) side { return side{t.Column, t.Coefficient > 0} }
	candidates := implied[premise(terms[0])]
next:
	for _, f := range candidates[:min(len(candidates), mostCandidates)] {
		for _, t := range terms[1:] {
			facts := implied[premise(t)]
			i := slices.IndexFunc(facts, func(g fact) bool { return g.side == f.side })
			switch {
			case i < 0:
				continue next
			case f.up:
				f.value = min(f.value, facts[i].value)
			default:
				f.value = max(f.value, facts[i].value)
			}
		}
		return f, true
	}
	return fact{}, false
}

func (b *builder) literalOf(f fact) (linear.View, bool) {
	l, c := f.column.View(), b.Columns[f.column]
	switch {
	case b.Box.Binary(f.column):
	case c.Kind != Variable:
		return l, false
	case f.up:
		l = b.reaches(b.integers[c.Var], f.value, none())
	default:
		l = b.reaches(b.integers[c.Var], f.value+1, none())
	}
	if !f.up {
		l = l.Not()
	}
	return l, true
}
