package lang

import (
	"strconv"

	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// binding is a loop variable and its present value.
type binding struct {
	name  string
	value value
}

// sequence is what a generator runs over: a list's items, or a range, which is
// never built as a list.
type sequence struct {
	items       []value
	first, size int64
}

func (s sequence) at(i int64) value {
	if s.items != nil {
		return s.items[i]
	}
	return number(s.first + i)
}

// loop calls body for each pass of the generators, and reports whether they
// were free of errors.
func (x *expander) loop(generators []syntax.Node, body func()) bool {
	if len(generators) == 0 {
		body()
		return !x.stopped
	}
	g := &generators[0]
	x.structured = true
	over, ok := x.sequence(&g.Kids[0])
	if ok && (over.size > x.limits.candidates || len(x.bindings) >= syntax.MaxNesting) {
		x.refuseLoop(g)
		return false
	}
	slot := len(x.bindings)
	x.bindings = append(x.bindings, binding{name: g.Name})
	for i := int64(0); ok && i < over.size; i++ {
		x.bindings[slot].value = over.at(i)
		scratch, wanted := x.scratch, true
		if ok = x.step(2); ok && len(g.Kids) > 1 {
			wanted, ok = x.filter(&g.Kids[1])
			x.scratch = scratch
		}
		if ok && wanted {
			ok = x.loop(generators[1:], body)
		}
	}
	x.bindings = x.bindings[:slot]
	return ok
}

func (x *expander) refuseLoop(g *syntax.Node) {
	if len(x.bindings) >= syntax.MaxNesting {
		x.refuse(g.At, "loops are nested more than %d deep, which is the limit", syntax.MaxNesting)
	}
	x.refuse(g.At, "this loop has too many passes; the limit is %d, or %d with the lists inside it and the passes that where skips",
		x.limits.passes, x.limits.candidates)
}

func (x *expander) sequence(n *syntax.Node) (sequence, bool) {
	if n.Kind == syntax.Range {
		r, ok := x.bounds(n)
		return sequence{first: r.Lo, size: size(r)}, ok
	}
	switch v := x.defined(n, x.evaluate); {
	case v.kind == invalid:
	case v.kind != list:
		x.errorf(n.At, "a loop runs over a range such as 1..n, or a list, but this is %s", x.describe(v))
	case !v.plain:
		x.errorf(n.At, "a loop's list may hold constants, variables and lists of them, but no other expressions")
	default:
		return sequence{items: v.items, size: int64(len(v.items))}, true
	}
	return sequence{}, false
}

// bounds evaluates the two ends of a range.
func (x *expander) bounds(n *syntax.Node) (model.Range, bool) {
	lo, loOK := x.constant(&n.Kids[0], "the start of a range")
	hi, hiOK := x.constant(&n.Kids[1], "the end of a range")
	return model.Range{Lo: lo, Hi: hi}, loOK && hiOK
}

// size counts the values of r, up to math.MaxInt64.
func size(r model.Range) int64 {
	if r.Lo > r.Hi {
		return 0
	}
	return model.Domain{r}.Size()
}

func (x *expander) filter(n *syntax.Node) (wanted, ok bool) {
	v := x.boolean(n)
	if v.kind != invalid && !v.isConstant() {
		x.errorf(n.At, "where needs a constant condition; for one on variables, write condition -> constraint")
	}
	return v.is(true), v.isConstant()
}

// comprehension builds a list from [item for ...].
func (x *expander) comprehension(n *syntax.Node, evaluate func(*syntax.Node) value) value {
	expected := x.countItems(n)
	if !x.borrowItems(expected) {
		return value{}
	}
	items := make([]value, 0, expected)
	ok := x.loop(n.Kids[1:], func() {
		if int64(len(items)) >= expected {
			x.borrowItems(1)
		}
		items = append(items, evaluate(&n.Kids[0]))
	})
	if !ok {
		return value{}
	}
	return x.listOf(items, n.At)
}

// rangeList builds lo..hi as a list.
func (x *expander) rangeList(n *syntax.Node) value {
	r, ok := x.bounds(n)
	if !ok || !x.borrowItems(size(r)) {
		return value{}
	}
	items := make([]value, size(r))
	for i := range items {
		items[i] = number(r.Lo + int64(i))
	}
	return x.listOf(items, n.At)
}

// describeBindings writes them as in "i = 2, j = 5".
func (x *expander) describeBindings(bindings []binding) string {
	if len(bindings) == 0 {
		return ""
	}
	text := make([]byte, 0, 64)
	for i, b := range bindings {
		if i > 0 {
			text = append(text, ", "...)
		}
		text = append(append(text, b.name...), " = "...)
		text = x.appendValue(text, b.value, len(text)+40)
	}
	return string(text)
}

// appendValue writes a loop variable's value, and cuts a list short once text
// has the length end.
func (x *expander) appendValue(text []byte, v value, end int) []byte {
	switch t := v.term; {
	case v.kind == list:
		text = append(text, '[')
		for i, item := range v.items {
			if i > 0 {
				text = append(text, ',')
			}
			if len(text) >= end {
				return append(text, "…]"...)
			}
			text = x.appendValue(text, item, end)
		}
		return append(text, ']')
	case t.IsConst():
		return strconv.AppendInt(text, t.Offset, 10)
	case t == t.Var.Term():
		return append(text, x.m.Variables[t.Var].Name...)
	}
	return append(text, "…"...)
}
