package presolve

import (
	"math"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// normalise rewrites each constraint of the source into the normal form, except
// that reified globals stay whole until their polarity is known.
func (p *presolver) normalise() {
	for i := range p.source.Constraints {
		if p.stopped() {
			return
		}
		c := &p.source.Constraints[i]
		p.statement, p.cause = c.Statement, argumentRange
		p.work++
		if !p.normaliseBoolean(c) && !p.normaliseLinear(c) && !p.normaliseFunction(c) && !p.normaliseChannel(c) && !p.normaliseComposite(c) {
			p.normaliseGlobal(c)
		}
	}
	p.budget += budgetPerTerm * p.work
}

// scalars returns the first three arguments of c, or those of them that are
// single terms.
func scalars(c *model.Constraint) (x, y, z model.Term) {
	var terms [3]model.Term
	for i, arg := range c.Args[:min(3, len(c.Args))] {
		if len(arg.Terms) == 1 {
			terms[i] = arg.Term()
		}
	}
	return terms[0], terms[1], terms[2]
}

func (p *presolver) normaliseBoolean(c *model.Constraint) bool {
	g, list := guardOf(c), c.Args[0].Terms
	a, b, third := scalars(c)
	switch c.Op {
	case model.BoolEq, model.BoolIff:
		p.xor(g, a, b.Not())
	case model.BoolXor:
		p.xor(g, a, b)
	case model.BoolOr:
		p.or(g, a, b)
	case model.BoolAnd:
		p.and(g, a, b)
	case model.Ite:
		p.ite(g, a, b, third)
	case model.Or:
		p.or(g, list...)
	case model.And:
		p.and(g, list...)
	case model.Xor:
		p.xor(g, list...)
	case model.Iff:
		p.xor(g, append([]model.Term{yes}, list...)...)
	case model.AllEqual:
		all := p.conjunction(g)
		for i := 1; i < len(list); i++ {
			p.xor(all.part(), list[i-1], list[i].Not())
		}
		all.close()
	default:
		return false
	}
	return true
}

func (p *presolver) normaliseLinear(c *model.Constraint) bool {
	g, list := guardOf(c), c.Args[0].Terms
	x, y, z := scalars(c)
	switch c.Op {
	case model.Compare, model.BoolToInt:
		p.normaliseComparison(g, x, c.Rel, y)
	case model.Between, model.NotBetween:
		p.between(g, x, y, z, c.Op == model.Between)
	case model.Plus:
		p.sum(g, []model.Term{x, y}, model.Eq, z)
	case model.Total, model.BoolSum, model.Sum:
		p.sum(g, list, c.Rel, y)
	case model.PseudoBoolean, model.Linear, model.SumCond:
		products := p.scratch[:0]
		for i, factor := range list {
			products = append(products, p.product(factor, c.Args[1].Terms[i]))
		}
		p.sum(g, products, c.Rel, z)
		p.scratch = products
	case model.BoolArrays, model.Arrays:
		p.arrays(g, list, c.Rel, c.Args[1].Terms)
	case model.Among:
		p.sum(g, p.memberships(list, c.Args[1].Terms), model.Eq, z)
	case model.Sequence:
		p.sequence(g, p.memberships(list, c.Args[1].Terms), z.Offset, c.Args[3].Term(), c.Args[4].Term())
	default:
		return false
	}
	return true
}

// normaliseComparison applies a constant bound at once, so that it can bring a
// domain that is too wide within the limit.
func (p *presolver) normaliseComparison(g guard, x model.Term, rel model.Rel, y model.Term) {
	if x.IsConst() {
		x, y = y, x
		rel = [...]model.Rel{model.Eq, model.Neq, model.Geq, model.Gt, model.Leq, model.Lt}[rel]
	}
	if !p.options.Simplify || g != always || !y.IsConst() || rel == model.Neq {
		p.compare(g, x, rel, y)
		return
	}
	p.cause = unaryDomain
	lo, hi := y.Offset, y.Offset
	if rel == model.Leq || rel == model.Lt {
		lo = math.MinInt64
	} else if rel != model.Eq {
		hi = math.MaxInt64
	}
	p.within(x, lo, hi)
	if rel == model.Lt || rel == model.Gt {
		p.remove(x, y.Offset)
	}
}

func (p *presolver) memberships(xs, values []model.Term) []model.Term {
	set := constants(values)
	return lists.Map(xs, func(x model.Term) model.Term { return p.isMember(x, set) })
}

func (p *presolver) sequence(g guard, members []model.Term, window int64, lo, hi model.Term) {
	all := p.conjunction(g)
	for ; window <= int64(len(members)) && !p.stopped(); members = members[1:] {
		if lo == hi {
			p.sum(all.part(), members[:window], model.Eq, lo)
		} else {
			p.sum(all.part(), members[:window], model.Geq, lo)
			p.sum(all.part(), members[:window], model.Leq, hi)
		}
		if window == 0 {
			break
		}
	}
	all.close()
}

func (p *presolver) normaliseChannel(c *model.Constraint) bool {
	g := guardOf(c)
	x, _, lo := scalars(c)
	switch c.Op {
	case model.OrderChannel:
		p.channel(g, x, model.Gt, c.Args[1].Terms, lo.Offset, lo.Offset+int64(len(c.Args[1].Terms)))
	case model.DirectChannel:
		p.channel(g, x, model.Eq, c.Args[1].Terms, lo.Offset, lo.Offset+int64(len(c.Args[1].Terms))-1)
	case model.WantDirect, model.WantOrder, model.WantBinary, model.WantUnary:
		if x = p.resolve(x); !x.IsConst() {
			v := &p.vars[x.Var]
			if c.Op == model.WantDirect || c.Op == model.WantOrder && v.wish == model.DirectBits {
				v.wish = bothWishes(v.wish, model.DualBits)
			}
		}
		p.and(g)
	default:
		return false
	}
	return true
}

// channel says that x is in lo..hi, and that bits[i] stands for x rel lo+i.
func (p *presolver) channel(g guard, x model.Term, rel model.Rel, bits []model.Term, lo, hi int64) {
	all := p.conjunction(g)
	p.member(all.part(), x, model.Interval(lo, hi))
	for i, bit := range bits {
		if value := model.Const(lo + int64(i)); g == always {
			p.compare(exactlyWhen(bit), x, rel, value)
		} else {
			p.xor(all.part(), bit.Not(), p.test(x, rel, value))
		}
	}
	all.close()
}

func (p *presolver) arrays(g guard, xs []model.Term, rel model.Rel, ys []model.Term) {
	n := max(len(xs), len(ys))
	left, right := p.padded(xs, n), p.padded(ys, n)
	switch rel {
	case model.Leq, model.Lt:
		p.post(model.Arrays, rel, g, left, right)
		return
	case model.Neq:
		g = p.negated(g)
	default:
	}
	all := p.conjunction(g)
	for i, x := range left.Terms {
		p.compare(all.part(), x, model.Eq, right.Terms[i])
	}
	all.close()
}

func (p *presolver) padded(terms []model.Term, n int) model.Arg {
	own := p.allocate(n)
	copy(own, terms)
	return model.Arg{Terms: own}
}

// between posts lo ≤ x ≤ hi, or else its opposite.
func (p *presolver) between(g guard, x, lo, hi model.Term, inside bool) {
	switch fixed := lo.IsConst() && hi.IsConst(); {
	case fixed && inside:
		p.member(g, x, model.Interval(lo.Offset, hi.Offset))
	case fixed:
		p.member(g, x, model.Interval(p.bounds(x)).Without(model.Interval(lo.Offset, hi.Offset)))
	case inside:
		both := p.conjunction(g)
		p.compare(both.part(), lo, model.Leq, x)
		p.compare(both.part(), x, model.Leq, hi)
		both.close()
	default:
		p.or(g, p.test(x, model.Lt, lo), p.test(x, model.Gt, hi))
	}
}
