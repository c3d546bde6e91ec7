package cli

import (
	"os"
	"runtime"
	"runtime/debug"
)

// tuneCollector puts off the first garbage collection, unless the user has set
// GOGC. A small heap is nearly all live while a model is being compiled, so
// collecting it costs time and frees little.
func tuneCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	// The runtime first collects at 4 MB times this percentage.
	const firstPercent = 800
	usual := debug.SetGCPercent(firstPercent)
	runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
