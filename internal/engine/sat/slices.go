package sat

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/hugepage"
)

// index is any type that the engine indexes slices with.
type index interface{ ~int | ~int32 | ~uint32 }

// extended returns slice lengthened to n. The new elements are zero unless the
// slice was once longer.
func extended[T any](slice []T, n int) []T { return withRoom(slice, n)[:n] }

// withRoom returns slice with a capacity of at least n. It doubles where append
// would add a quarter, which matters when millions of clauses stream in.
func withRoom[T any](slice []T, n int) []T {
	if n <= cap(slice) {
		return slice
	}
	larger := allocate[T](max(n, 2*cap(slice), 16))[:len(slice)]
	copy(larger, slice)
	return larger
}

// allocate returns a zeroed slice of n elements.
func allocate[T any](n int) []T {
	slice := make([]T, n)
	hugepage.Prefer(slice)
	return slice
}

// keyed packs a 32-bit sort key with a 32-bit payload.
type keyed uint64

func withKey[P ~int32 | ~uint32](key uint32, payload P) keyed {
	return keyed(key)<<32 | keyed(uint32(payload))
}

func (k keyed) payload() uint32 { return uint32(k) }

// sorter sorts keyed items, and keeps its buffers from one use to the next.
type sorter struct{ items, spare []keyed }

func (r *sorter) reset()         { r.items = r.items[:0] }
func (r *sorter) add(item keyed) { r.items = append(r.items, item) }

// sorted returns the items by ascending key. It is a radix sort that skips the
// bytes in which all keys agree.
func (r *sorter) sorted() []keyed {
	if len(r.items) <= 48 {
		slices.Sort(r.items)
		return r.items
	}
	var differing keyed
	for _, item := range r.items {
		differing |= item ^ r.items[0]
	}
	from, to := r.items, extended(r.spare[:0], len(r.items))
	for shift := 32; shift < 64; shift += 8 {
		if uint8(differing>>shift) == 0 {
			continue
		}
		var starts [256]uint32
		for _, item := range from {
			starts[uint8(item>>(shift&63))]++
		}
		var sum uint32
		for digit := range starts {
			starts[digit], sum = sum, sum+starts[digit]
		}
		for _, item := range from {
			digit := uint8(item >> (shift & 63))
			*at(to, starts[digit]) = item
			starts[digit]++
		}
		from, to = to, from
	}
	r.items, r.spare = from, to
	return from
}
