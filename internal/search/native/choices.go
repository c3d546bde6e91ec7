package native

// The variable and value choices of a fixed search, as MiniZinc's annotations define them.

import (
	"math"
	"slices"
	"sort"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/model"
)

// degrees counts the constraints of each variable and, for dom/wdeg (Boussemart, Hemery,
// Lecoutre and Sais, ECAI 2004), the conflicts that it has taken part in.
type degrees struct {
	static, weighted []int64
	ownerOf          func(cnf.Lit) (model.Var, bool)
	// counted is the conflict that each variable was last counted in.
	counted   []int64
	conflicts int64
}

func (b *Brancher) countDegrees() {
	variables := len(b.domains)
	b.degrees = &degrees{static: make([]int64, variables), counted: make([]int64, variables), ownerOf: b.solver.Kernel.Owners()}
	for v, uses := range b.solver.Shape().Uses {
		b.static[v] = int64(len(uses))
	}
	b.weighted = slices.Clone(b.static)
}

// observe takes the literals that the analysis of a conflict has met.
func (b *Brancher) observe(lits []cnf.Lit) {
	b.conflicts++
	for _, l := range lits {
		if v, owned := b.ownerOf(l); owned && b.counted[v] != b.conflicts {
			b.counted[v] = b.conflicts
			b.weighted[v]++
		}
	}
}

// pick chooses among terms, of which the first is not fixed.
func (b *Brancher) pick(terms []model.Term, how model.Pick) model.Term {
	if how == model.InputOrder {
		return terms[0]
	}
	b.solver.SAT.Charge(2 * len(terms))
	var best model.Term
	var least int64
	for _, t := range terms {
		if t.IsConst() {
			continue
		}
		if lo, hi := b.domains[t.Var].Bounds(); lo < hi {
			if rank := b.rank(t, how, lo, hi); best.IsConst() || rank < least {
				best, least = t, rank
			}
		}
	}
	return best
}

// rank is lowest for the term to pick.
func (b *Brancher) rank(t model.Term, how model.Pick, lo, hi int64) int64 {
	d := b.domains[t.Var]
	first, last := t.Scale*lo+t.Offset, t.Scale*hi+t.Offset
	switch how {
	case model.FewestValues:
		return d.Size()
	case model.MostValues:
		return -d.Size()
	case model.SmallestMinimum:
		return min(first, last)
	case model.LargestMaximum:
		return -max(first, last)
	case model.MostConstraints:
		return -b.static[t.Var]
	case model.MostConstrained:
		return min(d.Size(), math.MaxInt32)<<32 - b.static[t.Var]
	case model.DomainOverWeightedDegree:
		// The bits of positive floats are in the order of their values.
		return int64(math.Float64bits(float64(d.Size()) / float64(b.weighted[t.Var])))
	case model.MostRegret:
		return arith.SatMul(t.Scale, nthOf(d, t, 0)-nthOf(d, t, 1))
	default:
		return b.solver.Random.Int64()
	}
}

// nthOf returns the variable's value for which t has its value of this rank.
func nthOf(d integer.Domain, t model.Term, rank int64) int64 {
	if t.Scale < 0 {
		rank = d.Size() - 1 - rank
	}
	return d.Nth(rank)
}

func (b *Brancher) split(t model.Term, how model.Split) (cnf.Lit, bool) {
	d := b.domains[t.Var]
	lo, hi := d.Bounds()
	// A view with a negative scale turns its variable's values around.
	rising, value := t.Scale > 0, lo
	switch how {
	case model.TryLowerHalf, model.TryUpperHalf:
		return d.Half((how == model.TryLowerHalf) == rising)
	case model.TryRandomHalf:
		return d.Half(b.solver.Random.IntN(2) == 0)
	case model.TryMin, model.AvoidMin, model.TryMax, model.AvoidMax:
		if (how == model.TryMin || how == model.AvoidMin) != rising {
			value = hi
		}
	case model.TryMedian, model.AvoidMedian:
		value = nthOf(d, t, (d.Size()-1)/2)
	case model.TryRandom, model.AvoidRandom:
		value = d.Nth(b.solver.Random.Int64N(d.Size()))
	case model.TryMiddle:
		value = middle(d, t, lo, hi)
	}
	if how == model.AvoidMin || how == model.AvoidMax || how == model.AvoidMedian || how == model.AvoidRandom {
		l, open := d.Toward(value)
		return l.Not(), open
	}
	return b.approach(t.Var, value)
}

// middle returns the value nearest to the mean of the bounds, and of two the one at which t is less.
func middle(d integer.Domain, t model.Term, lo, hi int64) int64 {
	rank := int64(sort.Search(int(d.Size()), func(rank int) bool {
		v := d.Nth(int64(rank))
		return integer.Distance(lo, v) >= integer.Distance(v, hi)
	}))
	below, above := d.Nth(rank-1), d.Nth(rank)
	if under, over := integer.Distance(below, hi), integer.Distance(lo, above); under < over || under == over && t.Scale > 0 {
		return below
	}
	return above
}
