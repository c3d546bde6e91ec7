package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// The meanings that are too long for the table. They are written to be plainly
// right, since every solution is checked against them.

func always(call) bool { return true }

func equalScalars(a call) bool { return a.at(0) == a.at(1) }

func between(a call) bool { return a.at(1) <= a.at(0) && a.at(0) <= a.at(2) }

func product(a call) bool {
	result := int64(1)
	for _, x := range a.list(0) {
		result *= x
	}
	return result == a.at(1)
}

func sumRelation(a call) bool { return a.rel.Holds(a.sum(0), a.at(1)) }

func dotRelation(a call) bool {
	var total int64
	for i, t := range a.args[0].Terms {
		total += t.Value(a.values) * a.args[1].Terms[i].Value(a.values)
	}
	return a.rel.Holds(total, a.at(2))
}

func sumMod(a call) bool { return a.at(1) != 0 && a.sum(0)%a.at(1) == a.at(2) }

func sumDiv(a call) bool { return a.at(1) != 0 && a.sum(0)/a.at(1) == a.at(2) }

func sumDivMod(a call) bool { return sumDiv(a) && a.sum(0)%a.at(1) == a.at(3) }

func comparePadded(xs, ys []int64) int {
	n := max(len(xs), len(ys))
	return slices.Compare(append(xs, make([]int64, n-len(xs))...), append(ys, make([]int64, n-len(ys))...))
}

func arraysRelation(a call) bool { return a.rel.Holds(int64(comparePadded(a.list(0), a.list(1))), 0) }

func distinct(xs []int64) bool {
	slices.Sort(xs)
	return len(slices.Compact(xs)) == len(xs)
}

func allDiffCond(a call) bool {
	var present []int64
	for i, on := range a.list(1) {
		if on == 1 {
			present = append(present, a.args[0].Terms[i].Value(a.values))
		}
	}
	return distinct(present)
}

func inRange(i int64, n int) bool { return 0 <= i && i < int64(n) }

func element(a call) bool {
	i := a.at(0)
	return inRange(i, a.size(1)) && a.args[1].Terms[i].Value(a.values) == a.at(2)
}

func rowElement(a call) bool {
	i, rows := a.at(0), a.args[1]
	return inRange(i, rows.Rows) && comparePadded(a.evaluated(rows.Row(int(i))), a.list(2)) == 0
}

func inTable(a call) bool {
	xs, rows := a.list(0), a.args[1]
	for i := range rows.Rows {
		if slices.EqualFunc(xs, rows.Row(i), func(x int64, t Term) bool { return x == t.Offset }) {
			return true
		}
	}
	return false
}

func regular(a call) bool {
	states, moves := map[int64]bool{a.at(1): true}, a.list(2)
	for _, x := range a.list(0) {
		next := map[int64]bool{}
		for move := range slices.Chunk(moves, 3) {
			if move[1] == x && states[move[0]] {
				next[move[2]] = true
			}
		}
		states = next
	}
	return slices.ContainsFunc(a.list(3), func(state int64) bool { return states[state] })
}

func among(xs, values []int64) int64 {
	var count int64
	for _, x := range xs {
		if slices.Contains(values, x) {
			count++
		}
	}
	return count
}

func gcc(a call) bool {
	xs, values := a.list(0), a.list(1)
	for i, count := range a.list(2) {
		if among(xs, values[i:i+1]) != count {
			return false
		}
	}
	return true
}

func sequence(a call) bool {
	xs, values, window := a.list(0), a.list(1), a.at(2)
	for i := int64(0); window <= int64(len(xs))-i; i++ {
		if n := among(xs[i:i+window], values); n < a.at(3) || n > a.at(4) {
			return false
		}
	}
	return true
}

func precede(a call) bool {
	xs, values := a.list(0), a.list(1)
	for i := 1; i < len(values); i++ {
		if first := slices.Index(xs, values[i]); first >= 0 && !slices.Contains(xs[:first], values[i-1]) {
			return false
		}
	}
	return true
}

func binPacking(a call) bool {
	weights, loads := a.list(1), make([]int64, a.size(2))
	for i, bin := range a.list(0) {
		if !inRange(bin, len(loads)) {
			return false
		}
		loads[bin] += weights[i]
	}
	return slices.Equal(loads, a.list(2))
}

func circuit(a call) bool {
	next, node := a.list(0), int64(0)
	for step := range next {
		node = next[node]
		if !inRange(node, len(next)) || (node == 0) != (step == len(next)-1) {
			return false
		}
	}
	return true
}

func inverse(a call) bool {
	xs, ys := a.list(0), a.list(1)
	for i, j := range xs {
		if !inRange(j, len(ys)) || ys[j] != int64(i) {
			return false
		}
	}
	return len(xs) == len(ys)
}

func fitsCapacity(starts, durations, uses []int64, capacity int64) bool {
	type event struct{ time, change int64 }
	var events []event
	for i, start := range starts {
		if durations[i] < 0 || uses[i] < 0 {
			return false
		}
		if durations[i] > 0 {
			events = append(events, event{start, uses[i]}, event{start + durations[i], -uses[i]})
		}
	}
	// At one time, the tasks that end come before those that start.
	slices.SortFunc(events, func(a, b event) int {
		return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.change, b.change))
	})
	var load int64
	for _, e := range events {
		if load += e.change; load > capacity {
			return false
		}
	}
	return capacity >= 0
}

func disjunctiveCond(a call) bool {
	durations, present := a.list(1), a.list(2)
	for i := range durations {
		durations[i] *= present[i]
	}
	return fitsCapacity(a.list(0), durations, present, 1)
}

func alternative(a call) bool {
	chosen := slices.Index(a.list(2), 1)
	return a.sum(2) == a.at(5) && (chosen < 0 || a.list(0)[chosen] == a.at(3) && a.list(1)[chosen] == a.at(4))
}

func diffn(a call) bool {
	xs, ys, widths, heights := a.list(0), a.list(1), a.list(2), a.list(3)
	meet := func(starts, sizes []int64, i, j int) bool {
		return max(starts[i], starts[j]) < min(starts[i]+sizes[i], starts[j]+sizes[j])
	}
	for i := range xs {
		if widths[i] < 0 || heights[i] < 0 {
			return false
		}
		for j := range i {
			if meet(xs, widths, i, j) && meet(ys, heights, i, j) {
				return false
			}
		}
	}
	return true
}

func orderChannel(a call) bool {
	x, lo := a.at(0), a.at(2)
	for i, bit := range a.list(1) {
		if (bit == 1) != (x > lo+int64(i)) {
			return false
		}
	}
	return lo <= x && x <= lo+int64(a.size(1))
}

func directChannel(a call) bool {
	x, lo := a.at(0), a.at(2)
	for i, bit := range a.list(1) {
		if (bit == 1) != (x == lo+int64(i)) {
			return false
		}
	}
	return lo <= x && x < lo+int64(a.size(1))
}

func checkLengths(c Constraint) error {
	var matching []int
	switch c.Op {
	case PseudoBoolean, Linear, SumCond, AllDiffCond, Disjunctive, BinPacking:
		matching = []int{0, 1}
	case Cumulative, DisjunctiveCond, Alternative:
		matching = []int{0, 1, 2}
	case Diffn:
		matching = []int{0, 1, 2, 3}
	case GCC:
		matching = []int{1, 2}
	case Table:
		if rows := c.Args[1]; rows.Rows > 0 && len(rows.Row(0)) != len(c.Args[0].Terms) {
			return fmt.Errorf("Xs has %d items but each row has %d; make them match", len(c.Args[0].Terms), len(rows.Row(0))) //nolint:staticcheck // Xs is a name
		}
	case Regular:
		if moves := c.Args[2]; moves.Rows > 0 && len(moves.Row(0)) != 3 {
			return errors.New("each move must be [state, symbol, next]")
		}
	case Sequence:
		if c.Args[2].Term().Offset < 0 {
			return errors.New("the window must not be negative")
		}
	default:
	}
	params := paramsOf()[c.Op]
	for _, i := range matching {
		if first := matching[0]; len(c.Args[i].Terms) != len(c.Args[first].Terms) {
			return fmt.Errorf("%s has %d items but %s has %d; make them match",
				params[first].Name, len(c.Args[first].Terms), params[i].Name, len(c.Args[i].Terms))
		}
	}
	return nil
}

// fits reports whether the evaluator's arithmetic on c stays within int64.
func (m *Model) fits(c Constraint) bool {
	scalar := func(i int) span { return m.span(c.Args[i].Term()) }
	total := span{ok: true}
	switch c.Op {
	case Plus:
		total = scalar(0).plus(scalar(1))
	case Times, Square:
		total = scalar(0).times(scalar(len(c.Args) - 2))
	case Product:
		total = span{1, 1, true}
		for _, t := range c.Args[0].Terms {
			total = total.times(m.span(t))
		}
	case Total, Sum, SumMod, SumDiv, SumDivMod:
		for _, t := range c.Args[0].Terms {
			total = total.plus(m.span(t))
		}
	case PseudoBoolean, Linear, SumCond:
		for i, t := range c.Args[0].Terms {
			total = total.plus(m.span(t).times(m.span(c.Args[1].Terms[i])))
		}
	case BinPacking:
		for _, t := range c.Args[1].Terms {
			total = total.plus(m.span(t).times(span{0, 1, true}))
		}
	case Disjunctive, DisjunctiveCond, Cumulative:
		for i, t := range c.Args[0].Terms {
			total.ok = total.ok && m.span(t).plus(m.span(c.Args[1].Terms[i])).ok
			if c.Op == Cumulative {
				total = total.plus(m.span(c.Args[2].Terms[i]))
			}
		}
	case Diffn:
		for axis := range 2 {
			for i, t := range c.Args[axis].Terms {
				total.ok = total.ok && m.span(t).plus(m.span(c.Args[axis+2].Terms[i])).ok
			}
		}
	case OrderChannel, DirectChannel:
		total = scalar(2).plus(span{0, int64(len(c.Args[1].Terms)), true})
	default:
	}
	return total.ok
}
