package symmetry

// Each constraint becomes forms whose meaning follows from their kinds, labels
// and parts alone. A constraint that has no case here is described term by term,
// in order, so it is only ever matched with the same constraint on other
// variables. That is right for every constraint, present or to come.

import (
	"encoding/binary"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/base/unionfind"
	"github.com/waggle-solver/waggle/internal/compile/symmetry/perm"
	"github.com/waggle-solver/waggle/model"
)

// word starts a tag.
type word uint8

const (
	// Leaves.
	aVariable word = iota
	valuePoint
	distancePoint
	fixedPoint
	aValue
	aNode
	constantTrue
	constantFalse

	// Forms.
	owns
	named
	choice
	taking
	clause
	implication
	exclusion
	oddParity
	evenParity
	sumAtMost
	sumDiffers
	sameName
	differentNames
	differentNumbers
	lookUp
	table
	occurrences
	inverse
	circuit
	maximum
	product
	magnitude
	schedule
	tuple
	verbatim

	// Labels.
	member
	whole
	guard
	result
	column
	repeated
	pair

	wordCount
)

// description is a presolved model as forms.
type description struct {
	*forms
	m         *model.Model
	variables []variable
	// owner has the variable of each point.
	owner            []model.Var
	truth, falsehood node

	// compared joins the integers that are compared for equality.
	compared    unionfind.Sets[model.Var]
	valueLeaves map[paletteValue]node
	inPalette   []bool
	// distinct has lists of nominal variables that must all differ.
	distinct [][]model.Var
	// signatures numbers all that verbatim constraints have besides variables.
	signatures map[string]int64

	scratch []part
}

// describe reports false if the budget ran out.
func describe(m *model.Model, variables []variable, budget *perm.Budget) (*description, bool) {
	d := &description{
		forms: newForms(budget), m: m, variables: variables,
		valueLeaves: map[paletteValue]node{}, inPalette: make([]bool, len(variables)), signatures: map[string]int64{},
	}
	d.findNominal()
	d.addVariables()
	d.truth, d.falsehood = d.leaf(tagID(constantTrue), otherVertices), d.leaf(tagID(constantFalse), otherVertices)
	for i := 0; i < len(m.Constraints) && !budget.Exhausted(); i++ {
		d.usesOf(&m.Constraints[i]).describe(d, &m.Constraints[i])
	}
	return d, !budget.Exhausted()
}

// uses is how a constraint reads its terms. Of a term in neither list it only
// asks which value it takes. A control is a literal, and needs no mention.
type uses struct {
	describe func(*description, *model.Constraint)
	// numeric terms are read as numbers.
	numeric [][]model.Term
	// compared terms are tested for equality with each other.
	compared []model.Term
}

func (d *description) usesOf(c *model.Constraint) uses {
	if (c.Mode == model.Hold || d.isLiteral(c.Control)) && d.isModest(c) {
		if u := d.logicUses(c); u.describe != nil {
			return u
		}
		if u := d.globalUses(c); u.describe != nil {
			return u
		}
	}
	return uses{describe: (*description).verbatim, numeric: append(termLists(c.Args), []model.Term{controlOf(c)})}
}

func termLists(args []model.Arg) [][]model.Term {
	return lists.Map(args, func(arg model.Arg) []model.Term { return arg.Terms })
}

func controlOf(c *model.Constraint) model.Term {
	if c.Mode == model.Hold {
		return model.Const(1)
	}
	return c.Control
}

// isModest reports whether the arithmetic of the descriptions cannot overflow.
func (d *description) isModest(c *model.Constraint) bool {
	return !slices.ContainsFunc(c.Args, func(arg model.Arg) bool { return len(arg.Terms) > 1<<20 }) && allTerms(c.Args, func(t model.Term) bool {
		lo, hi := d.m.Bounds(t)
		return isModest(lo) && isModest(hi) && isModest(t.Offset)
	})
}

func allTerms(args []model.Arg, holds func(model.Term) bool) bool {
	return !slices.ContainsFunc(args, func(arg model.Arg) bool {
		return slices.ContainsFunc(arg.Terms, func(t model.Term) bool { return !holds(t) })
	})
}

func (d *description) verbatim(c *model.Constraint) {
	signature, parts := []byte{byte(c.Op), byte(c.Rel), byte(c.Mode)}, d.scratch[:0]
	add := func(t model.Term) {
		scale, least := int64(0), t.Offset
		if !t.IsConst() {
			var p node
			p, scale, least = d.distance(t)
			parts = append(parts, partOf(p, d.id(tag{word: column, a: int64(len(parts))})))
		}
		signature = binary.AppendVarint(binary.AppendVarint(signature, scale), least)
	}
	add(controlOf(c))
	for _, arg := range c.Args {
		signature = binary.AppendVarint(binary.AppendVarint(signature, int64(len(arg.Terms))), int64(arg.Rows))
		for _, t := range arg.Terms {
			add(t)
		}
	}
	if _, known := d.signatures[string(signature)]; !known {
		d.signatures[string(signature)] = int64(len(d.signatures))
	}
	d.assert(d.id(tag{word: verbatim, a: d.signatures[string(signature)]}), parts...)
	d.scratch = parts
}

// assertUnder asserts a form that need only hold if a literal does. The
// condition may also be the constant 1.
func (d *description) assertUnder(condition model.Term, kind tagID, parts ...part) {
	if !condition.IsConst() {
		parts = append(parts, partOf(d.literal(condition), tagID(guard)))
	}
	d.assert(kind, parts...)
}

// eachHalf calls state with each condition under which the body of c must hold,
// or must fail.
func eachHalf(c *model.Constraint, state func(condition model.Term, holds bool)) {
	state(controlOf(c), true)
	if c.Mode == model.Reified {
		state(c.Control.Not(), false)
	}
}
