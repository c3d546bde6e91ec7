package presolve

import (
	"math"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// resultOf returns the last argument of a function, and those before it.
func resultOf(c *model.Constraint) (result model.Term, operands []model.Arg) {
	last := len(c.Args) - 1
	return c.Args[last].Term(), c.Args[:last]
}

// resultsFit reports whether what c adds or multiplies stays within the limit.
func (p *presolver) resultsFit(c *model.Constraint) bool {
	if c.Op == model.Times {
		return arith.SatMul(p.magnitude(c.Args[0].Term()), p.magnitude(c.Args[1].Term())) <= limit
	}
	return !isGlobal(c.Op) || globalOf(c.Op).largest == nil || globalOf(c.Op).largest(p, c) <= limit
}

// image returns a set that has every value of op(operands).
func (p *presolver) image(op model.Op, operands []model.Arg) model.Domain {
	if op == model.Element {
		return p.elementImage(operands[0].Term(), operands[1].Terms)
	}
	x := operands[0].Terms[0]
	lo, hi := p.bounds(x)
	switch op {
	case model.Max:
		for _, x := range operands[0].Terms {
			lo, hi = max(lo, p.min(x)), max(hi, p.max(x))
		}
		return model.Interval(lo, hi)
	case model.Abs:
		return model.Interval(max(lo, -hi, 0), max(-lo, hi))
	default:
	}
	y := operands[1].Term()
	yLo, yHi := p.bounds(y)
	switch {
	case op == model.Mod:
		most := max(-yLo, yHi) - 1
		return model.Interval(max(min(lo, 0), -most), min(max(hi, 0), most))
	case op == model.Div:
		var quotients []int64
		for _, divisor := range []int64{yLo, -1, 1, yHi} {
			if divisor != 0 && yLo <= divisor && divisor <= yHi {
				quotients = append(quotients, lo/divisor, hi/divisor)
			}
		}
		return model.Interval(slices.Min(quotients), slices.Max(quotients))
	case p.resolve(x) == p.resolve(y):
		return squares(max(lo, -hi, 0), max(-lo, hi))
	default:
		a, b, c, d := arith.SatMul(lo, yLo), arith.SatMul(lo, yHi), arith.SatMul(hi, yLo), arith.SatMul(hi, yHi)
		return model.Interval(min(a, b, c, d), max(a, b, c, d))
	}
}

// squares returns the squares of least..most, which are not negative. If they
// are many, it also has the values in between.
func squares(least, most int64) model.Domain {
	const few = 256
	if most-least > few {
		return model.Interval(arith.SatMul(least, least), arith.SatMul(most, most))
	}
	values := make([]int64, most-least+1)
	for i := range values {
		values[i] = arith.SatMul(least+int64(i), least+int64(i))
	}
	return model.DomainOf(values...)
}

func (p *presolver) simplifyFunction(c *model.Constraint) verdict {
	if c.Op == model.Element {
		return p.simplifyElement(c)
	}
	p.cause = arithmeticBounds
	if z, operands := resultOf(c); p.tightens(c) {
		p.restrict(z, p.image(c.Op, operands))
	}
	switch c.Op {
	case model.Times:
		return p.simplifyTimes(c)
	case model.Div, model.Mod:
		return p.simplifyDivision(c)
	case model.Abs:
		return p.simplifyAbs(c)
	default:
		return p.simplifyMax(c)
	}
}

// linearised replaces a function by z = value.
func (p *presolver) linearised(z, value model.Term) verdict {
	p.fire(arithmeticToLinear)
	p.equate(z, value)
	return dropped
}

func (p *presolver) simplifyTimes(c *model.Constraint) verdict {
	x, y, z := scalars(c)
	if compareTerms(x, y) > 0 {
		x, y = y, x
		c.Args[0].Terms[0], c.Args[1].Terms[0] = x, y
	}
	switch {
	case x.IsConst():
		return p.linearised(z, p.scaled(y, x.Offset))
	case p.vars[x.Var].isBool() && p.vars[y.Var].isBool() && p.magnitude(x) < 1<<29 && p.magnitude(y) < 1<<29:
		// (a·p + b)(c·q + d) is linear in p, q and p ∧ q.
		p.fire(arithmeticToGate)
		if p.isLiteral(x) && p.isLiteral(y) {
			p.equate(z, p.allOf(x, y))
			return dropped
		}
		both := p.allOf(x.Var.Term(), y.Var.Term()).Times(x.Scale * y.Scale)
		p.sum(always, []model.Term{both, x.Times(y.Offset), y.Plus(-y.Offset).Times(x.Offset)}, model.Eq, z)
		return dropped
	case !p.tightens(c):
	case x == y:
		p.boundMagnitude(x, ceilSqrt(max(p.min(z), 0)), ceilSqrt(max(p.max(z), 0)+1)-1)
	default:
		p.tightenFactor(x, y, z)
		p.tightenFactor(y, x, z)
	}
	return kept
}

func ceilSqrt(n int64) int64 {
	root := max(int64(math.Sqrt(float64(n)))-1, 0)
	for root*root < n {
		root++
	}
	return root
}

// boundMagnitude narrows x so that least ≤ |x| ≤ most.
func (p *presolver) boundMagnitude(x model.Term, least, most int64) {
	p.within(x, -most, most)
	if lo, hi := p.bounds(x); lo > -least {
		p.atLeast(x, least)
	} else if hi < least {
		p.atMost(x, -least)
	}
}

// tightenFactor narrows x in x·y = z.
func (p *presolver) tightenFactor(x, y, z model.Term) {
	if !p.contains(z, 0) {
		p.remove(y, 0)
	}
	yLo, yHi := p.bounds(y)
	zLo, zHi := p.bounds(z)
	if yHi < 0 {
		yLo, yHi, zLo, zHi = -yHi, -yLo, -zHi, -zLo
	}
	if yLo > 0 {
		p.within(x, min(arith.CeilDiv(zLo, yLo), arith.CeilDiv(zLo, yHi)), max(arith.FloorDiv(zHi, yLo), arith.FloorDiv(zHi, yHi)))
	} else if !p.contains(y, 0) {
		p.boundMagnitude(x, 0, max(-zLo, zHi))
	}
}

func (p *presolver) simplifyDivision(c *model.Constraint) verdict {
	x, y, z := scalars(c)
	lo, hi := p.bounds(x)
	yLo, yHi := p.bounds(y)
	switch {
	case y.IsConst() && lo/yLo == hi/yLo:
		if c.Op == model.Div {
			return p.linearised(z, model.Const(lo/yLo))
		}
		p.fire(arithmeticToLinear)
		p.sum(always, []model.Term{x, model.Const(-(lo / yLo * yLo))}, model.Eq, z)
		return dropped
	case y.IsConst() && x.Scale%yLo == 0 && x.Offset%yLo == 0:
		if c.Op == model.Mod {
			return p.linearised(z, no)
		}
		return p.linearised(z, model.Term{Var: x.Var, Scale: x.Scale / yLo, Offset: x.Offset / yLo})
	case !p.tightens(c):
	case c.Op == model.Mod && p.min(z) > 0:
		p.atLeast(x, p.min(z))
	case c.Op == model.Mod && p.max(z) < 0:
		p.atMost(x, p.max(z))
	case c.Op == model.Div && lo >= 0 && yLo > 0:
		p.within(x, arith.SatMul(p.min(z), yLo), arith.SatMul(p.max(z)+1, yHi)-1)
	}
	return kept
}

func (p *presolver) simplifyAbs(c *model.Constraint) verdict {
	x, z, _ := scalars(c)
	if p.tightens(c) {
		p.boundMagnitude(x, p.min(z), p.max(z))
	}
	switch lo, hi := p.bounds(x); {
	case lo >= 0:
		return p.linearised(z, x)
	case hi <= 0:
		return p.linearised(z, x.Times(-1))
	case z.IsConst() && z.Offset >= 0:
		p.restrict(x, model.DomainOf(-z.Offset, z.Offset))
		return dropped
	case p.vars[x.Var].isBool():
		return p.linearised(z, model.Term{Var: x.Var, Scale: arith.Abs(x.Scale+x.Offset) - arith.Abs(x.Offset), Offset: arith.Abs(x.Offset)})
	case x.Scale < 0:
		c.Args[0].Terms[0] = x.Times(-1)
	}
	return kept
}

func (p *presolver) simplifyMax(c *model.Constraint) verdict {
	all, z := c.Args[0].Terms, c.Args[1].Term()
	sortTerms(all)
	all = slices.Compact(all)
	leader, floor := all[0], p.min(all[0])
	for _, x := range all {
		if lo := p.min(x); lo > floor {
			leader, floor = x, lo
		}
	}
	// An operand is redundant if it never passes the leader, or never reaches z.
	zLo, zHi := p.bounds(z)
	xs := slices.DeleteFunc(all, func(x model.Term) bool { return x != leader && p.max(x) <= floor || p.max(x) < zLo })
	if len(xs) < len(c.Args[0].Terms) {
		p.fire(maxDominated)
	}
	c.Args[0].Terms = xs
	switch {
	case len(xs) == 0:
		return p.decide(c, false)
	case len(xs) == 1:
		return p.linearised(z, xs[0])
	case !slices.ContainsFunc(xs, func(x model.Term) bool { return p.min(x) != floor || p.max(x) != floor+1 }):
		p.fire(arithmeticToGate)
		for i, x := range xs {
			xs[i] = x.Plus(-floor)
		}
		p.equate(z, p.anyOf(xs...).Plus(floor))
		return dropped
	case p.tightens(c):
		for _, x := range xs {
			p.atMost(x, zHi)
		}
	}
	return kept
}
