package waggle

import (
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// Int is an integer: a variable, a constant, or a·x + b for a variable x. The
// zero Int is the constant 0.
type Int struct {
	term model.Term
	// owner is nil for a constant.
	owner *Model
	// overflowed carries a fault of Plus or Times to where the Int is used.
	overflowed bool
}

// Const returns the constant k.
func Const(k int64) Int { return Int{term: model.Const(k)} }

// Plus returns x + k, which needs no variable of its own.
func (x Int) Plus(k int64) Int {
	offset, fits := arith.Add(x.term.Offset, k)
	x.term.Offset, x.overflowed = offset, x.overflowed || !fits
	return x
}

// Times returns k·x, which needs no variable of its own.
func (x Int) Times(k int64) Int {
	scale, scaleFits := arith.Mul(x.term.Scale, k)
	offset, offsetFits := arith.Mul(x.term.Offset, k)
	x.term.Scale, x.term.Offset = scale, offset
	x.overflowed = x.overflowed || !scaleFits || !offsetFits
	return x
}

// Term returns x as package model has it. Its Var indexes [Backbone.Domains] and
// [Solution.Values], and names the variable in a [model.Hint].
func (x Int) Term() model.Term { return x.term }

// Bool is a Boolean: a variable, its negation, or a constant. The zero Bool is
// false. Bools can be compared with ==.
type Bool struct {
	term  model.Term
	owner *Model
}

// Not returns the negation of b.
func (b Bool) Not() Bool { return Bool{b.term.Not(), b.owner} }

// Int returns the integer that is 1 when b holds, and otherwise 0.
func (b Bool) Int() Int { return Int{term: b.term, owner: b.owner} }
