// Package cnf holds Boolean formulas in conjunctive normal form: literals,
// sinks that clauses stream into, and the DIMACS format.
package cnf

import "strconv"

// Var is a Boolean variable, numbered from 1 as in DIMACS. Variable 0 is the
// constant true.
type Var int32

// Lit is a variable or its negation. Its value is twice the variable, plus one
// if negated, so that it can index an array.
type Lit int32

// The two constant literals.
const (
	True  Lit = 0
	False Lit = 1
)

// MaxVar is the largest variable that a Lit can hold.
const MaxVar Var = 1<<30 - 1

// Lit returns the positive literal of v.
func (v Var) Lit() Lit { return Lit(v << 1) }

// FromDIMACS returns the literal that DIMACS writes as n, which must not be 0.
func FromDIMACS(n int) Lit {
	if n < 0 {
		return Var(-n).Lit().Not()
	}
	return Var(n).Lit()
}

// Var returns the variable of l.
func (l Lit) Var() Var { return Var(l >> 1) }

// Not returns the negation of l.
func (l Lit) Not() Lit { return l ^ 1 }

// Negated reports whether l is the negation of its variable.
func (l Lit) Negated() bool { return l&1 != 0 }

// IsConst reports whether l is True or False.
func (l Lit) IsConst() bool { return l <= False }

// DIMACS returns l as a signed number. The constants have none, and give 0.
func (l Lit) DIMACS() int {
	if l.Negated() {
		return -int(l.Var())
	}
	return int(l.Var())
}

// String returns the DIMACS number of l, or "true" or "false".
func (l Lit) String() string {
	if l.IsConst() {
		return strconv.FormatBool(l == True)
	}
	return strconv.Itoa(l.DIMACS())
}

// Assignment gives each variable a value, indexed by Var. Index 0 is unused.
type Assignment []bool

// Holds reports whether l is true. A variable past the end counts as false.
func (a Assignment) Holds(l Lit) bool {
	v := int(l.Var())
	return (v == 0 || v < len(a) && a[v]) != l.Negated()
}
