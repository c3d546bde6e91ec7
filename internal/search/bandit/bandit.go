package search

import "slices"

// rota shares effort among rivals in proportion to weights that follow their
// success. The next turn goes to whoever has spent least for its weight.
type rota[T any] struct{ rivals []*rival[T] }

type rival[T any] struct {
	method T
	share  share
	weight float64
	// clock is the effort spent, each part divided by the weight at the time.
	clock float64
}

// share bounds a weight, so that no rival starves and none takes all.
type share struct{ least, initial, most float64 }

// A success doubles a weight, and a failure takes this much of it.
const decay = 0.8

func (r *rota[T]) add(method T, s share) *rival[T] {
	joiner := &rival[T]{method: method, share: s, weight: s.initial}
	if len(r.rivals) > 0 {
		joiner.clock = r.next().clock
	}
	r.rivals = append(r.rivals, joiner)
	return joiner
}

func (r *rota[T]) remove(leaver *rival[T]) {
	r.rivals = slices.DeleteFunc(r.rivals, func(other *rival[T]) bool { return other == leaver })
}

func (r *rota[T]) next() *rival[T] {
	next := r.rivals[0]
	for _, other := range r.rivals[1:] {
		if other.clock < next.clock {
			next = other
		}
	}
	return next
}

// charge records a turn.
func (r *rival[T]) charge(effort int64, succeeded bool) {
	if succeeded {
		r.weight = min(2*r.weight, r.share.most)
	} else {
		r.weight = max(decay*r.weight, r.share.least)
	}
	r.clock += float64(effort+1) / r.weight
}
