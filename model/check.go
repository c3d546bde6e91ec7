package model

import (
	"errors"
	"fmt"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
)

// ErrOverflow is the fault of a constraint whose arithmetic could wrap.
var ErrOverflow = errors.New("its sums or products could leave the 64-bit range; narrow the domains or scale the numbers down")

// Check reports what is wrong with c as a constraint of m: an argument of the
// wrong shape, lists that do not match, or arithmetic that could overflow.
func (m *Model) Check(c Constraint) error {
	if c.Op >= opCount || c.Mode > Reified || !slices.Contains(c.Op.relations(), c.Rel) {
		return errors.New("no such constraint")
	}
	err := m.checkArgs(c)
	if err == nil {
		err = checkLengths(c)
	}
	if err == nil && !m.fits(c) {
		err = ErrOverflow
	}
	if err != nil {
		return fmt.Errorf("%s: %w", c.Op.Signature(c.Rel, c.Mode).Name, err)
	}
	return nil
}

func (m *Model) checkArgs(c Constraint) error {
	params := paramsOf()[c.Op]
	if len(c.Args) != len(params) {
		return fmt.Errorf("takes %d arguments, not %d", len(params), len(c.Args))
	}
	for i, p := range params {
		arg := c.Args[i]
		switch depth := p.Kind.Depth(); {
		case depth == 0 && len(arg.Terms) != 1:
			return fmt.Errorf("%s must be a single value", p.Name)
		case depth == 2 && (arg.Rows < 0 || arg.Rows == 0 && len(arg.Terms) > 0 || len(arg.Terms)%max(arg.Rows, 1) != 0):
			return fmt.Errorf("the rows of %s must have one length", p.Name)
		}
		isBool := p.Kind.Element() == BoolParam
		takesVariables := p.Kind.Element() != ConstParam
		for _, t := range arg.Terms {
			if takesVariables && m.isPlainVariable(t, isBool) {
				continue
			}
			if err := m.checkTerm(t, p); err != nil {
				return err
			}
		}
	}
	if c.Mode != Hold {
		return m.checkTerm(c.Control, Param{"the last argument", BoolParam})
	}
	return nil
}

// isPlainVariable is a quick form of checkTerm, for the variables and negated
// Booleans that fill a flat model.
func (m *Model) isPlainVariable(t Term, isBool bool) bool {
	if t != t.Var.Term() && (!isBool || t != t.Var.Term().Not()) || !inRange(int64(t.Var), len(m.Variables)) {
		return false
	}
	d := m.Variables[t.Var].Domain
	return len(d) == 1 && d[0].Lo != -1<<63 && (!isBool || d[0] == Range{0, 1})
}

func (m *Model) checkTerm(t Term, p Param) error {
	if !t.IsConst() {
		if p.Kind.Element() == ConstParam {
			return fmt.Errorf("%s must be constant", p.Name)
		}
		if !inRange(int64(t.Var), len(m.Variables)) || len(m.Variables[t.Var].Domain) == 0 {
			return fmt.Errorf("%s has a variable that is not in this model, or has no values", p.Name)
		}
	}
	span := m.span(t)
	if !span.ok {
		return ErrOverflow
	}
	if p.Kind.Element() == BoolParam && (span.lo < 0 || span.hi > 1) {
		return fmt.Errorf("%s must be Boolean", p.Name)
	}
	return nil
}

// span is the range of an expression; ok turns false once it leaves int64.
type span struct {
	lo, hi int64
	ok     bool
}

func (m *Model) span(t Term) span {
	offset := span{t.Offset, t.Offset, true}
	if t.IsConst() {
		return span{ok: true}.plus(offset)
	}
	d := m.Variables[t.Var].Domain
	return span{d.Min(), d.Max(), true}.times(span{t.Scale, t.Scale, true}).plus(offset)
}

// plus refuses math.MinInt64 too, so that every value can be negated.
func (s span) plus(t span) span {
	lo, loFits := arith.Add(s.lo, t.lo)
	hi, hiFits := arith.Add(s.hi, t.hi)
	return span{lo, hi, s.ok && t.ok && loFits && hiFits && lo != -1<<63}
}

func (s span) times(t span) span {
	a, aFits := arith.Mul(s.lo, t.lo)
	b, bFits := arith.Mul(s.lo, t.hi)
	c, cFits := arith.Mul(s.hi, t.lo)
	d, dFits := arith.Mul(s.hi, t.hi)
	return span{min(a, b, c, d), max(a, b, c, d), s.ok && t.ok && aFits && bFits && cFits && dFits}
}
