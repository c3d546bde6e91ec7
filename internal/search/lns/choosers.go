package lns

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/structure"
	"github.com/waggle-solver/waggle/model"
)

// A neighbourhood frees some variables of a solution. Those that can only
// improve together have to be freed together, and each chooser here is one
// guess at which they are.

// selection is a set of freed variables, drawn from a pool.
type selection struct {
	*structure.Structure
	random *rand.Rand
	// values is the base solution.
	values []int64
	pool   []model.Var
	inPool []bool
	free   []bool
	// wanted counts the variables of the pool still to be freed.
	wanted int
}

func newSelection(o *native.Optimiser) selection {
	return selection{Structure: o.Structure, random: o.Random, inPool: make([]bool, len(o.Uses)), free: make([]bool, len(o.Uses))}
}

// chooser frees variables until no more are wanted.
type chooser func(*selection)

func (s *selection) reset(pool []model.Var, values []int64, wanted int) {
	clear(s.free)
	clear(s.inPool)
	for _, v := range pool {
		s.inPool[v] = true
	}
	s.pool, s.values, s.wanted = pool, values, min(wanted, len(pool))
}

func (s *selection) release(v model.Var) {
	if s.inPool[v] && !s.free[v] && s.wanted > 0 {
		s.free[v] = true
		s.wanted--
	}
}

func (s *selection) anyOf(vars []model.Var) model.Var { return vars[s.random.IntN(len(vars))] }

func shuffled[T any](random *rand.Rand, items []T) []T {
	items = slices.Clone(items)
	random.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

func chooseAtRandom(s *selection) {
	for _, v := range shuffled(s.random, s.pool) {
		s.release(v)
	}
}

// releaseRuns frees one, two or three stretches of vars.
func (s *selection) releaseRuns(vars []model.Var) {
	for runs := 1 + s.random.IntN(3); runs > 0; runs-- {
		length := min(s.wanted/runs, len(vars))
		// A run may hang over either end, or the ends would seldom be free.
		start := min(max(s.random.IntN(len(vars))-length/2, 0), len(vars)-length)
		for _, v := range vars[start : start+length] {
			s.release(v)
		}
	}
}

// chooseAdjacent frees variables that were declared together: rows of a
// matrix, or stretches of a sequence.
func chooseAdjacent(s *selection) { s.releaseRuns(s.pool) }

// chooseByValue frees variables whose values are close: a window of time, or
// the contents of neighbouring bins.
func chooseByValue(s *selection) {
	sorted := shuffled(s.random, s.pool)
	slices.SortStableFunc(sorted, func(a, b model.Var) int { return cmp.Compare(s.values[a], s.values[b]) })
	s.releaseRuns(sorted)
}

// chooseSameValue frees all the variables that have one of some values: the
// contents of any few bins.
func chooseSameValue(s *selection) {
	holders := make(map[int64][]model.Var)
	order := shuffled(s.random, s.pool)
	for _, v := range order {
		holders[s.values[v]] = append(holders[s.values[v]], v)
	}
	for _, v := range order {
		for _, holder := range holders[s.values[v]] {
			s.release(holder)
		}
		delete(holders, s.values[v])
	}
}

// chooseConnected frees variables that are close in the constraint graph.
func chooseConnected(s *selection) { s.spread(nil) }

// chooseCostly frees variables around terms of the objective that are above
// their least value.
func chooseCostly(terms []model.Term) chooser {
	return func(s *selection) {
		var seeds []model.Var
		for _, t := range terms {
			if least, _ := s.Model.Bounds(t); t.Value(s.values) > least {
				seeds = append(seeds, t.Var)
			}
		}
		s.spread(shuffled(s.random, seeds))
	}
}

// spread searches the constraint graph breadth first, from a few seeds and then
// from any. A wide constraint would put everything close to everything, so each
// call picks a width above which it does not cross.
func (s *selection) spread(seeds []model.Var) {
	widest := 4 << s.random.IntN(6)
	reached, crossed := make([]bool, len(s.Uses)), make([]bool, len(s.Scopes))
	seeds = append(seeds, shuffled(s.random, s.pool)...)
	var queue []model.Var
	reach := func(v model.Var) {
		if !reached[v] && !s.IsCost(v) {
			reached[v] = true
			queue = append(queue, v)
			s.release(v)
		}
	}
	for batch := range slices.Chunk(seeds, 1+s.random.IntN(3)) {
		for _, seed := range batch {
			reach(seed)
		}
		for ; len(queue) > 0 && s.wanted > 0; queue = queue[1:] {
			for _, c := range shuffled(s.random, s.Uses[queue[0]]) {
				if !crossed[c] && len(s.Scopes[c]) <= widest {
					crossed[c] = true
					for _, v := range shuffled(s.random, s.Scopes[c]) {
						reach(v)
					}
				}
			}
		}
	}
}

// chooseAlongTour frees stretches of the tour of a circuit constraint.
func chooseAlongTour(circuits [][]model.Term) chooser {
	return func(s *selection) {
		successors := circuits[s.random.IntN(len(circuits))]
		var tour []model.Var
		node := int64(0)
		for range successors {
			if next := successors[node]; !next.IsConst() {
				tour = append(tour, next.Var)
			}
			node = successors[node].Value(s.values)
		}
		if len(tour) > 0 {
			s.releaseRuns(tour)
		}
	}
}

// circuitsOf returns the successors of each circuit that must hold.
func circuitsOf(s *structure.Structure) (circuits [][]model.Term, vars []model.Var) {
	for i := range s.Model.Constraints {
		if c := &s.Model.Constraints[i]; c.Op == model.Circuit && c.Mode == model.Hold {
			circuits = append(circuits, c.Args[0].Terms)
			vars = append(vars, s.Scopes[i]...)
		}
	}
	slices.Sort(vars)
	return circuits, slices.Compact(vars)
}
