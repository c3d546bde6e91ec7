package plan

// These estimates are for reports on a CNF that is too large to build. They read
// only domains and lengths, and aim at the right order of magnitude.

import (
	"math/bits"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// Sizes estimates the clauses of each constraint and of each variable's own bits.
type Sizes struct{ Constraints, Variables []int64 }

// adderClauses is the size of a full adder.
const adderClauses = 14

// Estimate returns the sizes in the CNF that has all of m.
func Estimate(m *model.Model) Sizes {
	tunables, _ := readTunables() // Make reports the error
	p := &planner{tunables: tunables, m: m}
	sizes := Sizes{make([]int64, len(m.Constraints)), make([]int64, len(m.Variables))}
	for i := range m.Constraints {
		sizes.Constraints[i] = p.clausesOf(&m.Constraints[i])
	}
	for v := range m.Variables {
		sizes.Variables[v] = max(p.bitsOf(model.Var(v).Term())-1, 0)
	}
	return sizes
}

func log2(n int64) int64 { return int64(bits.Len64(uint64(n))) }

// bitsOf counts the unary bits of t, or its binary bits if it is wide.
func (p *planner) bitsOf(t model.Term) int64 {
	if values := ValueCount(p.m, t); values > p.UnaryDomain {
		return log2(values)
	}
	return ValueCount(p.m, t) - 1
}

func (p *planner) clausesOf(c *model.Constraint) int64 {
	t, _ := p.tradeOff(c)
	widest, n := p.widestDomain(c), int64(len(c.Args[0].Terms))
	wide := widest > p.UnaryDomain
	switch {
	case c.Op == model.Sum:
		return p.clausesOfSum(c, t.clauses, wide)
	case c.Op == model.Or && c.Mode == model.Hold:
		return 1
	case c.Op == model.Regular:
		return 3 * n * int64(c.Args[2].Rows)
	case c.Op == model.Table:
		return t.clauses
	case wide && (c.Op == model.Times || c.Op == model.Div || c.Op == model.Mod):
		return adderClauses * log2(widest) * log2(widest)
	case wide && (c.Op == model.AllDiff || t.stronger):
		return arith.SatMul(n*n, 4*log2(widest))
	case c.Op == model.Circuit:
		return arith.SatMul(n*widest, 2*log2(n))
	case t.stronger:
		return arith.SatMul(n*widest, min(n, 2*log2(n)))
	case t.clauses > 0 && !wide:
		return t.clauses
	}
	var clauses int64
	for _, arg := range c.Args {
		for _, t := range arg.Terms {
			clauses += 3 * p.bitsOf(t)
		}
	}
	return clauses
}

// clausesOfSum takes the smaller of unary adders and sorting networks, or binary
// adders where those are a hundred times smaller, as the encoder does.
func (p *planner) clausesOfSum(sum *model.Constraint, unary int64, wide bool) int64 {
	var inputs, adders int64
	for _, t := range sum.Args[0].Terms {
		digits := int64(bits.OnesCount64(uint64(arith.Abs(t.Scale))))
		inputs, adders = inputs+digits*p.bitsOf(t), adders+adderClauses*digits*log2(ValueCount(p.m, t)-1)
	}
	clauses := min(unary, inputs*log2(inputs)*log2(inputs))
	if len(sum.Args[0].Terms) <= 3 {
		clauses = min(unary, inputs*p.widestDomain(sum))
	}
	if wide || 100*adders < clauses {
		return adders
	}
	return clauses
}
