// Package grow allocates for lists that may reach millions of items.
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

// Slab hands out many small slices from few large allocations.
type Slab[T any] struct {
	free []T
	size int
}

// Take returns n zero items, with no room after them.
func (s *Slab[T]) Take(n int) []T {
	const smallest, largest = 32, 4096
	if n > len(s.free) {
		if n > largest/8 {
			return make([]T, n)
		}
		s.size = min(max(2*s.size, smallest, n), largest)
		s.free = make([]T, s.size)
	}
	taken := s.free[:n:n]
	s.free = s.free[n:]
	return taken
}

// Clone returns a copy of items, with no room after them.
func (s *Slab[T]) Clone(items []T) []T { return append(s.Take(len(items))[:0], items...) }

// Put returns a pointer to a copy of item.
func (s *Slab[T]) Put(item T) *T {
	place := &s.Take(1)[0]
	*place = item
	return place
}
