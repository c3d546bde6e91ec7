// Package repair moves from one assignment of a model to a nearby one, at a cost
// that depends on the change and not on the size of the model.
//
// An explanation needs a witness for each of its statements, and a backbone one
// for each value. A solver takes a pass over the whole model for each, but most
// witnesses differ from the one before in a few variables. Nothing rests on the
// guesses made here: every assignment is judged by the constraints' meanings.
package repair

import (
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// Assignment gives each variable a value in its domain, and knows which
// constraints those values break.
type Assignment struct {
	m           *model.Model
	values      []int64
	constraints []constraint
	uses        [][]use // by variable
	broken      []int   // in no order
	changes     []Change
	// changedAt is, by variable, 1 + the index of its latest change, or 0.
	changedAt []int
	// budget is the work that the current move may still do, in terms read.
	budget int
}

// Change records the value that a variable had.
type Change struct {
	Var      model.Var
	Old      int64
	previous int // its changedAt
}

// constraint is the state of one of the model's constraints.
type constraint struct {
	*model.Constraint
	vars []use // each variable once
	size int
	// A linear body is "total rel right", and total follows the variables.
	linear bool
	total  int64
	rel    model.Rel
	right  model.Term
	// brokenAt is 1 + its index in broken, or 0.
	brokenAt int
	// cursor is the index in vars of the variable that last mended it.
	cursor int
	// credit counts the evaluations that are charged to no move, so that a long
	// constraint can be read through a few times.
	credit int
}

// use is a variable in a constraint, with its coefficient in a linear total.
type use struct {
	constraint  int
	variable    model.Var
	coefficient int64
}

// New returns the assignment of m with the given values, which it keeps and
// changes. It returns nil if one lies outside its domain.
func New(m *model.Model, values []int64) *Assignment {
	for v := range m.Variables {
		if !m.Variables[v].Domain.Contains(values[v]) {
			return nil
		}
	}
	a := &Assignment{
		m: m, values: values, constraints: make([]constraint, len(m.Constraints)),
		uses: make([][]use, len(values)), changedAt: make([]int, len(values)),
	}
	for i := range m.Constraints {
		a.index(i)
		a.judge(i)
	}
	return a
}

func (a *Assignment) index(i int) {
	c := &a.constraints[i]
	c.Constraint = &a.m.Constraints[i]
	for v := range c.Vars() {
		if uses := a.uses[v]; len(uses) == 0 || uses[len(uses)-1].constraint != i {
			a.uses[v], c.vars = append(uses, use{constraint: i, variable: v}), append(c.vars, use{variable: v})
		}
	}
	latest := func(v model.Var) *use { return &a.uses[v][len(a.uses[v])-1] }
	for _, t := range c.linearise() {
		if c.total += t.Value(a.values); !t.IsConst() {
			latest(t.Var).coefficient += t.Scale
		}
	}
	for j, u := range c.vars {
		c.vars[j] = *latest(u.variable)
	}
	for _, arg := range c.Args {
		c.size += len(arg.Terms)
	}
	c.credit = 4 * len(c.vars)
}

// linearise returns the terms of the total, if the body is linear.
func (c *constraint) linearise() (terms []model.Term) {
	args := c.Args
	terms, c.rel = args[0].Terms, c.Rel
	switch c.Op {
	case model.Or:
		c.rel, c.right = model.Geq, model.Const(1)
	case model.And:
		c.rel, c.right = model.Geq, model.Const(int64(len(terms)))
	case model.Compare, model.Sum, model.BoolSum:
		c.right = args[1].Term()
	case model.Total:
		c.rel, c.right = model.Eq, args[1].Term()
	case model.Plus:
		terms, c.rel, c.right = slices.Concat(terms, args[1].Terms), model.Eq, args[2].Term()
	case model.Linear, model.PseudoBoolean:
		terms, c.right = slices.Clone(args[1].Terms), args[2].Term()
		for i, weight := range args[0].Terms {
			terms[i] = terms[i].Times(weight.Offset)
		}
	default:
		return nil
	}
	c.linear = true
	return terms
}

func (c *constraint) holds(values []int64) bool {
	if !c.linear {
		return c.Holds(values)
	}
	body := c.rel.Holds(c.total, c.right.Value(values))
	if c.Mode == model.Hold {
		return body
	}
	control := c.Control.Value(values) == 1
	return control == body || body && c.Mode == model.Implied
}

// charge pays for one evaluation of c.
func (a *Assignment) charge(c *constraint) {
	switch {
	case c.credit > 0:
		c.credit--
	case c.linear:
		a.budget--
	default:
		a.budget -= c.size
	}
}

// judge brings constraint i's place among the broken ones up to date.
func (a *Assignment) judge(i int) {
	c := &a.constraints[i]
	switch holds := c.holds(a.values); {
	case !holds && c.brokenAt == 0:
		a.broken = append(a.broken, i)
		c.brokenAt = len(a.broken)
	case holds && c.brokenAt != 0:
		last := a.broken[len(a.broken)-1]
		a.broken[c.brokenAt-1], a.constraints[last].brokenAt = last, c.brokenAt
		a.broken, c.brokenAt = a.broken[:len(a.broken)-1], 0
	}
}

func (a *Assignment) assign(v model.Var, value int64) {
	step := value - a.values[v]
	a.values[v] = value
	for _, u := range a.uses[v] {
		a.constraints[u.constraint].total += u.coefficient * step
		a.judge(u.constraint)
	}
}

func (a *Assignment) change(v model.Var, value int64) {
	for _, u := range a.uses[v] {
		a.charge(&a.constraints[u.constraint])
	}
	a.changes = append(a.changes, Change{v, a.values[v], a.changedAt[v]})
	a.changedAt[v] = len(a.changes)
	a.assign(v, value)
}

// Value returns the value of v.
func (a *Assignment) Value(v model.Var) int64 { return a.values[v] }

// Broken returns the indices of the constraints that do not hold. The slice
// lasts until the next move.
func (a *Assignment) Broken() []int { return a.broken }

// Changes returns the changes so far, the oldest first.
func (a *Assignment) Changes() []Change { return a.changes }

// Undo takes back all but the first n changes.
func (a *Assignment) Undo(n int) {
	for _, change := range slices.Backward(a.changes[n:]) {
		a.assign(change.Var, change.Old)
		a.changedAt[change.Var] = change.previous
	}
	a.changes = a.changes[:n]
}
