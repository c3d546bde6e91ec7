// Package lists has the operations on slices that the standard library lacks.
package lists

// Map returns f of each item, in order. As with slices.Clone, nil gives nil.
func Map[From, To any](items []From, f func(From) To) []To {
	if items == nil {
		return nil
	}
	mapped := make([]To, len(items))
	for i, item := range items {
		mapped[i] = f(item)
	}
	return mapped
}

// Filter returns a new slice of the items that are wanted, in order.
func Filter[T any](items []T, wanted func(T) bool) (kept []T) {
	for _, item := range items {
		if wanted(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// Without removes, in place, the items whose positions are marked.
func Without[T any](items []T, marked []bool) []T {
	kept := items[:0]
	for i, item := range items {
		if !marked[i] {
			kept = append(kept, item)
		}
	}
	return kept
}

// Group gathers the items that have one key. The groups, and the items in each,
// keep the order in which they come.
func Group[T any, Key comparable](items []T, key func(T) Key) (groups [][]T) {
	places := map[Key]int{}
	for _, item := range items {
		k := key(item)
		place, seen := places[k]
		if !seen {
			place, places[k], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[place] = append(groups[place], item)
	}
	return groups
}
