package waggle

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// Model is a problem: variables, constraints and a goal, which is one solution
// unless [Model.Minimize] or [Model.Maximize] says otherwise. The zero Model is
// empty and ready to use. Do not copy one.
//
// The methods that build a model return no errors. The first fault is kept
// instead, for [Model.Err] and for whatever solves or compiles the model.
type Model struct {
	data model.Model
	// names is made on first use, since a wrapped model seldom needs it.
	names map[string]model.Var
	err   error
}

// NewModel returns an empty model.
func NewModel() *Model { return &Model{} }

// Wrap returns a Model that starts as m. Adding to it does not change m, and m
// must not be changed in place while it is in use. Its constraints must pass
// [model.Model.Check], as those that were parsed or posted do.
func Wrap(m *model.Model) *Model {
	w := &Model{data: *m}
	w.data.Variables = slices.Clip(m.Variables)
	w.data.Constraints = slices.Clip(m.Constraints)
	w.fail(checkDeclarations(m))
	return w
}

// checkDeclarations covers what model.Post does not.
func checkDeclarations(m *model.Model) error {
	for _, v := range m.Variables {
		if len(v.Domain) == 0 {
			return fmt.Errorf("%s has no values", describe(v.Name))
		}
		for i, r := range v.Domain {
			if r.Lo > r.Hi || i > 0 && (r.Lo <= v.Domain[i-1].Hi || r.Lo-1 == v.Domain[i-1].Hi) {
				return fmt.Errorf("the ranges of %s must ascend without touching, as those of model.Union do", describe(v.Name))
			}
		}
	}
	for _, t := range m.Goal.Objectives() {
		if err := checkObjective(m, t); err != nil {
			return err
		}
	}
	return nil
}

// checkObjective refuses math.MinInt64 too, because the search negates costs
// and takes model.Bounds for exact.
func checkObjective(m *model.Model, t model.Term) error {
	fits := t.Offset != math.MinInt64
	if !t.IsConst() {
		if !declares(m, t.Var) {
			return errors.New("the objective is not a variable of this model")
		}
		domain := m.Variables[t.Var].Domain
		for _, value := range []int64{domain.Min(), domain.Max()} {
			scaled, scaleFits := arith.Mul(t.Scale, value)
			sum, sumFits := arith.Add(scaled, t.Offset)
			fits = fits && scaleFits && sumFits && sum != math.MinInt64
		}
	}
	if !fits {
		return fmt.Errorf("the objective: %w", model.ErrOverflow)
	}
	return nil
}

func declares(m *model.Model, v model.Var) bool { return v >= 0 && int(v) < len(m.Variables) }

func describe(name string) string { return cmp.Or(name, "a hidden variable") }

// Data returns the model as it stands, for packages such as lang. The caller
// must not change what it refers to.
func (m *Model) Data() *model.Model {
	data := m.data
	data.Variables = slices.Clip(data.Variables)
	data.Constraints = slices.Clip(data.Constraints)
	return &data
}

// Err returns the first fault in building the model, as a [model.Diagnostics],
// or nil.
func (m *Model) Err() error { return m.err }

func (m *Model) fail(err error) {
	if err != nil && m.err == nil {
		m.err = model.Diagnostics{{File: m.data.Source.Name, Message: err.Error()}}
	}
}

// Int declares an integer from lo to hi. Solutions are distinct on the
// variables that have names; a variable named "" is hidden.
func (m *Model) Int(name string, lo, hi int64) Int { return m.IntIn(name, model.Interval(lo, hi)) }

// IntIn declares an integer with any domain.
func (m *Model) IntIn(name string, domain model.Domain) Int {
	return Int{term: m.declare(model.Variable{Name: name, Domain: model.Union(domain...)}), owner: m}
}

// Ints declares n integers from lo to hi, named name[0], name[1] and so on, or
// all hidden if name is "".
func (m *Model) Ints(name string, n int, lo, hi int64) []Int {
	return declareEach(m, name, n, func(name string) Int { return m.Int(name, lo, hi) })
}

// Bool declares a Boolean, which is hidden if name is "".
func (m *Model) Bool(name string) Bool {
	return Bool{m.declare(model.Variable{Name: name, Domain: model.Interval(0, 1), Bool: true}), m}
}

// Bools declares n Booleans, named as [Model.Ints] names integers.
func (m *Model) Bools(name string, n int) []Bool { return declareEach(m, name, n, m.Bool) }

func declareEach[T any](m *Model, name string, n int, declare func(string) T) []T {
	if n < 0 {
		m.fail(fmt.Errorf("cannot declare %d variables", n))
		return nil
	}
	all := make([]T, n)
	for i := range all {
		if name == "" {
			all[i] = declare("")
		} else {
			all[i] = declare(fmt.Sprintf("%s[%d]", name, i))
		}
	}
	return all
}

func (m *Model) declare(v model.Variable) model.Term {
	if len(v.Domain) == 0 {
		m.fail(fmt.Errorf("%s has no values", describe(v.Name)))
		return model.Const(0)
	}
	if v.Shown = v.Name != ""; v.Shown {
		m.indexNames()
		if _, taken := m.names[v.Name]; taken {
			m.fail(fmt.Errorf("%s is declared twice", v.Name))
		}
		m.names[v.Name] = model.Var(len(m.data.Variables))
	}
	return m.data.Declare(v).Term()
}

func (m *Model) indexNames() {
	if m.names != nil {
		return
	}
	m.names = make(map[string]model.Var, len(m.data.Variables))
	for i, v := range m.data.Variables {
		if v.Name != "" {
			m.names[v.Name] = model.Var(i)
		}
	}
}

// LookupInt finds a variable by its name. A Boolean is found as 0 or 1.
func (m *Model) LookupInt(name string) (Int, bool) {
	m.indexNames()
	v, found := m.names[name]
	if !found {
		return Int{}, false
	}
	return Int{term: v.Term(), owner: m}, true
}

// LookupBool finds a Boolean by its name.
func (m *Model) LookupBool(name string) (Bool, bool) {
	x, found := m.LookupInt(name)
	if !found || !m.data.Variables[x.term.Var].Bool {
		return Bool{}, false
	}
	return Bool{x.term, m}, true
}

// Add makes the constraints hold in every solution.
func (m *Model) Add(constraints ...Constraint) {
	for _, c := range constraints {
		m.fail(m.post(c))
	}
}

// AddIf makes the constraints hold in every solution in which b does.
func (m *Model) AddIf(b Bool, constraints ...Constraint) {
	for _, c := range constraints {
		m.fail(m.post(c.controlledBy(model.Implied, b)))
	}
}

// Reify returns a hidden Boolean that holds exactly when c does.
func (m *Model) Reify(c Constraint) Bool {
	b := m.Bool("")
	m.fail(m.post(c.controlledBy(model.Reified, b)))
	return b
}

func (c Constraint) controlledBy(mode model.Mode, b Bool) Constraint {
	if c.err == nil && c.signature.Mode != model.Hold {
		c.err = fmt.Errorf("%s has a controlling Boolean already", c.signature.Name)
	}
	c.signature.Mode, c.control = mode, b.Int()
	return c
}

func (m *Model) post(c Constraint) error {
	if c.err != nil {
		return c.err
	}
	if c.signature.Name == "" {
		return errors.New("the zero Constraint cannot be added")
	}
	posted := model.Constraint{Op: c.signature.Op, Rel: c.signature.Rel, Mode: c.signature.Mode, Control: c.control.term}
	err := m.admit(c.control)
	for _, arg := range c.args {
		terms := make([]model.Term, len(arg.items))
		for i, x := range arg.items {
			if terms[i] = x.term; err == nil {
				err = m.admit(x)
			}
		}
		posted.Args = append(posted.Args, model.Arg{Terms: terms, Rows: arg.rows})
	}
	if err != nil {
		return fmt.Errorf("%s: %w", c.signature.Name, err)
	}
	return m.data.Post(posted)
}

// admit reports why x cannot be used in m.
func (m *Model) admit(x Int) error {
	switch {
	case x.overflowed:
		return model.ErrOverflow
	case x.owner != nil && x.owner != m:
		return errors.New("a variable belongs to another model")
	}
	return nil
}

// Minimize makes the goal a solution with the least x.
func (m *Model) Minimize(x Int) { m.optimize(model.Minimize, x) }

// Maximize makes the goal a solution with the greatest x.
func (m *Model) Maximize(x Int) { m.optimize(model.Maximize, x) }

func (m *Model) optimize(sense model.Sense, x Int) {
	if err := m.admit(x); err != nil {
		m.fail(fmt.Errorf("the objective: %w", err))
	} else if err := checkObjective(&m.data, x.term); err != nil {
		m.fail(err)
	} else {
		m.data.Goal.Sense, m.data.Goal.Objective, m.data.Goal.TieBreaks = sense, x.term, nil
	}
}
