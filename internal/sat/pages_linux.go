package sat

import (
	"syscall"
	"unsafe"
)

// preferHugePages asks for a large table to be backed by huge pages. Clauses are
// read all over the arena, and with small pages many reads also miss the TLB.
func preferHugePages(start unsafe.Pointer, size uintptr) {
	const hugePage = 2 << 20
	skip := -uintptr(start) % hugePage
	if size < skip+hugePage {
		return
	}
	aligned := unsafe.Slice((*byte)(unsafe.Add(start, skip)), (size-skip)&^(hugePage-1))
	_ = syscall.Madvise(aligned, syscall.MADV_HUGEPAGE) // only a hint
}
