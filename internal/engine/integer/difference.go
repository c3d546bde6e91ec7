package integer

// Most constraints of a schedule say guard ⇒ to ≥ from + gap. They are kept as
// the edges of a graph rather than as propagators, and a moved bound pushes along its
// own edges only, in the manner of Bellman and Ford. This is bounds consistent,
// and sets a guard false when the bounds leave no room for its gap.

import (
	"math"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/grow"
)

type differences struct {
	// all holds each difference and then its mirror image; a tag indexes it.
	all     []difference
	dirty   queue[Side]
	enabled []Tag
}

type difference struct {
	from Side
	edge
}

// edge is a difference as its source sees it.
type edge struct {
	gap   int64
	to    Side
	guard cnf.Lit
	id    Tag
}

// PostPair posts that, under guard, x + y exceeds its least value by at most
// room. It declines if pushing along the edges could overflow.
func (s Builder) PostPair(x, y Side, room uint64, guard cnf.Lit) bool {
	least, leastFits := arith.Add(s.lower[x], s.lower[y])
	most, mostFits := arith.Add(least, int64(room))
	if !leastFits || !mostFits || room > math.MaxInt64 {
		return false
	}
	for _, end := range [...]int64{s.lower[x], s.Upper(x), s.lower[y], s.Upper(y)} {
		if _, fits := arith.Add(end, ^most); !fits {
			return false
		}
	}
	s.postDifference(x, y.Mirror(), ^most, guard)
	return true
}

// postDifference posts guard ⇒ to ≥ from + gap.
func (s Builder) postDifference(from, to Side, gap int64, guard cnf.Lit) {
	for _, ends := range [...][2]Side{{from, to}, {to.Mirror(), from.Mirror()}} {
		e := edge{gap, ends[1], guard, Tag(len(s.all))}
		s.all = grow.Append(s.all, difference{ends[0], e})
		s.bounds[ends[0]].edges = append(s.bounds[ends[0]].edges, e)
		s.markDirty(ends[0])
		if guard != cnf.True {
			s.addHook(guard, hook{kind: enablesDifference, target: int32(e.id)})
		}
	}
}

func (s *store) markDirty(x Side) {
	if b := &s.bounds[x]; !b.dirty {
		b.dirty = true
		s.dirty.push(x)
	}
}

// pushDifferences makes one round over the edges that are waiting.
func (s *store) pushDifferences() {
	for _, id := range s.enabled {
		if d := &s.all[id]; s.lower[d.from]+d.gap > s.lower[d.to] && !s.push(s.lower[d.from], &d.edge) {
			return
		}
	}
	s.enabled = s.enabled[:0]
	for range len(s.dirty.items) - s.dirty.head {
		x := s.dirty.pop()
		b, lower := &s.bounds[x], s.lower[x]
		b.dirty = false
		s.Charge(len(b.edges))
		for i := range b.edges {
			if e := &b.edges[i]; !s.IsFalse(e.guard) && lower+e.gap > s.lower[e.to] && !s.push(lower, e) {
				return
			}
		}
	}
}

// push acts on an edge whose source has passed its target.
func (s *store) push(lower int64, e *edge) bool {
	holds := s.IsTrue(e.guard)
	if top := s.Upper(e.to); lower+e.gap > top {
		why := inference{by: differencesID, tag: e.id, bound: top + 1, also: [2]cnf.Lit{s.currentLit(e.to.Mirror())}}
		if holds {
			return s.conflict(why)
		}
		s.imply(e.guard.Not(), why)
		return true
	}
	return !holds || s.raise(e.to, lower+e.gap, inference{by: differencesID, tag: e.id, bound: lower + e.gap})
}

func (*differences) Propagate(State) bool { return true }

func (ds *differences) Explain(s Explanation, tag Tag, bound int64) {
	d := &ds.all[tag]
	s.needGuard(d.guard)
	s.NeedLower(d.from, bound-d.gap)
}

func (ds *differences) Link(_ State, tag Tag) (from Side, gap int64, ok bool) {
	return ds.all[tag].from, ds.all[tag].gap, true
}

func (ds *differences) ExplainLink(s Explanation, tag Tag, _ Side) { s.NeedLit(ds.all[tag].guard) }
