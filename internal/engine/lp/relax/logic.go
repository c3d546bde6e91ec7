package relax

import (
	"math/bits"

	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
	"github.com/waggle-solver/waggle/model"
)

func (b *builder) sum(c *model.Constraint, guard linear.View) {
	terms, k := c.Args[0].Terms, c.Args[1].Term().Offset
	if len(terms) == 1 && c.Mode != model.Hold {
		b.literal(c, guard, terms[0], k)
		return
	}
	s := sumOf(b.views(terms)...).Plus(-k)
	switch {
	case c.Rel == model.Eq && c.Mode == model.Hold:
		b.zero(s)
	case c.Rel == model.Eq:
		b.implied(guard, negated(s))
		b.implied(guard, s)
	case c.Rel == model.Leq:
		if c.Mode == model.Reified {
			b.implied(guard.Not(), negated(s).Plus(1))
		}
		b.implied(guard, s)
	}
}

// literal relaxes a comparison of one term with a constant, under a control.
func (b *builder) literal(c *model.Constraint, control linear.View, t model.Term, k int64) {
	offer := none()
	if c.Mode == model.Reified {
		offer = control
	}
	var l linear.View
	switch c.Rel {
	case model.Leq:
		l = b.atMost(t, k, offer)
	case model.Eq:
		l = b.equals(t, k, offer)
	case model.Neq:
		l = b.equals(t, k, offer.Not()).Not()
	default:
		return
	}
	if l != control && c.Mode == model.Reified {
		b.zero(difference(control, l))
	} else if l != control {
		b.clause(control.Not(), l)
	}
}

func (b *builder) clause(literals ...linear.View) { b.notPositive(negated(sumOf(literals...)).Plus(1)) }

func (b *builder) or(c *model.Constraint, control linear.View) {
	literals := b.views(c.Args[0].Terms)
	b.clause(append(literals, control.Not())...)
	if c.Mode == model.Reified {
		for _, l := range literals {
			b.clause(l.Not(), control)
		}
	}
}

func (b *builder) ite(c *model.Constraint, result linear.View) {
	condition := b.view(c.Args[0].Term())
	for i, skipped := range []linear.View{condition.Not(), condition} {
		branch := b.view(c.Args[1+i].Term())
		b.clause(skipped, result.Not(), branch)
		if c.Mode == model.Reified {
			b.clause(skipped, result, branch.Not())
		}
	}
}

// xor excludes each assignment of even parity, if there are few.
func (b *builder) xor(literals []linear.View) {
	const longest = 3
	if len(literals) > longest {
		return
	}
	for ones := range uint(1) << len(literals) {
		if bits.OnesCount(ones)%2 == 1 {
			continue
		}
		clause := make([]linear.View, len(literals))
		for i, l := range literals {
			if clause[i] = l; ones>>i&1 == 1 {
				clause[i] = l.Not()
			}
		}
		b.clause(clause...)
	}
}
