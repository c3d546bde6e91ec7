package propagator

import (
	"cmp"
	"slices"
)

// keyed is an index and what it is sorted by.
type keyed struct {
	key int64
	i   int32
}

func indices(n int) []keyed {
	order := make([]keyed, n)
	for i := range order {
		order[i].i = int32(i)
	}
	return order
}

// resort sorts by insertion, since the order usually changes little between
// runs, and gives up on that when it has changed much.
func resort(order []keyed) {
	const movesPerItem = 16
	moves := 0
	for i := 1; i < len(order); i++ {
		item, j := order[i], i
		for ; j > 0 && order[j-1].key > item.key; j-- {
			order[j] = order[j-1]
		}
		order[j] = item
		if moves += i - j; moves > movesPerItem*len(order) {
			slices.SortStableFunc(order, func(a, b keyed) int { return cmp.Compare(a.key, b.key) })
			return
		}
	}
}
