package relax

import (
	"maps"
	"slices"

	"github.com/waggle-solver/waggle/internal/engine/lp/cut"
	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
	"github.com/waggle-solver/waggle/model"
)

// global relaxes c if it is a global constraint, which must hold.
func (b *builder) global(c *model.Constraint) {
	list := func(i int) []model.Term { return c.Args[i].Terms }
	switch c.Op {
	case model.AllDiff:
		b.allDifferent(list(0))
	case model.Circuit:
		b.circuit(list(0))
	case model.Inverse:
		b.inverse(list(0), list(1))
	case model.GCC:
		b.cardinalities(list(0), list(1), list(2))
	case model.Table:
		b.table(list(0), c.Args[1])
	case model.Regular:
		b.regular(c)
	case model.NValue:
		b.distinctValues(list(0), b.view(c.Args[1].Term()))
	case model.Arrays:
		if len(list(0)) > 0 {
			b.notPositive(difference(b.view(list(0)[0]), b.view(list(1)[0])))
		}
	case model.Disjunctive:
		b.resource(list(0), list(1), slices.Repeat([]model.Term{model.Const(1)}, len(list(0))), linear.Constant(1))
	case model.Cumulative:
		b.resource(list(0), list(1), list(2), b.view(c.Args[3].Term()))
	case model.Diffn:
		b.projection(list(0), list(2), list(1), list(3))
		b.projection(list(1), list(3), list(0), list(2))
	default:
	}
}

// allDifferent is an assignment of terms to values or, if those are too many, bounds on their sum.
func (b *builder) allDifferent(terms []model.Term) {
	const valuesPerTerm = 8
	sparse := func(t model.Term) bool {
		return !t.IsConst() && b.m.Variables[t.Var].Domain.Size() > int64(valuesPerTerm*len(terms))
	}
	if !b.affordable(terms...) || slices.ContainsFunc(terms, sparse) {
		views := b.views(terms)
		b.distinctSum(views, 1)
		b.distinctSum(views, -1)
		return
	}
	takers := b.takers(terms)
	for _, value := range slices.Sorted(maps.Keys(takers)) {
		if excess := sumOf(takers[value]...).Plus(-1); len(takers) == len(terms) {
			b.zero(excess)
		} else {
			b.notPositive(excess)
		}
	}
}

// takers returns the literals by which terms take each value.
func (b *builder) takers(terms []model.Term) map[int64][]linear.View {
	takers := map[int64][]linear.View{}
	for _, t := range terms {
		for _, c := range b.choices(t) {
			takers[c.value] = append(takers[c.value], c.literal)
		}
	}
	return takers
}

// distinctValues has a column for each value, which is 1 if any term takes it.
func (b *builder) distinctValues(terms []model.Term, count linear.View) {
	if !b.affordable(terms...) {
		return
	}
	takers, total := b.takers(terms), new(linear.Sum).Add(-1, count)
	for _, value := range slices.Sorted(maps.Keys(takers)) {
		taken := b.newFlag(func(values []int64) bool {
			return slices.ContainsFunc(terms, func(t model.Term) bool { return t.Value(values) == value })
		})
		for _, l := range takers[value] {
			b.clause(l.Not(), taken)
		}
		b.clause(append(takers[value], taken.Not())...)
		total.Add(1, taken)
	}
	b.zero(total)
}

// distinctSum adds the least sum of different values, each times a sign.
func (b *builder) distinctSum(views []linear.View, sign int64) {
	floors, s := make([]int64, len(views)), new(linear.Sum)
	for i, v := range views {
		lo, hi := b.Box.Bounds(v)
		floors[i] = min(sign*lo, sign*hi)
		s.Add(-sign, v)
	}
	slices.Sort(floors)
	for i := range floors {
		if i > 0 {
			floors[i] = max(floors[i], floors[i-1]+1)
		}
		s.Plus(floors[i])
	}
	b.notPositive(s)
}

func (b *builder) circuit(successors []model.Term) {
	if !b.affordable(successors...) {
		return
	}
	arcs, entering := make([][]cut.Arc, len(successors)), make([]linear.Sum, len(successors))
	for from, t := range successors {
		for _, c := range b.choices(t) {
			if c.value < 0 || c.value >= int64(len(successors)) || c.value == int64(from) && len(successors) > 1 {
				b.clause(c.literal.Not())
				continue
			}
			arcs[from] = append(arcs[from], cut.Arc{To: int(c.value), Literal: c.literal})
			entering[c.value].Add(1, c.literal)
		}
	}
	for i := range entering {
		b.zero(entering[i].Plus(-1))
	}
	b.Circuits = append(b.Circuits, cut.Circuit{Arcs: arcs})
}

// inverse lets x[i] = j and y[j] = i share a column where it can.
func (b *builder) inverse(xs, ys []model.Term) {
	if len(xs) != len(ys) || !b.affordable(slices.Concat(xs, ys)...) {
		return
	}
	for _, pair := range [][2][]model.Term{{xs, ys}, {ys, xs}} {
		for i, t := range pair[0] {
			for _, c := range b.choices(t) {
				other := linear.Constant(0)
				if c.value >= 0 && c.value < int64(len(xs)) {
					other = b.equals(pair[1][c.value], int64(i), c.literal)
				}
				if other != c.literal {
					b.notPositive(difference(c.literal, other))
				}
			}
		}
	}
}

func (b *builder) cardinalities(terms, values, counts []model.Term) {
	if len(terms)*len(values) > b.room/2 {
		return
	}
	for i, value := range values {
		s := new(linear.Sum).Add(-1, b.view(counts[i]))
		for _, t := range terms {
			s.Add(1, b.equals(t, value.Offset, none()))
		}
		b.zero(s)
	}
}

// table has a column for each row, of which one is 1.
func (b *builder) table(terms []model.Term, table model.Arg) {
	const mostRows, fewValues = 4096, 64
	if table.Rows > mostRows || 2*len(table.Terms) > b.room {
		return
	}
	chosen := make([]linear.View, table.Rows)
	for r := range chosen {
		chosen[r] = b.newFlag(func(values []int64) bool { return firstMatch(terms, table, r, values) })
	}
	b.zero(sumOf(chosen...).Plus(-1))
	for i, t := range terms {
		if !t.IsConst() && b.m.Variables[t.Var].Domain.Size() > fewValues {
			value := new(linear.Sum)
			for r, l := range chosen {
				value.Add(table.Row(r)[i].Offset, l)
			}
			b.define(b.view(t), value)
			continue
		}
		supports := map[int64][]linear.View{}
		for r, l := range chosen {
			supports[table.Row(r)[i].Offset] = append(supports[table.Row(r)[i].Offset], l)
		}
		for _, c := range b.choices(t) {
			b.zero(sumOf(supports[c.value]...).Add(-1, c.literal))
		}
	}
}

// firstMatch reports whether a row is the first that the terms' values match.
func firstMatch(terms []model.Term, table model.Arg, row int, values []int64) bool {
	matches := func(r int) bool {
		return slices.EqualFunc(terms, table.Row(r), func(t, cell model.Term) bool { return t.Value(values) == cell.Offset })
	}
	if !matches(row) {
		return false
	}
	for r := range row {
		if matches(r) {
			return false
		}
	}
	return true
}
