package jump

// Greedy moves stay near the solution that they start from. Simulated annealing (Kirkpatrick,
// Gelatt and Vecchi, 1983) sweeps over the variables of the cost instead, and takes a random
// move if the temperature allows the harm that it does. It may pass through violations. Their
// price rises after each sweep that ends with some, and falls after each that does not.

import (
	"context"
	"math"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// Annealing is an arm of the portfolio, for when there is a solution.
type Annealing struct {
	*Search
	// It cools in cycles, each longer than the last. sweep counts those of this one, up to sweeps.
	sweep, sweeps int
	price         float64
	// overtaken says that another method has found a better solution, which the next cycle starts from.
	overtaken bool
}

// Anneal makes a search that has not started anneal instead.
func Anneal(s *Search) *Annealing { return &Annealing{Search: s} }

// Turn sweeps for about the given ticks. It returns -1 ticks if the cost depends on nothing.
func (a *Annealing) Turn(ctx context.Context, ticks int64) (used int64, improved bool) {
	tuning, best := &a.pool.Tuning, a.pool.Incumbent()
	if best == nil {
		return ticks, false // only a subsolver has a solution
	}
	if a.state == nil {
		a.start()
	}
	if len(a.costly) == 0 {
		return -1, false
	}
	a.overtaken, a.best = a.overtaken || best != a.best, best
	for a.fade(); a.ticks < ticks && ctx.Err() == nil; {
		if a.next == 0 {
			a.beginSweep()
		}
		temperature := tuning.Hottest * math.Pow(tuning.Coldest/tuning.Hottest, float64(a.sweep)/float64(a.sweeps))
		for ; a.next < len(a.costly) && a.ticks < ticks; a.next++ {
			if a.shake(a.costly[a.next], temperature) {
				a.keep()
				a.observe()
			}
		}
		a.next %= len(a.costly)
	}
	return a.endTurn()
}

func (a *Annealing) beginSweep() {
	const firstSweeps, priceStep, leastPrice, mostPrice = 200, 1.02, 0.5, 100
	const weightStep, fadeEvery, fading = 0.15, 64, 0.8
	if a.sweep++; a.sweep > a.sweeps {
		if a.overtaken {
			a.overtaken, a.price = false, 2
			a.reset(a.best.Values)
		}
		a.sweep, a.sweeps = 1, max(firstSweeps, a.sweeps*3/2)
	}
	if len(a.violated) > 0 {
		a.price = min(a.price*priceStep, mostPrice)
	} else {
		a.price = max(a.price/priceStep, leastPrice)
	}
	a.raiseWeights(weightStep)
	if a.sweep%fadeEvery != 0 {
		return
	}
	a.ticks += int64(len(a.constraints))
	for i := range a.constraints {
		if c := &a.constraints[i]; c.weight > 1 {
			c.weight = max(1, 0.99+(c.weight-1)*fading)
			a.rescore(c)
		}
	}
}

// shake plays a random move of v, unless it does too much harm, and reports whether it did.
func (a *Annealing) shake(v model.Var, temperature float64) bool {
	const never = 12 // temperatures of harm, beyond which no random number is drawn
	x := &a.variables[v]
	a.step++
	a.ticks += 2
	if x.scored {
		harm := a.price*x.score + a.costUnit*x.cost*float64(1-2*a.values[v])
		if harm > never*temperature || harm > temperature*a.random.ExpFloat64() {
			return false
		}
		a.play(move{v: v, partner: nobody, value: 1 - a.values[v]})
		return true
	}
	a.ticks += 4
	m, allowed := move{v: v, value: a.otherValue(v)}, temperature*a.random.ExpFloat64()
	m.partner = a.holder(v, m.value)
	if m.value == a.values[v] || len(a.violated) == 0 && m.partner == nobody && a.costUnit*x.cost*float64(m.value-a.values[v]) > allowed {
		return false
	}
	before := a.Cost.Value(a.values)
	if a.price*a.play(m)+a.costUnit*float64(arith.SatAdd(a.Cost.Value(a.values), -before)) > allowed {
		a.undo()
		return false
	}
	return true
}

// otherValue draws from a narrow domain evenly, and from a wide one at a distance of any size.
func (a *Annealing) otherValue(v model.Var) int64 {
	const narrow = 64
	domain := a.Model.Variables[v].Domain
	width := domain.Max() - domain.Min()
	if width <= 0 || width > narrow {
		return a.distantValue(v)
	}
	value := domain.Min() + a.random.Int64N(width)
	if value >= a.values[v] {
		value++
	}
	return nearest(domain, value)
}
