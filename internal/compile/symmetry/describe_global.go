package symmetry

// These cases say which terms of a function or a global constraint may change
// places, and which values it only uses as names.

import (
	"slices"

	"github.com/waggle-solver/waggle/model"
)

func (d *description) globalUses(c *model.Constraint) uses {
	if c.Mode == model.Reified {
		return uses{}
	}
	switch args := c.Args; c.Op {
	case model.AllDiff:
		return uses{describe: (*description).allDiff, compared: args[0].Terms}
	case model.AllDiffCond:
		return uses{describe: (*description).allDiff, compared: args[0].Terms, numeric: termLists(args[1:])}
	case model.Element:
		return uses{describe: (*description).element, compared: slices.Concat(args[1].Terms, args[2].Terms)}
	case model.Table:
		return uses{describe: (*description).table}
	case model.GCC:
		return uses{describe: (*description).gcc, numeric: termLists(args[2:])}
	case model.Inverse:
		if n := len(args[0].Terms); n == len(args[1].Terms) && d.areIndices(args[0].Terms) && d.areIndices(args[1].Terms) {
			return uses{describe: (*description).inverse}
		}
	case model.Circuit:
		if d.areIndices(args[0].Terms) {
			return uses{describe: (*description).circuit}
		}
	case model.Max, model.Times, model.Abs:
		return uses{describe: (*description).function, numeric: termLists(args)}
	case model.Disjunctive, model.Cumulative:
		return uses{describe: (*description).schedule, numeric: termLists(args)}
	default:
	}
	return uses{}
}

// areIndices reports whether every value of each term is an index of the list.
func (d *description) areIndices(terms []model.Term) bool {
	return len(terms) <= mostValues && !slices.ContainsFunc(terms, func(t model.Term) bool {
		lo, hi := d.m.Bounds(t)
		return lo < 0 || hi >= int64(len(terms))
	})
}

// tuple returns an ordered list of nodes as one member of a set.
func (d *description) tuple(nodes ...node) part {
	parts := make([]part, len(nodes))
	for i, n := range nodes {
		parts[i] = partOf(n, d.id(tag{word: column, a: int64(i)}))
	}
	return d.set(parts...)
}

// set returns some parts as one member of a larger set.
func (d *description) set(parts ...part) part {
	return partOf(d.form(tagID(tuple), parts...), tagID(member))
}

// operands returns a function that makes parts of terms that are compared.
func (d *description) operands(compared []model.Term) func(word, model.Term) part {
	if p, nominal := d.paletteOf(compared); nominal {
		return func(w word, t model.Term) part { return partOf(d.name(p, t), tagID(w)) }
	}
	return d.number
}

func (d *description) noteDistinct(terms []model.Term) {
	var nominal []model.Var
	for _, t := range terms {
		if !t.IsConst() && d.variables[t.Var].isNominal() {
			nominal = append(nominal, t.Var)
		}
	}
	if len(nominal) > 1 {
		d.distinct = append(d.distinct, nominal)
	}
}

func (d *description) allDiff(c *model.Constraint) {
	terms := c.Args[0].Terms
	members := func(operand func(model.Term) part) []part {
		parts := make([]part, len(terms))
		for i, t := range terms {
			if parts[i] = operand(t); c.Op == model.AllDiffCond {
				parts[i] = d.set(parts[i], d.number(guard, c.Args[1].Terms[i]))
			}
		}
		return parts
	}
	p, nominal := d.paletteOf(terms)
	if !nominal {
		// Numbers stay different when all are negated, or shifted alike.
		signed := func(sign int64) part {
			var least int64
			for i, t := range terms {
				if lo, _ := d.m.Bounds(t.Times(sign)); i == 0 || lo < least {
					least = lo
				}
			}
			return d.set(members(func(t model.Term) part { return d.number(member, t.Times(sign).Plus(-least)) })...)
		}
		d.assertUnder(controlOf(c), tagID(differentNumbers), signed(1), signed(-1))
		return
	}
	if c.Op == model.AllDiff && c.Mode == model.Hold {
		d.noteDistinct(terms)
	}
	parts := members(func(t model.Term) part { return partOf(d.name(p, t), tagID(member)) })
	if len(parts) > mostPaired {
		d.assertUnder(controlOf(c), tagID(differentNames), parts...)
		return
	}
	for i := range parts {
		for j := range i {
			d.assertUnder(controlOf(c), tagID(differentNames), parts[i], parts[j])
		}
	}
}

// element says that for some entry, the index takes its place and the result
// equals it.
func (d *description) element(c *model.Constraint) {
	operand := d.operands(slices.Concat(c.Args[1].Terms, c.Args[2].Terms))
	parts := []part{operand(result, c.Args[2].Term())}
	for i, entry := range c.Args[1].Terms {
		if chosen := d.takes(c.Args[0].Term(), int64(i)); chosen != d.falsehood {
			parts = append(parts, d.set(partOf(chosen, tagID(guard)), operand(member, entry)))
		}
	}
	d.assertUnder(controlOf(c), tagID(lookUp), parts...)
}

// table says that all of some row's values are taken.
func (d *description) table(c *model.Constraint) {
	var rows []part
	for r := 0; r < c.Args[1].Rows && !d.budget.Exhausted(); r++ {
		row := d.scratch[:0]
		for i, value := range c.Args[1].Row(r) {
			row = append(row, partOf(d.takes(c.Args[0].Terms[i], value.Offset), tagID(member)))
		}
		if d.scratch = row; !slices.Contains(row, partOf(d.falsehood, tagID(member))) {
			rows = append(rows, d.set(row...))
		}
	}
	slices.Sort(rows)
	d.assertUnder(controlOf(c), tagID(table), slices.Compact(rows)...)
}

func (d *description) gcc(c *model.Constraint) {
	for i, value := range c.Args[1].Terms {
		parts := []part{d.number(result, c.Args[2].Terms[i])}
		for _, t := range c.Args[0].Terms {
			if taken := d.takes(t, value.Offset); taken != d.falsehood {
				parts = append(parts, partOf(taken, tagID(member)))
			}
		}
		if d.assertUnder(controlOf(c), tagID(occurrences), parts...); d.budget.Exhausted() {
			return
		}
	}
}

func (d *description) inverse(c *model.Constraint) {
	for i, x := range c.Args[0].Terms {
		for j, y := range c.Args[1].Terms {
			d.assertUnder(controlOf(c), tagID(inverse), partOf(d.takes(x, int64(j)), tagID(member)), partOf(d.takes(y, int64(i)), tagID(member)))
		}
	}
}

// circuit says that the arcs that are taken are one cycle through its nodes.
func (d *description) circuit(c *model.Constraint) {
	successors := c.Args[0].Terms
	nodes, parts := make([]node, len(successors)), make([]part, len(successors))
	for i := range nodes {
		nodes[i] = d.leaf(tagID(aNode), otherVertices)
		parts[i] = partOf(nodes[i], tagID(whole))
	}
	for from, t := range successors {
		for to := range successors {
			if taken := d.takes(t, int64(to)); taken != d.falsehood {
				parts = append(parts, d.tuple(nodes[from], nodes[to], taken))
			}
		}
	}
	d.assertUnder(controlOf(c), tagID(circuit), parts...)
}

// function describes one whose operands may come in any order.
func (d *description) function(c *model.Constraint) {
	last := len(c.Args) - 1
	kind, parts := maximum, []part{d.number(result, c.Args[last].Term())}
	for _, t := range slices.Concat(termLists(c.Args[:last])...) {
		parts = append(parts, d.number(member, t))
	}
	switch c.Op {
	case model.Times:
		kind = product
	case model.Abs:
		kind, parts = magnitude, append(parts, d.number(member, c.Args[0].Term().Times(-1)))
	default:
	}
	d.assertUnder(controlOf(c), tagID(kind), parts...)
}

// schedule describes tasks, which may come in any order.
func (d *description) schedule(c *model.Constraint) {
	var parts []part
	for i, start := range c.Args[0].Terms {
		task := []part{d.number(member, start), d.number(whole, c.Args[1].Terms[i])}
		if c.Op == model.Cumulative {
			task = append(task, d.number(column, c.Args[2].Terms[i]))
		}
		parts = append(parts, d.set(task...))
	}
	if c.Op == model.Cumulative {
		parts = append(parts, d.number(result, c.Args[3].Term()))
	}
	d.assertUnder(controlOf(c), tagID(schedule), parts...)
}
