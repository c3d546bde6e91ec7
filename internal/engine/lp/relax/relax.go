// Package relax turns a model in presolve's normal form into linear rows over
// integers that each of its solutions satisfies. It may leave out whatever it
// likes, since the clauses and propagators enforce the model.
package relax

import (
	"context"

	"github.com/waggle-solver/waggle/internal/engine/lp/cut"
	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
	"github.com/waggle-solver/waggle/model"
)

// Kind says what a column stands for.
type Kind uint8

// The kinds of column.
const (
	Variable  Kind = iota // the value of Var
	Equals                // 1 if Var = Value, else 0
	AtLeast               // 1 if Var ≥ Value, else 0
	Auxiliary             // something that only the relaxation has
)

// Column is an integer that a solution of the model determines.
type Column struct {
	Kind  Kind
	Var   model.Var
	Value int64
	// witness gives the value of an auxiliary column.
	witness func(values []int64) int64
}

// In returns the column's value in a solution, which is indexed by model.Var.
func (c Column) In(values []int64) int64 {
	switch {
	case c.Kind == Auxiliary:
		return c.witness(values)
	case c.Kind == Variable:
		return values[c.Var]
	case c.Kind == Equals && values[c.Var] == c.Value, c.Kind == AtLeast && values[c.Var] >= c.Value:
		return 1
	}
	return 0
}

// Relaxation is a linear program, and the structures that cuts are drawn from.
type Relaxation struct {
	Columns []Column
	Box     linear.Box
	// Rows are normalised.
	Rows []linear.Row
	// Objective is a column or its negation, which is to be minimised, or a constant.
	Objective linear.View
	// Definition is the one row with the objective, if there is only one and it
	// has the form Σ costs ≤ k·Objective + Upper. It is not among Rows.
	Definition *linear.Row
	Circuits   []cut.Circuit
	Resources  []cut.Resource
}

// builder holds the rows before they are normalised.
type builder struct {
	Relaxation
	ctx      context.Context
	m        *model.Model
	integers []*integer // by model.Var
	// room is how many more terms and columns may be made.
	room int
	// definitions gives some columns as sums of literals.
	definitions map[linear.Column]*linear.Sum
	// short lists the sums ≤ 0 of up to three terms, which implications and precedences are read from.
	short []guarded
	// stands gives the bound that a literal column states, by the side that makes it so.
	stands map[side]fact
}

// guarded is guard ⇒ sum ≤ 0.
type guarded struct {
	guard linear.View
	sum   linear.Sum
}

// always is the guard of what holds.
func always() linear.View { return linear.Constant(1) }

// New relaxes m with about maxTerms terms at most, beyond those of the objective.
// It fails only if ctx ends.
func New(ctx context.Context, m *model.Model, maxTerms int) (*Relaxation, error) {
	b := &builder{
		ctx: ctx, m: m, integers: make([]*integer, len(m.Variables)), room: maxTerms,
		definitions: map[linear.Column]*linear.Sum{}, stands: map[side]fact{},
	}
	objective := m.Goal.Objective
	if m.Goal.Sense != model.Satisfy && !objective.IsConst() {
		if b.Objective = b.view(objective.Var.Term()); (objective.Scale < 0) != (m.Goal.Sense == model.Maximize) {
			b.Objective.Scale = -1
		}
	}
	for pass := range passes {
		for i := range m.Constraints {
			if i%1024 == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if c := &m.Constraints[i]; passOf(c) == pass && b.room > 0 {
				b.relax(c)
			}
		}
	}
	b.findEqualities()
	implied := b.implications()
	b.placeTasks(implied)
	b.findLoads(implied)
	b.findPaths()
	b.switchRows(implied)
	for v, x := range b.integers {
		if x != nil && !m.Variables[v].Bool {
			b.link(x)
		}
	}
	b.finish()
	relaxation := b.Relaxation // a copy, so that the builder can be collected
	return &relaxation, ctx.Err()
}

// Literals come first, so that their Booleans can serve as the columns. Then
// come the rows that usually matter most, in case the room runs out.
const (
	literalPass = iota
	sumPass
	globalPass
	logicPass
	passes
)

func passOf(c *model.Constraint) int {
	switch {
	case c.Op == model.Sum && c.Mode == model.Reified && len(c.Args[0].Terms) == 1:
		return literalPass
	case c.Op == model.Sum && c.Mode == model.Hold:
		return sumPass
	case c.Op == model.Sum || c.Op == model.Or || c.Op == model.Ite || c.Op == model.Xor:
		return logicPass
	}
	return globalPass
}

func (b *builder) relax(c *model.Constraint) {
	guard := always()
	switch {
	case c.Mode == model.Hold:
	case c.Op == model.Sum || c.Op == model.Or || c.Op == model.Ite:
		guard = b.view(c.Control)
	default:
		return
	}
	switch c.Op {
	case model.Sum:
		b.sum(c, guard)
	case model.Or:
		b.or(c, guard)
	case model.Ite:
		b.ite(c, guard)
	case model.Xor:
		b.xor(b.views(c.Args[0].Terms))
	default:
		b.function(c)
		b.global(c)
	}
}

func (b *builder) newColumn(c Column, lower, upper int64) linear.View {
	b.Columns, b.Box.Lower, b.Box.Upper = append(b.Columns, c), append(b.Box.Lower, lower), append(b.Box.Upper, upper)
	b.room--
	return linear.Column(len(b.Columns) - 1).View()
}

// newFlag returns an auxiliary column that is 1 in the solutions where a test holds.
func (b *builder) newFlag(holds func(values []int64) bool) linear.View {
	return b.newColumn(Column{Kind: Auxiliary, witness: func(values []int64) int64 {
		if holds(values) {
			return 1
		}
		return 0
	}}, 0, 1)
}

// sumOf returns the sum of some views.
func sumOf(views ...linear.View) *linear.Sum {
	s := &linear.Sum{Terms: make([]linear.Term, 0, len(views)+1)}
	for _, v := range views {
		s.Add(1, v)
	}
	return s
}

// difference returns x - y.
func difference(x, y linear.View) *linear.Sum { return sumOf(x).Add(-1, y) }

func negated(s *linear.Sum) *linear.Sum { return new(linear.Sum).AddSum(-1, s) }

func (b *builder) add(r linear.Row) {
	b.Rows = append(b.Rows, r)
	b.room -= len(r.Terms)
}

// notPositive adds s ≤ 0.
func (b *builder) notPositive(s *linear.Sum) {
	b.noteShort(always(), s)
	b.add(s.NotPositive())
}

// zero adds s = 0.
func (b *builder) zero(s *linear.Sum) {
	if len(s.Terms) <= shortSum {
		b.noteShort(always(), s)
		b.noteShort(always(), negated(s))
	}
	b.add(s.Zero())
}

const shortSum = 3

func (b *builder) noteShort(guard linear.View, s *linear.Sum) {
	if len(s.Terms) <= shortSum && !s.Overflowed {
		b.short = append(b.short, guarded{guard, *new(linear.Sum).AddSum(1, s)})
	}
}

// implied adds guard ⇒ s ≤ 0, with the least coefficient that frees s when the guard is 0.
func (b *builder) implied(guard linear.View, s *linear.Sum) {
	if guard == always() {
		b.notPositive(s)
		return
	}
	most := s.Max(b.Box)
	if most <= 0 || guard.Scale == 0 {
		return
	}
	if len(s.Terms) > 1 {
		b.noteShort(guard, s)
	}
	// A conditional precedence says next to nothing until its guard is 1, and then the propagators do as well.
	if len(s.Terms) != 2 || b.Box.Binary(s.Terms[0].Column) || b.Box.Binary(s.Terms[1].Column) || !opposed(s.Terms[0], s.Terms[1]) {
		b.notPositive(s.Add(-most, guard.Not()))
	}
}

func opposed(s, t linear.Term) bool { return s.Coefficient == -t.Coefficient }
