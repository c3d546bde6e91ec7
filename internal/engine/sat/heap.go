package sat

import "github.com/waggle-solver/waggle/cnf"

// heap orders variables by descending score. For stable mode a conflict adds
// an increment to the scores of its variables, and the increment grows, so old
// conflicts fade (EVSIDS; Eén and Sörensson, SAT 2003).
type heap struct {
	entries    []heapEntry // a binary heap from index 1
	places     []int32     // by variable: its index in entries, or 0
	scores     []float64   // by variable
	increment  float64
	scoreDecay float64
}

// heapEntry repeats the score, so that sifting reads nothing else.
type heapEntry struct {
	score float64
	v     cnf.Var
}

const maxScore = 1e150

func (h *heap) growTo(last cnf.Var) {
	h.places = extended(h.places, int(last)+1)
	h.scores = extended(h.scores, int(last)+1)
	if len(h.entries) == 0 {
		h.entries = extended(h.entries, 1)
	}
}

func (h *heap) empty() bool             { return len(h.entries) <= 1 }
func (h *heap) top() cnf.Var            { return h.entries[1].v }
func (h *heap) contains(v cnf.Var) bool { return *at(h.places, v) != 0 }

func (h *heap) push(v cnf.Var) {
	h.entries = append(h.entries, heapEntry{})
	h.siftUp(len(h.entries)-1, heapEntry{*at(h.scores, v), v})
}

func (h *heap) pop() cnf.Var {
	n := len(h.entries) - 1
	top, last := h.top(), h.entries[n]
	h.entries = h.entries[:n]
	*at(h.places, top) = 0
	if n > 1 {
		h.siftDown(1, last)
	}
	return top
}

func (h *heap) siftUp(i int, e heapEntry) {
	entries, places := h.entries, h.places
	for ; i > 1 && at(entries, i>>1).score < e.score; i >>= 1 {
		parent := *at(entries, i>>1)
		*at(entries, i), *at(places, parent.v) = parent, int32(i)
	}
	*at(entries, i), *at(places, e.v) = e, int32(i)
}

func (h *heap) siftDown(i int, e heapEntry) {
	entries, places := h.entries, h.places
	for child := 2 * i; child < len(entries); child = 2 * i {
		if child+1 < len(entries) {
			right := 0
			if at(entries, child+1).score > at(entries, child).score {
				right = 1
			}
			child += right
		}
		larger := *at(entries, child)
		if larger.score <= e.score {
			break
		}
		*at(entries, i), *at(places, larger.v) = larger, int32(i)
		i = child
	}
	*at(entries, i), *at(places, e.v) = e, int32(i)
}

func (h *heap) setScore(v cnf.Var, score float64) {
	old := *at(h.scores, v)
	*at(h.scores, v) = score
	if i := int(*at(h.places, v)); i != 0 && score > old {
		h.siftUp(i, heapEntry{score, v})
	} else if i != 0 {
		h.siftDown(i, heapEntry{score, v})
	}
}

func (h *heap) bump(v cnf.Var) { h.setScore(v, *at(h.scores, v)+h.increment) }

func (h *heap) decay() {
	if h.increment /= h.scoreDecay; h.increment < maxScore {
		return
	}
	for v := range h.scores {
		h.scores[v] /= maxScore
	}
	for i := range h.entries {
		h.entries[i].score /= maxScore
	}
	h.increment /= maxScore
}
