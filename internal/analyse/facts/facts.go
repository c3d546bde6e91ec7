// Package facts finds what holds in every solution of a model, in the model's
// own terms. It takes the backbone of the model's clauses over the literals
// "x ≥ v" and "x = v" of the shown variables.
package facts

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle/backbone"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/compile/presolve"
	"github.com/waggle-solver/waggle/internal/compile/substitute"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/model"
)

// maxListed is the most values of a binary integer that are examined one by
// one. Of a wider one, only the bounds are found.
const maxListed = 1024

// Result holds facts that are all proved.
type Result struct {
	Unsatisfiable bool
	// Complete is false if the context ended first. Facts may then be missing,
	// and Domains is nil if not even one solution was found.
	Complete bool
	// Domains gives, for each variable, the values that have not been ruled out.
	// A variable that is not shown keeps them all.
	Domains []model.Domain
	// Views and Classes are found on request. A variable with a view is left
	// out of the classes.
	Views   []View
	Classes [][]Atom
}

// View says that an integer is always equal to a term of an earlier one.
type View struct {
	Var  model.Var
	Term model.Term
}

// Atom is the statement "Var Rel Value".
type Atom struct {
	Var   model.Var
	Rel   model.Rel
	Value int64
}

// Find ignores the goal of m.
func Find(ctx context.Context, m *model.Model, options encode.Options, equalities bool) (Result, error) {
	goalless := *m
	goalless.Goal = model.Goal{}
	// The compiler drops its own presolve where that gives fewer clauses. An integer
	// that is declared wide would then stay wide, and its gaps would be missed.
	presolved, err := presolve.Run(ctx, &goalless, presolve.Options{Simplify: !options.NoSimplify})
	if err != nil {
		return Result{}, err
	}
	encoding, err := encode.Compile(ctx, presolved.Model, options)
	if err != nil {
		return Result{}, err
	}
	if encoding.Unsatisfiable() {
		return Result{Unsatisfiable: true, Complete: true}, nil
	}
	f := &finder{source: m, presolved: presolved.Terms, encoding: encoding}
	layout, err := encoding.Emit(ctx, &f.formula)
	if err != nil {
		return Result{}, err
	}
	found := backbone.Find(ctx, &f.formula, backbone.Options{Variables: f.completeBits(layout), Equalities: equalities, Vary: f.vary(ctx)})
	if found.SatCalls == 0 {
		return Result{Unsatisfiable: found.Unsatisfiable, Complete: found.Complete}, nil
	}
	f.learn(found)
	r := Result{Complete: f.boundWide(ctx) && found.Complete, Domains: f.domains()}
	if equalities {
		r.Views, r.Classes = f.equalities(r.Domains)
	}
	return r, nil
}

type finder struct {
	source *model.Model
	// presolved has each shown variable of source in the model that was encoded.
	presolved []model.Term
	encoding  *encode.Encoding
	formula   cnf.Buffer
	// integers has, by reduced variable, order and direct bits for the shown
	// ones, except that those in wide have binary bits alone.
	integers []decode.Integer
	wide     []model.Var
	bounds   map[model.Var]model.Range // of the wide ones
	equalTo  map[cnf.Var]cnf.Lit       // a constant, or the first literal of a class
}

// term returns a shown variable of the source in the terms of the reduced model.
func (f *finder) term(v model.Var) model.Term {
	return substitute.Term(f.presolved[v], f.encoding.Term)
}

// extension adds variables to a formula.
type extension struct {
	cnf.Sink
	last cnf.Var
}

func (e *extension) NewVar() cnf.Var {
	e.last++
	return e.last
}

// completeBits completes the shown integers, and returns the variables to ask about.
func (f *finder) completeBits(layout *encode.Layout) []cnf.Var {
	b := &extension{&f.formula, cnf.Var(layout.Variables)}
	asked := []cnf.Var{}
	f.integers = slices.Clone(layout.Integers)
	for i, v := range f.encoding.Reduced().Variables {
		x := &f.integers[i]
		switch {
		case !v.Shown:
			continue
		case len(x.Values) == 0 && v.Domain.Size() > maxListed:
			f.wide = append(f.wide, model.Var(i))
		default:
			*x = (&integer.Bits{Integer: *x}).WithUnary(b, v.Domain)
		}
		for _, l := range slices.Concat(x.AtLeast, x.Equals, x.Bits) {
			asked = append(asked, l.Var())
		}
	}
	return asked
}

func (f *finder) learn(found backbone.Result) {
	f.equalTo = map[cnf.Var]cnf.Lit{}
	for _, l := range found.Fixed {
		f.equalTo[l.Var()] = cnf.True ^ l&1
	}
	for _, class := range found.Classes {
		for _, l := range class[1:] {
			f.equalTo[l.Var()] = class[0] ^ l&1
		}
	}
}

// root gives one literal for all that are known to equal l.
func (f *finder) root(l cnf.Lit) cnf.Lit {
	if root, known := f.equalTo[l.Var()]; known {
		return root ^ l&1
	}
	return l
}

func (f *finder) domains() []model.Domain {
	domains := make([]model.Domain, len(f.source.Variables))
	for i, v := range f.source.Variables {
		if domains[i] = v.Domain; v.Shown {
			domains[i] = v.Domain.Intersect(f.possible(f.term(model.Var(i))))
		}
	}
	return domains
}

func (f *finder) possible(t model.Term) model.Domain {
	if t.IsConst() {
		return model.DomainOf(t.Offset)
	}
	if r, wide := f.bounds[t.Var]; wide {
		lo, hi := t.Scale*r.Lo+t.Offset, t.Scale*r.Hi+t.Offset
		return model.Interval(min(lo, hi), max(lo, hi))
	}
	var values []int64
	x := f.integers[t.Var]
	for i, v := range x.Values {
		if f.root(x.Equals[i]) != cnf.False {
			values = append(values, t.Scale*v+t.Offset)
		}
	}
	return model.DomainOf(values...)
}
