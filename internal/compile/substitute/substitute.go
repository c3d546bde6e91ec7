// Package substitute carries a constraint over to a model with other variables.
package substitute

import (
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// Term returns t with meaning(v) in the place of its variable v.
func Term(t model.Term, meaning func(model.Var) model.Term) model.Term {
	if t.IsConst() {
		return t
	}
	return meaning(t.Var).Times(t.Scale).Plus(t.Offset)
}

// Terms returns a copy of c in which each term t, its Control included, is
// replace(t). The copy shares no memory with c.
func Terms(c model.Constraint, replace func(model.Term) model.Term) model.Constraint {
	c.Args = lists.Map(c.Args, func(arg model.Arg) model.Arg { return model.Arg{Terms: lists.Map(arg.Terms, replace), Rows: arg.Rows} })
	if c.Mode != model.Hold {
		c.Control = replace(c.Control)
	}
	return c
}

// Submodel is a model over those variables of a source that it is asked for.
type Submodel struct {
	model.Model
	// Origins has the source variable of each of the first ones here.
	Origins []model.Var
	source  *model.Model
	shown   bool
	locals  map[model.Var]model.Var
}

// NewSubmodel returns one without variables. Those to come are all shown, or none.
func NewSubmodel(source *model.Model, shown bool) *Submodel {
	empty := model.Model{Source: source.Source, Statements: source.Statements, Groups: source.Groups}
	return &Submodel{Model: empty, source: source, shown: shown, locals: map[model.Var]model.Var{}}
}

// Local returns a term of the source as a term of s, and declares its variable if need be.
func (s *Submodel) Local(t model.Term) model.Term {
	if t.IsConst() {
		return model.Const(t.Offset)
	}
	local, known := s.locals[t.Var]
	if !known {
		v := s.source.Variables[t.Var]
		v.Shown = s.shown
		local = s.Declare(v)
		s.locals[t.Var], s.Origins = local, append(s.Origins, t.Var)
	}
	t.Var = local
	return t
}
