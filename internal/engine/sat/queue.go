package sat

import (
	"math"

	"github.com/waggle-solver/waggle/cnf"
)

// queue orders the variables for focused mode: those of the latest conflict
// move to the front (VMTF; Biere and Fröhlich, SAT 2015). It is a ring through
// variable 0, with stamps that rise toward the front.
type queue struct {
	links       []link
	stamps      []uint32
	clock       uint32
	cursor      cnf.Var // every variable in front of it is assigned, or fresh
	cursorStamp uint32
	// fresh lists those that are new or newly decidable. Most are assigned before the
	// next decision, and moving the cursor for each would cost a pass over the queue.
	fresh []cnf.Var
}

type link struct{ behind, ahead cnf.Var }

func (q *queue) growTo(last cnf.Var) {
	q.links = extended(q.links, int(last)+1)
	q.stamps = extended(q.stamps, int(last)+1)
}

func (q *queue) front() cnf.Var { return q.links[0].behind }

func (q *queue) pushFront(v cnf.Var) {
	if q.clock == math.MaxUint32 {
		q.restamp()
	}
	ring := at(q.links, 0)
	*at(q.links, v) = link{behind: ring.behind}
	at(q.links, ring.behind).ahead = v
	ring.behind = v
	q.clock++
	*at(q.stamps, v) = q.clock
}

func (q *queue) remove(v cnf.Var) {
	l := *at(q.links, v)
	at(q.links, l.behind).ahead = l.ahead
	at(q.links, l.ahead).behind = l.behind
}

// moveToFront leaves the cursor valid only if v is assigned.
func (q *queue) moveToFront(v cnf.Var) {
	q.remove(v)
	q.pushFront(v)
	if v == q.cursor {
		q.rewind()
	}
}

func (q *queue) restamp() {
	q.clock = 0
	for v := q.links[0].ahead; v != 0; v = q.links[v].ahead {
		q.clock++
		q.stamps[v] = q.clock
	}
	q.rewind()
}

func (q *queue) rewind()           { q.pointAt(q.front()) }
func (q *queue) pointAt(v cnf.Var) { q.cursor, q.cursorStamp = v, *at(q.stamps, v) }

func (q *queue) unassigned(v cnf.Var) {
	if stamp := *at(q.stamps, v); stamp > q.cursorStamp {
		q.cursor, q.cursorStamp = v, stamp
	}
}
