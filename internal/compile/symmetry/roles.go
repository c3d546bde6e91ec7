package symmetry

import (
	"reflect"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// role is what a variable of the source model is for.
type role struct {
	shown bool
	// derived says that it seems to be the result of a constraint.
	derived bool
	// fixed says that the goal reads it, so no symmetry may change its value.
	fixed bool
	// capped, unless 0, numbers the ceiling that it is under.
	capped int
}

// kept reports whether presolve must keep the variable's meaning.
func (r role) kept() bool { return r.shown || r.fixed || !r.derived }

// rank says how early a variable comes in the order.
type rank uint8

const (
	shownDecision rank = iota
	hiddenDecision
	shownResult
	// auxiliary variables follow the others, and no added constraint reads them.
	auxiliary
)

func (r role) rank() rank {
	switch {
	case r.shown && !r.derived:
		return shownDecision
	case !r.derived:
		return hiddenDecision
	case r.shown:
		return shownResult
	}
	return auxiliary
}

func rolesOf(m *model.Model, goal model.Goal) []role {
	roles := lists.Map(m.Variables, func(v model.Variable) role { return role{shown: v.Shown} })
	for i := range m.Constraints {
		if result := resultOf(m, &m.Constraints[i]); !result.IsConst() {
			roles[result.Var].derived = true
		}
	}
	visitVariables(reflect.ValueOf(goal), func(x model.Var) { roles[x].fixed = true })
	return roles
}

// resultOf guesses which term c computes, or returns a constant. The guess only
// decides which variables are ordered.
func resultOf(m *model.Model, c *model.Constraint) model.Term {
	if c.Mode != model.Hold {
		return c.Control
	}
	switch c.Op {
	case model.Plus, model.Times, model.Div, model.Mod, model.Max2, model.Min2, model.Abs, model.Square,
		model.Total, model.Product, model.Max, model.Min, model.Among:
		return c.Args[len(c.Args)-1].Term()
	case model.BoolSum, model.PseudoBoolean, model.Sum, model.Linear, model.SumCond:
		if c.Rel != model.Eq {
			break
		}
		if total := c.Args[len(c.Args)-1].Term(); !total.IsConst() {
			return total
		}
		return widest(m, c.Args[len(c.Args)-2].Terms)
	case model.Element, model.BoolElement:
		if result := c.Args[2].Term(); !result.IsConst() && !m.Variables[result.Var].Shown {
			return result
		}
	default:
	}
	return model.Term{}
}

// widest returns the term whose variable has more values than any other's, or a
// constant.
func widest(m *model.Model, terms []model.Term) (wide model.Term) {
	var most int64
	for _, t := range terms {
		if t.IsConst() {
			continue
		}
		d := m.Variables[t.Var].Domain
		if width := arith.SatAdd(d.Max(), -d.Min()); width > most {
			wide, most = t, width
		} else if width == most {
			wide = model.Term{}
		}
	}
	return wide
}

// visitVariables finds every variable in a value by its type, so that whatever
// is added to a goal is kept from symmetries without a word about it here.
func visitVariables(v reflect.Value, visit func(model.Var)) {
	switch {
	case v.Type() == reflect.TypeFor[model.Var]():
		visit(model.Var(v.Int()))
	case v.Type() == reflect.TypeFor[model.Term]() && v.FieldByName("Scale").IsZero():
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			visitVariables(v.Field(i), visit)
		}
	case v.Kind() == reflect.Slice || v.Kind() == reflect.Array:
		for i := range v.Len() {
			visitVariables(v.Index(i), visit)
		}
	case v.Kind() == reflect.Map:
		for key, value := range v.Seq2() {
			visitVariables(key, visit)
			visitVariables(value, visit)
		}
	case (v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface) && !v.IsNil():
		visitVariables(v.Elem(), visit)
	}
}
