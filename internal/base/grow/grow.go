// Package grow lengthens slices that may reach millions of items.
package grow

import "slices"

// Append appends, but doubles a full slice: append alone adds only a quarter to
// a long one, and so copies each item five times.
func Append[T any](items []T, item T) []T { return append(Room(items), item) }

// Room returns items with room for one more, as Append would make it.
func Room[T any](items []T) []T {
	if len(items) < cap(items) {
		return items
	}
	return slices.Grow(items, len(items))
}
