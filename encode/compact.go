package encode

import (
	"errors"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/model"
)

// Each constraint by itself is best served by the encoding that propagates most.
// But a solver that must assign millions of bits meets only a few conflicts a
// second. So the compiler counts the clauses that it spends on strength, and if
// they come to too many, starts again with compact encodings throughout.

// strengthBudget is the most clauses that a model may have beyond compact ones.
const strengthBudget = 1_000_000

var errOverBudget = errors.New("the strong encodings take too many clauses")

// spend books the clauses by which an encoding is larger than the compact one.
func (c *compiler) spend(clauses int64) {
	c.spent = arith.SatAdd(c.spent, max(clauses, 0))
	if c.budget > 0 && c.spent > c.budget {
		abortIf(errOverBudget)
	}
}

// strengthBudget returns what a compile may spend, or 0 if there is no limit.
func (o settings) strengthBudget() int64 {
	switch {
	case o.compact || o.Integers == Order:
		return 0
	case o.NoSimplify:
		return o.MaxClauses / 2
	}
	return min(strengthBudget, o.MaxClauses/2)
}

// Two integers are compared compactly by their digits in one radix, each of which
// has order bits (Tanjo, Tamura and Banbara, SAT 2012). Unit propagation passes on
// bounds to within the radix, and exactly once the high digits are fixed.
const (
	comparisonRadix = 32
	// leastSplit is the fewest values for which that is much smaller.
	leastSplit = 4 * comparisonRadix
)

// splitComparisonSize is the clauses of one direction of a comparison by digits.
func splitComparisonSize(values int64) int64 {
	if values < leastSplit {
		return values
	}
	return 3*values/comparisonRadix + comparisonRadix
}

// pairRelation returns the literal x + y rel bound, and charges for it.
func (c *compiler) pairRelation(x, y ir.View, rel model.Rel, bound int64) cnf.Lit {
	values := int64(min(x.Len(), y.Len()))
	if isDense(x) && isDense(y) && (rel == model.Leq || x.X.Equals == nil && y.X.Equals == nil && x.X.AtLeast != nil && y.X.AtLeast != nil) {
		if c.options.compact {
			c.charge(splitComparisonSize(values))
			if rel == model.Leq {
				return c.atMostByDigits(x, y, bound)
			}
			return signed(c.p.And(c.atMostByDigits(x, y, bound), c.atMostByDigits(x.Negated(), y.Negated(), -bound)), rel == model.Eq)
		}
		c.spend(values - splitComparisonSize(values))
	}
	c.charge(values)
	return c.p.ShortLinear([]ir.View{x, y}, rel, bound)
}

// isDense reports whether x is wide, and has most of the values between its bounds.
func isDense(x ir.View) bool {
	return x.Len() >= leastSplit && arith.Abs(x.Scale) == 1 && x.Max()-x.Min() < 4*int64(x.Len())
}

// atMostByDigits returns x + y ≤ bound.
func (c *compiler) atMostByDigits(x, y ir.View, bound int64) cnf.Lit {
	a, b := c.twoDigitsOf(x), c.twoDigitsOf(y)
	lowest := a.low.Min() + b.low.Min()
	rest := bound - a.base - b.base - lowest
	whole := arith.FloorDiv(rest, comparisonRadix)
	part := rest - whole*comparisonRadix + lowest
	highs := func(k int64) cnf.Lit { return c.p.LessEq(a.high, b.high.Negated().Plus(k)) }
	lows := func(k int64) cnf.Lit { return c.p.LessEq(a.low, b.low.Negated().Plus(k)) }
	// The lows together span less than twice the radix, so they matter only at the
	// two greatest sums that the highs may have.
	return c.p.AndOr(c.p.AndOr(highs(whole), highs(whole-1), lows(part)), highs(whole-2), lows(part+comparisonRadix))
}

// twoDigits is base + low + comparisonRadix·high.
type twoDigits struct {
	base      int64
	low, high ir.View
}

func (c *compiler) twoDigitsOf(x ir.View) twoDigits {
	d := remembered(&c.twoDigits, x.X, func() twoDigits {
		c.p.NeedOrder(x.X)
		split := c.splitAddend(stepsOf(x.X.View()), comparisonRadix)
		return twoDigits{x.X.Values[0], c.view(split.low), c.view(split.high)}
	})
	return twoDigits{x.Scale*d.base + x.Offset, d.low.Times(x.Scale), d.high.Times(x.Scale)}
}
