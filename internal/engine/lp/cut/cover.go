package cut

// A cover is a set of items that do not all fit a knapsack, so one of them is
// left out. The other items are lifted into that inequality one at a time, each
// with the greatest coefficient that keeps it valid, which a small dynamic
// program gives.
//
// Gu, Nemhauser and Savelsbergh, "Lifted cover inequalities for 0-1 integer
// programs: computation" (1998).

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
)

// Covers offers a lifted cover for each side of a row.
func (s *Separator) Covers(r *linear.Row) {
	for _, sign := range []int64{1, -1} {
		items, capacity := knapsack(nil, s.box, r, sign)
		s.work += int64(2 * len(r.Terms))
		if len(items) >= 3 && capacity > 1 {
			s.cover(items, capacity)
		}
	}
}

func (s *Separator) cover(items []item, capacity int64) {
	value := func(it item) float64 { return it.literal.view().At(s.x) }
	slices.SortStableFunc(items, func(a, b item) int { return cmp.Or(cmp.Compare(value(b), value(a)), cmp.Compare(b.weight, a.weight)) })
	s.work += int64(16 * len(items))
	// The items at 1 are held in the knapsack at first, and lifted down later.
	held := 0
	for ; held < len(items) && value(items[held]) > 1-epsilon && items[held].weight <= capacity; held++ {
		capacity -= items[held].weight
	}
	end, weight := held, int64(0)
	for ; end < len(items) && value(items[end]) > epsilon && weight <= capacity; end++ {
		weight += items[end].weight
	}
	if weight <= capacity {
		return
	}
	l := lifting{lightest: []int64{0}, capacity: capacity, limit: -1}
	var others []item
	for _, it := range slices.Backward(items[held:end]) {
		if weight-it.weight > capacity {
			weight, others = weight-it.weight, append(others, it)
		} else {
			l.include(it, 1)
			l.limit++
		}
	}
	var later []item
	for _, it := range append(others, items[end:]...) {
		if value(it) > epsilon && it.weight <= l.capacity {
			l.liftUp(it)
		} else {
			later = append(later, it)
		}
	}
	for _, it := range slices.Backward(items[:held]) {
		if !l.liftDown(it) {
			return
		}
	}
	for _, it := range later {
		l.liftUp(it)
	}
	s.work += l.work
	s.offer(l.cut.Plus(-l.limit).NotPositive())
}

// lifting holds cut ≤ limit, which is valid for the items included so far within the capacity.
type lifting struct {
	cut             linear.Sum
	limit, capacity int64
	// lightest is the least weight of included items whose coefficients add up to the index or more.
	lightest []int64
	work     int64
}

// mostProfit bounds the table of the dynamic program.
const mostProfit = 4096

func (l *lifting) include(it item, coefficient int64) {
	if coefficient == 0 {
		return
	}
	l.cut.Add(coefficient, it.literal.view())
	old := len(l.lightest)
	l.lightest = append(l.lightest, make([]int64, coefficient)...)
	for p := len(l.lightest) - 1; p > 0; p-- {
		if with := l.lightest[max(0, p-int(coefficient))] + it.weight; p >= old || with < l.lightest[p] {
			l.lightest[p] = with
		}
	}
	l.work += int64(len(l.lightest))
}

// best returns the greatest sum of coefficients within a weight that is not negative.
func (l *lifting) best(weight int64) int64 {
	above, _ := slices.BinarySearch(l.lightest, weight+1)
	return int64(above - 1)
}

func (l *lifting) liftUp(it item) {
	if it.weight <= l.capacity && len(l.lightest) < mostProfit {
		l.include(it, l.limit-l.best(l.capacity-it.weight))
	}
}

// liftDown lets an item that was held in the knapsack leave it.
func (l *lifting) liftDown(it item) bool {
	l.capacity += it.weight
	coefficient := max(0, l.best(l.capacity)-l.limit)
	l.limit += coefficient
	l.include(it, coefficient)
	return len(l.lightest) < mostProfit
}
