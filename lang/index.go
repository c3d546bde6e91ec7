package lang

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// indices evaluates nodes, and reports whether all have a value. The slice is
// good until the next evaluation.
func (x *expander) indices(nodes []syntax.Node) ([]value, bool) {
	first := len(x.pending)
	for i := range nodes {
		v := x.operand(&nodes[i])
		x.pending = append(x.pending, v)
	}
	values := x.pending[first:]
	x.pending = x.pending[:first]
	return values, !anyInvalid(values...)
}

// index picks from a list. n is the whole expression.
func (x *expander) index(v value, nodes []syntax.Node, n *syntax.Node) value {
	if len(nodes) == 0 {
		return v
	}
	indices, ok := x.indices(nodes)
	if !ok || v.kind == invalid {
		return value{}
	}
	for d, i := range indices {
		switch k := i.term.Offset; {
		case v.kind != list:
			return x.errorf(nodes[d].At, "one index too many: what it follows is %s, not a list", x.describe(v))
		case !i.isConstant():
			return x.indexList(v, indices[d:], n)
		case len(v.items) == 0:
			return x.undefinedf(nodes[d].At, true, "index %d is out of range: the list is empty", k)
		case k < 0 || k >= int64(len(v.items)):
			return x.undefinedf(nodes[d].At, true, "index %d is out of range: the list has the indices 0..%d", k, len(v.items)-1)
		default:
			v = v.items[k]
		}
	}
	return v
}

// indexList picks from a list, whose rows may differ in length, by a variable.
func (x *expander) indexList(whole value, indices []value, n *syntax.Node) value {
	if whole.depth < len(indices) && len(whole.items) > 0 {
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

// indexFamily picks among the declared x[…] by a variable.
func (x *expander) indexFamily(n *syntax.Node, indices []value) value {
	f := x.family(n.Name, len(indices))
	if x.poisoned[n.Name] {
		return value{}
	}
	if f == nil {
		return x.errorf(n.At, "%s is neither a list nor declared with as many indices as here; declare it first", n.Name)
	}
	if f.indexedAt == 0 {
		f.indexedAt = x.current.Line
	}
	return x.lookUp(f.extents, indices, n.At, func(key []value) (value, bool) {
		s, ok := x.variables[string(x.spell(n.Name, key))]
		return s.value(), ok && s.hidden == 0
	})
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
