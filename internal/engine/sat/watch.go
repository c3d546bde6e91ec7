package sat

import (
	"math"

	"github.com/waggle-solver/waggle/cnf"
)

// watchTable says, for each literal, which clauses to visit when it becomes
// false. All lists share one pool. A literal's block has its binary clauses
// (just the other literal) growing down from the middle, and its long clauses
// (a blocking literal, then a clauseRef) growing up. So propagation reads one
// stretch of memory and never asks which kind of watch it holds. Binary clauses
// are stored nowhere else.
type watchTable struct {
	pool    []cnf.Lit
	spare   []cnf.Lit   // the pool before the last repack, to be the next one
	lists   []watchList // by literal
	floors  []uint32    // by literal: where its block starts
	fetched cnf.Lit     // see prefetch
	wasted  int         // words in abandoned blocks
}

// watchList has binary clauses in pool[begin:middle], long ones in
// pool[middle:end], and room up to limit.
type watchList struct{ begin, middle, end, limit uint32 }

// maxSpareWords bounds the memory that is held on to just to save page faults.
const maxSpareWords = 1 << 24

// watchWords is the size of the watch of a long clause.
const watchWords = 2

func (w *watchTable) growTo(last cnf.Var) {
	n := 2 * (int(last) + 1)
	w.lists = extended(w.lists, n)
	w.floors = extended(w.floors, n)
}

// binaries returns the other literal of each binary clause that holds l.
func (w *watchTable) binaries(l cnf.Lit) []cnf.Lit {
	list := at(w.lists, l)
	return w.pool[list.begin:list.middle]
}

// prefetch starts the watches of l on their way into the cache. Go has no
// instruction for that, but a load whose value nothing waits for does as well.
func (w *watchTable) prefetch(l cnf.Lit) {
	if middle := at(w.lists, l).middle; int(middle) < len(w.pool) {
		w.fetched = *at(w.pool, middle)
	}
}

func (w *watchTable) addBinary(l, other cnf.Lit) {
	list := &w.lists[l]
	if list.begin == w.floors[l] {
		w.relocate(l, 2*(list.middle-list.begin)+2, list.limit-list.middle)
	}
	list.begin--
	w.pool[list.begin] = other
}

func (w *watchTable) addLong(l, blocker cnf.Lit, ref clauseRef) {
	list := at(w.lists, l)
	if list.end == list.limit {
		w.makeRoom(l)
	}
	*at(w.pool, list.end), *at(w.pool, list.end+1) = blocker, cnf.Lit(ref)
	list.end += watchWords
}

func (w *watchTable) makeRoom(l cnf.Lit) {
	list := &w.lists[l]
	w.relocate(l, list.middle-w.floors[l], 2*(list.end-list.middle)+2*watchWords)
}

// relocate moves the block of l to the end of the pool, with the given number
// of words below and above its middle.
func (w *watchTable) relocate(l cnf.Lit, below, above uint32) {
	old := w.lists[l]
	w.wasted += int(old.limit - w.floors[l])
	w.place(l, w.pool[old.begin:old.end], below, above)
}

// place gives l a new block at the end of the pool, and copies its watches in.
func (w *watchTable) place(l cnf.Lit, watches []cnf.Lit, below, above uint32) {
	floor := len(w.pool)
	limit := floor + int(below) + int(above)
	if uint64(limit) > math.MaxUint32 {
		panic("sat: the watches exceed 16 GiB")
	}
	w.pool = extended(w.pool, limit)
	list := &w.lists[l]
	middle := uint32(floor) + below
	begin := middle - (list.middle - list.begin)
	copy(w.pool[begin:], watches)
	*list = watchList{begin, middle, begin + uint32(len(watches)), uint32(limit)}
	w.floors[l] = uint32(floor)
}

// room is a number of binary and of long watches.
type room struct{ binary, long uint32 }

// repack lays all blocks out afresh in the order of their literals, with space
// for extra[l] more watches if extra is not nil.
func (w *watchTable) repack(extra []room) {
	sizes := func(l int) (below, above uint32) {
		list := w.lists[l]
		below, long := list.middle-list.begin, (list.end-list.middle)/watchWords
		if extra != nil {
			below, long = below+extra[l].binary, long+extra[l].long
		}
		return below, (long + (long+1)/2) * watchWords
	}
	total := 0
	for l := range w.lists {
		below, above := sizes(l)
		total += int(below) + int(above)
	}
	old := w.pool
	w.pool, w.spare, w.wasted = withRoom(w.spare[:0], total+total/2), nil, 0
	if cap(old) <= maxSpareWords {
		w.spare = old
	}
	for l, list := range w.lists {
		below, above := sizes(l)
		w.place(cnf.Lit(l), old[list.begin:list.end], below, above)
	}
}

// removeBinary removes one watch of the clause (l, other) from l.
func (w *watchTable) removeBinary(l, other cnf.Lit) {
	others := w.binaries(l)
	for i := range others {
		if others[i] == other {
			others[i] = others[0]
			w.lists[l].begin++
			return
		}
	}
}

// filterBinaries keeps the binary watches of l that keep accepts.
func (w *watchTable) filterBinaries(l cnf.Lit, keep func(other cnf.Lit) bool) {
	others := w.binaries(l)
	kept := len(others)
	for i := len(others) - 1; i >= 0; i-- {
		if keep(others[i]) {
			kept--
			others[kept] = others[i]
		}
	}
	w.lists[l].begin += uint32(kept)
}

func (w *watchTable) removeLong(l cnf.Lit, ref clauseRef) {
	list := &w.lists[l]
	for i := list.middle; i < list.end; i += watchWords {
		if clauseRef(w.pool[i+1]) == ref {
			copy(w.pool[i:], w.pool[i+watchWords:list.end])
			list.end -= watchWords
			return
		}
	}
}

// dropLongFrom removes the watches of all clauses from start on.
func (w *watchTable) dropLongFrom(start clauseRef) {
	pool := w.pool
	for l := range w.lists {
		list := &w.lists[l]
		kept := list.middle
		if start > firstClause {
			for i := kept; i < list.end; i += watchWords {
				blocker, ref := *at(pool, i), *at(pool, i+1)
				*at(pool, kept), *at(pool, kept+1) = blocker, ref
				if clauseRef(ref) < start {
					kept += watchWords
				}
			}
		}
		list.end = kept
	}
}

func (s *Solver) watch(ref clauseRef) {
	lits := s.arena.lits(ref)
	s.watches.addLong(lits[0], lits[1], ref)
	s.watches.addLong(lits[1], lits[0], ref)
}

func (s *Solver) unwatch(ref clauseRef) {
	lits := s.arena.lits(ref)
	s.watches.removeLong(lits[0], ref)
	s.watches.removeLong(lits[1], ref)
}
