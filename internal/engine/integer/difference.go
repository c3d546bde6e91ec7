package lazy

// Most constraints of a schedule say guard ⇒ to ≥ from + gap. They are kept as
// the edges of a graph rather than as jobs, and a moved bound pushes along its
// own edges only, in the manner of Bellman and Ford. This is bounds consistent,
// and sets a guard false when the bounds leave no room for its gap.

import (
	"math"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
)

type differences struct {
	// all holds each difference and then its mirror image; a hint indexes it.
	all         []difference
	dirty       queue[side]
	enabled     []hint
	precedences map[precedence]cnf.Lit
}

type difference struct {
	from side
	edge
}

// edge is a difference as its source sees it.
type edge struct {
	gap   int64
	to    side
	guard cnf.Lit
	id    hint
}

// precedence is the statement first ≤ second.
type precedence struct{ first, second view }

// postPair posts that, under guard, x + y exceeds its least value by at most
// room. It declines if pushing along the edges could overflow.
func (s *Store) postPair(x, y side, room uint64, guard cnf.Lit) bool {
	least, leastFits := arith.Add(s.lower[x], s.lower[y])
	most, mostFits := arith.Add(least, int64(room))
	if !leastFits || !mostFits || room > math.MaxInt64 {
		return false
	}
	for _, end := range [...]int64{s.lower[x], s.upper(x), s.lower[y], s.upper(y)} {
		if _, fits := arith.Add(end, ^most); !fits {
			return false
		}
	}
	s.postDifference(x, y.mirror(), ^most, guard)
	return true
}

// postDifference posts guard ⇒ to ≥ from + gap.
func (s *Store) postDifference(from, to side, gap int64, guard cnf.Lit) {
	for _, ends := range [...][2]side{{from, to}, {to.mirror(), from.mirror()}} {
		e := edge{gap, ends[1], guard, hint(len(s.all))}
		s.all = append(s.all, difference{ends[0], e})
		s.bounds[ends[0]].edges = append(s.bounds[ends[0]].edges, e)
		s.markDirty(ends[0])
		if guard != cnf.True {
			s.addHook(guard, hook{kind: enablesDifference, target: int32(e.id)})
		}
	}
}

// precedes returns a literal that implies first ≤ second.
func (s *Store) precedes(first, second view) cnf.Lit {
	lit, known := s.precedences[precedence{first, second}]
	if !known {
		lit = s.newLit()
		s.postPrecedes(first, second, lit)
	}
	return lit
}

func (s *Store) postPrecedes(first, second view, lit cnf.Lit) {
	s.precedences[precedence{first, second}] = lit
	s.postAtMost([]view{first, second.neg()}, 0, lit)
}

func (s *Store) markDirty(x side) {
	if b := &s.bounds[x]; !b.dirty {
		b.dirty = true
		s.dirty.push(x)
	}
}

// pushDifferences makes one round over the edges that are waiting.
func (s *Store) pushDifferences() {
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
		s.ticks += int64(len(b.edges))
		for i := range b.edges {
			if e := &b.edges[i]; !s.isFalse(e.guard) && lower+e.gap > s.lower[e.to] && !s.push(lower, e) {
				return
			}
		}
	}
}

// push acts on an edge whose source has passed its target.
func (s *Store) push(lower int64, e *edge) bool {
	holds := s.isTrue(e.guard)
	if top := s.upper(e.to); lower+e.gap > top {
		why := inference{by: differencesJob, hint: e.id, bound: top + 1, also: [2]cnf.Lit{s.currentLit(e.to.mirror())}}
		if holds {
			return s.conflict(why)
		}
		s.imply(e.guard.Not(), why)
		return true
	}
	return !holds || s.raise(e.to, lower+e.gap, inference{by: differencesJob, hint: e.id, bound: lower + e.gap})
}

func (*differences) propagate(*Store) bool { return true }

func (ds *differences) explain(s *Store, h hint, bound int64) {
	d := &ds.all[h]
	s.needGuard(d.guard)
	s.needLower(d.from, bound-d.gap)
}

func (ds *differences) link(_ *Store, h hint) (from side, gap int64, ok bool) {
	return ds.all[h].from, ds.all[h].gap, true
}

func (ds *differences) explainLink(s *Store, h hint, _ side) { s.needLit(ds.all[h].guard) }
