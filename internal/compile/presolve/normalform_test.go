package presolve

import (
	"errors"
	"fmt"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// checkNormalForm reports the first way in which m is not in normal form:
//
//   - Every variable has two values or more. One with two is a Boolean, unless
//     they are too far apart to subtract.
//   - Or holds or is reified, Xor holds, and Ite is reified.
//   - Sum has terms on distinct variables, without offsets or a common divisor,
//     and a constant right side. Its relation is ≤ or =, or ≠ if not reified.
//   - Times, Div, Mod, Abs, Max and Element hold, and are defined on all values
//     of their operands.
//   - The globals hold or are implied. Arrays is ≤ or < on equal lengths, and
//     the amounts in Disjunctive and Cumulative are never negative.
//   - No control is constant, and the values of a constraint are within ±2^62.
func checkNormalForm(m *model.Model) error {
	for x, v := range m.Variables {
		size := v.Domain.Size()
		if size < 2 {
			return fmt.Errorf("variable %d has %d values", x, size)
		}
		_, near := arith.Sub(v.Domain.Max(), v.Domain.Min())
		if isBool := v.Domain.Min() == 0 && v.Domain.Max() == 1; v.Bool != isBool || size == 2 && near && !isBool {
			return fmt.Errorf("variable %d has the values %s, and Bool is %t", x, v.Domain, v.Bool)
		}
	}
	for i, c := range m.Constraints {
		err := m.Check(c)
		if err == nil {
			err = checkConstraint(m, c)
		}
		if err != nil {
			return fmt.Errorf("constraint %d: %w", i, err)
		}
	}
	return nil
}

func checkConstraint(m *model.Model, c model.Constraint) error {
	for x := range c.Vars() {
		if d := m.Variables[x].Domain; d.Min() < -limit || d.Max() > limit {
			return errors.New("a domain is too wide")
		}
	}
	if c.Mode != model.Hold && c.Control.IsConst() {
		return errors.New("the control is constant")
	}
	if !isNormal(m, c) {
		return fmt.Errorf("this %s is not in normal form", c.Op.Signature(c.Rel, c.Mode).Name)
	}
	return nil
}

func isNormal(m *model.Model, c model.Constraint) bool {
	holds, reified := c.Mode == model.Hold, c.Mode == model.Reified
	switch c.Op {
	case model.Or:
		return holds || reified
	case model.Ite:
		return reified
	case model.Xor, model.Times, model.Abs:
		return holds
	case model.Max:
		return holds && len(c.Args[0].Terms) > 0
	case model.Div, model.Mod:
		y := c.Args[1].Term()
		if y.IsConst() {
			return holds && y.Offset != 0
		}
		return holds && (y.Offset%y.Scale != 0 || !m.Variables[y.Var].Domain.Contains(-y.Offset/y.Scale))
	case model.Element:
		lo, hi := m.Bounds(c.Args[0].Term())
		return holds && lo >= 0 && hi < int64(len(c.Args[1].Terms))
	case model.Sum:
		return (c.Rel == model.Leq || c.Rel == model.Eq || c.Rel == model.Neq && !reified) &&
			c.Args[1].Term().IsConst() && areReduced(c.Args[0].Terms)
	case model.Arrays:
		return !reified && (c.Rel == model.Leq || c.Rel == model.Lt) && len(c.Args[0].Terms) == len(c.Args[1].Terms)
	default:
		mayBeNegative := func(t model.Term) bool {
			lo, _ := m.Bounds(t)
			return lo < 0
		}
		first := globalOf(c.Op).amounts
		if first > 0 && slices.ContainsFunc(c.Args[first:], func(arg model.Arg) bool { return slices.ContainsFunc(arg.Terms, mayBeNegative) }) {
			return false
		}
		return !reified && globalOf(c.Op).forbid != nil
	}
}

func areReduced(terms []model.Term) bool {
	seen, divisor := map[model.Var]bool{}, int64(0)
	for _, t := range terms {
		if t.IsConst() || t.Offset != 0 || seen[t.Var] {
			return false
		}
		seen[t.Var], divisor = true, arith.GCD(divisor, t.Scale)
	}
	return divisor == 1
}
