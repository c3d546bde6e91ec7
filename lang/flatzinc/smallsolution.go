package flatzinc

// A system Ax ≤ b that has an integer solution has a small one. Any solution is
// a point among the vertices plus multiples of at most n integer rays, and stays
// a solution when the whole multiples are taken away. By Cramer's rule, what is
// left is at most n·(max|b| + 1)·D, where D bounds the subdeterminants of A. Bounds
// and differences are totally unimodular, so D is at most the product of the
// 1-norms of the other rows.
//
// Once the bounded variables have their values, and each disjunction, maximum or
// all-different has chosen its case, most constraints are such rows. So if a file
// has a solution, it has one within these bounds, and a search that finds none
// there is a proof.
//
// Schrijver, "Theory of Linear and Integer Programming" (1986), chapter 17;
// Seshia and Bryant, "Deciding quantifier-free Presburger formulas using
// parameterized solution bounds" (2005).

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// system measures the rows on some unbounded variables that constraints link.
type system struct {
	merged    *system
	variables int64
	constant  int64   // the greatest magnitude of a right side
	norms     []int64 // of the rows that are no bounds or differences
	nonlinear bool
}

func (s *system) root() *system {
	for s.merged != nil {
		if s.merged.merged != nil {
			s.merged = s.merged.merged
		}
		s = s.merged
	}
	return s
}

func (s *system) merge(t *system) *system {
	if s == t {
		return s
	}
	if s.variables < t.variables {
		s, t = t, s
	}
	s.variables, s.constant = s.variables+t.variables, max(s.constant, t.constant)
	s.norms, s.nonlinear = append(s.norms, t.norms...), s.nonlinear || t.nonlinear
	t.merged, t.norms = s, nil
	return s
}

// bound returns a magnitude that some solution keeps to, or infinity.
func (s *system) bound() int64 {
	if s.nonlinear {
		return infinity
	}
	// A strict inequality moves its right side by one more.
	bound := arith.SatMul(s.variables, arith.SatAdd(s.constant, 2))
	slices.Sort(s.norms)
	for _, norm := range s.norms[max(int64(len(s.norms))-s.variables, 0):] {
		bound = arith.SatMul(bound, norm)
	}
	return bound
}

// systems finds the system of each variable that the inference leaves unbounded.
type systems struct {
	in *inference
	of map[model.Var]*system
}

// neededBounds returns bounds for the assumed variables. If there is a solution
// within those of in, there is one within these too, even if it must also have a
// variable whose magnitude exceeds the constant.
func (p *Program) neededBounds(in *inference, constant int64) map[model.Var]interval {
	all := systems{in, map[model.Var]*system{}}
	for v, known := range in.bounds {
		if !known.isFinite() {
			all.of[v] = &system{variables: 1, constant: max(constant, finiteMagnitude(known.lo), finiteMagnitude(known.hi))}
		}
	}
	for i := range p.stated {
		if c := &p.Model.Constraints[i]; in.mentionsOpen(c) {
			all.add(c)
		}
	}
	for _, w := range p.powers {
		if s := all.link(&model.Constraint{Args: []model.Arg{model.List(w.operands...)}}); s != nil {
			s.nonlinear = true
		}
	}
	needed, bounds := map[model.Var]interval{}, map[*system]int64{}
	for _, v := range p.Assumed {
		if needed[v] = in.bounds[v]; all.of[v] != nil {
			s := all.of[v].root()
			if bounds[s] == 0 {
				bounds[s] = s.bound()
			}
			needed[v] = needed[v].meet(point(bounds[s]).mirrored())
		}
	}
	return needed
}

func finiteMagnitude(end int64) int64 {
	if arith.Abs(end) == infinity {
		return 0
	}
	return arith.Abs(end)
}

func (all systems) isUnbounded(t model.Term) bool { return !t.IsConst() && all.of[t.Var] != nil }

// link merges the systems of c's variables. It returns nil if there are none.
func (all systems) link(c *model.Constraint) (linked *system) {
	for v := range c.Vars() {
		if s := all.of[v]; s != nil && linked == nil {
			linked = s.root()
		} else if s != nil {
			linked = linked.merge(s.root())
		}
	}
	return linked
}

// add measures the rows that c and its negation can become.
func (all systems) add(c *model.Constraint) {
	s := all.link(c)
	if s == nil {
		return
	}
	at := func(i int) model.Term { return c.Args[i].Term() }
	if sum, isSum := sumOf(c); isSum {
		all.addRow(s, sum)
		return
	}
	switch c.Op {
	case model.Abs:
		all.addRow(s, []summand{{1, at(0)}, {1, at(1)}})
		all.addRow(s, []summand{{1, at(0)}, {-1, at(1)}})
	case model.Times, model.Div, model.Mod:
		x, factor, z := at(0), at(1), at(2)
		if c.Op == model.Times && all.isUnbounded(factor) {
			x, factor = factor, x
		}
		s.nonlinear = s.nonlinear || all.isUnbounded(factor)
		// The row is factor·x - z, x - factor·z or, with a quotient, x - factor·q - z.
		weight := max(all.in.of(factor).magnitude(), 1)
		norm := arith.SatAdd(arith.SatAdd(arith.Abs(x.Scale), arith.Abs(z.Scale)), 2)
		s.norms = append(s.norms, arith.SatMul(weight, norm))
		s.constant = max(s.constant, arith.SatMul(weight, arith.SatAdd(arith.SatAdd(all.fixedPart(x), all.fixedPart(z)), 1)))
		if c.Op == model.Mod {
			s.variables++
		}
	case model.Disjunctive, model.Cumulative, model.Diffn:
		sizes := c.Args[1:]
		if c.Op == model.Diffn {
			sizes = c.Args[2:]
		}
		for _, arg := range sizes {
			s.nonlinear = s.nonlinear || slices.ContainsFunc(arg.Terms, all.isUnbounded)
		}
		all.addComparisons(s, c)
	case model.Between, model.NotBetween, model.Max, model.Min, model.Max2, model.Min2, model.Element, model.Table,
		model.Regular, model.AllDiff, model.AllDiffCond, model.GCC, model.Among, model.BoolSum, model.Arrays,
		model.NValue, model.Circuit, model.Inverse, model.Precede, model.Alternative:
		all.addComparisons(s, c)
	default:
		s.nonlinear = true
	}
}

// fixedPart returns the most that t adds to the right side of a row.
func (all systems) fixedPart(t model.Term) int64 {
	if all.isUnbounded(t) {
		return arith.Abs(t.Offset)
	}
	return all.in.of(t).magnitude()
}

func (all systems) addRow(s *system, sum []summand) {
	var constant, count, norm, total, divisor int64
	for _, x := range sum {
		constant = arith.SatAdd(constant, arith.SatMul(arith.Abs(x.weight), all.fixedPart(x.term)))
		if all.isUnbounded(x.term) {
			weight := arith.SatMul(x.weight, x.term.Scale)
			count, norm, total, divisor = count+1, arith.SatAdd(norm, arith.Abs(weight)), total+weight, arith.GCD(divisor, weight)
		}
	}
	s.constant = max(s.constant, constant)
	switch {
	case norm == infinity:
		s.nonlinear = true
	case count > 2 || count == 2 && total != 0:
		s.norms = append(s.norms, norm/divisor)
	}
}

// addComparisons is for a constraint that only compares its arguments with each
// other, with indices and counts, or with the ends of tasks.
func (all systems) addComparisons(s *system, c *model.Constraint) {
	var largest int64
	for _, arg := range c.Args {
		largest = max(largest, int64(len(arg.Terms)))
		for _, t := range arg.Terms {
			if !t.IsConst() || c.Op != model.Between && c.Op != model.NotBetween || point(t.Offset).isFinite() {
				largest = max(largest, all.fixedPart(t))
			}
			s.nonlinear = s.nonlinear || all.isUnbounded(t) && t.Scale != 1
		}
	}
	s.constant = max(s.constant, arith.SatMul(4, largest))
}
