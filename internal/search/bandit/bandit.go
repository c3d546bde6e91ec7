// Package bandit shares effort among the arms of a multi-armed bandit, in
// proportion to weights that follow their success.
package bandit

import "slices"

// Bandit gives the next turn to the arm that has spent least for its weight.
type Bandit[T any] struct{ Arms []*Arm[T] }

// Arm is one of the things that take turns.
type Arm[T any] struct {
	Method T
	Share  Share
	Effort int64 // of all its turns
	weight float64
	// clock is the effort spent, each part divided by the weight at the time.
	clock float64
}

// Share bounds a weight, so that no arm starves and none takes all.
type Share struct{ Least, Initial, Most float64 }

// A success doubles a weight, and a failure leaves this much of it.
const decay = 0.8

// Add brings in an arm, level with the one that is due.
func (b *Bandit[T]) Add(method T, s Share) *Arm[T] {
	arm := &Arm[T]{Method: method, Share: s, weight: s.Initial}
	if len(b.Arms) > 0 {
		arm.clock = b.Next().clock
	}
	b.Arms = append(b.Arms, arm)
	return arm
}

// Remove takes an arm out.
func (b *Bandit[T]) Remove(arm *Arm[T]) {
	b.Arms = slices.DeleteFunc(b.Arms, func(other *Arm[T]) bool { return other == arm })
}

// Next returns the arm that is due.
func (b *Bandit[T]) Next() *Arm[T] {
	next := b.Arms[0]
	for _, other := range b.Arms[1:] {
		if other.clock < next.clock {
			next = other
		}
	}
	return next
}

// Charge records a turn.
func (a *Arm[T]) Charge(effort int64, succeeded bool) {
	if succeeded {
		a.weight = min(2*a.weight, a.Share.Most)
	} else {
		a.weight = max(decay*a.weight, a.Share.Least)
	}
	a.Effort += effort
	a.clock += float64(effort+1) / a.weight
}

// Yield is the gain and the effort of the recent turns of all arms, fading.
type Yield struct {
	// Fading is how much of them a turn leaves.
	Fading       float64
	gain, effort float64
}

// KeptUp records a turn, and reports whether its gain was worth its effort next to recent
// ones. Early on nearly every arm gains something, and only this tells the good from the bad.
func (y *Yield) KeptUp(gain float64, effort int64) bool {
	y.gain, y.effort = y.Fading*y.gain+gain, y.Fading*y.effort+float64(effort)
	return gain > 0 && 2*gain*y.effort >= y.gain*float64(effort)
}
