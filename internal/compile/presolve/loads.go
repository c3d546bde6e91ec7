package presolve

import (
	"math"
	"math/bits"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/unionfind"
	"github.com/waggle-solver/waggle/model"
)

// If every item must go into some bin, the bins together carry at least the
// items' total. What the capacities have beyond that is all the room that any
// one bin can leave empty, so a tight packing must fill each bin nearly full
// (Shaw, CP 2004). No single constraint shows this, and a search that does not
// know it finds out only in the last bin.
//
// Here a bin is an inequality on Booleans, and an item is any set of their
// literals of which one must hold.

type bin struct {
	id constraintID
	// capacity is the room above the least value of the sum.
	capacity int64
	// slack is the capacity less some items. Only its sum over linked bins means anything.
	slack int64
}

// placement is what a literal adds to which bin.
type placement struct {
	bin    int32
	weight int64
}

// packing is a set of bins with no literal in common. A model with several
// resources has one for each.
type packing struct {
	bins   []bin
	places map[model.Term]placement
	// linked joins the bins that share an item.
	linked unionfind.Sets[int32]
}

// boundLoads expects every constraint to have been visited.
func (p *presolver) boundLoads() {
	const mostPackings = 8
	var packings []packing
	usedIn := make([][2]uint8, len(p.vars))
	used := func(t model.Term) *uint8 { return &usedIn[t.Var][up.of(t)] }
	// Below this, all the weights of a model add up without overflow.
	tooHeavy := func(t model.Term) bool { return arith.Abs(t.Scale) > 1<<30 }
	for id := range constraintID(len(p.constraints)) {
		c := &p.constraints[id]
		if c.Op != model.Sum || c.Rel != model.Leq || !p.holdsOnBooleans(id) || slices.ContainsFunc(c.Args[0].Terms, tooHeavy) {
			continue
		}
		var taken uint8
		for _, t := range c.Args[0].Terms {
			taken |= *used(t)
		}
		free := bits.TrailingZeros8(^taken)
		if free == mostPackings {
			continue
		}
		if free == len(packings) {
			packings = append(packings, packing{places: map[model.Term]placement{}})
		}
		packings[free].add(id, c)
		for _, t := range c.Args[0].Terms {
			*used(t) |= 1 << free
		}
	}
	if packings = slices.DeleteFunc(packings, func(pack packing) bool { return len(pack.bins) < 2 }); len(packings) == 0 {
		return
	}
	items := p.items()
	for _, pack := range packings {
		pack.load(items)
		p.fillBins(&pack)
	}
}

func (p *presolver) holdsOnBooleans(id constraintID) bool {
	c := &p.constraints[id]
	return !p.states[id].dead && c.Mode == model.Hold &&
		!slices.ContainsFunc(c.Args[0].Terms, func(t model.Term) bool { return t.IsConst() || !p.vars[t.Var].isBool() })
}

// items returns sets of literals of which one must hold: clauses, exactly-ones,
// and the literals for all the values of an integer.
func (p *presolver) items() (items [][]model.Term) {
	byValue, sizes := map[model.Var]map[int64]model.Term{}, map[model.Var]int64{}
	for id := range constraintID(len(p.constraints)) {
		switch c := &p.constraints[id]; {
		case c.Op == model.Or && p.holdsOnBooleans(id):
			items = append(items, c.Args[0].Terms)
		case isEquation(c) && p.holdsOnBooleans(id):
			items = append(items, sidesThatMustMove(c)...)
		case c.Op == model.Sum && c.Rel == model.Eq && c.Mode == model.Reified && len(c.Args[0].Terms) == 1 && !p.states[id].dead:
			x, value := c.Args[0].Term(), c.Args[1].Term().Offset
			if !isUnitOn(x, x.Var) || !p.contains(x, value) {
				continue
			}
			if byValue[x.Var] == nil {
				byValue[x.Var], sizes[x.Var] = map[int64]model.Term{}, p.vars[x.Var].domain.Size()
			}
			literals := byValue[x.Var]
			literals[value*x.Scale] = c.Control
			if int64(len(literals)) == sizes[x.Var] {
				var item []model.Term
				for value := range p.vars[x.Var].domain.Values() {
					item = append(item, literals[value])
				}
				items = append(items, item)
			}
		}
	}
	return items
}

// sidesThatMustMove returns the literals that raise the sum of an equation if it
// cannot stay at its least, and those that lower it if not at its greatest.
func sidesThatMustMove(equation *model.Constraint) (sides [][]model.Term) {
	var least, greatest int64
	var raise, lower []model.Term
	for _, t := range equation.Args[0].Terms {
		least, greatest = least+min(t.Scale, 0), greatest+max(t.Scale, 0)
		raise, lower = append(raise, raising(t)), append(lower, raising(t).Not())
	}
	k := equation.Args[1].Term().Offset
	if k > least {
		sides = append(sides, raise)
	}
	if k < greatest {
		sides = append(sides, lower)
	}
	return sides
}

func (pack *packing) add(id constraintID, c *model.Constraint) {
	b := bin{id: id, capacity: c.Args[1].Term().Offset}
	for _, t := range c.Args[0].Terms {
		pack.places[raising(t)] = placement{int32(len(pack.bins)), arith.Abs(t.Scale)}
		b.capacity += max(-t.Scale, 0)
	}
	b.slack = b.capacity
	pack.bins = append(pack.bins, b)
}

// load takes each item's least weight from the slack of its bins. A literal
// counts for one item at most.
func (pack *packing) load(items [][]model.Term) {
	pack.linked = unionfind.New[int32](len(pack.bins))
	for _, item := range items {
		pack.loadItem(item)
	}
	// An item with two bins has become a Boolean and its negation.
	for l := range pack.places {
		pack.loadItem([]model.Term{l, l.Not()})
	}
}

func (pack *packing) loadItem(item []model.Term) {
	weight := int64(math.MaxInt64)
	for _, l := range item {
		if weight = min(weight, pack.places[l].weight); weight == 0 {
			return
		}
	}
	first := pack.places[item[0]].bin
	for _, l := range item {
		if place, open := pack.places[l]; open {
			pack.linked.Join(first, place.bin)
			delete(pack.places, l)
		}
	}
	pack.bins[first].slack -= weight
}

// fillBins bounds from below each bin that must be over half full.
func (p *presolver) fillBins(pack *packing) {
	slacks := make([]int64, len(pack.bins))
	for i, b := range pack.bins {
		slacks[pack.linked.Root(int32(i))] += b.slack
	}
	for i, b := range pack.bins {
		slack := slacks[pack.linked.Root(int32(i))]
		if slack > (b.capacity-1)/2 {
			continue
		}
		c := p.constraints[b.id]
		p.statement = c.Statement
		p.fire(leastLoad)
		switch k := c.Args[1].Term(); {
		case slack < 0:
			p.fail()
		case slack == 0:
			p.states[b.id].dead = true
			p.sum(always, c.Args[0].Terms, model.Eq, k)
		default:
			p.sum(always, c.Args[0].Terms, model.Geq, k.Plus(-slack))
		}
	}
}
