package waggle

import (
	"context"
	"errors"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/base/memory"
	"github.com/waggle-solver/waggle/model"
)

// ErrMemoryLimit matches, by [errors.Is], the [context.Cause] of a context that
// [WithMemoryLimit] has ended. The cause's text names the limit.
var ErrMemoryLimit = memory.ErrLimit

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

// compileWithinMemory falls back on propagators if the clauses that Auto chose
// come near the memory limit, or would once a solver has a copy of them.
func compileWithinMemory(ctx context.Context, m *model.Model, options encode.Options, search encode.Search) (*encode.Encoding, error) {
	gauge := memory.From(ctx)
	if search.Engine != Auto || gauge.Limit().Bytes == 0 {
		return encode.CompileForSearch(ctx, m, options, search)
	}
	const what = "eager encodings"
	before := memory.InUse()
	optional, release := memory.Optional(ctx, what)
	encoding, err := encode.CompileForSearch(optional, m, options, search)
	release()
	switch {
	case err == nil && (gauge.Fits(0) && gauge.Fits((memory.InUse()-before)/2) || encoding.Unsatisfiable()):
		return encoding, nil
	case err != nil && (ctx.Err() != nil || !errors.Is(err, context.Canceled)):
		return nil, err
	}
	gauge.NoteGivenUp(what)
	search.Engine = Lazy
	return encode.CompileForSearch(ctx, m, options, search)
}
