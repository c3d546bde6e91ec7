package ir

import "slices"

// reachableSums returns the values of x + y within floor..ceiling, ascending.
func (p *Program) reachableSums(x, y View, floor, ceiling int64) []int64 {
	clamp := func(sum int64) int64 { return min(max(sum, floor), ceiling) }
	lo, hi := clamp(x.Min()+y.Min()), clamp(x.Max()+y.Max())
	gapless := func(v View) bool { return v.Max()-v.Min() == int64(v.Len()-1) }
	if !gapless(x) || !gapless(y) {
		return distinct(lo, hi, int64(x.Len())*int64(y.Len()), func(visit func(int64)) {
			for i := range x.Len() {
				for j := range y.Len() {
					visit(clamp(x.Value(i) + y.Value(j)))
				}
			}
		})
	}
	if lo == 0 {
		return p.counting(int(hi) + 1)
	}
	values := make([]int64, hi-lo+1)
	for i := range values {
		values[i] = lo + int64(i)
	}
	return values
}

// UnionOfValues returns every value of some view, ascending.
func UnionOfValues(views []View) []int64 {
	lo, hi, total := int64(NoCeiling), int64(NoFloor), 0
	for _, v := range views {
		lo, hi, total = min(lo, v.Min()), max(hi, v.Max()), total+v.Len()
	}
	return distinct(lo, hi, int64(total), func(visit func(int64)) {
		for _, v := range views {
			for i := range v.Len() {
				visit(v.Value(i))
			}
		}
	})
}

// distinct returns, ascending, the values that each visits: count of them, with
// repeats, all within lo..hi.
func distinct(lo, hi, count int64, each func(visit func(int64))) []int64 {
	var values []int64
	if uint64(hi-lo) >= 8*uint64(count) {
		each(func(value int64) { values = append(values, value) })
		slices.Sort(values)
		return slices.Clone(slices.Compact(values))
	}
	reached := make([]bool, hi-lo+1)
	each(func(value int64) { reached[value-lo] = true })
	for i, ok := range reached {
		if ok {
			values = append(values, lo+int64(i))
		}
	}
	return values
}
