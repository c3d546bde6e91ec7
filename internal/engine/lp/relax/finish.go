package relax

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/engine/lp/cut"
	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
)

// finish normalises the rows, and keeps only the columns that they need.
func (b *builder) finish() {
	b.substitute()
	rows := b.Rows[:0]
	for _, r := range b.Rows {
		if r, ok := b.Box.Normalise(r); ok {
			rows = append(rows, r)
		}
	}
	b.Rows = rows
	b.separateDefinition()
	b.renumber()
}

// eachView visits the views of the objective and the structures.
func (b *builder) eachView(visit func(*linear.View)) {
	visit(&b.Objective)
	for _, circuit := range b.Circuits {
		for _, arcs := range circuit.Arcs {
			for i := range arcs {
				visit(&arcs[i].Literal)
			}
		}
	}
	for i := range b.Resources {
		r := &b.Resources[i]
		visit(&r.Capacity)
		visit(&r.Horizon)
		for k := range r.Tasks {
			visit(&r.Tasks[k].Start)
			visit(&r.Tasks[k].Duration)
			visit(&r.Tasks[k].Use)
		}
	}
}

// uses counts the occurrences of each column. One in a structure counts as many.
func (b *builder) uses() []int {
	uses := make([]int, len(b.Columns))
	for _, r := range b.Rows {
		for _, t := range r.Terms {
			uses[t.Column]++
		}
	}
	b.eachView(func(v *linear.View) {
		if v.Scale != 0 {
			uses[v.Column] += 2
		}
	})
	return uses
}

// substitute replaces a defined column that is used at most once, and adds the other definitions as rows.
func (b *builder) substitute() {
	for c, uses := range b.uses() {
		if column := linear.Column(c); b.definitions[column] != nil && uses > 1 {
			b.add(b.definitions[column].Add(-1, column.View()).Zero())
			delete(b.definitions, column)
		}
	}
	defined := func(t linear.Term) bool { return !b.Box.Binary(t.Column) && b.definitions[t.Column] != nil }
	for i, r := range b.Rows {
		if !slices.ContainsFunc(r.Terms, defined) {
			continue
		}
		s := new(linear.Sum).Plus(-r.Upper)
		for _, t := range r.Terms {
			if defined(t) {
				s.AddSum(t.Coefficient, b.definitions[t.Column])
			} else {
				s.Add(t.Coefficient, t.Column.View())
			}
		}
		if b.Rows[i] = s.NotPositive(); r.Equation() {
			b.Rows[i] = s.Zero()
		}
	}
}

// separateDefinition takes out the objective's only row. As costs it is cheaper than as a dense row.
func (b *builder) separateDefinition() {
	isObjective := func(t linear.Term) bool { return b.Objective.Scale != 0 && t.Column == b.Objective.Column }
	hasObjective := func(r linear.Row) bool { return slices.ContainsFunc(r.Terms, isObjective) }
	i := slices.IndexFunc(b.Rows, hasObjective)
	if i < 0 || slices.ContainsFunc(b.Rows[i+1:], hasObjective) || b.boundedByEnergy() {
		return
	}
	r := b.Rows[i]
	s := &linear.Sum{Terms: r.Terms, Constant: -r.Upper}
	if r.Terms[slices.IndexFunc(r.Terms, isObjective)].Coefficient*b.Objective.Scale > 0 {
		if !r.Equation() {
			return
		}
		s = negated(s)
	}
	if definition, ok := b.Box.Normalise(new(linear.Sum).AddSum(1, s).NotPositive()); ok && hasObjective(definition) {
		b.Definition, b.Rows = &definition, slices.Delete(b.Rows, i, i+1)
	}
}

// boundedByEnergy reports whether cuts may bound the objective directly.
func (b *builder) boundedByEnergy() bool {
	for _, r := range b.Resources {
		if slices.ContainsFunc(r.Tasks, func(t cut.Task) bool { return t.Tail != cut.Unknown }) {
			return true
		}
	}
	return false
}

func (b *builder) renumber() {
	uses, number, kept := b.uses(), make([]linear.Column, len(b.Columns)), 0
	rows := b.Rows
	if b.Definition != nil {
		rows = append(slices.Clip(rows), *b.Definition)
		for _, t := range b.Definition.Terms {
			uses[t.Column]++
		}
	}
	for c, column := range b.Columns {
		if uses[c] > 0 {
			number[c], b.Columns[kept] = linear.Column(kept), column
			b.Box.Lower[kept], b.Box.Upper[kept] = b.Box.Lower[c], b.Box.Upper[c]
			kept++
		}
	}
	b.Columns, b.Box = b.Columns[:kept], linear.Box{Lower: b.Box.Lower[:kept], Upper: b.Box.Upper[:kept]}
	for _, r := range rows {
		for i, t := range r.Terms {
			r.Terms[i].Column = number[t.Column]
		}
	}
	b.eachView(func(v *linear.View) {
		if v.Scale != 0 {
			v.Column = number[v.Column]
		}
	})
}
