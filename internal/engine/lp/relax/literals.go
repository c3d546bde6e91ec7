package relax

// An integer's literals x ≥ v cut its domain into intervals, and its literals
// x = v pick values out of those. The rows that link them are the convex hull.

import (
	"maps"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
	"github.com/waggle-solver/waggle/model"
)

// mostValues is the most values that are given a literal each.
const mostValues = 1024

// integer is the columns of one variable. A literal for its least or greatest value is in atLeast.
type integer struct {
	variable        model.Var
	domain          model.Domain
	value           linear.View
	equals, atLeast map[int64]linear.View
}

func (b *builder) integer(v model.Var) *integer {
	if b.integers[v] == nil {
		d := b.m.Variables[v].Domain
		b.integers[v] = &integer{variable: v, domain: d, value: b.newColumn(Column{Var: v}, d.Min(), d.Max())}
	}
	return b.integers[v]
}

func (b *builder) view(t model.Term) linear.View {
	if t.IsConst() {
		return linear.Constant(t.Offset)
	}
	return linear.View{Column: b.integer(t.Var).value.Column, Scale: t.Scale, Offset: t.Offset}
}

func (b *builder) views(terms []model.Term) []linear.View {
	return lists.Map(terms, b.view)
}

// none is the offer of no existing literal.
func none() linear.View { return linear.View{} }

// atMost returns the literal for t ≤ k. If it has none yet, it takes the one offered.
func (b *builder) atMost(t model.Term, k int64, offer linear.View) linear.View {
	switch lo, hi := b.m.Bounds(t); {
	case k >= hi:
		return linear.Constant(1)
	case k < lo:
		return linear.Constant(0)
	case t.Scale < 0:
		x := b.integer(t.Var)
		return b.reaches(x, x.domain.Max()-int64(uint64(k-lo)/arith.Magnitude(t.Scale)), offer)
	default:
		x := b.integer(t.Var)
		return b.reaches(x, x.domain.Min()+int64(uint64(k-lo)/uint64(t.Scale))+1, offer.Not()).Not()
	}
}

// reaches returns the literal for x ≥ v, where v is above the least value and within the greatest.
func (b *builder) reaches(x *integer, v int64, offer linear.View) linear.View {
	if b.m.Variables[x.variable].Bool {
		return x.value
	}
	v = valueFrom(x.domain, v)
	l, known := x.atLeast[v]
	if !known {
		l = b.newLiteral(&x.atLeast, Column{Kind: AtLeast, Var: x.variable, Value: v}, offer)
		b.stands[sideOf(l)] = fact{side{x.value.Column, true}, v}
		b.stands[sideOf(l.Not())] = fact{side{x.value.Column, false}, v - 1}
	}
	return l
}

// equals returns the literal for t = k, like atMost.
func (b *builder) equals(t model.Term, k int64, offer linear.View) linear.View {
	lo, hi := b.m.Bounds(t)
	switch {
	case k < lo || k > hi:
		return linear.Constant(0)
	case k == lo:
		return b.atMost(t, k, offer)
	case k == hi:
		return b.atMost(t, k-1, offer.Not()).Not()
	}
	x, steps := b.integer(t.Var), int64(uint64(k-lo)/arith.Magnitude(t.Scale))
	v := x.domain.Min() + steps
	if t.Scale < 0 {
		v = x.domain.Max() - steps
	}
	if uint64(k-lo)%arith.Magnitude(t.Scale) != 0 || !x.domain.Contains(v) {
		return linear.Constant(0)
	}
	if l, known := x.equals[v]; known {
		return l
	}
	return b.newLiteral(&x.equals, Column{Kind: Equals, Var: t.Var, Value: v}, offer)
}

func (b *builder) newLiteral(known *map[int64]linear.View, c Column, offer linear.View) linear.View {
	if offer.Scale == 0 {
		offer = b.newColumn(c, 0, 1)
	}
	if *known == nil {
		*known = map[int64]linear.View{}
	}
	(*known)[c.Value] = offer
	return offer
}

// choice is a value of a term, with its literal.
type choice struct {
	value   int64
	literal linear.View
}

// choices returns every value of t.
func (b *builder) choices(t model.Term) (choices []choice) {
	if t.IsConst() {
		return []choice{{t.Offset, always()}}
	}
	for v := range b.m.Variables[t.Var].Domain.Values() {
		choices = append(choices, choice{t.Scale*v + t.Offset, b.equals(t.Var.Term(), v, none())})
	}
	return choices
}

// affordable reports whether there is room for a literal for each value of some terms.
func (b *builder) affordable(terms ...model.Term) bool {
	const termsPerLiteral = 4
	total := int64(0)
	for _, t := range terms {
		if !t.IsConst() {
			size := b.m.Variables[t.Var].Domain.Size()
			if total += size; size > mostValues {
				return false
			}
		}
	}
	return termsPerLiteral*total <= int64(b.room)
}

// valueFrom returns the least value that is v or more, of which there must be one.
func valueFrom(d model.Domain, v int64) int64 { return max(v, d[rangeFrom(d, v)].Lo) }

// valueUpTo returns the greatest value that is v or less, of which there must be one.
func valueUpTo(d model.Domain, v int64) int64 {
	i := rangeFrom(d, v)
	if i < len(d) && d[i].Lo <= v {
		return v
	}
	return d[i-1].Hi
}

// rangeFrom returns the index of the first range that ends at v or later.
func rangeFrom(d model.Domain, v int64) int {
	i, _ := slices.BinarySearchFunc(d, v, func(r model.Range, v int64) int {
		if r.Hi < v {
			return -1
		}
		return 1
	})
	return i
}

// link ties an integer to its literals.
func (b *builder) link(x *integer) {
	if len(x.equals)+len(x.atLeast) == 0 {
		return
	}
	base := x.domain.Min()
	starts := append([]int64{base}, slices.Sorted(maps.Keys(x.atLeast))...)
	picked := slices.Sorted(maps.Keys(x.equals))
	least, most, exact := new(linear.Sum).Plus(base), new(linear.Sum).Plus(base), true
	for i, lo := range starts {
		// rest is 1 if x is in this interval, at a value without a literal.
		rest, hi := sumOf(always()), x.domain.Max()
		if i > 0 {
			rest = sumOf(x.atLeast[lo])
		}
		if i+1 < len(starts) {
			rest.Add(-1, x.atLeast[starts[i+1]])
			hi = valueUpTo(x.domain, starts[i+1]-1)
		}
		for ; len(picked) > 0 && picked[0] <= hi; picked = picked[1:] {
			l := x.equals[picked[0]]
			rest.Add(-1, l)
			least.Add(least.Total(picked[0], -base), l)
			most.Add(most.Total(picked[0], -base), l)
		}
		if lo, hi = x.unpicked(lo, hi); lo > hi {
			b.add(rest.Zero())
			continue
		}
		least.AddSum(least.Total(lo, -base), rest)
		most.AddSum(most.Total(hi, -base), rest)
		exact = exact && lo == hi
		b.add(negated(rest).NotPositive())
	}
	if exact {
		b.define(x.value, least)
	} else {
		b.add(least.Add(-1, x.value).NotPositive())
		b.add(negated(most).Add(1, x.value).NotPositive())
	}
}

// unpicked narrows an interval to its least and greatest value without a literal of its own.
func (x *integer) unpicked(lo, hi int64) (_, _ int64) {
	has := func(v int64) bool { _, ok := x.equals[v]; return ok }
	for lo <= hi && has(lo) {
		lo = valueFrom(x.domain, lo+1)
	}
	for lo <= hi && has(hi) {
		hi = valueUpTo(x.domain, hi-1)
	}
	return lo, hi
}

// define adds v = sum, for a sum of binary columns.
func (b *builder) define(v linear.View, sum *linear.Sum) {
	if arith.Abs(v.Scale) != 1 || b.Box.Binary(v.Column) || b.definitions[v.Column] != nil {
		b.add(sum.Add(-1, v).Zero())
		return
	}
	b.definitions[v.Column] = new(linear.Sum).AddSum(v.Scale, sum.Plus(-v.Offset))
	b.room -= len(sum.Terms)
}
