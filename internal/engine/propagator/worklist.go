package propagator

import "github.com/waggle-solver/waggle/internal/engine/integer"

// worklist holds the items that an incremental propagator has to look at, each
// once. The propagator's watchers report an item by its index.
type worklist struct {
	items      []int32 // a ring, first in, first out
	head, size int
	listed     []bool
	// strength is the greatest with which all items were seen on this branch.
	strength integer.Reversible
}

// The strengths of a run.
const (
	checked = iota + 1 // while the guard was open, so that nothing was narrowed
	enforced
)

func newWorklist(items int) worklist {
	return worklist{items: make([]int32, items), listed: make([]bool, items)}
}

// begin lists the items that have changed, or all of them if the propagator has
// not run before or its guard has just become true.
func (w *worklist) begin(s integer.State) {
	for w.size > 0 { // left by a run that failed
		w.pop()
	}
	strength := int64(enforced)
	if s.Checking() {
		strength = checked
	}
	if w.strength.Get() < strength {
		s.Set(&w.strength, strength)
		for i := range w.listed {
			w.push(i)
		}
	}
	for _, i := range s.Changes() {
		w.push(int(i))
	}
}

func (w *worklist) push(i int) {
	if !w.listed[i] {
		w.listed[i], w.items[(w.head+w.size)%len(w.items)] = true, int32(i)
		w.size++
	}
}

func (w *worklist) pop() int {
	i := w.items[w.head]
	w.listed[i] = false
	w.head, w.size = (w.head+1)%len(w.items), w.size-1
	return int(i)
}
