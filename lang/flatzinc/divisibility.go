package flatzinc

// Linear equations may have no integer solution whatever the bounds are, as
// x + y = 2z + 1 and x - y = 2u show. Euclid's algorithm on an equation's
// coefficients is a change of variables that keeps integers whole. It leaves one
// variable, whose coefficient must divide the constant, and whose value then goes
// into the other equations.
//
// Knuth, "The Art of Computer Programming", volume 2, section 4.5.2.

import (
	"math/big"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

const (
	// maxEquations and maxUnknowns bound the matrix, and maxEliminationWork the
	// machine words that are computed in it. Leaving equations out is safe.
	maxEquations       = 256
	maxUnknowns        = 512
	maxEliminationWork = 1 << 22
)

// equation says that Σ coefficients[i]·unknown i + constant = 0.
type equation struct {
	coefficients []big.Int
	constant     big.Int
	statement    model.StatementID
}

// refuteEquations finds a contradiction if the equations that must hold on the
// unbounded variables have no integer solution.
func (in *inference) refuteEquations(step func()) {
	equations, work := in.equations(), 0
	for ; len(equations) > 0 && work < maxEliminationWork; equations = equations[1:] {
		e := equations[0]
		for pivot, other := e.twoSmallest(); other >= 0 && work < maxEliminationWork; pivot, other = e.twoSmallest() {
			step()
			quotient := new(big.Int).Quo(&e.coefficients[other], &e.coefficients[pivot])
			work += len(e.coefficients) / 8
			for _, f := range equations {
				work += subtractProduct(&f.coefficients[other], quotient, &f.coefficients[pivot])
			}
		}
		pivot, other := e.twoSmallest()
		value, remainder := new(big.Int), new(big.Int).Set(&e.constant)
		if pivot >= 0 {
			value.QuoRem(&e.constant, &e.coefficients[pivot], remainder)
		}
		if other < 0 && remainder.Sign() != 0 {
			in.contradiction, in.culprit = true, e.statement
			return
		}
		for _, f := range equations[1:] {
			if pivot >= 0 {
				work += subtractProduct(&f.constant, value, &f.coefficients[pivot])
				f.coefficients[pivot].SetInt64(0)
			}
		}
	}
}

// subtractProduct takes a·b from z, and returns a measure of the work.
func subtractProduct(z, a, b *big.Int) int {
	if b.Sign() == 0 {
		return 1
	}
	z.Sub(z, new(big.Int).Mul(a, b))
	return 1 + len(a.Bits())*len(b.Bits())
}

// twoSmallest returns where the two coefficients of least magnitude but 0 are, or -1.
func (e *equation) twoSmallest() (first, second int) {
	first, second = -1, -1
	for i := range e.coefficients {
		switch c := &e.coefficients[i]; {
		case c.Sign() == 0:
		case first < 0 || c.CmpAbs(&e.coefficients[first]) < 0:
			first, second = i, first
		case second < 0 || c.CmpAbs(&e.coefficients[second]) < 0:
			second = i
		}
	}
	return first, second
}

// equations returns those with a variable that is still unbounded. A remainder by
// a constant is one too, with its quotient as an unknown of its own.
func (in *inference) equations() (equations []*equation) {
	columns, quotient := map[model.Var]int{}, model.Var(len(in.model.Variables))
	isUnbounded := func(s summand) bool { return !in.of(s.term).isFinite() }
	for i := 0; i < len(in.model.Constraints) && len(equations) < maxEquations; i++ {
		c := &in.model.Constraints[i]
		if c.Mode != model.Hold || c.Rel != model.Eq || !in.mentionsOpen(c) {
			continue
		}
		sum, _ := sumOf(c)
		isRemainder := c.Op == model.Mod && c.Args[1].Term().IsConst()
		if isRemainder {
			sum = []summand{{1, c.Args[0].Term()}, {-1, c.Args[2].Term()}}
		}
		if !slices.ContainsFunc(sum, isUnbounded) || len(columns)+len(sum) >= maxUnknowns {
			continue
		}
		e := &equation{coefficients: make([]big.Int, maxUnknowns), statement: c.Statement}
		add := func(v model.Var, weight, scale int64) {
			if _, known := columns[v]; !known {
				columns[v] = len(columns)
			}
			subtractProduct(&e.coefficients[columns[v]], big.NewInt(-weight), big.NewInt(scale))
		}
		for _, s := range sum {
			constant := s.term.Offset
			if span := in.of(s.term); span.lo == span.hi && span.isFinite() {
				constant = span.lo
			} else if !s.term.IsConst() {
				add(s.term.Var, s.weight, s.term.Scale)
			}
			subtractProduct(&e.constant, big.NewInt(-s.weight), big.NewInt(constant))
		}
		if isRemainder {
			add(quotient, c.Args[1].Term().Offset, 1)
			quotient++
		}
		equations = append(equations, e)
	}
	for _, e := range equations {
		e.coefficients = e.coefficients[:len(columns)]
	}
	return equations
}
