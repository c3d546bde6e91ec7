package relax

// McCormick, "Computability of global solutions to factorable nonconvex
// programs" (1976), for products.

import (
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
	"github.com/waggle-solver/waggle/model"
)

// function relaxes c if it defines a result.
func (b *builder) function(c *model.Constraint) {
	one := func(i int) linear.View { return b.view(c.Args[i].Term()) }
	switch c.Op {
	case model.Times:
		b.times(one(0), one(1), one(2))
	case model.Div, model.Mod:
		if divisor := c.Args[1].Term(); divisor.IsConst() {
			b.divide(c.Op, c.Args[0].Term(), divisor.Offset, one(2))
		}
	case model.Abs:
		b.abs(one(0), one(1))
	case model.Max:
		b.max(b.views(c.Args[0].Terms), one(1))
	case model.Element:
		if index := c.Args[0].Term(); b.affordable(index) {
			b.element(b.choices(index), c.Args[1].Terms, one(2))
		}
	default:
	}
}

func (b *builder) times(x, y, z linear.View) {
	// corner returns (x - p)·(y - q), with z for x·y.
	corner := func(p, q int64) *linear.Sum {
		s := sumOf(z).Add(-q, x).Add(-p, y)
		return s.Plus(s.Times(p, q))
	}
	xLow, xHigh := b.Box.Bounds(x)
	yLow, yHigh := b.Box.Bounds(y)
	b.notPositive(corner(xLow, yHigh))
	if x == y {
		// No integer lies between k and k + 1, so (x - k)·(x - k - 1) is never negative.
		const chords = 32
		for k := xLow; k < xHigh; k += max(1, (xHigh-xLow)/chords) {
			b.notPositive(negated(corner(k, k+1)))
		}
		return
	}
	b.notPositive(corner(xHigh, yLow))
	b.notPositive(negated(corner(xLow, yLow)))
	b.notPositive(negated(corner(xHigh, yHigh)))
}

// divide relaxes a quotient or a remainder by a constant.
func (b *builder) divide(op model.Op, dividend model.Term, divisor int64, result linear.View) {
	x := b.view(dividend)
	lo, hi := b.Box.Bounds(x)
	if op == model.Mod {
		witness := func(values []int64) int64 { return dividend.Value(values) / divisor }
		quotient := b.newColumn(Column{Kind: Auxiliary, witness: witness}, min(lo/divisor, hi/divisor), max(lo/divisor, hi/divisor))
		b.zero(difference(x, result).Add(-divisor, quotient))
		return
	}
	largest, remainder := arith.Abs(divisor)-1, sumOf(x).Add(-divisor, result)
	b.notPositive(negated(remainder).Plus(max(min(lo, 0), -largest)))
	b.notPositive(remainder.Plus(-min(max(hi, 0), largest)))
}

func (b *builder) abs(x, z linear.View) {
	b.notPositive(difference(x, z))
	b.notPositive(negated(sumOf(x, z)))
	if lo, hi := b.Box.Bounds(x); lo < 0 && hi > 0 {
		chord := new(linear.Sum)
		chord.Add(chord.Total(hi, -lo), z).Add(-(hi + lo), x).Plus(chord.Times(2, chord.Times(lo, hi)))
		b.notPositive(chord)
	}
}

// max bounds z from above by the highest floor, plus what each operand is above its own.
func (b *builder) max(xs []linear.View, z linear.View) {
	floor := linear.NoLower
	for _, x := range xs {
		lo, _ := b.Box.Bounds(x)
		floor = max(floor, lo)
		b.notPositive(difference(x, z))
	}
	ceiling := sumOf(z).Plus(-floor)
	for _, x := range xs {
		if lo, hi := b.Box.Bounds(x); hi > floor {
			ceiling.Add(-1, x).Plus(lo)
		}
	}
	b.notPositive(ceiling)
}

func (b *builder) element(indices []choice, list []model.Term, z linear.View) {
	least, most, constant := new(linear.Sum), new(linear.Sum), true
	for _, index := range indices {
		x := b.view(list[index.value])
		lo, hi := b.Box.Bounds(x)
		least.Add(lo, index.literal)
		most.Add(hi, index.literal)
		if lo < hi {
			constant = false
			b.implied(index.literal, difference(x, z))
			b.implied(index.literal, difference(z, x))
		}
	}
	if constant {
		b.define(z, least)
		return
	}
	b.notPositive(least.Add(-1, z))
	b.notPositive(negated(most).Add(1, z))
}
