package perm

// The rows of a matrix, the vertices of a graph and a set of interchangeable
// values are all the same thing to a group: n items that it permutes in every
// way. Such a factor is known by its swaps of two items. They are involutions,
// all conjugate, and two of them commute unless they share exactly one item, in
// which case their product has order three (Fischer's 3-transpositions, 1971).
// So a factor can be grown from one swap, by conjugating it with the generators,
// without a look at what the points stand for.

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
)

// Factor is a subgroup that permutes some items in every way.
type Factor struct {
	// star[i] swaps item 0 and item i+1.
	star []Perm
}

// Items returns how many items there are.
func (f *Factor) Items() int { return len(f.star) + 1 }

// Swap returns the element that exchanges two different items.
func (f *Factor) Swap(i, j int) Perm {
	if i, j = min(i, j), max(i, j); i == 0 {
		return f.star[j-1]
	}
	return f.star[j-1].Conjugate(f.star[i-1])
}

// Order returns the order of the group that factors generate, if they meet only
// in the identity and each normalises those before it, as in direct and wreath
// products.
func Order(factors []*Factor) *big.Int {
	order := big.NewInt(1)
	for _, f := range factors {
		order.Mul(order, new(big.Int).MulRange(1, int64(f.Items())))
	}
	return order
}

// imageWork is the steps that finding an image takes.
const imageWork = 3

// disturbs reports whether g fails to commute with a swap, on a sample of its
// points. If g moves one of the swap's items, it does on half of them or more.
func disturbs(g, swap Perm, budget *Budget) bool {
	const samples, spread = 24, 2654435761
	for i := range uint64(min(samples, len(swap))) {
		budget.Spend(3 * imageWork)
		if m := swap[i*spread%uint64(len(swap))]; swap.Image(g.Image(m.From)) != g.Image(m.To) {
			return true
		}
	}
	return false
}

// extend adds an item if swap exchanges one of f's with a new one, and reports
// whether it does.
func (f *Factor) extend(swap Perm, budget *Budget) bool {
	if len(swap) != len(f.star[0]) {
		return false
	}
	switch sharing := lists.Filter(f.star, func(s Perm) bool { return disturbs(swap, s, budget) }); {
	case len(sharing) == len(f.star):
	case len(sharing) == 1:
		swap = swap.Conjugate(sharing[0])
	default:
		return false
	}
	// These are the relations of the star transpositions, with the first few.
	const checked = 3
	for i, s := range f.star[:min(len(f.star), checked)] {
		budget.Spend(4 * imageWork * len(swap))
		across := swap.Conjugate(s)
		if slices.Equal(across, swap) || !slices.Equal(across, s.Conjugate(swap)) ||
			i > 0 && (slices.Equal(across, f.star[0]) || !across.Commutes(f.star[0])) {
			return false
		}
	}
	f.star = append(f.star, swap)
	return true
}

// Factors finds factors of the group of generators, on the points below degree.
// Each of their swaps is a product of generators. A factor is found if some
// generator is one of its swaps.
func Factors(degree int, generators []Perm, budget *Budget) []*Factor {
	s := &factorSearch{orbits: NewOrbits(degree), generators: generators, budget: budget}
	s.moving, s.factorsAt = make([][]int32, degree), make([][]*Factor, degree)
	var seeds []Perm
	for i, g := range generators {
		for _, m := range g {
			s.moving[m.From] = append(s.moving[m.From], int32(i))
		}
		if g.IsInvolution() {
			seeds = append(seeds, g)
		}
	}
	// A product of swaps moves more points than they do, and by its turn it
	// joins no orbits.
	slices.SortStableFunc(seeds, func(a, b Perm) int { return cmp.Compare(len(a), len(b)) })
	for len(seeds) > 0 {
		alike := 1
		for alike < len(seeds) && alike < mostWaiting && len(seeds[alike]) == len(seeds[0]) {
			alike++
		}
		for s.waiting, seeds = slices.Clone(seeds[:alike]), seeds[alike:]; len(s.waiting) > 0 && !budget.Exhausted(); {
			swap := s.waiting[0]
			if s.waiting = s.waiting[1:]; s.orbits.Merges(swap) {
				s.grow(s.place(swap))
			}
		}
	}
	return slices.DeleteFunc(s.factors, func(f *Factor) bool { return f.star == nil })
}

// mostWaiting limits the seeds that each new factor is offered.
const mostWaiting = 256

type factorSearch struct {
	generators []Perm
	// moving lists, for each point, the generators that move it.
	moving  [][]int32
	factors []*Factor
	// factorsAt lists the same of the factors.
	factorsAt [][]*Factor
	// orbits are those of the factors so far. A swap that joins none is of no
	// use, which keeps the number of swaps that are examined linear.
	orbits *Orbits
	// waiting has conjugate swaps that belong to no factor yet.
	waiting []Perm
	budget  *Budget
}

// place adds a swap to a factor that it extends, or else to a new one.
func (s *factorSearch) place(swap Perm) *Factor {
	for _, f := range s.factorsMeeting(swap) {
		if f.extend(swap, s.budget) {
			s.noteLast(f)
			return f
		}
	}
	f := &Factor{star: []Perm{swap}}
	s.factors = append(s.factors, f)
	s.noteLast(f)
	return f
}

// factorsMeeting returns those that move a point of swaps, and whose swaps move
// as many points.
func (s *factorSearch) factorsMeeting(swaps ...Perm) (meeting []*Factor) {
	for _, swap := range swaps {
		s.budget.Spend(len(swap))
		for _, m := range swap {
			for _, f := range s.factorsAt[m.From] {
				if len(f.star) > 0 && len(f.star[0]) == len(swap) && !slices.Contains(meeting, f) {
					meeting = append(meeting, f)
				}
			}
		}
	}
	return meeting
}

// absorb moves to f the items of each factor that shares one with it. Their
// swaps join no more orbits, so they would not be offered.
func (s *factorSearch) absorb(f *Factor) {
	for _, other := range s.factorsMeeting(f.star...) {
		before := len(f.star)
		for pass := 0; pass < 2 && other != f; pass++ {
			for _, swap := range other.star {
				if !s.budget.Exhausted() && f.extend(swap, s.budget) {
					s.noteLast(f)
				}
			}
		}
		if len(f.star) > before {
			other.star = nil
		}
	}
}

// noteLast records the newest swap of f.
func (s *factorSearch) noteLast(f *Factor) {
	swap := f.star[len(f.star)-1]
	s.orbits.Add(swap)
	for _, m := range swap {
		if !slices.Contains(s.factorsAt[m.From], f) {
			s.factorsAt[m.From] = append(s.factorsAt[m.From], f)
		}
	}
}

// grow adds items to f, starting from its newest, until there are no more.
func (s *factorSearch) grow(f *Factor) {
	apart := s.waiting
	offer := func(swap Perm) {
		if s.budget.Exhausted() || !s.orbits.Merges(swap) {
			return
		}
		if f.extend(swap, s.budget) {
			s.noteLast(f)
		} else {
			apart = append(apart, swap)
		}
	}
	for next := len(f.star) - 1; next < len(f.star); {
		for ; next < len(f.star); next++ {
			for _, g := range s.generatorsMeeting(f.star[next]) {
				if !s.budget.Exhausted() && disturbs(s.generators[g], f.star[next], s.budget) {
					s.budget.Spend(2 * imageWork * len(f.star[next]))
					offer(f.star[next].Conjugate(s.generators[g]))
				}
			}
		}
		// A swap of two new items may share one with the factor by now.
		again := apart
		apart = nil
		for _, swap := range again {
			offer(swap)
		}
		s.absorb(f)
	}
	s.waiting = apart
}

func (s *factorSearch) generatorsMeeting(p Perm) []int32 {
	var meeting []int32
	for _, m := range p {
		meeting = append(meeting, s.moving[m.From]...)
	}
	s.budget.Spend(len(meeting))
	slices.Sort(meeting)
	return slices.Compact(meeting)
}
