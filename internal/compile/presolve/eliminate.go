package presolve

import (
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// A variable z that an equation z = Σ defines costs bits and an adder. Where
// only the objective or the output reads z, the terms of Σ serve as well, and
// only the bounds of z remain, as constraints on Σ. Linear programming calls
// such a variable a column singleton.

// Linear is a sum of terms and a constant.
type Linear struct {
	Terms     []model.Term
	Constant  int64
	Overflown bool
}

// Add adds k·t, and keeps the offset of t in the constant.
func (l *Linear) Add(t model.Term, k int64) {
	scale, scaleFits := arith.Mul(t.Scale, k)
	offset, offsetFits := arith.Mul(t.Offset, k)
	constant, constantFits := arith.Add(l.Constant, offset)
	l.Constant, l.Overflown = constant, l.Overflown || !scaleFits || !offsetFits || !constantFits
	if scale != 0 {
		l.Terms = append(l.Terms, model.Term{Var: t.Var, Scale: scale})
	}
}

// Eliminator removes such variables from a reduced model, for a writer of formulas.
type Eliminator struct {
	m *model.Model
	// Dropped marks the constraints that are gone, and Uses counts each
	// variable's places in the others.
	Dropped []bool
	Uses    []int
	// User has the exclusive or of those constraints' indices, which names the last one left.
	User []int
}

// NewEliminator returns one that changes m in place.
func NewEliminator(m *model.Model) *Eliminator {
	e := &Eliminator{m, make([]bool, len(m.Constraints)), make([]int, len(m.Variables)), make([]int, len(m.Variables))}
	for i := range m.Constraints {
		e.countUses(i, 1)
	}
	return e
}

func (e *Eliminator) countUses(constraint, change int) {
	for v := range e.m.Constraints[constraint].Vars() {
		e.Uses[v], e.User[v] = e.Uses[v]+change, e.User[v]^constraint
	}
}

// Declare adds a variable.
func (e *Eliminator) Declare(v model.Variable) model.Term {
	e.Uses, e.User = append(e.Uses, 0), append(e.User, 0)
	return e.m.Declare(v).Term()
}

// Post adds a constraint.
func (e *Eliminator) Post(c model.Constraint) {
	e.m.Constraints, e.Dropped = append(e.m.Constraints, c), append(e.Dropped, false)
	e.countUses(len(e.Dropped)-1, 1)
}

// Drop marks a constraint as gone.
func (e *Eliminator) Drop(constraint int) {
	e.Dropped[constraint] = true
	e.countUses(constraint, -1)
}

// PostAtMost posts sign·Σ terms ≤ k, in the mode and for the statement of like.
func (e *Eliminator) PostAtMost(like model.Constraint, terms []model.Term, sign, k int64) {
	signed := lists.Map(terms, func(t model.Term) model.Term { return t.Times(sign) })
	like.Op, like.Rel, like.Args = model.Sum, model.Leq, []model.Arg{model.List(signed...), model.Scalar(model.Const(k))}
	e.Post(like)
}

// Bounds returns those of a sum in normal form, or of a part of it, so they fit.
func (e *Eliminator) Bounds(terms []model.Term) (lo, hi int64) {
	for _, t := range terms {
		least, most := e.m.Bounds(t)
		lo, hi = arith.SatAdd(lo, least), arith.SatAdd(hi, most)
	}
	return lo, hi
}

// IsEquation reports whether a constraint is an equation that is not gone.
func (e *Eliminator) IsEquation(constraint int) bool {
	return !e.Dropped[constraint] && isEquation(&e.m.Constraints[constraint])
}

// IsSingleton reports whether v has one use, and no holes.
func (e *Eliminator) IsSingleton(v model.Var) bool {
	return e.Uses[v] == 1 && len(e.m.Variables[v].Domain) == 1
}

// SolveFor returns what the variable at a place of an equation equals. Its weight must be ±1.
func (e *Eliminator) SolveFor(equation, place int) (definition Linear) {
	c := &e.m.Constraints[equation]
	sign := c.Args[0].Terms[place].Scale
	definition.Add(c.Args[1].Term(), sign)
	for i, t := range c.Args[0].Terms {
		if i != place {
			definition.Add(t, -sign)
		}
	}
	return definition
}

// Eliminate replaces the equation that defines the singleton z by its bounds.
func (e *Eliminator) Eliminate(z model.Var, definition Linear) {
	like, domain := e.m.Constraints[e.User[z]], e.m.Variables[z].Domain
	e.Drop(e.User[z])
	lo, hi := e.Bounds(definition.Terms)
	if most := arith.SatAdd(domain.Max(), -definition.Constant); most < hi {
		e.PostAtMost(like, definition.Terms, 1, most)
	}
	if least := arith.SatAdd(domain.Min(), -definition.Constant); least > lo {
		e.PostAtMost(like, definition.Terms, -1, -least)
	}
}
