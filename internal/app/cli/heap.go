package cli

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/waggle-solver/waggle/internal/base/hugepage"
)

// firstHeap is how far the heap may grow before it is first collected.
const firstHeap = 64 << 20

// prepareHeap makes the first part of the heap cheap, unless the user has set
// GOGC. A small heap is nearly all live while a model is being compiled, so
// collecting it frees little; and page faults are much of the cost of filling it.
func prepareHeap() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(-1)
	if hugepage.Prefer(make([]byte, firstHeap)) {
		// The block was never touched. Once it is freed, later allocations take
		// its place, and the hint stays with the addresses.
		// On one processor the collection starts no thread, and waits for none.
		processors := runtime.GOMAXPROCS(1)
		runtime.GC()
		runtime.GOMAXPROCS(processors)
	}
	// The runtime next collects at 4 MB times this percentage.
	debug.SetGCPercent(100 * firstHeap / (4 << 20))
	runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
