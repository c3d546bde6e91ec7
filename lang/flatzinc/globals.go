package flatzinc

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// maxListedValues is the largest set that a constraint takes value by value.
const maxListedValues = 1024

// globals returns the predicates of waggle's MiniZinc library, whose file
// waggle_globals.mzn says what their arguments are.
func globals() map[string]predicate {
	return map[string]predicate{
		"waggle_all_different":        native(model.AllDiff),
		"waggle_all_different_except": plain(2, (*call).allDifferentExcept),
		"waggle_in_ranges":            plain(2, (*call).inRanges),
		"waggle_table":                plain(2, (*call).table),
		"waggle_regular":              plain(5, (*call).regular),
		"waggle_automaton":            plain(4, (*call).automaton),
		"waggle_circuit":              plain(2, func(c *call) { c.post(model.Circuit, model.Eq, c.fromZero(0, 1)) }),
		"waggle_inverse":              plain(4, func(c *call) { c.post(model.Inverse, model.Eq, c.fromZero(0, 3), c.fromZero(2, 1)) }),
		"waggle_bin_packing":          plain(4, func(c *call) { c.post(model.BinPacking, model.Eq, c.fromZero(0, 1), c.list(2), c.list(3)) }),
		"waggle_disjunctive":          native(model.Disjunctive),
		"waggle_cumulative":           native(model.Cumulative),
		"waggle_cardinality":          native(model.GCC),
		"waggle_cardinality_between":  plain(4, (*call).cardinalityBetween),
		"waggle_among":                plain(3, func(c *call) { c.among(c.terms(0), c.set(1), c.scalar(2)) }),
		"waggle_count":                plain(3, (*call).count),
		"waggle_lex_less":             plain(2, func(c *call) { c.lex(model.Lt) }),
		"waggle_lex_lesseq":           plain(2, func(c *call) { c.lex(model.Leq) }),
		"waggle_int_element2d":        plain(6, (*call).element2d),
		"waggle_bool_element2d":       plain(6, (*call).element2d),
	}
}

func listed(set model.Domain) model.Arg {
	terms := make([]model.Term, 0, set.Size())
	for v := range set.Values() {
		terms = append(terms, model.Const(v))
	}
	return model.List(terms...)
}

// fromZero returns an array of indices that count from the argument first.
func (c *call) fromZero(array, first int) model.Arg {
	indices := slices.Clone(c.terms(array))
	for i, t := range indices {
		indices[i] = c.minus(t, c.constant(first))
	}
	return model.List(indices...)
}

// inRanges takes the two ends of each range. If it must hold it is a domain that
// MiniZinc has moved out of the declaration.
func (c *call) inRanges() {
	x, ends := c.term(0), c.matrix(1, 2)
	ranges := make([]model.Range, ends.Rows)
	for i := range ranges {
		ranges[i] = model.Range{Lo: ends.Row(i)[0].Offset, Hi: ends.Row(i)[1].Offset}
	}
	allowed := model.Union(ranges...)
	if _, open := c.unbounded[x.Var]; c.mode == model.Hold && !x.IsConst() && !open {
		variable := &c.model.Variables[x.Var]
		if left := variable.Domain.Intersect(allowed); len(left) > 0 && !variable.Bool {
			variable.Domain = left
			return
		}
	}
	c.member(x, allowed)
}

func (c *call) allDifferentExcept() {
	xs, except := c.terms(0), c.set(1)
	spans := make([]model.Range, len(xs))
	for i, x := range xs {
		span := c.spanOf(x)
		spans[i] = model.Range{Lo: span.lo, Hi: span.hi}
	}
	// "Each other value at most once" needs no Booleans for the exceptions.
	if values := model.Union(spans...).Without(except); c.mode == model.Hold && values.Size() <= maxListedValues {
		counts := make([]model.Term, values.Size())
		for i := range counts {
			counts[i] = c.hidden(model.Interval(0, 1))
		}
		c.post(model.GCC, model.Eq, model.List(xs...), listed(values), model.List(counts...))
		return
	}
	present := lists.Map(xs, func(x model.Term) model.Term { return c.isMember(x, except).Not() })
	c.post(model.AllDiffCond, model.Eq, model.List(xs...), model.List(present...))
}

// matrix returns an array of constants as rows of a given width.
func (c *call) matrix(i int, width int64) model.Arg {
	cells := c.constants(i)
	if width == 0 || int64(len(cells))%width != 0 {
		c.badArgument(i, "made of whole rows")
	}
	return model.Arg{Terms: cells, Rows: int(int64(len(cells)) / width)}
}

func (c *call) table() {
	c.post(model.Table, model.Eq, c.list(0), c.matrix(1, int64(len(c.terms(0)))))
}

func (c *call) regular() {
	symbols := c.set(1)
	next := c.matrix(2, symbols.Size())
	var moves model.Arg
	for state := range next.Rows {
		row := next.Row(state)
		for symbol := range symbols.Values() {
			if row[0].Offset != 0 {
				moves.Terms = append(moves.Terms, model.Const(int64(state+1)), model.Const(symbol), row[0])
				moves.Rows++
			}
			row = row[1:]
		}
	}
	c.post(model.Regular, model.Eq, c.list(0), constantArg(c.constant(3)), moves, model.List(c.constants(4)...))
}

func (c *call) automaton() {
	c.post(model.Regular, model.Eq, c.list(0), constantArg(c.constant(2)), c.matrix(1, 3), model.List(c.constants(3)...))
}

func (c *call) cardinalityBetween() {
	c.sameLength(1, 2, 3)
	least, most := c.constants(2), c.constants(3)
	possible := model.Interval(0, int64(len(c.terms(0))))
	var counts, inRange []model.Term
	for i := range least {
		allowed := model.Interval(least[i].Offset, most[i].Offset).Intersect(possible)
		if c.mode == model.Hold && len(allowed) > 0 {
			counts = append(counts, c.hidden(allowed))
			continue
		}
		counts = append(counts, c.hidden(possible))
		inRange = append(inRange, c.isMember(counts[i], allowed))
	}
	c.define(model.GCC, c.list(0), model.List(c.constants(1)...), model.List(counts...))
	c.post(model.And, model.Eq, model.List(inRange...))
}

func (c *call) among(xs []model.Term, values model.Domain, n model.Arg) {
	if values.Size() <= maxListedValues {
		c.post(model.Among, model.Eq, model.List(xs...), listed(values), n)
		return
	}
	members := lists.Map(xs, func(x model.Term) model.Term { return c.isMember(x, values) })
	c.post(model.BoolSum, model.Eq, model.List(members...), n)
}

func (c *call) count() {
	xs, counted := c.terms(0), c.term(1)
	if counted.IsConst() {
		c.among(xs, model.DomainOf(counted.Offset), c.scalar(2))
		return
	}
	equal := make([]model.Term, len(xs))
	for i, x := range xs {
		equal[i] = c.truth(model.Compare, model.Eq, model.Scalar(x), model.Scalar(counted))
	}
	c.post(model.BoolSum, model.Eq, model.List(equal...), c.scalar(2))
}

// lex compares the common length. If that is a tie, the shorter is the lesser.
func (c *call) lex(rel model.Rel) {
	xs, ys := c.terms(0), c.terms(1)
	if len(xs) < len(ys) {
		rel = model.Leq
	} else if len(xs) > len(ys) {
		rel = model.Lt
	}
	n := min(len(xs), len(ys))
	c.post(model.Arrays, rel, model.List(xs[:n:n]...), model.List(ys[:n:n]...))
}

// element2d ties the two indices to a position by a table, which passes on
// the holes in their domains where a linear equation would not.
func (c *call) element2d() {
	i, rows, j, columns, cells := c.term(0), c.set(1), c.term(2), c.set(3), c.terms(4)
	if arith.SatMul(rows.Size(), columns.Size()) != int64(len(cells)) {
		c.badArgument(4, "an array with an item for each row and column")
	}
	if c.mode != model.Hold {
		c.failAt(c.at, "%s cannot be reified", c.name)
	}
	if len(cells) == 0 {
		c.postFalse()
		return
	}
	var places model.Arg
	for row := range rows.Values() {
		for column := range columns.Values() {
			places.Terms = append(places.Terms, model.Const(row), model.Const(column), model.Const(int64(places.Rows)))
			places.Rows++
		}
	}
	position := c.hidden(model.Interval(0, int64(len(cells)-1)))
	c.post(model.Table, model.Eq, model.List(i, j, position), places)
	c.post(model.Element, model.Eq, model.Scalar(position), model.List(cells...), c.scalar(5))
}
