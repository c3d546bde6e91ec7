package structure

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// CostSum says that Divisor·cost ≥ Constant + the sum of Terms, in every
// solution. Each term has a variable of its own, and no offset.
type CostSum struct {
	Divisor, Constant int64
	Terms             []model.Term
}

// CostSum writes out the cost through the sums that define it, and theirs in
// turn. It reports false if the cost is not a sum.
func (s *Structure) CostSum() (CostSum, bool) {
	if s.Cost.IsConst() {
		return CostSum{}, false
	}
	x := expansion{
		Structure: s, sum: CostSum{Divisor: 1, Constant: s.Cost.Offset},
		weights: make([]int64, len(s.Model.Variables)), used: make([]bool, len(s.Model.Constraints)),
		expanded: make([]bool, len(s.Model.Variables)), pending: []model.Var{s.Cost.Var},
	}
	x.weights[s.Cost.Var] = s.Cost.Scale
	for i := 0; i < len(x.pending) && !x.overflowed; i++ {
		x.expand(x.pending[i])
	}
	// The core-guided search adds up differences of the terms' values.
	magnitude := arith.Abs(x.sum.Constant)
	for v, weight := range x.weights {
		if weight != 0 {
			term := model.Var(v).Term().Times(weight)
			lo, hi := s.Model.Bounds(term)
			magnitude = x.add(magnitude, x.add(arith.Abs(lo), arith.Abs(hi)))
			x.sum.Terms = append(x.sum.Terms, term)
		}
	}
	x.multiply(magnitude, 4)
	return x.sum, len(x.sum.Terms) > 1 && !x.overflowed
}

type expansion struct {
	*Structure
	sum            CostSum
	weights        []int64
	used, expanded []bool
	pending        []model.Var
	overflowed     bool
}

func (x *expansion) add(a, b int64) int64 {
	sum, fits := arith.Add(a, b)
	x.overflowed = x.overflowed || !fits
	return sum
}

func (x *expansion) multiply(a, b int64) int64 {
	product, fits := arith.Mul(a, b)
	x.overflowed = x.overflowed || !fits
	return product
}

// expand replaces v by the other terms of the sum that defines it, if any does.
func (x *expansion) expand(v model.Var) {
	if x.expanded[v] || x.weights[v] == 0 {
		return
	}
	i, scale, found := x.definition(v)
	if !found {
		return
	}
	if x.IsCost(v) { // alone in the sum so far, so it is easy to scale
		x.sum.Divisor = arith.Abs(scale)
		x.sum.Constant = x.multiply(x.sum.Constant, x.sum.Divisor)
		x.weights[v] = x.multiply(x.weights[v], x.sum.Divisor)
	}
	// Adding factor·(terms − k), which is never positive, cancels v.
	c, factor := &x.Model.Constraints[i], -x.weights[v]/scale
	x.used[i], x.expanded[v] = true, true
	x.sum.Constant = x.add(x.sum.Constant, x.multiply(-factor, c.Args[1].Term().Offset))
	for _, t := range c.Args[0].Terms {
		x.weights[t.Var] = x.add(x.weights[t.Var], x.multiply(factor, t.Scale))
		x.pending = append(x.pending, t.Var)
	}
}

// definition finds the one unused sum that keeps v from being arbitrarily
// small, and v's coefficient there. A variable that other constraints speak of
// is a term in its own right, unless it is the cost.
func (x *expansion) definition(v model.Var) (index int32, scale int64, found bool) {
	others, equations := 0, 0
	for _, i := range x.Uses[v] {
		if x.used[i] {
			continue
		}
		c := &x.Model.Constraints[i]
		if c.Op != model.Sum || c.Mode != model.Hold || c.Rel == model.Neq {
			others++
			continue
		}
		terms := c.Args[0].Terms
		own := terms[slices.IndexFunc(terms, func(t model.Term) bool { return t.Var == v })].Scale
		if c.Rel == model.Leq && (own > 0) == (x.weights[v] > 0) {
			continue // it only keeps v from being larger
		}
		if found {
			others++
		}
		if c.Rel == model.Eq {
			equations++
		}
		if !found || c.Rel == model.Eq && x.Model.Constraints[index].Rel != model.Eq {
			index, scale, found = i, own, true
		}
	}
	if !found {
		return 0, 0, false
	}
	if x.IsCost(v) {
		return index, scale, others == 0 || equations == 1
	}
	return index, scale, others == 0 && x.weights[v]%scale == 0 && x.IsTotal(v.Term().Times(scale), &x.Model.Constraints[index])
}

// IsTotal reports whether t spans as much as any other term of c, as the total of a sum
// does and its parts do not.
func (s *Structure) IsTotal(t model.Term, c *model.Constraint) bool {
	return !s.Model.Variables[t.Var].Bool && !slices.ContainsFunc(c.Args[0].Terms, func(other model.Term) bool { return s.width(other) > s.width(t) })
}
