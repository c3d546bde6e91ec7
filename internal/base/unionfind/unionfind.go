// Package unionfind keeps a partition of the numbers from 0, joined by size.
package unionfind

import "slices"

// Sets has the parent of each number, or at a root minus the size of its set.
type Sets[T ~int32] []T

// New returns n sets of one number each.
func New[T ~int32](n int) Sets[T] { return slices.Repeat([]T{-1}, n) }

// Root returns the number that stands for the set of x.
func (s Sets[T]) Root(x T) T {
	for s[x] >= 0 {
		x = s[x]
	}
	return x
}

// Size returns how many numbers the set of x has.
func (s Sets[T]) Size(x T) int { return int(-s[s.Root(x)]) }

// Join puts x and y in one set.
func (s Sets[T]) Join(x, y T) {
	if x, y = s.Root(x), s.Root(y); x == y {
		return
	}
	if s[x] > s[y] {
		x, y = y, x
	}
	s[x] += s[y]
	s[y] = x
}
