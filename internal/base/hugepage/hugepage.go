// Package hugepage asks the system to back memory with huge pages. One fault
// then maps 2 MB instead of 4 kB, and scattered reads miss the TLB less often.
// It is only a hint, and only Linux takes it.
package hugepage

import "unsafe"

const size = 2 << 20

// Prefer asks for the whole huge pages within the capacity of items, and
// reports whether the system took the hint.
func Prefer[T any](items []T) bool {
	var item T
	start, length := unsafe.Pointer(unsafe.SliceData(items)), uintptr(cap(items))*unsafe.Sizeof(item)
	skip := -uintptr(start) % size
	return length >= skip+size && advise(unsafe.Slice((*byte)(unsafe.Add(start, skip)), (length-skip)&^(size-1)))
}
