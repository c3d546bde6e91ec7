package relax

// Energy cuts bound the objective if they know how long before it each task
// ends, which is a longest path through the precedences. For an optional task,
// what its presence implies counts too.

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/lp/cut"
	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
	"github.com/waggle-solver/waggle/model"
)

func (b *builder) resource(starts, durations, uses []model.Term, capacity linear.View) {
	r := cut.Resource{Capacity: capacity, Horizon: b.Objective}
	for i := range starts {
		r.Tasks = append(r.Tasks, cut.Task{
			Start: b.view(starts[i]), Duration: b.view(durations[i]), Use: b.view(uses[i]), Head: cut.Unknown, Tail: cut.Unknown,
		})
	}
	b.Resources = append(b.Resources, r)
	b.room -= len(starts)
}

// projection treats rectangles as tasks along one axis, whose resource is the room on the other.
func (b *builder) projection(starts, lengths, across, breadths []model.Term) {
	first, last := linear.NoUpper, linear.NoLower
	for i, t := range across {
		lo, hi := b.m.Bounds(t)
		_, breadth := b.m.Bounds(breadths[i])
		first, last = min(first, lo), max(last, arith.SatAdd(hi, breadth))
	}
	if room, fits := arith.Sub(last, first); fits && len(across) > 0 && last < linear.NoUpper {
		b.resource(starts, lengths, breadths, linear.Constant(room))
	}
}

// placeTasks finds the heads and tails.
func (b *builder) placeTasks(implied map[side][]fact) {
	if len(b.Resources) == 0 {
		return
	}
	sums := map[side][]*guarded{} // by each side that they bound
	for i := range b.short {
		for _, t := range b.short[i].sum.Terms {
			if arith.Abs(t.Coefficient) == 1 && !b.Box.Binary(t.Column) {
				at := side{t.Column, t.Coefficient > 0}
				sums[at] = append(sums[at], &b.short[i])
			}
		}
	}
	leads := b.leads(sums)
	for _, r := range b.Resources {
		for i := range r.Tasks {
			if t := &r.Tasks[i]; t.Start.Scale == 1 {
				b.placeTask(t, b.presence(t, implied), sums[side{t.Start.Column, true}], leads)
			}
		}
	}
}

// leads returns a k with column + k ≤ objective, for each column that has one.
func (b *builder) leads(sums map[side][]*guarded) map[linear.Column]int64 {
	const visitsPerSum = 16
	leads := map[linear.Column]int64{}
	if b.Objective.Scale != 1 {
		return leads
	}
	leads[b.Objective.Column] = 0
	queue := []linear.Column{b.Objective.Column}
	for room := visitsPerSum * len(b.short); len(queue) > 0 && room > 0; queue = queue[1:] {
		later := queue[0]
		for _, g := range sums[side{later, false}] {
			room--
			for _, t := range g.sum.Terms {
				if g.guard != always() || t.Coefficient != 1 || b.Box.Binary(t.Column) {
					continue
				}
				overrun, ok := b.greatest(difference(t.Column.View(), later.View()), &g.sum, nil)
				if old, known := leads[t.Column]; ok && (!known || leads[later]-overrun > old) && arith.Abs(leads[later]-overrun) < 1<<60 {
					leads[t.Column], queue = leads[later]-overrun, append(queue, t.Column)
				}
			}
		}
	}
	return leads
}

// greatest bounds s from above, given that given ≤ 0 and that some facts hold.
func (b *builder) greatest(s, given *linear.Sum, facts []fact) (int64, bool) {
	s.AddSum(-1, given)
	most := s.Constant
	for i, t := range s.Terms {
		same := func(u linear.Term) bool { return u.Column == t.Column }
		if j := slices.IndexFunc(s.Terms[i+1:], same); j >= 0 {
			s.Terms[i+1+j].Coefficient = s.Total(s.Terms[i+1+j].Coefficient, t.Coefficient)
			continue
		}
		lo, hi := b.boundsGiven(t.Column, facts)
		most = s.Total(most, max(s.Times(t.Coefficient, lo), s.Times(t.Coefficient, hi)))
	}
	return most, !s.Overflowed && arith.Abs(most) < 1<<60
}

func (b *builder) boundsGiven(c linear.Column, facts []fact) (lo, hi int64) {
	lo, hi = b.Box.Lower[c], b.Box.Upper[c]
	for _, f := range facts {
		if f.column == c && f.up {
			lo = max(lo, f.value)
		} else if f.column == c {
			hi = min(hi, f.value)
		}
	}
	return lo, hi
}

// presence returns facts that hold if a task has any energy.
func (b *builder) presence(t *cut.Task, implied map[side][]fact) (facts []fact) {
	const mostFacts = 64
	var queue []fact
	add := func(f fact) {
		if len(facts) < mostFacts && !slices.Contains(facts, f) {
			facts, queue = append(facts, f), append(queue, f)
		}
	}
	for _, amount := range []linear.View{t.Duration, t.Use} {
		if least, _ := b.Box.Bounds(amount); least > 0 || amount.Scale == 0 {
			continue
		}
		if amount.Scale > 0 {
			add(fact{sideOf(amount), b.Box.Lower[amount.Column] + 1})
		} else {
			add(fact{sideOf(amount), b.Box.Upper[amount.Column] - 1})
		}
	}
	// Every fact takes its column off a bound, so its side is a premise in turn.
	for ; len(queue) > 0; queue = queue[1:] {
		for _, f := range implied[queue[0].side] {
			add(f)
		}
		if f, known := b.stands[queue[0].side]; known {
			add(f)
		}
	}
	return facts
}

func (b *builder) placeTask(t *cut.Task, facts []fact, sums []*guarded, leads map[linear.Column]int64) {
	if lo, hi := b.boundsGiven(t.Start.Column, facts); lo <= hi {
		t.Head = lo + t.Start.Offset
	}
	for _, g := range sums {
		if g.guard != always() && !slices.ContainsFunc(facts, func(f fact) bool { return f.side == sideOf(g.guard) }) {
			continue
		}
		for _, later := range g.sum.Terms {
			if lead, known := leads[later.Column]; known && later.Coefficient == -1 {
				if overrun, ok := b.greatest(sumOf(t.Start, t.Duration).Add(-1, later.Column.View()), &g.sum, facts); ok {
					t.Tail = max(t.Tail, lead-overrun)
				}
			}
		}
	}
}
