package lang

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// membership evaluates item in n.
func (x *expander) membership(item value, n *syntax.Node, mustHold bool) value {
	if n.Kind == syntax.Range {
		item = x.asSingle(item, n.At)
		lo, hi := x.operand(&n.Kids[0]), x.operand(&n.Kids[1])
		lo, hi = x.numberNamed(lo, x.enumOf(item), n.Kids[0].At), x.numberNamed(hi, x.enumOf(item), n.Kids[1].At)
		if anyInvalid(item, lo, hi) {
			return value{}
		}
		if lo.isConstant() && hi.isConstant() {
			return x.inDomain(item, model.Interval(lo.term.Offset, hi.term.Offset), mustHold, n.At)
		}
		item = x.asTerm(item, n.At)
		return x.all([]value{x.compare(item, model.Geq, lo, n.At), x.compare(item, model.Leq, hi, n.At)})
	}
	isRange := func(part syntax.Node) bool { return part.Kind == syntax.Range }
	if n.Kind == syntax.List && item.kind != list && slices.ContainsFunc(n.Kids, isRange) { // as a domain is written
		item = x.reusable(item, n.At)
		alternatives := make([]value, len(n.Kids))
		for i := range n.Kids {
			part := &n.Kids[i]
			if !isRange(*part) {
				part = &syntax.Node{Kind: syntax.List, At: part.At, Kids: n.Kids[i : i+1]}
			}
			alternatives[i] = x.membership(item, part, false)
		}
		return x.any(alternatives)
	}
	among := x.listWith(n, func(listed *syntax.Node) value {
		if isLiteralRange(listed) {
			x.warnf(listed.At, "this is a difference here; a range is written %d..%d", listed.Kids[0].Number, listed.Kids[1].Number)
		}
		return x.evaluate(listed)
	})
	if anyInvalid(item, among) {
		return value{}
	}
	if among.plain && among.fixed && !x.meetsNumbered(item, among) {
		if v, ok := x.amongNumbers(item, among, mustHold, n.At); ok {
			return v
		}
	}
	if len(among.items) > 1 {
		item = x.reusable(item, n.At)
	}
	alternatives := make([]value, len(among.items))
	for i := 0; i < len(alternatives) && x.step(1); i++ {
		alternatives[i] = x.equal(item, among.items[i], n.At)
	}
	return x.any(alternatives)
}

// meetsNumbered reports whether values hold one of an enum whose names are numbers.
func (x *expander) meetsNumbered(values ...value) bool {
	return len(x.numbered) > 0 && slices.ContainsFunc(values, func(v value) bool {
		return x.step(1) && (x.numbered[x.enumOf(v)] || v.kind == list && x.meetsNumbered(v.items...))
	})
}

// amongNumbers is membership in a list of numbers or of rows of them, where that
// needs no comparison with each.
func (x *expander) amongNumbers(item, among value, mustHold bool, at syntax.Offset) (value, bool) {
	switch {
	case item.kind >= scalar && among.depth == 1:
		if len(among.items) > 0 {
			x.checkEnums(x.enumOf(item), x.enumOf(among.items[0]), at)
		}
		domain, _ := derive(x, among, "domain", func() (model.Domain, bool) {
			return model.DomainOf(lists.Map(among.items, func(v value) int64 { return v.term.Offset })...), x.step(len(among.items))
		})
		return x.inDomain(item, domain, mustHold, at), true
	case item.kind != list || !item.plain || item.depth != 1 || among.depth != 2:
		return value{}, false
	case item.fixed:
		rows, _ := derive(x, among, "rows", func() (map[string]bool, bool) {
			rows := make(map[string]bool, len(among.items))
			for _, row := range among.items {
				rows[string(x.appendKey(nil, row))] = true
			}
			return rows, true
		})
		return truth(rows[string(x.appendKey(nil, item))]), true
	}
	var table model.Arg
	for _, row := range among.items {
		if row.kind != list || len(row.items) != len(item.items) {
			return value{}, false
		}
		table.Terms, table.Rows = append(table.Terms, x.settleAll(row.items, at)...), table.Rows+1
	}
	return x.atom(x.call(model.Table, model.Eq, model.List(x.settleAll(item.items, at)...), table)), true
}

// inDomain returns item ∈ d. Where that must hold, it rules out the other values,
// which narrows a variable at once. Elsewhere it lists the fewer of the two kinds.
func (x *expander) inDomain(item value, d model.Domain, mustHold bool, at syntax.Offset) value {
	if item.isConstant() {
		return truth(d.Contains(item.term.Offset))
	}
	item = x.asTerm(item, at)
	possible := model.Domain{x.span(item)}
	if t := item.term; t == t.Var.Term() {
		possible = x.m.Variables[t.Var].Domain
	}
	x.step(len(d) + len(possible))
	inside, outside := possible.Intersect(d), possible.Without(d)
	if mustHold || len(outside) < len(inside) || len(outside) == len(inside) && outside.Size() < inside.Size() {
		return x.inRanges(item, outside, at).not()
	}
	return x.inRanges(item, inside, at)
}

func (x *expander) inRanges(item value, d model.Domain, at syntax.Offset) value {
	alternatives, span := make([]value, len(d)), x.span(item)
	for i, r := range d {
		switch {
		case r == span:
			return truth(true)
		case r.Lo == r.Hi:
			alternatives[i] = x.compare(item, model.Eq, number(r.Lo), at)
		case r.Lo == span.Lo:
			alternatives[i] = x.compare(item, model.Leq, number(r.Hi), at)
		case r.Hi == span.Hi:
			alternatives[i] = x.compare(item, model.Geq, number(r.Lo), at)
		default:
			alternatives[i] = x.atom(x.call(model.Between, model.Eq, x.scalars(item.term, model.Const(r.Lo), model.Const(r.Hi))...))
		}
	}
	return x.any(alternatives)
}

// reusable returns v in a form that is cheap to compare many times.
func (x *expander) reusable(v value, at syntax.Offset) value {
	if v.kind >= scalar {
		return x.asTerm(v, at)
	}
	return x.compact(v, at)
}

// equal returns a = b, for lists too.
func (x *expander) equal(a, b value, at syntax.Offset) value {
	switch {
	case a.kind != list && b.kind != list:
		return x.relate(a, model.Eq, b, at)
	case a.kind != b.kind:
		return x.errorf(at, "this compares %s with %s; to join lists, write L ++ M", x.describe(a), x.describe(b))
	case len(a.items) != len(b.items):
		return truth(false)
	}
	each := make([]value, len(a.items))
	for i := 0; i < len(each) && x.step(1); i++ {
		each[i] = x.equal(a.items[i], b.items[i], at)
	}
	return x.all(each)
}

// occurrences evaluates count(L, v).
func (x *expander) occurrences(n *syntax.Node) value {
	whole, wanted := x.listWith(&n.Kids[0], x.evaluate), x.evaluate(&n.Kids[1])
	if anyInvalid(whole, wanted) {
		return value{}
	}
	wanted = x.reusable(wanted, n.At)
	var total linearSum
	for i := 0; i < len(whole.items) && x.step(1); i++ {
		x.accumulate(&total, x.equal(whole.items[i], wanted, n.At), 1, n.At)
	}
	return x.total(&total, n.At)
}
