// Package jump is local search on violated constraints. It keeps a full assignment,
// and moves one variable of a violated constraint to the value that lowers the weighted
// violation most. Where no move does, the violated constraints gain weight. A cost that
// does not beat the incumbent's is one more violation.
//
// Luteberget and Sartor, "Feasibility Jump: an LP-free Lagrangian MIP heuristic" (2023);
// Davies, Didier and Perron, "ViolationLS: constraint-based local search in CP-SAT" (2024).
package jump

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/internal/search/structure"
	"github.com/waggle-solver/waggle/model"
)

// Search is an arm of the portfolio. It needs no solver, only the reduced model.
type Search struct {
	*state
	pool   *pool.Pool
	shape  func() *structure.Structure
	random *rand.Rand
	// accept takes a solution, and reports whether it was wanted.
	accept func(*pool.Solution) bool
	// best is what the cost has to beat: the incumbent when last seen or, if this turn has improved on that, its own.
	best                 *pool.Solution
	improved             bool
	costUnit, costWeight float64
	// costly are the searched variables that the cost depends on, which are tried in rotation from next.
	costly []model.Var
	next   int
	// rivalry is 1 when the search has just been at a solution of its own that is about as
	// good as the incumbent, and fades with each turn. lookedAt is the step of the last such look.
	rivalry  float64
	lookedAt int64
	// fewest is the fewest violated constraints so far.
	fewest int
	// A variable may not move again before the step tabu[v].
	step int64
	tabu []int64
}

// move sets a variable, and perhaps gives its old value to a partner.
type move struct {
	v, partner model.Var
	value      int64
	delta      float64
}

// New returns a search that builds nothing before its first turn.
func New(p *pool.Pool, shape func() *structure.Structure, random *rand.Rand, accept func(*pool.Solution) bool) *Search {
	return &Search{pool: p, shape: shape, random: random, accept: accept, fewest: math.MaxInt}
}

func (s *Search) start() {
	s.state = newState(withSumsForCounts(s.shape()))
	s.tabu, s.costUnit, s.costWeight = make([]int64, len(s.values)), 1/float64(max(arith.Abs(s.Cost.Scale), 1)), 1
	if sum, isSum := s.CostSum(); isSum {
		var magnitude float64
		for _, t := range sum.Terms {
			magnitude += float64(arith.Abs(t.Scale))
		}
		s.costUnit = float64(sum.Divisor) * float64(len(sum.Terms)) / magnitude
	}
	if !s.Cost.IsConst() {
		s.costly = s.inputs(s.Cost.Var)
		s.random.Shuffle(len(s.costly), func(i, j int) { s.costly[i], s.costly[j] = s.costly[j], s.costly[i] })
	}
	s.reset(nil)
}

// Turn searches for about the given ticks. It succeeds with a solution or, while there
// is none, by halving the violated constraints.
func (s *Search) Turn(ctx context.Context, ticks int64) (used int64, succeeded bool) {
	if s.state == nil {
		s.start()
	}
	if best := s.pool.Incumbent(); best != s.best {
		s.best, s.costWeight = best, 1
		s.reset(best.Values)
	}
	fewest := s.fewest
	for s.fade(); s.ticks < ticks && ctx.Err() == nil; {
		s.fewest = min(s.fewest, len(s.violated))
		if s.observe(); len(s.violated) == 0 && s.costViolation() == 0 {
			break
		}
		s.makeMove()
	}
	used, succeeded = s.endTurn()
	return used, succeeded || s.best == nil && s.fewest <= fewest/2
}

// endTurn gives the pool the turn's best solution. Each is restored, checked and printed,
// which costs far more than the moves between two of them.
func (s *Search) endTurn() (used int64, accepted bool) {
	if s.improved {
		s.ticks += int64(len(s.values) + len(s.constraints))
		accepted = s.accept(s.pool.SolutionOf(s.pool.Encoding, s.best.Values, nil))
		s.best, s.improved = s.pool.Incumbent(), false
	}
	used, s.ticks = s.ticks, 0
	return used, accepted
}

// Rivalry says, from 0 to 1, how lately the search has matched the other methods.
func (s *Search) Rivalry() float64 { return s.rivalry }

func (s *Search) fade() { s.rivalry *= 0.9 }

// observe takes note of a solution that is better than the best, or rivals it.
func (s *Search) observe() {
	const nearCost, nearShare = 2, 10 // in mean coefficients; one in so many variables
	switch {
	case len(s.violated) > 0:
	case s.costViolation() == 0:
		s.ticks += int64(len(s.values) / 4)
		s.best, s.improved = &pool.Solution{Values: slices.Clone(s.values[:len(s.shape().Model.Variables)]), Cost: s.Cost.Value(s.values)}, true
	case s.rivalry < 1 && s.costViolation() <= nearCost && s.step > s.lookedAt+int64(len(s.costly)):
		s.lookedAt = s.step
		if nearShare*len(lists.Filter(s.costly, func(v model.Var) bool { return int(v) < len(s.best.Values) && s.values[v] != s.best.Values[v] })) > len(s.costly) {
			s.rivalry = 1
		}
	}
}

// costExcess is how far the cost is above what would beat the incumbent.
func (s *Search) costExcess() float64 {
	if s.best == nil || !s.pool.Optimising() {
		return -math.MaxInt64
	}
	return float64(arith.SatAdd(s.Cost.Value(s.values), 1-s.best.Cost))
}

func (s *Search) costViolation() float64 { return positive(s.costExcess()) * s.costUnit }

// consider keeps the better move, and of two equal ones that of the variable that moved longer ago.
func (s *Search) consider(best *move, m move) {
	if m.delta < best.delta || m.delta == best.delta && s.tabu[m.v] < s.tabu[best.v] {
		*best = m
	}
}

// makeMove makes the best of a sample of the moves that bear on one violation.
func (s *Search) makeMove() {
	s.step++
	s.ticks += 10
	pick := s.random.IntN(len(s.violated) + int(count(s.costViolation() > 0)))
	best, samples := move{v: nobody, delta: math.Inf(1)}, s.pool.Tuning.JumpSamples
	if pick == len(s.violated) {
		s.repairCost(&best)
	} else {
		i := s.violated[pick]
		scope := s.Scopes[i]
		for n := range min(samples, 2*len(scope)) {
			if len(scope) > samples {
				n = s.random.IntN(len(scope))
			}
			if v := scope[n%len(scope)]; n < len(scope) || s.variables[v].sources != nil {
				s.try(&best, s.input(v), i)
			}
		}
	}
	if best.delta >= 0 {
		s.raiseWeights(1)
		s.costWeight += count(len(s.violated) == 0)
	}
	if best.v != nobody {
		s.play(best)
		s.keep()
		s.tabu[best.v] = s.step + 2 + s.random.Int64N(s.pool.Tuning.JumpTenure)
	}
}

// repairCost tries a stretch of the variables that the cost depends on.
func (s *Search) repairCost(best *move) {
	excess, unit, limit := s.costExcess(), s.costWeight*s.costUnit, s.ticks+s.pool.Tuning.JumpTicks
	if len(s.costly) > 0 {
		s.next = s.random.IntN(len(s.costly))
	}
	for n := 0; n < len(s.costly) && (n < s.pool.Tuning.JumpSamples || s.ticks < limit); n++ {
		if s.next++; s.next == len(s.costly) {
			s.next = 0
		}
		v := s.costly[s.next]
		x := &s.variables[v]
		if !x.scored {
			s.try(best, v, -1)
			continue
		}
		s.ticks += int64(n & 1)
		// Only a flip that moves the cost the right way can repair it.
		if change := x.cost * float64(1-2*s.values[v]); change < 0 && s.tabu[v] <= s.step {
			s.consider(best, move{v, nobody, 1 - s.values[v], x.score + unit*(positive(excess+change)-excess)})
		}
	}
}

// input returns a searched variable that v depends on, or else one that nothing can move.
func (s *Search) input(v model.Var) model.Var {
	for sources := s.variables[v].sources; sources != nil; sources = s.variables[v].sources {
		scope := s.Scopes[sources[s.random.IntN(len(sources))]]
		if s.ticks++; len(scope) == 1 {
			break
		}
		at := s.random.IntN(len(scope) - 1)
		if scope[at] == v {
			at = len(scope) - 1
		}
		v = scope[at]
	}
	return v
}

// try evaluates some values of v: all of a small domain, or else the one that repairs a
// violated sum, and a few at distances of every size.
func (s *Search) try(best *move, v model.Var, violated int32) {
	const smallDomain, distances = 8, 4
	if s.ticks++; s.tabu[v] > s.step || s.variables[v].sources != nil {
		return
	}
	if x := &s.variables[v]; x.scored {
		excess, change := s.costExcess(), x.cost*float64(1-2*s.values[v])
		s.consider(best, move{v, nobody, 1 - s.values[v], x.score + s.costWeight*s.costUnit*(positive(excess+change)-positive(excess))})
		return
	}
	domain := s.Model.Variables[v].Domain
	if domain.Size() <= smallDomain {
		for value := range domain.Values() {
			if violated >= 0 || s.variables[v].cost*float64(value-s.values[v]) <= 0 {
				s.evaluate(best, v, value)
			}
		}
		return
	}
	for _, o := range s.variables[v].occurrences {
		if o.constraint == violated && o.scale != 0 {
			steps := arith.CeilDiv(s.constraints[violated].total, arith.Abs(o.scale)) * (o.scale / arith.Abs(o.scale))
			s.evaluate(best, v, nearest(domain, arith.SatAdd(s.values[v], -steps)))
		}
	}
	for range distances {
		s.evaluate(best, v, s.distantValue(v))
	}
}

// distantValue draws a value of v at a distance whose logarithm is uniform.
func (s *Search) distantValue(v model.Var) int64 {
	domain := s.Model.Variables[v].Domain
	distance := 1 + s.random.Int64N(1<<s.random.IntN(min(bits.Len64(uint64(domain.Max()-domain.Min())), 61)+1))
	return nearest(domain, arith.SatAdd(s.values[v], distance*(2*s.random.Int64N(2)-1)))
}

// evaluate tries v = value alone, and as a swap with a variable that must differ from it.
func (s *Search) evaluate(best *move, v model.Var, value int64) {
	if value == s.values[v] {
		return
	}
	for m := (move{v: v, partner: nobody, value: value}); ; {
		before := s.costViolation()
		m.delta = s.play(m) + s.costWeight*(s.costViolation()-before)
		s.undo()
		s.consider(best, m)
		if m.partner != nobody {
			return
		}
		if m.partner = s.holder(v, value); m.partner == nobody {
			return
		}
	}
}

// holder returns a searched variable that has the value, could have v's, and shares an
// allDiff with v.
func (s *Search) holder(v model.Var, value int64) model.Var {
	for _, i := range s.variables[v].allDiffs {
		s.ticks += int64(len(s.Scopes[i]) / 2)
		for _, other := range s.Scopes[i] {
			if s.values[other] == value && s.variables[other].sources == nil && s.Model.Variables[other].Domain.Contains(s.values[v]) {
				return other
			}
		}
	}
	return nobody
}

func (s *Search) play(m move) (delta float64) {
	if m.partner != nobody {
		s.set(m.partner, s.values[m.v])
	}
	s.set(m.v, m.value)
	return s.settle()
}
