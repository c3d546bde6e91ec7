package model

import "iter"

// Constraint is one row of the table, applied to arguments.
type Constraint struct {
	Op Op
	// Rel is the relation, for an Op whose name has one.
	Rel       Rel
	Mode      Mode
	Statement StatementID
	// Control is the Boolean of an Implied or Reified constraint.
	Control Term
	Args    []Arg
}

// Mode ties a constraint to its Control.
type Mode uint8

// The modes.
const (
	Hold    Mode = iota // the constraint holds; Control is unused
	Implied             // Control ⇒ constraint
	Reified             // Control ⇔ constraint
)

// Rel is a relation between two integers, or two lists in lexicographic order.
type Rel uint8

// The relations.
const (
	Eq Rel = iota
	Neq
	Leq
	Lt
	Geq
	Gt
)

// String returns the relation as constraint names spell it.
func (r Rel) String() string { return [...]string{"eq", "neq", "leq", "lt", "geq", "gt"}[r] }

// Holds reports whether a r b.
func (r Rel) Holds(a, b int64) bool {
	return [...]bool{a == b, a != b, a <= b, a < b, a >= b, a > b}[r]
}

// Not returns the relation that holds exactly when r does not.
func (r Rel) Not() Rel { return [...]Rel{Neq, Eq, Gt, Geq, Lt, Leq}[r] }

// Arg is an argument: a scalar (one term), a list, or a matrix in row order.
type Arg struct {
	Terms []Term
	// Rows counts the rows of a matrix, which all have one length.
	Rows int
}

// Scalar returns t as an argument.
func Scalar(t Term) Arg { return Arg{Terms: []Term{t}} }

// List returns terms as an argument, without copying them.
func List(terms ...Term) Arg { return Arg{Terms: terms} }

// Term returns a scalar argument's term.
func (a Arg) Term() Term { return a.Terms[0] }

// Row returns row i of a matrix.
func (a Arg) Row(i int) []Term {
	width := len(a.Terms) / a.Rows
	return a.Terms[i*width : (i+1)*width]
}

// Vars yields the variable of each term of c, its Control included. A variable
// that occurs twice is yielded twice.
func (c *Constraint) Vars() iter.Seq[Var] {
	return func(yield func(Var) bool) {
		for _, arg := range c.Args {
			for _, t := range arg.Terms {
				if !t.IsConst() && !yield(t.Var) {
					return
				}
			}
		}
		if c.Mode != Hold && !c.Control.IsConst() {
			yield(c.Control.Var)
		}
	}
}
