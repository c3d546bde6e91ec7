package waggle

import (
	"context"

	"github.com/waggle-solver/waggle/internal/base/memory"
)

// MemoryLimitError is the [context.Cause] of a context that [WithMemoryLimit] has
// ended.
type MemoryLimitError = memory.LimitError

// WithMemoryLimit returns a context that ends when the process's memory comes
// close to so many bytes, as a deadline would end it: a search keeps its best
// solution, and claims no more. Before that, work under the context gives up
// what is optional, such as learnt clauses and extra threads.
//
// If bytes is 0, the limit comes from the cgroup, ulimit -v and the machine. It
// counts all the memory of the Go runtime, the caller's too, and near it the
// garbage is collected. Call cancel when the work is done.
func WithMemoryLimit(parent context.Context, bytes int64) (_ context.Context, cancel context.CancelFunc) {
	if bytes <= 0 {
		return memory.Watch(parent, memory.OfSystem())
	}
	return memory.Watch(parent, memory.Limit{Bytes: bytes})
}
