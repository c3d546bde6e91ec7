package perm

import "context"

// Budget limits a computation by steps of work, so that where it stops does
// not depend on the machine. A step is about one visit to an edge or a point.
type Budget struct {
	ctx             context.Context
	limit, nextPoll int64
	// Spent counts the steps so far.
	Spent int64
	// Pause, if not nil, is told now and then how many more steps were spent.
	Pause func(steps int64)
	told  int64
}

// NewBudget allows limit steps, or fewer if ctx ends.
func NewBudget(ctx context.Context, limit int64) *Budget { return &Budget{ctx: ctx, limit: limit} }

// Spend records some steps.
func (b *Budget) Spend(steps int) { b.Spent += int64(steps) }

// Exhausted reports whether the work must stop.
func (b *Budget) Exhausted() bool {
	const pollInterval = 1 << 16
	if b.Spent >= b.nextPoll {
		b.nextPoll = b.Spent + pollInterval
		if b.Pause != nil {
			b.Pause(b.Spent - b.told)
			b.told = b.Spent
		}
		if b.ctx.Err() != nil {
			b.limit = 0
		}
	}
	return b.Spent >= b.limit
}
