package lang

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// indices evaluates nodes, and reports whether all have a value. The slice is
// good until the next evaluation.
func (x *expander) indices(nodes []syntax.Node) ([]value, bool) {
	first := len(x.pending)
	for i := range nodes {
		v := x.indexValue(&nodes[i])
		x.pending = append(x.pending, v)
	}
	values := x.pending[first:]
	x.pending = x.pending[:first]
	return values, !anyInvalid(values...)
}

func (x *expander) indexValue(n *syntax.Node) value {
	switch n.Kind {
	case syntax.Every:
		return value{kind: every}
	case syntax.Field:
		name := textValue(n.Name)
		name.kind = field
		return name
	case syntax.Minus:
		return x.operand(n)
	default:
		return x.evaluate(n)
	}
}

// asIndex returns an integer, .. or a list of constants. A string stands for the
// value that it names, in e unless that is nil.
func (x *expander) asIndex(i value, e *model.Enum, at syntax.Offset) value {
	switch {
	case i.kind == text:
		return x.valueNamed(i, e, at)
	case i.kind == field:
		return x.errorf(at, "only a record has fields")
	case i.kind == record:
		return x.misuse(i, at, "an index")
	case i.kind == list && (!i.plain || !i.fixed || i.depth > 1):
		return x.errorf(at, "a list that is an index must hold constants; for any other, write a comprehension")
	}
	return i
}

// index evaluates the indices in nodes, and picks from v. n is the whole expression.
func (x *expander) index(v value, nodes []syntax.Node, n *syntax.Node) value {
	if len(nodes) == 0 {
		return v
	}
	indices, ok := x.indices(nodes)
	if !ok {
		return value{}
	}
	return x.pick(v, indices, nodes, n)
}

// pick applies indices, which are the values of nodes, to a list or a record.
func (x *expander) pick(v value, indices []value, nodes []syntax.Node, n *syntax.Node) value {
	for d := 0; d < len(indices) && v.kind != invalid; d++ {
		i, at := indices[d], nodes[d].At
		if v.kind == record && !i.isFixed() && x.enumOf(i) != nil {
			v = x.fieldsInOrder(v, x.enumOf(i), at)
		}
		switch {
		case v.kind == invalid:
		case v.kind == record || i.kind == field:
			v = x.column(v, i, at)
		case v.isFromData():
			return x.misuse(v, at, "a list")
		case v.kind != list:
			return x.errorf(at, "one index too many: what it follows is %s, not a list", x.describe(v))
		case i.kind == text && len(v.items) > 0:
			v = x.item(v, x.valueNamed(i, x.enumOf(v.items[0]), at), at)
		case i.origin == fromData && len(x.numbered) > 0:
			v = x.item(v, x.placeIn(v, i, n, at), at)
		case i.isConstant() || i.kind == text:
			v = x.item(v, i, at)
		default:
			return x.pickAcross(v, indices[d:], nodes[d:], n)
		}
	}
	return v
}

func (x *expander) item(whole, i value, at syntax.Offset) value {
	switch k := i.term.Offset; {
	case i.kind == invalid:
		return i
	case len(whole.items) == 0:
		return x.undefinedf(at, true, "index %d is out of range: the list is empty", k)
	case k < 0 || k >= int64(len(whole.items)):
		return x.undefinedf(at, true, "index %d is out of range: the list has the indices 0..%d", k, len(whole.items)-1)
	default:
		return whole.items[k]
	}
}

// pickAcross is pick where the first index is a variable or selects many items.
func (x *expander) pickAcross(whole value, indices []value, nodes []syntax.Node, n *syntax.Node) value {
	// nurses[i].wage is nurses.wage[i], which leaves only lists to look into.
	for d, i := range indices {
		if i.kind == field || d == int(whole.depth) && i.isFixed() && holdsRecords(whole) {
			column := x.column(whole, i, nodes[d].At)
			return x.pick(column, slices.Concat(indices[:d], indices[d+1:]), slices.Concat(nodes[:d], nodes[d+1:]), n)
		}
	}
	for d := range indices {
		if indices[d] = x.asIndex(indices[d], nil, nodes[d].At); indices[d].kind == invalid {
			return value{}
		}
	}
	own := min(len(indices), int(whole.depth))
	if len(whole.items) == 0 {
		own = len(indices)
	}
	switch {
	case !slices.ContainsFunc(indices, value.selectsMany):
		return x.indexList(whole, indices, n)
	case !indices[0].selectsMany():
		return x.errorf(n.At, "a variable index must pick a single value, but this picks a list; write a comprehension")
	}
	selected := whole.items
	if indices[0].kind == list {
		selected = lists.Map(indices[0].items, func(i value) value { return x.item(whole, i, nodes[0].At) })
	}
	var items []value
	isFlattened := slices.ContainsFunc(indices[1:own], value.selectsMany)
	for _, item := range selected {
		if item = x.pick(item, indices[1:own], nodes[1:own], n); item.kind == invalid || !x.borrowItems(1) {
			return value{}
		}
		if isFlattened && item.kind == list {
			items = append(items, item.items...)
		} else {
			items = append(items, item)
		}
	}
	return x.pick(x.listOf(items, n.At), indices[own:], nodes[own:], n)
}

// holdsRecords reports whether the first of a list's innermost items is a record.
func holdsRecords(v value) bool {
	for v.kind == list && len(v.items) > 0 {
		v = v.items[0]
	}
	return v.kind == record
}

// indexList picks from a list, whose rows may differ in length, by a variable.
func (x *expander) indexList(whole value, indices []value, n *syntax.Node) value {
	if int(whole.depth) < len(indices) && len(whole.items) > 0 {
		return x.errorf(n.At, "this list takes %d more indices at most, not %d", whole.depth, len(indices))
	}
	extents := slices.Repeat([]model.Range{{Hi: -1}}, len(indices))
	x.measure(whole, extents)
	return x.lookUp(extents, indices, n.At, func(key []value) (value, bool) {
		v := whole
		for _, i := range key {
			if v.kind != list || i.term.Offset >= int64(len(v.items)) {
				return v, false
			}
			v = v.items[i.term.Offset]
		}
		return v, true
	})
}

// measure widens extents to the longest row at each depth.
func (x *expander) measure(v value, extents []model.Range) {
	if v.kind != list || !x.step(1) {
		return
	}
	extents[0].Hi = max(extents[0].Hi, int64(len(v.items)-1))
	for i := 0; len(extents) > 1 && i < len(v.items); i++ {
		x.measure(v.items[i], extents[1:])
	}
}

// lookUp lays out in row order the cells that the indices can reach, and picks
// among them with one element constraint.
func (x *expander) lookUp(extents []model.Range, indices []value, at syntax.Offset, cell func(key []value) (value, bool)) value {
	box, cellCount := make([]model.Range, len(indices)), int64(1)
	var position linearSum
	var inRange []value
	for d, i := range slices.Backward(indices) {
		i = value{kind: scalar, term: x.settle(i, at)}
		r := x.span(i)
		box[d] = model.Range{Lo: max(r.Lo, extents[d].Lo), Hi: min(r.Hi, extents[d].Hi)}
		if r.Lo < box[d].Lo {
			inRange = append(inRange, x.compare(i, model.Geq, number(box[d].Lo), at))
		}
		if r.Hi > box[d].Hi {
			inRange = append(inRange, x.compare(i, model.Leq, number(box[d].Hi), at))
		}
		position.add(i.term, cellCount)
		position.add(model.Const(box[d].Lo), -cellCount)
		cellCount = arith.SatMul(cellCount, size(box[d]))
	}
	if !x.borrowItems(cellCount) {
		return value{}
	}
	cells := x.cells(box, cellCount, cell)
	present := slices.IndexFunc(cells, func(v value) bool { return v.kind != invalid })
	if present < 0 {
		return x.undefinedf(at, false, "this index is out of range for all its values")
	}
	if slices.ContainsFunc(cells, func(v value) bool { return v.kind == list }) {
		return x.errorf(at, "a variable index must pick a single value, but this picks a list; index that too")
	}
	if k := slices.IndexFunc(cells, func(v value) bool { return v.kind == text || v.kind == record }); k >= 0 {
		return x.misuse(cells[k], at, "a number, since a variable picks it")
	}
	index := x.total(&position, at)
	if index.kind == invalid {
		return index
	}
	index = value{kind: scalar, term: x.settle(index, at)}
	filler := cells[present]
	span, isBoolean := x.span(filler), true
	for k, v := range cells {
		if v.kind == invalid {
			v, cells[k] = filler, filler
			inRange = append(inRange, x.compare(index, model.Neq, number(int64(k)), at))
		}
		r := x.span(v)
		span, isBoolean = model.Range{Lo: min(span.Lo, r.Lo), Hi: max(span.Hi, r.Hi)}, isBoolean && v.isBoolean()
	}
	if isBoolean {
		// The look-up is its own nearest Boolean context.
		picked := x.call(model.BoolElement, model.Eq, model.Scalar(index.term), model.List(x.settleAll(cells, at)...), model.Scalar(model.Const(1)))
		return x.booleanLookUp(picked, x.all(inRange), at)
	}
	return x.partial(x.apply(model.Element, span, append([]value{index}, cells...)...), x.all(inRange), at)
}

func (x *expander) booleanLookUp(picked model.Constraint, inRange value, at syntax.Offset) value {
	if !inRange.is(true) {
		return x.all([]value{inRange, x.atom(picked)})
	}
	result := x.temporaryBoolean()
	picked.Args[2] = model.Scalar(result)
	x.add(picked, at)
	return value{kind: literal, term: result}
}

// cells returns the cells of box in row order, with invalid for those absent.
func (x *expander) cells(box []model.Range, cellCount int64, cell func(key []value) (value, bool)) []value {
	cells, key := make([]value, cellCount), make([]value, len(box))
	for k := 0; k < len(cells) && x.step(len(box)); k++ {
		rest := int64(k)
		for d, r := range slices.Backward(box) {
			key[d], rest = number(r.Lo+rest%size(r)), rest/size(r)
		}
		if v, ok := cell(key); ok {
			cells[k] = v
		}
	}
	return cells
}
